"""The commands that tell what the board is, and what it measures."""

import gc

from micropython import const

from mppt import VERSION
from mppt.host.part import Part

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.host.part import Parts
    from mppt.host.reply import Reply
    from mppt.host.request import Request

_PROTOCOL = const(1)
_POINTS_A_LINE = const(10)
_ADDRESSES_A_LINE = const(32)


class Telemetry(Part):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._controller = parts.controller
        commands = parts.commands
        commands.add(b"status", self._status)
        commands.add(b"details", self._details)
        commands.add(b"hello", self._hello)
        commands.add(b"profile", self._profile)
        commands.add(b"points", self._points)
        commands.add(b"scan", self._scan)

    def _hello(self, _: Request, reply: Reply) -> None:
        profile, sensors = self._parts.profile, self._controller.sensors
        reply.number(b"protocol", _PROTOCOL)
        reply.word(b"version", VERSION)
        reply.word(b"board", profile["name"])
        reply.word(b"stage", profile["stage"]["kind"])
        reply.word(b"sensor", profile["sensor"]["chip"])
        reply.number(b"address", sensors.panel.address)
        reply.number(b"output", sensors.output.address if sensors.output else 0)
        reply.number(b"count_nv", sensors.panel.count_nv)
        reply.number(b"shunt_uohm", sensors.panel.shunt_uohm)
        reply.word(b"storage", self._parts.settings.health)

    def _profile(self, _: Request, reply: Reply) -> None:
        profile = self._parts.profile
        reply.number(b"panel_mv", profile["panel"]["max_mv"])
        reply.number(b"panel_ua", profile["panel"]["max_ua"])
        if profile["battery"]:
            reply.word(b"chip", profile["output_sensor"]["chip"])
            reply.number(b"shunt_uohm", profile["output_sensor"]["shunt_uohm"])
            reply.number(b"absorption_mv", profile["battery"]["absorption_mv"])
            reply.number(b"float_mv", profile["battery"]["float_mv"])
            reply.number(b"charge_ma", profile["battery"]["charge_ma"])
        if "ratings" in profile:
            reply.word(b"chemistry", profile["ratings"]["chemistry"])
            reply.number(b"mah", profile["ratings"]["capacity_mah"])
            reply.number(b"stage_ma", profile["ratings"]["stage_ma"])

    def report(self, reply: Reply) -> None:
        if self._controller.sensors.flicker:
            reply.number(b"flicker", 1)
        probe, load = self._controller.temperature, self._controller.load
        if probe is not None:
            reply.field(b"btemp")  # empty while the probe gives no reading
            if probe.tenths_c is not None:
                reply.digits(probe.tenths_c)
        if load is not None:
            reply.number(b"load", int(load.on))

    def _status(self, _: Request, reply: Reply) -> None:
        meter = self._controller.meter
        reply.thousands(b"t", meter.seconds, meter.rest_ms)
        self._add_state(reply)
        self._add_panel(reply)
        reply.thousands(b"mj", meter.joules, meter.rest_mj)
        self._add_battery(reply)
        self._add_conditions(reply)

    def _add_state(self, reply: Reply) -> None:
        controller = self._controller
        reply.word(b"state", controller.state())
        reply.word(b"limit", controller.limit() or "none")
        reply.word(b"stop", controller.last_stop)
        reply.word(b"mode", controller.tracker.mode)

    def _add_panel(self, reply: Reply) -> None:
        sensors, stage = self._controller.sensors, self._controller.stage
        reply.number(b"mv", sensors.mv)
        reply.number(b"ua", sensors.panel.to_microamps(sensors.counts))
        reply.number(b"duty", stage.duty * 10000 >> 15 if stage.on else 0)

    def _add_battery(self, reply: Reply) -> None:
        output = self._controller.sensors.output
        if output is not None:
            reply.number(b"bmv", output.bus_mv)
            reply.number(b"bma", output.to_microamps(output.counts) // 1000)

    def _add_conditions(self, reply: Reply) -> None:
        controller = self._controller
        if controller.running and not controller.sweep.running:
            conditions = controller.tracker.conditions()
            if conditions is not None:
                reply.number(b"light", conditions[0])
                reply.number(b"rise", conditions[1])

    def _details(self, _: Request, reply: Reply) -> None:
        for part in self._parts.built:
            part.report(reply)

    def _points(self, request: Request, reply: Reply) -> None:
        sweep = self._controller.sweep
        total = 0 if sweep.running else sweep.points
        first = max(0, request.number(b"from", 0))
        reply.word(b"outcome", sweep.outcome)
        reply.number(b"total", total)
        reply.field(b"points")
        self._add_points(reply, first, min(first + _POINTS_A_LINE, total))

    def _add_points(self, reply: Reply, index: int, end: int) -> None:
        sweep = self._controller.sweep
        while index < end:
            reply.item()
            reply.digits(sweep.mv[index])
            reply.put(b":")
            reply.digits(sweep.counts[index])
            index += 1

    def _scan(self, _: Request, reply: Reply) -> None:
        # A scan takes long enough to hold up the guards, so the output is off meanwhile.
        self._controller.restart()
        reply.field(b"addresses")
        for address in self._controller.sensors.scan()[:_ADDRESSES_A_LINE]:
            reply.item()
            reply.digits(address)
        gc.collect()  # while the output is still off
