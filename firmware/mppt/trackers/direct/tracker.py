"""The direct tracker: follow the model while it describes the panel, and climb while it does not.

An open-circuit check gives the temperature at once, and the first probes then show whether the knee
agrees. If it does not, the panel is shaded or the model is wrong, and a scan tells which.

    From        When                                    To
    settling    the stage has reached the voltage       open
    open        the open-circuit voltage is read        aligning
    aligning    a temperature explains both readings    following
    aligning    none does                               scanning, or climbing
    following   a check is due                          open
    following   the probes disagree, or a scan is due   scanning, or climbing
    scanning    the curve has a step                    climbing
    scanning    it has none                             following, settling or climbing
    climbing    a check or a scan is due                open, or scanning
"""

from micropython import const

from mppt.trackers.direct.follower import HOLDING, Follower
from mppt.trackers.direct.scan import Scan
from mppt.trackers.direct.shade_watch import ShadeWatch
from mppt.trackers.direct.thermometer import TICK_STEPS
from mppt.trackers.dp_po import DriftFree
from mppt.trackers.tracker import OPEN, SETTLING_STEPS, Setup, Tracker, arrived, usual_peak_mv

_FOLLOWING = const(0)
_CLIMBING = const(1)
_SCANNING = const(2)
_SETTLING = const(3)
_OPEN_CIRCUIT = const(4)
_ALIGNING = const(5)

_MISMATCH_Q12 = const(1024)  # a confirmed error of 0.25 in z is more than noise or drift
_DIM_COUNTS = const(400)  # below this, the sensor's offset and noise spoil a check
_LONGEST_ALIGNMENT = const(16)
_LONGEST_INTERRUPTION = const(100)

# Times, in steps of 50 ms.
_FRESH_CHECK = const(100)
_RECENT_CHECK = const(600)  # a surprise this soon after a check is the model's fault
_CHECK_PERIOD = const(6000)  # while climbing; doubled each time that the model fails again
_LONGEST_CHECK_PERIOD = const(48000)
_SHADE_SCAN_PERIOD = const(240)  # shade can lift from a bypassed substring unseen
_MISMATCH_SCAN_PERIOD = const(800)
_EVEN_SCAN_PERIOD = const(6000)
_TICK_STEP = const(5)


