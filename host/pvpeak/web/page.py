"""Putting the page together for one run of `track`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pvpeak.device.monitoring.session import Session
from pvpeak.device.status import Status
from pvpeak.web.access import Address
from pvpeak.web.buttons import Buttons
from pvpeak.web.feed import Feed
from pvpeak.web.server import serve_page


@contextmanager
def open_page(
    session: Session, address: Address | None
) -> Iterator[tuple[str, Callable[[Status], None]]]:
    """Yield the page's URL, and the listener that keeps the page up to date."""
    feed, buttons = Feed(session), Buttons(session)

    def follow(status: Status) -> None:
        feed.follow(status)
        buttons.carry_out()

    with serve_page(address, feed, buttons) as url:
        yield url, follow
