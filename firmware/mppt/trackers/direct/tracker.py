"""The direct tracker: follow a model while it describes the panel, and climb while none does.

An open-circuit check gives the temperature at once, and the first probes then show whether the knee
agrees. If it does not, the panel is shaded or the model is wrong, and a scan tells which.

    From        When                                          To
    (start)     there is a model; there is none               settling; climbing
    settling    the stage has reached the voltage             checking
    checking    the open-circuit voltage is read              aligning, building or climbing
    building    own_model.py has made a model                 aligning
    aligning    a temperature explains both readings          following
    following   a check is due                                checking
    following   the probes are lost, or a scan is due         scanning, or checking
    either      the model is wrong                            scanning, settling or climbing
    scanning    the curve has a bypass diode's step           climbing
    scanning    it has none                                   following, settling or climbing
    climbing    a check, a model or a scan is due             checking, or scanning

A cell with hysteresis rests at open circuit first, and then goes from settling to aligning.
"""

from micropython import const

from mppt.fixed import scale
from mppt.model import OWN_MODEL_REACH
from mppt.trackers.direct.models import Models
from mppt.trackers.direct.scan import Scan
from mppt.trackers.direct.shade_watch import ShadeWatch
from mppt.trackers.dp_po import DriftFree
from mppt.trackers.tracker import OPEN, SETTLING_STEPS, Setup, Tracker, arrived, usual_peak_mv

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.trackers.direct.follower import Follower

_FOLLOWING = const(0)
_CLIMBING = const(1)
_SCANNING = const(2)
_RESTING = const(3)
_SETTLING = const(4)
_CHECKING = const(5)
_BUILDING = const(6)
_ALIGNING = const(7)

# Why a scan was begun, which says what to do if it finds no shade.
_ROUTINE = const(0)
_LOST = const(1)
_MODEL_WRONG = const(2)

_DIM_COUNTS = const(400)  # below this, the sensor's offset and noise spoil a check

# Times, in steps of 50 ms. Slow work is spread over the steps of a tick.
_TICK = const(10)
_LONGEST_BUILD = const(4)
_LONGEST_ALIGNMENT = const(16)
_LONGEST_INTERRUPTION = const(100)
_RECENT_CHECK = const(1200)  # a disagreement this soon after a check is the model's fault
_CLIMBING_CHECK_PERIOD = const(6000)
_FOLLOWING_CHECK_PERIOD = const(72_000)  # an hour: each check costs a step's energy


