"""The board's profile for a rig: which pins and addresses its parts are on."""

from dataclasses import replace
from typing import TYPE_CHECKING

from pvpeak.device.profiles import profile
from pvpeak.device.profiles.accessories import LoadOutput, Probe
from pvpeak.device.profiles.chips import CHIPS
from pvpeak.device.profiles.profile_file import load_profile

if TYPE_CHECKING:
    from pvpeak.sim.rig.rig import Rig

_PANEL_ADDRESS, _OUTPUT_ADDRESS = 0x40, 0x41
_SDA_PIN, _SCL_PIN = 4, 5
_ENABLE_PIN, _PWM_PIN = 14, 15
_LOAD_PIN = 21


def profile_for(rig: "Rig") -> profile.Profile:
    battery, panel = rig.battery.charged(), profile.PanelLimits(rig.panel.substrings)
    if rig.board.limits is not None:
        given = load_profile(rig.board.limits)
        battery = battery or given.battery
        panel = replace(given.panel, substrings=rig.panel.substrings)
    synchronous = rig.stage.kind == "sync-buck"
    analogue_pin = min(CHIPS[rig.board.chip].analogue)
    output = profile.Sensor(rig.sensor.chip, _OUTPUT_ADDRESS, rig.sensor.output_shunt_ohm)
    return profile.Profile(
        name="simulator",
        chip=rig.board.chip,
        i2c=profile.Bus(bus=0, sda=_SDA_PIN, scl=_SCL_PIN),
        stage=profile.StageWiring(
            rig.stage.kind,
            pwm_pin=_PWM_PIN,
            enable_pin=_ENABLE_PIN if synchronous else None,
            pwm_hz=rig.stage.pwm_hz,
            inverted=rig.board.inverted,
        ),
        sensor=profile.Sensor(rig.sensor.chip, _PANEL_ADDRESS, rig.sensor.shunt_ohm),
        panel=panel,
        output_sensor=output if battery or synchronous else None,
        battery=battery,
        probe=Probe(rig.battery.probe, analogue_pin) if rig.battery.probe else None,
        load=LoadOutput(_LOAD_PIN) if rig.battery.load_output else None,
    )
