"""The direct tracker: follow a model while it describes the panel, and climb while none does.

An open-circuit check gives the temperature at once, and the first probes then show whether the knee
agrees. If it does not, the panel is shaded or the model is wrong, and a scan tells which.

    From        When                                          To
    (start)     there is a model; there is none               settling; climbing
    settling    the stage has reached the voltage             checking
    checking    the open-circuit voltage is read              aligning, building or climbing
    building    own_model.py has made a model                 aligning
    aligning    a temperature explains both readings          following
    aligning    none does                                     scanning, settling or climbing
    following   a check is due                                settling
    following   a scan is due, or the probes are lost         scanning, or settling
    following   the probes disagree with a recent check       scanning, settling or climbing
    scanning    the curve has a bypass diode's step           climbing
    scanning    it has none                                   following, settling or climbing
    climbing    a check, a model or a scan is due             settling, or scanning

A cell with hysteresis rests at open circuit first, and then goes from settling to aligning.

A step only turns a reading into a voltage. Whatever takes longer is done between steps.
"""

import micropython
from micropython import const

from mppt.fixed import scale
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
_NOISE_COUNTS = const(100)
_OFFSET_COUNTS = const(40)
_CREEP_SHIFT = const(7)  # a voltage that moves by under 1 % has settled
_SENSOR_STEP_MV = const(4)

# Times, in steps of 50 ms. Slow work is spread over the steps of a tick.
_TICK = const(10)
_AFTER_PROBE = const(5)  # one that is asked for after a tick's first step has ended by this one
_LONGEST_BUILD = const(4)
_LONGEST_ALIGNMENT = const(16)
_LONGEST_INTERRUPTION = const(100)
_RECENT_CHECK = const(1200)  # a disagreement this soon after a check is the model's fault
_CLIMBING_CHECK_PERIOD = const(6000)
_FOLLOWING_CHECK_PERIOD = const(72_000)  # an hour: each check costs a step's energy


