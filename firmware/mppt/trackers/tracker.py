"""What the controller asks of a tracker. Voltages are in mV, and currents in sensor counts."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.drivers.stages.stage import Stage
    from mppt.model import Model

OPEN = const(-1)  # in place of a voltage: turn the output off for one step
SETTLING_STEPS = const(40)  # the longest that a stage takes to reach a voltage
_USUAL_PEAK_Q4 = const(13)  # most panels peak near 13/16 of their open-circuit voltage


class Setup:
    """The one argument of every tracker's constructor."""

    def __init__(
        self, step: int, period: int, model: Model | None, stage: Stage, substrings: int
    ) -> None:
        self.step = step  # the user's choice in 0.01 %, or 0 for the tracker's default
        self.period = period  # the user's choice in control steps, or 0 likewise
        self.model = model  # the one that the user pushed
        self.stage = stage
        self.substrings = substrings  # the panel's number of bypass diodes


class Tracker:
    """By itself, the tracker that leaves the panel open."""

    mode = "none"  # what telemetry calls it

    def __init__(self, setup: Setup | None = None) -> None:
        """Set every attribute here: one that is first set in a step would be allocated there."""

    def start(self, open_mv: int) -> None:
        """Begin from open circuit."""
        self.resume(usual_peak_mv(open_mv))

    def resume(self, mv: int) -> None:
        """Begin from this voltage."""

    def step(self, mv: int, counts: int) -> int:
        """Take the reading at the last voltage returned, and return the next, or OPEN."""
        return OPEN

    def between_steps(self) -> None:
        """Do slow work on the last reading. The new duty is set by now. It may not allocate."""

    def interrupt(self) -> None:
        """Note a step that went by without a reading at the wanted voltage."""

    def conditions(self) -> list[int] | None:
        """Return the light in 0.1 % and the warming in 0.1 K, both from the calibration."""
        return None


def usual_peak_mv(open_mv: int) -> int:
    return open_mv * _USUAL_PEAK_Q4 >> 4


def arrived(mv: int, target_mv: int) -> bool:
    """Return whether a reading is within 3 % of the target, give or take the sensor's step."""
    return abs(mv - target_mv) <= (target_mv >> 5) + 4
