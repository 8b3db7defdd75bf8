"""Asking the network for the time, so that the history's days have dates."""

from micropython import const

from mppt.network import Failure
from mppt.network.queries import NameQuery, TimeQuery, known_address

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.history.recorder import Recorder
    from mppt.network.radio import Radio

_AFTER_FAILURE_S = const(3600)
_AFTER_SUCCESS_S = const(24 * 3600)  # a crystal drifts by a few seconds a day


class TimeKeeper:
    def __init__(self, recorder: Recorder, radio: Radio, server: str) -> None:
        self._recorder = recorder
        self._radio = radio
        self._server = server
        self._query: NameQuery | TimeQuery | None = None
        self._due_second = 0

    def poll(self, second: int) -> None:
        if second >= self._due_second:
            self._try(second)

    def close(self) -> None:
        if self._query is not None:
            self._query.close()
            self._query = None

    def _try(self, second: int) -> None:
        try:
            minute = self._ask()
        except (Failure, OSError, ValueError, MemoryError):
            self.close()
            self._due_second = second + _AFTER_FAILURE_S
            return
        if minute:
            self._recorder.set_time(minute)
            self.close()
            self._due_second = second + _AFTER_SUCCESS_S

    def _ask(self) -> int:
        """Take the next step towards the time. Return it, or 0 while it is not known."""
        query = self._query
        if isinstance(query, TimeQuery):
            return query.minute()
        address = known_address(self._server) if query is None else query.address()
        if address:
            self.close()
            self._query = TimeQuery(address)
        elif query is None:
            self._query = NameQuery(self._server, self._radio.addresses()[1])
        return 0
