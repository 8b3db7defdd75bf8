"""The board's profile for a rig: which pins and addresses its parts are on."""

from typing import TYPE_CHECKING

from pvpeak.device.profiles import profile

if TYPE_CHECKING:
    from pvpeak.sim.rig.rig import Rig

_PANEL_ADDRESS, _OUTPUT_ADDRESS = 0x40, 0x41
_SDA_PIN, _SCL_PIN = 4, 5
_ENABLE_PIN, _PWM_PIN = 14, 15


def profile_for(rig: "Rig") -> profile.Profile:
    battery = rig.battery.charged()
    synchronous = rig.stage.kind == "sync-buck"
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
        panel=profile.PanelLimits(rig.panel.substrings),
        output_sensor=output if battery or synchronous else None,
        battery=battery,
    )
