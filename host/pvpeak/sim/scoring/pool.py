"""Running jobs on every core, with word of how far they have come."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[float], None]

_POLL_S = 0.1
_shares: Any = None  # in a worker: each job's share done, in memory that the parent reads


def run_all(
    work: Callable[[Item, Progress], Result],
    jobs: Sequence[Item],
    sizes: Sequence[float],
    progress: Progress,
    most_workers: int | None = None,
) -> list[Result]:
    """Return `work` of each job, in order. The largest start first, so that none is left over."""
    workers = min(len(jobs), most_workers or _cores())
    context = multiprocessing.get_context("spawn")
    shares: Any = context.RawArray("d", len(jobs)) if workers > 1 else [0.0] * len(jobs)

    def report() -> None:
        progress(sum(share * size for share, size in zip(shares, sizes, strict=True)) / sum(sizes))

    if workers <= 1:
        return [work(job, _reporter(shares, index, report)) for index, job in enumerate(jobs)]
    with _ignoring_ctrl_c():
        pool = context.Pool(workers, _start_worker, (shares,))
    with pool:
        order = sorted(range(len(jobs)), key=lambda index: -sizes[index])
        pending = {index: pool.apply_async(_work, (work, jobs[index], index)) for index in order}
        for result in pending.values():
            while not result.ready():
                result.wait(_POLL_S)
                report()
        return [pending[index].get() for index in range(len(jobs))]


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Workers started meanwhile ignore it from birth, and so also while they import."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _reporter(shares: Any, index: int, report: Callable[[], None] = lambda: None) -> Progress:
    def note(share: float) -> None:
        shares[index] = share
        report()

    return note


def _start_worker(shares: Any) -> None:
    global _shares
    _shares = shares
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle


def _work(work: Callable[[Item, Progress], Result], job: Item, index: int) -> Result:
    return work(job, _reporter(_shares, index))
