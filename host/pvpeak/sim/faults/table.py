"""The faults by name, and what a rig must have for each to happen."""

import errno
from collections.abc import Callable
from functools import partial
from math import inf

from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.faults import effects
from pvpeak.sim.rig import Rig
from pvpeak.sim.runtime.crashes import InjectedCrash
from pvpeak.sim.runtime.network import lan


def _network_fault(name: str, board: SimulatedBoard, active: bool) -> None:
    board.lan.set_fault(name, active)


FAULTS: dict[str, effects.Effect] = {
    "cloud": effects.dimming(0.1),
    "deep-shade": effects.dimming(1e-4),
    "dark": effects.dimming(0.0),
    "panel-unplugged": effects.unplug_panel,
    "small-panel": effects.other_panel(current=0.005),
    "low-panel": effects.other_panel(voltage=0.66),
    "bad-contact": effects.other_panel(series=2.5),
    "leak": effects.other_panel(shunt=0.15),
    "battery-unplugged": effects.unplug_battery,
    "overload": effects.overload,
    "pulsed-load": effects.pulse_load,
    "pack-cut-off": effects.once(lambda board: board.plant.battery.cut_off()),
    "probe-unplugged": effects.probe_fault("unplugged"),
    "probe-shorted": effects.probe_fault("shorted"),
    "probe-brown-out": effects.probe_fault("browning_out"),
    "damaged-settings": effects.once(effects.damage_settings),
    "wrong-set-point": effects.once(effects.raise_set_point),
    "dead-stage": lambda board, active: setattr(board.plant, "stage_works", not active),
    "no-sensor": effects.move_sensor(None),
    "wrong-address": effects.move_sensor(0x44),
    "reversed-shunt": lambda board, active: setattr(board.plant.sensor, "polarity", 1 - 2 * active),
    "sensor-saturated": lambda board, active: setattr(board.plant.sensor, "extra_a", 1e3 * active),
    "sensor-reset": effects.once(lambda board: board.plant.sensor.reset(board.clock.now_us)),
    "i2c-glitch": effects.in_next_transfer(partial(effects.throw, OSError(errno.EIO, "EIO"))),
    "bus-stuck": effects.once(lambda board: board.machine.jam_bus()),
    "crash": effects.in_next_transfer(partial(effects.throw, InjectedCrash("injected fault"))),
    "hang": effects.in_next_transfer(lambda board: board.clock.wait(inf)),
    "ctrl-c": effects.once(lambda board: board.console.to_board.append(3)),
    "power-cut": effects.cut_power,
    "power-cut-in-save": effects.once(effects.cut_power_in_save),
    "port-reset": effects.once(effects.reset_with_boot_text),
    "host-stalled": lambda board, active: setattr(board.console, "stalled", active),
    "line-noise": effects.once(effects.line_noise),
    **{name: partial(_network_fault, name) for name in lan.FAULTS},
}


# What the rig needs, in words; the test of it; and the faults that need it.
NEEDS: list[tuple[str, Callable[[Rig], bool], tuple[str, ...]]] = [
    (
        "a panel that is a diode model, and not a measured curve or module",
        lambda rig: rig.panel.curve is None and not rig.panel.is_module,
        ("small-panel", "low-panel", "bad-contact", "leak"),
    ),
    ("a buck or a boost stage", lambda rig: rig.stage.kind != "load", ("battery-unplugged",)),
    (
        "a chemistry and a capacity_ah under [battery]",
        lambda rig: rig.battery.chemistry is not None,
        ("overload", "pulsed-load", "pack-cut-off"),
    ),
    (
        "a battery that the board charges, as the charger rig has",
        lambda rig: rig.profile().battery is not None,
        ("wrong-set-point",),
    ),
    (
        "a probe under [battery]",
        lambda rig: rig.battery.probe is not None,
        ("probe-unplugged", "probe-shorted"),
    ),
    (
        'probe = "ds18b20" under [battery]',
        lambda rig: rig.battery.probe == "ds18b20",
        ("probe-brown-out",),
    ),
]
