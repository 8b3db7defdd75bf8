"""Which model the direct tracker follows: the one that the user pushed, or the board's own.

Every start tries the pushed one first. A model that does not fit gives way to the other. When
neither fits, the tracker climbs to the peak, and the board builds its own model afresh.
"""

from micropython import const

from mppt.trackers.direct.follower import Follower

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.model import Model

# How long to climb before a model is built, in steps. It doubles each time that the last one did
# not last, as on a panel that no diode model describes.
_FIRST_CLIMB = const(600)
_LONGEST_CLIMB = const(38_400)


class Models:
    def __init__(self, pushed: Model | None) -> None:
        self.pushed = None if pushed is None else Follower(pushed)
        self.own: Follower | None = None
        self.climb_steps = _FIRST_CLIMB
        # The tracker sets these, with the output off, to ask own_model.py for a model.
        self.wanted = False
        self.open_mv = self.peak_mv = self.peak_counts = 0
        self.start()

    def start(self) -> None:
        self.in_use = self.pushed or self.own
        self._rejected: Follower | None = None

    def interrupt(self) -> None:
        if self.in_use is not None:
            self.in_use.probe.interrupt()

    def settling_steps(self) -> int:
        """Return how long a cell with hysteresis takes to settle, or 0 for any other."""
        return 0 if self.in_use is None else self.in_use.model.settling_steps

    def reject(self) -> None:
        """Give up the model in use, for the other one if that has not just failed too."""
        other = self.own if self.in_use is self.pushed else self.pushed
        if self.in_use is self.own:
            self.climb_steps = min(_LONGEST_CLIMB, 2 * self.climb_steps)
        failed_too = other is self._rejected
        self._rejected = self.in_use
        self.in_use = None if failed_too else other

    def confirm(self) -> None:
        """Note that the model in use has fitted for a good while."""
        self._rejected = None
        self.climb_steps = _FIRST_CLIMB

    def request(self, open_mv: int, peak_mv: int, peak_counts: int) -> None:
        self.wanted = True
        self.open_mv, self.peak_mv, self.peak_counts = open_mv, peak_mv, peak_counts

    def adopt(self, own: Model) -> None:
        """Take the board's own model. This allocates, so it is called between steps."""
        self.own = Follower(own)
        if self.wanted or self.pushed is None:
            self.in_use = self.own
        self.wanted = False
        self._rejected = None
