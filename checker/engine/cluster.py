"""Runs a scan's receivers on a Dask cluster, whose workers must have the same code."""

import hashlib
import pickle
import time
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

from checker.engine.assess import Assessment, assess
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.scene import Scene
from checker.errors import CheckerError, import_extra

_CONNECT_WITHIN_S = 15
_WAIT_FOR_WORKERS_S = 120
_PACKAGE = Path(__file__).parents[1]
_IMPORTED_AT = time.time()


def assess_on_cluster(scene: Scene, receivers: Sequence[Receiver], address: str) -> Iterator[Assessment]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    cloudpickle = import_extra("cloudpickle", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_WITHIN_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CheckerError(f"Cannot reach the Dask scheduler at {address}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_S)
            client.run(_require, _release())
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                # A task and not scattered data: the scheduler can run it again if its worker dies.
                shared = client.submit(pickle.loads, cloudpickle.dumps(replace(scene, _pairings={})), pure=False)
            waiting = deque(
                client.submit(_assess, _release(), shared, each, pure=False, priority=-i)
                for i, each in enumerate(receivers)
            )
            while waiting:
                yield waiting.popleft().result()
        except CheckerError:
            raise
        except Exception as error:
            raise CheckerError(
                f"The cluster at {address} could not finish the scan: {type(error).__name__}: {error}. "
                "Its workers need this version of spectrum-checker, and the same plugins and terrain."
            ) from error


def _assess(release: str, scene: Scene, receiver: Receiver) -> Assessment:
    _require(release)  # again, since a worker may join during the scan
    return assess(scene, receiver)


def _require(release: str) -> None:
    """Runs on a worker."""
    if _release() != release:
        raise CheckerError(
            f"A Dask worker has spectrum-checker version {_release()}, but this scan has version {release}. "
            "Their results could differ. Install the same version on every worker, and restart the workers."
        )


@cache
def _release() -> str:
    """The version and a checksum of the code, since two commits can have the same version number."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.py")):
        if _IMPORTED_AT < (_PACKAGE / name).stat().st_mtime <= time.time():
            raise CheckerError(
                "Another version of spectrum-checker was installed while this program or a Dask worker was running. "
                "Restart them."
            )
        digest.update(f"{name}\0{(_PACKAGE / name).read_text(encoding='utf-8')}\0".encode())
    return f"{version('spectrum-checker')} (code {digest.hexdigest()[:12]})"
