"""Shares receivers out to this machine's cores or to a Dask cluster. Results come back in order."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import closing
from copy import copy
from typing import Any

from checker.engine.assess import Assessment, assess
from checker.engine.cluster import assess_on_cluster
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.scene import Scene
from checker.errors import CheckerError
from checker.system import can_fork

_MANY_FOR_EACH_SAMPLE = 25
_forked_scene: Scene  # set only in a forked worker


def assess_all(
    scene: Scene, receivers: Sequence[Receiver], jobs: int, scheduler: str | None
) -> Generator[Assessment, None, None]:
    stations = [receiver for receiver in receivers if receiver.rule.station_type]
    threads, jobs = (jobs, 1) if len(stations) == 1 else (1, min(jobs, len(receivers)))
    if scheduler:
        yield from assess_on_cluster(scene, receivers, scheduler)
    elif jobs <= 1:
        yield from (assess(scene, receiver, threads) for receiver in receivers)
    elif _fork_is_safe():
        done = {place: assess(scene, receivers[place]) for place in _samples(receivers)}
        others = [receiver for place, receiver in enumerate(receivers) if place not in done]
        with closing(_in_processes(scene, others, jobs)) as assessments:
            yield from (done.pop(place) if place in done else next(assessments) for place in range(len(receivers)))
    else:
        yield from _in_threads(scene, receivers, jobs)


def _samples(receivers: Sequence[Receiver]) -> list[int]:
    """The place of one receiver for each way of pointing, if they are few among many.

    They are assessed before the fork, so that their kernels and tables are loaded once, and not in every process.
    """
    first: dict[frozenset[str], int] = {}
    for place, receiver in enumerate(receivers):
        if receiver.aggregate:
            first.setdefault(frozenset(check.aim.kind for check in receiver.checks), place)
    return list(first.values()) if len(receivers) >= _MANY_FOR_EACH_SAMPLE * len(first) else []


def _fork_is_safe() -> bool:
    """A forked worker would wait for ever on a lock that another thread's scan held at that moment."""
    if not can_fork() or multiprocessing.current_process().daemon:
        return False
    others = (frame for thread, frame in sys._current_frames().items() if thread != threading.get_ident())
    modules = (frame.f_globals.get("__name__", "") for top in others for frame, _ in traceback.walk_stack(top))
    another_scan = any(module.startswith("checker.api.") for module in modules)
    return threading.current_thread() is threading.main_thread() and not another_scan


def _in_threads(scene: Scene, receivers: Sequence[Receiver], jobs: int) -> Iterator[Assessment]:
    """The kernels release the GIL."""
    threads = ThreadPoolExecutor(jobs)
    try:
        yield from _in_order(deque(threads.submit(assess, scene, receiver) for receiver in receivers))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _in_processes(scene: Scene, receivers: Sequence[Receiver], jobs: int) -> Generator[Assessment, None, None]:
    """Forked workers share the emitters' memory."""
    fork, workers = multiprocessing.get_context("fork"), []

    def new_worker(**arguments: Any) -> Any:
        workers.append(fork.Process(**arguments))
        return workers[-1]

    context = copy(fork)  # it notes the pool's own processes, so that no other child of this program is ended
    vars(context)["Process"] = new_worker
    pool = ProcessPoolExecutor(jobs, context, _adopt, (scene,))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of Arrow's idle threads, which workers do not use
            waiting = deque(pool.submit(_assess_forked, receiver) for receiver in receivers)
        yield from _in_order(waiting)
    except BrokenExecutor as error:
        raise CheckerError("A worker process was killed, perhaps for lack of memory. Try a lower --jobs.") from error
    finally:
        for worker in workers:
            if worker.pid:
                worker.kill()
        pool.shutdown()


def _in_order(waiting: deque[Future[Assessment]]) -> Iterator[Assessment]:
    while waiting:
        if wait([waiting[0]], timeout=0.25).done:  # on Windows, Ctrl-C does not end a wait that has no timeout
            yield waiting.popleft().result()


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
