"""The progress bar of long work."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from rich.console import Console
from rich.progress import Progress

Item = TypeVar("Item")

_REDRAW_S = 0.1


def progress_bar(*, auto_refresh: bool = True) -> Progress:
    """Return a bar on standard error. It shows only on a terminal, and is wiped when done."""
    console = Console(stderr=True)
    return Progress(
        console=console, transient=True, disable=not console.is_terminal, auto_refresh=auto_refresh
    )


def with_progress(items: Iterable[Item], total: int, description: str) -> Iterator[Item]:
    """Yield the items under a bar. It starts no thread, so their source is free to fork."""
    with progress_bar(auto_refresh=False) as bar:
        task, drawn = bar.add_task(description, total=total), time.monotonic()
        for done, item in enumerate(items, 1):
            if time.monotonic() - drawn > _REDRAW_S:
                bar.update(task, completed=done, refresh=True)
                drawn = time.monotonic()
            yield item