class Direct(Tracker):
    def __init__(self, setup: Setup) -> None:
        model, stage, substrings = setup.model, setup.stage, setup.substrings
        assert model is not None
        # One function for each state, in the order of their numbers.
        self._handlers = (
            self._follow,
            self._climb,
            self._search,
            self._wait_to_settle,
            self._read_open,
            self._align,
        )
        self._follower = Follower(model)
        self._climber = DriftFree(setup)
        self._scan = Scan()
        self._shade = ShadeWatch(model, self._follower.thermometer, stage, substrings)
        self._stage = stage
        self._mv = self._counts = self._open_mv = self._open_counts = 0
        self._check_if_even = self._ticked = False
        self._steps = self._since_check = 0
        self._check_period = _CHECK_PERIOD >> 1
        self.resume(0)

    def resume(self, mv: int) -> None:
        self.mode = "model"  # or "shade", or "mismatch"
        self._top_mv = mv  # where the peak would be in even light
        self._interrupted = 0
        self._follower.thermometer.fresh = True
        self._settle(mv)

    def interrupt(self) -> None:
        self._follower.interrupt()
        self._climber.interrupt()
        self._interrupted = min(_LONGEST_INTERRUPTION, self._interrupted + 1)
        if self._state == _OPEN_CIRCUIT or self._interrupted == _LONGEST_INTERRUPTION:
            self._settle(self._top_mv)

    def conditions(self) -> tuple[int, int] | None:
        if self._state != _FOLLOWING or self._interrupted:
            return None
        return self._follower.light_q16 * 125 >> 13, self._follower.thermometer.rise_dk()

    def step(self, mv: int, counts: int) -> int:
        self._interrupted = 0
        self._steps += 1
        return self._handlers[self._state](mv, counts)

    def _search(self, mv: int, counts: int) -> int:
        return self._scan.step(mv, counts) or self._finish_scan()

    def _wait_to_settle(self, mv: int, counts: int) -> int:
        if not arrived(mv, self._target_mv) and self._steps < SETTLING_STEPS:
            return self._target_mv
        return self._open(mv, counts)

    def _read_open(self, mv: int, counts: int) -> int:
        self._open_mv, self._open_counts = mv, counts
        self._top_mv = usual_peak_mv(mv)
        self._enter(_ALIGNING)
        return self._align(mv, counts)

    def _follow(self, mv: int, counts: int) -> int:
        follower = self._follower
        # The slow work is done in different steps, and never in a probe's.
        if self._steps >= _TICK_STEP and follower.phase == HOLDING:
            if not self._ticked:
                self._ticked = True
                follower.tick()
            elif self._steps >= TICK_STEPS and (target_mv := self._review(mv, counts)):
                return target_mv
        if not -_MISMATCH_Q12 < follower.surprise_q12 < _MISMATCH_Q12:
            follower.surprise_q12 = 0
            return self._question_model(
                mv, counts, self._since_check < _RECENT_CHECK and self._counts >= _DIM_COUNTS
            )
        return follower.step(mv, counts)

    def _review(self, mv: int, counts: int) -> int:
        """Return the voltage at which to begin something else, or 0 to follow on."""
        self._top_mv = self._follower.peak_mv
        self._count_time()
        if self._since_check == _LONGEST_CHECK_PERIOD:
            self._check_period = _CHECK_PERIOD >> 1
        if self._check_is_stale(counts):
            return self._open(mv, counts)
        if self._follower.thermometer.lost():
            return self._question_model(mv, counts, self._counts >= _DIM_COUNTS)
        if self._shade.scan_can_pay(mv, counts, self._top_mv):
            # Shade sharpens the knee, which a probe finds for far less than a scan.
            if self._shade.jumped(mv, counts, 2):
                self._follower.probe_wanted = True
            if self._shade.due(_EVEN_SCAN_PERIOD):
                return self._start_scan(mv, counts, False)
        return 0

    def _question_model(self, mv: int, counts: int, proven: bool) -> int:
        if proven:
            self.mode = "mismatch"
            self._check_period = min(_LONGEST_CHECK_PERIOD, 2 * self._check_period)
        if self._shade.scan_can_pay(mv, counts, self._top_mv):
            self._shade.hurry()
            return self._start_scan(mv, counts, not proven)
        return self._start_climb(mv) if proven else self._open(mv, counts)

    def _climb(self, mv: int, counts: int) -> int:
        if self._steps == _TICK_STEP:
            self._follower.coast(counts)
        elif self._steps >= TICK_STEPS and self._stage.on:
            self._count_time()
            due = self._since_check >= max(_CHECK_PERIOD, self._check_period)
            if due or self._check_is_stale(counts):
                return self._open(mv, counts)
            if self._scan_is_due(mv, counts):
                # In slight shade the verdicts can alternate, and each check costs a step.
                due = self.mode == "shade" and self._since_check > _RECENT_CHECK
                return self._start_scan(mv, counts, due)
        return self._climber.step(mv, counts)

    def _check_is_stale(self, counts: int) -> bool:
        return self._counts < _DIM_COUNTS and counts > 3 * self._counts + 100

    def _scan_is_due(self, mv: int, counts: int) -> bool:
        shade = self._shade
        shaded = self.mode == "shade"
        if shade.jumped(mv, counts, 4 if shaded else 2):
            shade.hurry()
        if shaded:
            return shade.due(_SHADE_SCAN_PERIOD)
        return shade.due(_MISMATCH_SCAN_PERIOD) and shade.scan_can_pay(mv, counts, self._top_mv)

    def _count_time(self) -> None:
        self._since_check = min(_LONGEST_CHECK_PERIOD, self._since_check + self._steps)
        self._shade.wait(self._steps)
        self._steps = 0
        self._ticked = False

    def _start_scan(self, mv: int, counts: int, check_if_even: bool) -> int:
        self._enter(_SCANNING)
        self._check_if_even = check_if_even
        return self._scan.start(mv, counts, self._shade.begin_scan(self._top_mv), self._top_mv)

    def _finish_scan(self) -> int:
        best_mv = self._scan.best_mv
        if self._scan.stepped:
            self.mode = "shade"
            self._check_period = _CHECK_PERIOD >> 1
        elif self._check_if_even:
            self.mode = "model"
            return self._settle(best_mv)
        elif self.mode == "model":
            self._follower.interrupt()
            self._enter(_FOLLOWING)
            return best_mv
        return self._start_climb(best_mv)

    def _start_climb(self, mv: int) -> int:
        if self.mode == "mismatch" and self._since_check < _FRESH_CHECK:
            mv = self._mv  # where the panel was before the model led it astray
        self._enter(_CLIMBING)
        self._climber.resume(mv)
        return mv

    def _settle(self, mv: int) -> int:
        self._enter(_SETTLING)
        self._target_mv = mv
        return mv

    def _open(self, mv: int, counts: int) -> int:
        self._enter(_OPEN_CIRCUIT)
        self._since_check = 0
        self._target_mv = self._mv = mv
        self._counts = counts
        return OPEN

    def _align(self, mv: int, counts: int) -> int:
        if self.mode == "shade":
            return self._start_climb(self._mv)  # the check only found the open-circuit voltage
        follower = self._follower
        if follower.align(self._mv, self._counts, self._open_mv, self._open_counts):
            self.mode = "model"
            follower.peak_mv = self._top_mv
            self._enter(_FOLLOWING)
        elif self._steps >= _LONGEST_ALIGNMENT:
            return self._question_model(mv, counts, True)
        return self._target_mv

    def _enter(self, state: int) -> None:
        self._state = state
        self._steps = 0