class Direct(Tracker):
    def __init__(self, setup: Setup) -> None:
        self.models = Models(setup.model)
        # One function for each state, in the order of their numbers.
        self._handlers = (
            self._follow, self._climb, self._search, self._rest,
            self._wait_to_settle, self._read_open, self._build, self._align,
        )  # fmt: skip
        self._stage = setup.stage
        self._climber = DriftFree(setup)
        self._scan = Scan()
        self._shade = ShadeWatch(setup.stage, setup.substrings)
        self._scan_reason = _ROUTINE
        self._conditions = [0, 0]  # kept, so that telemetry allocates nothing
        self._mv = self._counts = self._open_mv = self._open_counts = 0  # the last check's readings
        self._since_check = self._target_mv = self._climbed_mv = 0
        self.resume(0)

    def resume(self, mv: int) -> None:
        self._top_mv = mv  # where the peak would be in even light
        self._interrupted = 0
        self.models.start()
        self._try_model(mv)

    def interrupt(self) -> None:
        self.models.interrupt()
        self._climber.interrupt()
        if self._interrupted < _LONGEST_INTERRUPTION:
            self._interrupted += 1
            if self._state == _CHECKING or self._interrupted == _LONGEST_INTERRUPTION:
                self._try_model(self._top_mv)

    def conditions(self) -> list[int] | None:
        follower = self.models.in_use
        if follower is None or self._state != _FOLLOWING or self._interrupted:
            return None
        self._conditions[0] = follower.light_q16 * 125 >> 13
        self._conditions[1] = follower.thermometer.rise_dk()
        return self._conditions

    def step(self, mv: int, counts: int) -> int:
        self._interrupted = 0
        self._steps += 1
        return self._handlers[self._state](mv, counts)

    # The states.

    def _follow(self, mv: int, counts: int) -> int:
        follower = self.models.in_use
        assert follower is not None
        steps = self._steps
        if steps == 1:
            follower.tick()
        elif steps == 2:
            follower.plan_probe(mv)  # so that no tick falls within a probe
        elif steps == _TICK:
            self._count_time()
            target_mv = self._review(follower, mv, counts)
            if target_mv:
                return target_mv
        elif follower.probe.finished:
            follower.learn()
        return follower.step(mv, counts)

    def _climb(self, mv: int, counts: int) -> int:
        if self._steps == 1 and self.models.in_use is not None:
            self.models.in_use.coast(counts)
        elif self._steps >= _TICK and self._stage.on:
            self._count_time()
            self._climbed_mv += (mv - self._climbed_mv) >> 4  # the mean of the last 8 s
            if self._check_is_due_in_a_climb(counts):
                return self._check(mv, counts)
            if self._shade.scan_is_due_in_a_climb(mv, counts, self._top_mv, self.mode == "shade"):
                return self._start_scan(mv, counts, _ROUTINE)
        return self._climber.step(mv, counts)

    def _search(self, mv: int, counts: int) -> int:
        return self._scan.step(mv, counts) or self._finish_scan()

    def _rest(self, mv: int, counts: int) -> int:
        """Hold a slow cell open until its voltage has stopped creeping."""
        if self._steps > self.models.settling_steps() >> 2:
            if abs(mv - self._open_mv) <= (mv >> 7) + 4:
                self._top_mv = usual_peak_mv(mv)
                return self._enter(_SETTLING, self._top_mv)
            self._steps = 0
        elif self._steps == 2:
            self._open_mv, self._open_counts = mv, counts
        return OPEN

    def _wait_to_settle(self, mv: int, counts: int) -> int:
        slow_steps = self.models.settling_steps()
        on_its_way = not arrived(mv, self._target_mv) and self._steps < SETTLING_STEPS
        if on_its_way or self._steps < slow_steps:
            return self._target_mv
        if slow_steps:
            self._mv, self._counts, self._since_check = mv, counts, 0
            return self._enter(_ALIGNING, mv)
        return self._check(mv, counts)

    def _read_open(self, mv: int, counts: int) -> int:
        self._open_mv, self._open_counts = mv, counts
        self._top_mv = usual_peak_mv(mv)
        if self.mode == "shade":
            return self._start_climb(self._mv)  # the check was only for the scans' range
        if self.models.in_use is not None:
            return self._enter(_ALIGNING, self._mv)
        # Near the peak the power is flat, so the last reading gives the current there.
        peak_counts = scale(max(0, self._counts), self._mv, self._climbed_mv)
        self.models.request(mv, self._climbed_mv, peak_counts)
        return self._enter(_BUILDING, OPEN)

    def _build(self, mv: int, counts: int) -> int:
        if self.models.in_use is not None:
            return self._enter(_ALIGNING, self._mv)
        return OPEN if self._steps < _LONGEST_BUILD else self._start_climb(self._mv)

    def _align(self, mv: int, counts: int) -> int:
        follower = self.models.in_use
        assert follower is not None
        if follower.align(self._mv, self._counts, self._open_mv, self._open_counts):
            self.mode = "model"
            follower.begin()
            self._shade.expect(follower)
            return self._enter(_FOLLOWING, self._mv)
        if self._steps >= _LONGEST_ALIGNMENT:
            return self._suspect_shade(mv, counts, _MODEL_WRONG)
        return self._mv

    # The decisions between them. Each returns the next voltage.

    def _review(self, follower: Follower, mv: int, counts: int) -> int:
        """Return 0 to follow on."""
        self._top_mv = follower.peak_mv
        sharpened, follower.correction.sharpened = follower.correction.sharpened, False
        if self._check_is_stale(counts):
            return self._check(mv, counts)
        if follower.model.settling_steps:
            return 0  # a scan or a quick check would show only a slow cell's transient
        if self._since_check < _RECENT_CHECK:
            if self._counts >= _DIM_COUNTS and follower.disagrees():
                return self._suspect_shade(mv, counts, _MODEL_WRONG)
        elif follower.is_lost():
            return self._suspect_shade(mv, counts, _LOST)
        elif self._since_check >= _FOLLOWING_CHECK_PERIOD:
            return self._check(mv, counts)
        elif follower.model.is_own and follower.light_q16 > OWN_MODEL_REACH << 16:
            self.models.in_use = None  # brighter light gives a better model
            self._climbed_mv = follower.peak_mv
            return self._check(mv, counts)
        elif self._since_check == _CLIMBING_CHECK_PERIOD:
            self.models.confirm()
        if self._shade.scan_can_pay(mv, counts, self._top_mv):
            # Shade sharpens the knee, which a probe finds for far less than a scan.
            follower.probe_wanted = self._shade.jumped(mv, counts, False)
            if sharpened or self._shade.scan_is_due(follower.correction.knee_q12()):
                return self._start_scan(mv, counts, _ROUTINE)
        return 0

    def _check_is_stale(self, counts: int) -> bool:
        """Return whether the last check was in dim light, and there is much more by now."""
        return self._counts < _DIM_COUNTS and counts > 3 * self._counts + 100

    def _check_is_due_in_a_climb(self, counts: int) -> bool:
        if self.models.in_use is None and self.mode != "shade":
            return self._since_check >= self.models.climb_steps and counts >= _DIM_COUNTS
        return self._since_check >= _CLIMBING_CHECK_PERIOD or self._check_is_stale(counts)

    def _check(self, mv: int, counts: int) -> int:
        if self.models.settling_steps():
            return self._enter(_RESTING, OPEN)
        self._mv, self._counts, self._since_check = mv, counts, 0
        return self._enter(_CHECKING, OPEN)

    def _suspect_shade(self, mv: int, counts: int, reason: int) -> int:
        if self._shade.scan_can_pay(mv, counts, self._top_mv):
            self._shade.hurry()
            return self._start_scan(mv, counts, reason)
        return self._check(mv, counts) if reason == _LOST else self._reject_model()

    def _start_scan(self, mv: int, counts: int, reason: int) -> int:
        self._scan_reason = reason
        self.models.interrupt()
        self._scan.even_ratio_q8 = self._shade.even_ratio_q8(counts)
        lowest_mv = self._shade.begin_scan(self._top_mv)
        self._scan.start(mv, counts, lowest_mv, self._top_mv)
        return self._enter(_SCANNING, lowest_mv)

    def _finish_scan(self) -> int:
        best_mv = self._scan.best_mv
        if self._scan.stepped:
            self.mode = "shade"
        elif self._scan_reason == _MODEL_WRONG:
            return self._reject_model()
        elif self._scan_reason == _LOST:
            return self._enter(_SETTLING, best_mv)
        elif self.mode == "model":
            return self._enter(_FOLLOWING, best_mv)
        elif self.mode == "shade" and self._since_check >= _RECENT_CHECK >> 2:
            # Not sooner: in slight shade the verdicts can alternate, and each check costs a step.
            self.models.start()
            return self._try_model(best_mv)
        return self._start_climb(best_mv)

    def _reject_model(self) -> int:
        if self._counts < _DIM_COUNTS:  # that proves nothing, so climb until the next check
            self.mode = "mismatch"
            return self._start_climb(self._mv)
        self.models.reject()
        return self._try_model(self._mv)

    def _try_model(self, mv: int) -> int:
        """Check the model in use from this voltage, or with none climb from it."""
        if self.models.in_use is None:
            self.mode = "dp-po" if self.models.pushed is None else "mismatch"
            self._since_check = 0
            return self._start_climb(mv)
        self.mode = "model"
        if self.models.settling_steps():
            return self._enter(_RESTING, OPEN)
        return self._enter(_SETTLING, mv)

    def _start_climb(self, mv: int) -> int:
        self._climbed_mv = mv
        self._climber.resume(mv)
        return self._enter(_CLIMBING, mv)

    def _count_time(self) -> None:
        self._since_check = min(_FOLLOWING_CHECK_PERIOD, self._since_check + _TICK)
        self._shade.wait(_TICK)
        self._steps = 0

    def _enter(self, state: int, target_mv: int) -> int:
        self._state = state
        self._steps = 0
        self._target_mv = target_mv
        return target_mv
