"""Everything outside the microcontroller: sky, panel, stage, battery and sensors, in true values.

The plant is integrated only up to the moments that matter: a change of duty, or the edge of a
sensor's window.
"""

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.daylight import Daylight, Lamp
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.heat import Heat
from pvpeak.sim.plant.sensors import Monitor, monitor_for
from pvpeak.sim.plant.stages import build_stage
from pvpeak.sim.rig import Rig
from pvpeak.weather.weather import Weather

_LONGEST_SEGMENT_US = 100_000
_OUTPUT_SEED = 1_000_003  # so that the two sensors' noise is unrelated


class Plant:
    def __init__(
        self, rig: Rig, weather: Weather, seed: int = 0, lead_s: float = 0.0, repeat: bool = False
    ) -> None:
        """The weather begins after `lead_s`; with `repeat`, it begins again when it ends."""
        self.rig = rig
        self.now_us = 0.0
        self.duty = 0.0
        self.enabled = False
        self.dimming = 1.0  # a fault's share of the light
        self.stage_works = True
        self.harvested_j = self.available_j = self.delivered_j = 0.0
        self.volt_s = self.peak_volt_s = (
            0.0  # the panel's and its peak's volts, integrated over time
        )
        self.shorted_s = 0.0  # a synchronous buck that switches at duty 0 shorts its output

        self._daylight = Daylight(weather, lead_s, repeat)
        self._lamp = Lamp(rig.lamp) if rig.lamp.flicker else None
        self._heat = Heat(rig.panel, self.lights, self.air_c, seed)
        self.panel = build_panel(rig.panel)
        self.panel.expose(self.lights, self.temps_c)
        self._exposed_to = self.lights + self.temps_c
        self.battery = Battery(rig.battery)
        self.stage = build_stage(rig, self.panel, self.battery)
        self._synchronous = rig.stage.kind == "sync-buck"

        wiring = rig.profile()
        monitor = monitor_for(rig.sensor.chip)
        self.sensor = monitor(rig.sensor, rig.sensor.shunt_ohm, seed)
        self.sensors: dict[int, Monitor] = {wiring.sensor.address: self.sensor}
        self._output_sensor = None
        if wiring.output_sensor:
            output = monitor(rig.sensor, rig.sensor.output_shunt_ohm, seed + _OUTPUT_SEED)
            self.sensors[wiring.output_sensor.address] = self._output_sensor = output

    @property
    def lights(self) -> list[float]:
        """The W/m² on the whole panel or on each substring, without a lamp's flicker."""
        return self._daylight.lights

    @property
    def air_c(self) -> float:
        return self._daylight.air_c

    @property
    def temps_c(self) -> list[float]:
        return self._heat.temps_c

    @property
    def amps(self) -> float:
        return self.stage.amps

    @property
    def bus_v(self) -> float:
        """The voltage behind the panel's shunt."""
        return self.stage.bus_v

    @property
    def panel_v(self) -> float:
        return self.stage.bus_v + self.stage.amps * self.rig.sensor.shunt_ohm

    @property
    def switching(self) -> bool:
        return self.enabled and (self.duty > 0 or self._synchronous)

    def drive(self, now_us: float, duty: float, enabled: bool = True) -> None:
        """Change the duty or the enable pin at this moment."""
        steps = self.rig.stage.duty_steps
        duty = round(duty * steps) / steps
        if duty != self.duty or enabled != self.enabled:
            self.advance(now_us)
            self.duty, self.enabled = duty, enabled
            self.stage.drive(duty, enabled and self.stage_works)

    def advance(self, now_us: float) -> None:
        self.run_sensors(now_us)
        self._integrate(now_us)

    def disturbed(self) -> None:
        """Take note that a fault has changed the panel, the light, the stage or the battery."""
        self._daylight.dimming = self.dimming
        self._exposed_to = []
        self._look(self.now_us)
        self.stage.drive(self.duty, self.enabled and self.stage_works)

    def run_sensors(self, now_us: float) -> None:
        """Let the sensors do all that is due, in order. Call this before touching a register."""
        output = self._output_sensor
        while True:
            first = self.sensor
            if output is not None and output.next_us < first.next_us:
                first = output
            if first.next_us > now_us:
                return
            if first.continuous and first.skip_unread(now_us):
                continue
            self._integrate(first.next_us)
            first.end_window()

    def _integrate(self, until_us: float) -> None:
        lamp = self._lamp
        longest_us = _LONGEST_SEGMENT_US if lamp is None else lamp.longest_step_us
        while self.now_us < until_us:
            end_us = min(until_us, self.now_us + longest_us)
            if end_us >= self._daylight.next_look_us:
                end_us = self._look(end_us)
            if lamp is not None:
                share = lamp.mean_share(self.now_us, end_us)
                self._expose([light * share for light in self.lights])
            self._run((end_us - self.now_us) / 1e6)
            self.now_us = end_us

    def _look(self, end_us: float) -> float:
        """Bring the light and the heat up to date, and return until when they hold."""
        daylight = self._daylight
        before_us = daylight.looked_us
        end_us = daylight.look(self.now_us, end_us)
        self._heat.advance((end_us - before_us) / 1e6, daylight.lights, daylight.air_c)
        self._expose(daylight.lights)
        return end_us

    def _expose(self, lights: list[float]) -> None:
        conditions = lights + self._heat.temps_c
        if conditions != self._exposed_to:
            self._exposed_to = conditions
            self.panel.expose(lights, self._heat.temps_c)
            self.stage.connect(self.panel)

    def _run(self, seconds: float) -> None:
        """Harvested and available energy see the same light."""
        panel, sensor, output = self.panel, self.sensor, self._output_sensor
        bus_v, amps, watts, output_v, output_a = self.stage.run(seconds)
        panel_v = bus_v + amps * self.rig.sensor.shunt_ohm
        self.harvested_j += watts * seconds
        self.available_j += panel.peak_w * seconds
        self.delivered_j += output_v * output_a * seconds
        self.volt_s += panel_v * seconds
        self.peak_volt_s += panel.peak_v * seconds
        sensor.volt_s += bus_v * seconds
        sensor.amp_s += amps * seconds
        if output is not None:
            output.volt_s += output_v * seconds
            output.amp_s += output_a * seconds
        if self._synchronous and self.enabled and not self.duty:
            self.shorted_s += seconds
        if panel.slow:
            panel.relax(seconds, panel_v)
            self.stage.connect(panel)