class Direct(Tracker):
    def __init__(self, setup: Setup) -> None:
        self.models = Models(setup.model)
        self._stage = setup.stage
        self._climber = DriftFree(setup)
        self._scan = Scan()
        self._shade = ShadeWatch(setup.stage, setup.substrings)
        # One function for each state, in the order of their numbers.
        self._handlers = (
            self._follow, self._climb, self._scan.step, self._rest,
            self._wait_to_settle, self._read_open, self._wait_for_model, self._hold,
        )  # fmt: skip
        self._scan_reason = _ROUTINE
        self._conditions = [0, 0]  # kept, so that telemetry allocates nothing
        self._mv = self._counts = 0  # the last reading
        # The two readings of the last open-circuit check.
        self._loaded_mv = self._loaded_counts = self._open_mv = self._open_counts = 0
        self._since_check = self._climbed_mv = 0
        self.resume(0)

    def resume(self, mv: int) -> None:
        self._top_mv = mv  # where the peak would be in even light
        self._interrupted = 0
        self.models.start()
        self._try_model(mv)

    @micropython.native
    def step(self, mv: int, counts: int) -> int:
        self._mv, self._counts = mv, counts
        self._interrupted = 0
        self._steps += 1
        return self._handlers[self._state](mv, counts)

    def between_steps(self) -> None:
        state, follower = self._state, self.models.in_use
        if self._interrupted:
            return
        if state == _CLIMBING:
            self._review_climb()
        elif state == _SCANNING and self._scan.finished:
            self._review_scan()
        elif state == _FOLLOWING and follower:
            self._correct(follower)
        elif state == _ALIGNING and follower:
            self._align(follower)

    def interrupt(self) -> None:
        steps = self._interrupted
        if steps == _LONGEST_INTERRUPTION:
            return
        self._interrupted = steps + 1
        if steps == 0:
            self.models.interrupt()
            self._climber.interrupt()
        if steps == _LONGEST_INTERRUPTION - 1 or self._state == _CHECKING:
            self._try_model(self._top_mv)

    def conditions(self) -> list[int] | None:
        follower = self.models.in_use
        if follower is None or self._state != _FOLLOWING or self._interrupted:
            return None
        self._conditions[0] = follower.light_q16 * 125 >> 13  # 1000 / 65536
        self._conditions[1] = follower.thermometer.rise_dk()
        return self._conditions

    # The step in each state: take a reading, and return the next voltage.

    @micropython.native
    def _follow(self, mv: int, counts: int) -> int:
        assert self.models.in_use
        return self.models.in_use.step(mv, counts)

    def _climb(self, mv: int, counts: int) -> int:
        if not self._stage.on:
            self._steps = 0  # a reading at open circuit must not be reviewed
        return self._climber.step(mv, counts)

    def _rest(self, mv: int, counts: int) -> int:
        """Hold a slow cell open until its voltage has stopped creeping."""
        if self._steps > self.models.settling_steps() >> 2:
            if abs(mv - self._open_mv) <= (mv >> _CREEP_SHIFT) + _SENSOR_STEP_MV:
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
        self._loaded_mv, self._loaded_counts = mv, counts
        self._since_check = 0
        if slow_steps:
            return self._enter(_ALIGNING, mv)
        self._open_mv = mv
        return self._enter(_CHECKING, OPEN)

    def _read_open(self, mv: int, counts: int) -> int:
        rising = mv - self._open_mv > mv >> _CREEP_SHIFT
        self._open_mv, self._open_counts = mv, counts
        if rising and counts > (self._loaded_counts >> 3) + _OFFSET_COUNTS:
            return OPEN  # a small panel is still charging a large capacitor
        self._top_mv = usual_peak_mv(mv)
        if self.mode == "shade":
            return self._start_climb(self._loaded_mv)  # the check was only for the scans' range
        if self.models.in_use:
            return self._enter(_ALIGNING, self._loaded_mv)
        # Near the peak the power is flat, so the loaded reading gives the current there.
        peak_counts = scale(max(0, self._loaded_counts), self._loaded_mv, self._climbed_mv)
        self.models.request(mv, self._climbed_mv, peak_counts)
        return self._enter(_BUILDING, OPEN)

    def _wait_for_model(self, mv: int, counts: int) -> int:
        if self.models.in_use:
            return self._enter(_ALIGNING, self._loaded_mv)
        return OPEN if self._steps < _LONGEST_BUILD else self._start_climb(self._loaded_mv)

    def _hold(self, mv: int, counts: int) -> int:
        return self._target_mv

    # The slow work and the decisions, between steps.

    def _align(self, follower: Follower) -> None:
        self._shade.expect(follower)
        follower.take_loaded(self._loaded_mv, self._loaded_counts)
        if follower.align(self._open_mv, self._open_counts):
            self.mode = "model"
            follower.begin()
            self._enter(_FOLLOWING, self._loaded_mv)
        elif self._steps >= _LONGEST_ALIGNMENT:
            self._suspect_shade(_MODEL_WRONG)

    def _correct(self, follower: Follower) -> None:
        steps = self._steps
        if steps == 1:
            follower.tick()
            follower.plan_probe(self._mv)
        elif steps == _AFTER_PROBE and follower.probe.finished:
            follower.learn()
        elif steps == _TICK - 1:
            self._review_model(follower)
        elif steps == _TICK:
            self._count_time()
            self._review_shade(follower)

    def _review_model(self, follower: Follower) -> None:
        self._top_mv = follower.peak_mv
        if self._check_is_stale():
            self._start_check(self._mv)
        elif follower.model.settling_steps:
            pass  # a scan or a quick check would show only a slow cell's transient
        elif follower.is_swinging():
            self._start_check(usual_peak_mv(self._mv))  # this reading may be at open circuit
        elif self._since_check < _RECENT_CHECK:
            if self._loaded_counts >= _DIM_COUNTS and follower.disagrees():
                self._suspect_shade(_MODEL_WRONG)
        elif follower.is_lost():
            self._suspect_shade(_LOST)
        elif self._since_check >= _FOLLOWING_CHECK_PERIOD:
            self._start_check(self._mv)
        elif follower.is_outgrown():
            self.models.in_use = None  # brighter light gives a better model
            self._climbed_mv = follower.peak_mv
            self._start_check(self._mv)
        elif self._since_check == _CLIMBING_CHECK_PERIOD:
            self.models.confirm()

    def _review_shade(self, follower: Follower) -> None:
        shade, correction = self._shade, follower.correction
        sharpened, correction.sharpened = correction.sharpened, False
        if follower.model.settling_steps or not self._scan_can_pay():
            return
        # Shade sharpens the knee, which a probe finds for far less than a scan.
        follower.probe_wanted = shade.jumped(self._mv, self._counts, False)
        if sharpened or shade.scan_is_due(correction.knee_q12()):
            self._start_scan(_ROUTINE)

    def _review_climb(self) -> None:
        if self._steps < _TICK:
            return
        self._count_time()
        if self.models.in_use:
            self.models.in_use.coast(self._counts)
        self._climbed_mv += (self._mv - self._climbed_mv) >> 4  # the mean of the last 8 s
        shaded = self.mode == "shade"
        if self._check_is_due_in_a_climb():
            self._start_check(self._mv)
        elif self._shade.scan_is_due_in_a_climb(self._mv, self._counts, self._top_mv, shaded):
            self._start_scan(_ROUTINE)

    def _review_scan(self) -> None:
        best_mv = self._scan.best_mv
        if self._scan.stepped:
            self.mode = "shade"
            self._start_climb(best_mv)
        elif self._scan_reason == _MODEL_WRONG:
            self._reject_model()
        elif self._scan_reason == _LOST:
            self._start_check(best_mv)
        elif self.mode == "model":
            self._enter(_FOLLOWING, best_mv)
        elif self.mode == "shade" and self._since_check >= _RECENT_CHECK >> 2:
            # Not sooner: in slight shade the verdicts can alternate, and each check costs a step.
            self.models.start()
            self._try_model(best_mv)
        else:
            self._start_climb(best_mv)

    def _check_is_stale(self) -> bool:
        """Return whether the last check was in dim light, and there is three times as much now."""
        then = self._loaded_counts
        return then < _DIM_COUNTS and self._counts > 3 * then + _NOISE_COUNTS

    def _check_is_due_in_a_climb(self) -> bool:
        if self.models.in_use or self.mode == "shade":
            return self._since_check >= _CLIMBING_CHECK_PERIOD or self._check_is_stale()
        # This check is for building a model, which needs a peak that was held in fair light.
        if self._counts < _DIM_COUNTS:
            self._since_check = 0
        return self._since_check >= self.models.climb_steps and arrived(self._mv, self._climbed_mv)

    def _scan_can_pay(self) -> bool:
        return self._shade.scan_can_pay(self._mv, self._counts, self._top_mv)

    def _suspect_shade(self, reason: int) -> None:
        if self._scan_can_pay():
            self._shade.hurry()
            self._start_scan(reason)
        elif reason == _LOST:
            self._start_check(self._mv)
        else:
            self._reject_model()

    def _reject_model(self) -> None:
        if self._loaded_counts < _DIM_COUNTS:  # that proves nothing, so climb until the next check
            self.mode = "mismatch"
            self._start_climb(self._loaded_mv)
        else:
            self.models.reject()
            self._try_model(self._loaded_mv)

    def _try_model(self, mv: int) -> None:
        """Check the model in use from this voltage, or with none climb from it."""
        if self.models.in_use:
            self.mode = "model"
            self._start_check(mv)
        else:
            self.mode = "mismatch" if self.models.pushed else "dp-po"
            self._since_check = 0
            self._start_climb(mv)

    def _start_check(self, mv: int) -> None:
        self._enter(_RESTING if self.models.settling_steps() else _SETTLING, mv)

    def _start_scan(self, reason: int) -> None:
        self._scan_reason = reason
        self.models.interrupt()
        lowest_mv = self._shade.begin_scan(self._top_mv)
        self._scan.start(lowest_mv, self._top_mv, self._shade.even_ratio_q8(self._counts))
        self._enter(_SCANNING, lowest_mv)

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
