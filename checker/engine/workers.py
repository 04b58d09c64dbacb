"""Shares receivers out to this machine's cores or to a Dask cluster. Results come back in order."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

from checker.engine.assess import Assessment, assess
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.scene import Scene
from checker.errors import CheckerError, import_extra

_CONNECT_WITHIN_S = 15
_WAIT_FOR_WORKERS_S = 120
_forked_scene: Scene  # set only in a forked worker


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def assess_all(
    scene: Scene, receivers: Sequence[Receiver], jobs: int, scheduler: str | None
) -> Generator[Assessment, None, None]:
    jobs = min(jobs, len(receivers))
    if scheduler:
        yield from _on_cluster(scene, receivers, scheduler)
    elif jobs <= 1:
        yield from (assess(scene, receiver) for receiver in receivers)
    elif sys.platform == "linux" and not multiprocessing.current_process().daemon:
        yield from _in_processes(scene, receivers, jobs)
    else:  # a fork is not safe here. The kernels release the GIL.
        threads = ThreadPoolExecutor(jobs)
        try:
            yield from threads.map(lambda receiver: assess(scene, receiver), receivers)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


def _in_processes(scene: Scene, receivers: Sequence[Receiver], jobs: int) -> Iterator[Assessment]:
    """Forked workers share the emitters' memory."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _adopt, (scene,))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of Arrow's idle threads, which workers do not use
            waiting = deque(pool.submit(_assess_forked, receiver) for receiver in receivers)
        while waiting:
            yield waiting.popleft().result()
    except BrokenExecutor as error:
        raise CheckerError("A worker process was killed, perhaps for lack of memory. Try a lower --jobs.") from error
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()


def _adopt(scene: Scene) -> None:
    global _forked_scene
    _forked_scene = scene
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _assess_forked(receiver: Receiver) -> Assessment:
    return assess(_forked_scene, receiver)


def _on_cluster(scene: Scene, receivers: Sequence[Receiver], address: str) -> Iterator[Assessment]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    cloudpickle = import_extra("cloudpickle", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_WITHIN_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CheckerError(f"Cannot reach the Dask scheduler at {address}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_S)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                # A task and not scattered data: the scheduler can run it again if its worker dies.
                shared = client.submit(pickle.loads, cloudpickle.dumps(replace(scene, _pairings={})), pure=False)
            waiting = deque(
                client.submit(assess, shared, each, pure=False, priority=-i) for i, each in enumerate(receivers)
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
