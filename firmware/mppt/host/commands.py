"""The serial commands. docs/protocol.md describes each."""

import machine
from micropython import const

from mppt import VERSION
from mppt.host.settings import SET_POINTS, TUNING
from mppt.model import FIELDS, LEAST_COUNTS, Model
from mppt.trackers import build_tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from mppt.controller import Controller
    from mppt.host.settings import Settings

    Fields = dict[str, str]

_PROTOCOL = const(1)
_POINTS_PER_LINE = const(10)


class Commands:
    def __init__(self, profile: dict[str, Any], controller: Controller, settings: Settings) -> None:
        self._name = profile["name"]
        self._stage = profile["stage"]["kind"]
        self._chip = profile["sensor"]["chip"]
        self._substrings = profile["panel"]["substrings"]
        self._controller = controller
        self._settings = settings
        # Each command, and whether it changes what is stored and so needs a checksum.
        self._table: dict[str, tuple[Callable[[Fields], str], bool]] = {
            "hello": (self._hello, False),
            "status": (self._status, False),
            "start": (self._start, False),
            "stop": (self._stop, False),
            "sweep": (self._sweep, False),
            "points": (self._points, False),
            "scan": (self._scan, False),
            "model": (self._model, False),
            "settings": (self._show_settings, False),
            "reboot": (self._reboot, False),
            "push": (self._push, True),
            "forget": (self._forget, True),
            "set": (self._set, True),
        }
        self._apply()

    def answer(self, words: list[str], checked: bool) -> str:
        if not words or words[0] not in self._table:
            return "error code=unknown"
        handler, stores = self._table[words[0]]
        if stores and not checked:
            return "error code=checksum"
        fields = {}
        for word in words[1:]:
            name, _, value = word.partition("=")
            fields[name] = value
        try:
            return ("ok " + handler(fields)).rstrip()
        except ValueError as error:
            return "error code=range field=" + str(error)[:24]
        except OSError:
            return "error code=io"

    def _hello(self, _: Fields) -> str:
        sensor, output = self._controller.sensors.panel, self._controller.sensors.output
        return _pairs(
            "protocol version board stage sensor address output count_nv shunt_uohm storage",
            (_PROTOCOL, VERSION, self._name, self._stage, self._chip)
            + (sensor.address, output.address if output else 0)
            + (sensor.count_nv, sensor.shunt_uohm, self._settings.health),
        )

    def _status(self, _: Fields) -> str:
        controller = self._controller
        sensors, stage, meter = controller.sensors, controller.stage, controller.meter
        panel, output = sensors.panel, sensors.output
        limit = controller.limits.name if controller.running else controller.obstacle
        reply = _pairs(
            "t state limit stop mode mv ua duty mj",
            (meter.uptime_ms(), controller.state(), limit or "none", controller.last_stop)
            + (controller.tracker.mode, sensors.mv, panel.to_microamps(sensors.counts))
            + (stage.duty * 10000 >> 15 if stage.on else 0,)
            + (meter.millijoules(panel.count_nv, panel.shunt_uohm),),
        )
        if output is not None:
            milliamps = output.to_microamps(output.counts) // 1000
            reply += " " + _pairs("bmv bma", (output.bus_mv, milliamps))
        sky = controller.tracker.conditions()
        if sky is not None and controller.running and not controller.sweep.running:
            reply += " " + _pairs("light rise", sky)
        return reply

    def _start(self, _: Fields) -> str:
        controller = self._controller
        controller.enabled = True
        if not controller.running:
            controller.restart()
        return ""

    def _stop(self, _: Fields) -> str:
        self._controller.stop()
        return ""

    def _sweep(self, _: Fields) -> str:
        self._controller.restart()
        self._controller.sweep.start()
        return ""

    def _points(self, fields: Fields) -> str:
        sweep = self._controller.sweep
        total = 0 if sweep.running else sweep.points
        first = max(0, _whole("from", fields.get("from", "0")))
        indices = range(min(first, total), min(first + _POINTS_PER_LINE, total))
        points = ",".join(f"{sweep.mv[index]}:{sweep.counts[index]}" for index in indices)
        return _pairs("outcome total points", (sweep.outcome, total, points))

    def _scan(self, _: Fields) -> str:
        # A stuck bus makes this slow, so the output is off meanwhile.
        self._controller.restart()
        found = self._controller.sensors.i2c.scan()[:32]
        return "addresses=" + ",".join(str(address) for address in found)

    def _model(self, _: Fields) -> str:
        model = self._settings.record["model"] or {}
        return " ".join(f"{name}={model[name]}" for name in sorted(model))

    def _show_settings(self, _: Fields) -> str:
        record = self._settings.record
        shown: dict[str, Any] = self._settings.set_points(record)
        for name in ("tracker", "step", "period"):
            shown[name] = record[name]
        return " ".join(f"{name}={shown[name]}" for name in sorted(shown))

    def _reboot(self, _: Fields) -> str:
        self._controller.stage.release()
        machine.reset()
        return ""

    def _push(self, fields: Fields) -> str:
        model = {name: _whole(name, fields.pop(name, "")) for name in FIELDS}
        if self._controller.sensors.panel.to_counts(model["ua"]) < LEAST_COUNTS:
            raise ValueError("ua")
        return self._change({"model": model}, fields)

    def _forget(self, fields: Fields) -> str:
        return self._change({"model": None}, fields)

    def _set(self, fields: Fields) -> str:
        changes: dict[str, Any] = {"points": dict(self._settings.record["points"])}
        if "tracker" in fields:
            changes.update({"tracker": fields.pop("tracker"), "step": 0, "period": 0})
        for name in list(fields):
            if name in TUNING:
                changes[name] = _whole(name, fields.pop(name))
            elif name in SET_POINTS:
                changes["points"][name] = _whole(name, fields.pop(name))
        return self._change(changes, fields)

    def _change(self, changes: dict[str, Any], unknown: Fields) -> str:
        for name in unknown:
            raise ValueError(name)
        record = self._settings.changed(changes)
        # Writing flash halts the processor, and with it every guard.
        self._controller.sweep.abandon("command")
        self._controller.restart()
        try:
            self._settings.store(record)
        except ValueError:
            raise OSError from None
        self._apply()
        return ""

    def _apply(self) -> None:
        controller, settings = self._controller, self._settings
        record = settings.record
        fields = record["model"]
        model = fields and Model(fields, controller.sensors.panel.to_counts(fields["ua"]))
        substrings = self._substrings
        if controller.charger is not None:
            points = settings.set_points(record)
            controller.charger.configure(points)
            # A scan leaps to the brightest substring's current, before any limit can act.
            if fields and fields["ua"] // (fields["sun"] or 800) > points["charge_ma"]:
                substrings = 1
            # The lost set points may have been lower than the profile's.
            controller.lockout = "settings" if settings.health == "damaged" else ""
        controller.tracker = build_tracker(record, model, controller.stage, substrings)


def _pairs(names: str, values: tuple[object, ...]) -> str:
    return " ".join(f"{name}={values[index]}" for index, name in enumerate(names.split()))


def _whole(name: str, text: str) -> int:
    digits = text[1:] if text.startswith("-") else text
    if len(digits) > 9 or not digits.isdigit():
        raise ValueError(name)
    return int(text)
