"""Spreading calls of one function over the processor's cores."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from pvpeak.errors import PvpeakError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# A forked worker starts in milliseconds, with SciPy already imported. Only Linux forks safely.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_MOST_WORKERS = 61  # Windows can wait for no more


def map_on_cores(
    function: Callable[[Item], Answer], items: Sequence[Item], cores: int | None = None
) -> Iterator[Answer]:
    """Yield `function` of each item, in order. Without `cores`, all of them are used."""
    workers = min(cores or usable_cores(), len(items), _MOST_WORKERS)
    if workers <= 1:
        yield from map(function, items)
        return
    context = multiprocessing.get_context(_START_METHOD)
    pool = ProcessPoolExecutor(workers, context, initializer=_leave_ctrl_c_to_the_parent)
    try:
        yield from pool.map(function, items)
    except BrokenProcessPool:
        raise PvpeakError(
            "A worker process died, perhaps for lack of memory. Try again with --cores 1.",
            code="worker-died",
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
