"""The task that follows the day, decides when to write it to flash, and answers `history`."""

import gc

from micropython import const

from mppt.fixed import power
from mppt.history.daylight import NIGHT_S
from mppt.history.ledger import PHASES, Ledger
from mppt.host.part import Part, Refusal
from mppt.lazy import call_once

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request

# How long after one save the next is due.
_WHILE_OFF_S = const(12 * 60)  # with the output off anyway, it costs no harvest
_WHILE_ON_S = const(14 * 60)  # a minute short of the 15 that a power cut may lose
_AT_NIGHT_S = const(3600)

# A host may ask for a save this many times in a row, and then once for each regular one.
_SAVES_ON_REQUEST = const(30)

_OVERNIGHT_MINUTES = const(20 * 60)  # this long after a day's start, it is the next morning

# Any other reason to turn the output off is a fault.
_ORDINARY = (
    "starting",
    "retrying",
    "dark",
    "no-power",
    "reverse-current",
    "panel-low",
    "full",
    "command",
    "stopped",
)
# The output's voltage may then be only its capacitor's, which drains after a battery is unplugged.
_BATTERY_UNSURE = ("no-battery", "retrying")


class Recorder(Part):
    def __init__(self, parts: Parts) -> None:
        self.ledger = Ledger()
        call_once("history.records", "load", self.ledger)
        self._controller = parts.controller
        self._meter = parts.controller.meter
        self._second = self._saved_second = self._meter.seconds
        self._saved_joules = self._saved_rest_mj = 0
        self._obstacle = ""
        self._spare_saves = _SAVES_ON_REQUEST
        self._writable = True
        parts.commands.add(b"history", self._answer)

    def poll(self) -> bool:
        controller = self._controller
        obstacle = "" if controller.running else controller.obstacle
        if obstacle != self._obstacle:
            self._obstacle = obstacle
            if obstacle and obstacle not in _ORDINARY:
                self.ledger.today.count_fault(obstacle)
        second = self._meter.seconds
        if second != self._second:
            self._follow(second - self._second)
            self._second = second
            if self._save_due():
                self._save()
                if self._spare_saves < _SAVES_ON_REQUEST:
                    self._spare_saves += 1
        return False

    def set_time(self, minute: int) -> None:
        """Take the time, in minutes since 1970."""
        self.ledger.boot_minute = minute - self._second // 60
        today = self.ledger.today
        latest_start = minute - today.length_s // 60
        if not 0 < today.start_minute <= latest_start:
            today.start_minute = latest_start
        off_minutes = latest_start - today.start_minute
        if off_minutes >= NIGHT_S // 60 and minute - today.start_minute >= _OVERNIGHT_MINUTES:
            self.ledger.day_ended = True  # the board was off through the night

    def shut_down(self) -> None:
        self._save()

    def _follow(self, elapsed_s: int) -> None:
        today, state = self.ledger.today, self._controller.state()
        today.length_s += elapsed_s
        if state in PHASES:
            today.phase_s[PHASES.index(state)] += elapsed_s
        sensors = self._controller.sensors
        if sensors.misses:
            return
        if self._controller.charger and sensors.output and self._obstacle not in _BATTERY_UNSURE:
            today.see_battery(sensors.output.bus_mv)
        # With no blocking diode, a buck's dark panel shows the battery's voltage.
        self._follow_light(0 if self._obstacle == "panel-low" else sensors.mv, elapsed_s)

    def _follow_light(self, mv: int, elapsed_s: int) -> None:
        panel_power = power(mv, self._controller.sensors.counts)
        if self.ledger.daylight.follow(mv, panel_power, elapsed_s, self.ledger.today.length_s):
            self.ledger.day_ended = True

    def _save_due(self) -> bool:
        unsaved_s = self._second - self._saved_second
        if self._controller.sweep.running:
            return False  # a pause would spoil it
        if self.ledger.day_ended and self._writable:
            return True
        if self.ledger.daylight.dark_s >= unsaved_s and not self._unsaved_mj():
            return unsaved_s >= _AT_NIGHT_S
        return unsaved_s >= (_WHILE_ON_S if self._controller.stage.on else _WHILE_OFF_S)

    def _unsaved_mj(self) -> int:
        meter = self._meter
        return 1000 * (meter.joules - self._saved_joules) + meter.rest_mj - self._saved_rest_mj

    def _save(self) -> None:
        # Writing flash halts the processor, and with it every guard.
        if self._controller.stage.on:
            self._controller.pause()
        self._saved_joules, self._saved_rest_mj = self._meter.joules, self._meter.rest_mj
        self._saved_second = self._second
        try:
            call_once("history.records", "save", self.ledger, self._meter)
            self._writable = True
        except (OSError, MemoryError):
            self._writable = False
        gc.collect()  # while the output is still off

    def _answer(self, request: Request, reply: Reply) -> None:
        if request.has(b"day"):
            reply.word(b"day", self._line(request.number(b"day", 0)))
            return
        minute = request.number(b"minute", 0)
        if minute > 0:
            self.set_time(minute)
        if request.has(b"save") and self._spare_saves and not self._controller.sweep.running:
            self._spare_saves -= 1
            self._save()
        ledger = self.ledger
        reply.word(b"uj", ledger.stored_total)
        reply.number(b"first", ledger.number - len(ledger.past))
        reply.number(b"today", ledger.number)
        reply.number(b"unsaved", self._second - self._saved_second)
        reply.number(b"mj", self._unsaved_mj())
        reply.number(b"writable", 1 if self._writable else 0)

    def _line(self, number: int) -> bytes:
        ledger = self.ledger
        days_ago = ledger.number - number
        if not 0 <= days_ago <= len(ledger.past):
            raise Refusal("range", "day")
        return ledger.past[-days_ago] if days_ago else ledger.stored_today
