"""Spreading calls of one function over the processor's cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from pvpeak.errors import PvpeakError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# A forked worker starts in milliseconds, with SciPy already imported. Only Linux forks safely.
FORKS = sys.platform == "linux"
_START_METHOD = "fork" if FORKS else "spawn"
_MOST_WORKERS = 61  # Windows can wait for no more


def map_on_cores(
    function: Callable[[Item], Answer],
    items: Sequence[Item],
    cores: int | None = None,
    meanwhile: Callable[[], object] | None = None,
) -> Iterator[Answer]:
    """Yield `function` of each item, in order. Without `cores`, all of them are used.

    If there are workers, this process calls `meanwhile` as they start on the items.
    """
    cores = min(cores or _usable_cores(), _MOST_WORKERS)
    jobs = len(items) + (1 if meanwhile else 0)
    if min(cores, jobs) <= 1:
        yield from map(function, items)
        return
    context = multiprocessing.get_context(_START_METHOD)
    pool = ProcessPoolExecutor(min(cores, len(items)), context, _start_worker)
    try:
        answers = pool.map(function, items)
        if meanwhile:
            meanwhile()
        yield from answers
    except BrokenProcessPool:
        raise PvpeakError(
            "A worker process died, perhaps for lack of memory. Try again with --cores 1.",
            code="worker-died",
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent is killed would otherwise wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
