"""Everything outside the microcontroller: sky, panel, stage, battery and sensors, in true values.

The plant is integrated only up to the moments that matter: a change of duty, or a sensor's sample.
"""

from math import exp, inf

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.panels.measured_panel import MeasuredPanel
from pvpeak.sim.plant.panels.panel import DiodePanel, Panel
from pvpeak.sim.plant.sensors import MONITORS, Monitor
from pvpeak.sim.plant.stages import STAGES
from pvpeak.sim.rig import PanelSpec, Rig
from pvpeak.weather.weather import Weather

_LONGEST_SEGMENT_US = 100_000
_EXPOSURE_US = 10_000  # the sky is looked at no more often than this
_AT_REST_V = 1e-5


def build_panel(spec: PanelSpec) -> Panel:
    return DiodePanel(spec) if spec.curve is None else MeasuredPanel(spec.curve)


class Plant:
    def __init__(
        self, rig: Rig, weather: Weather, seed: int = 0, lead_s: float = 0.0, repeat: bool = False
    ) -> None:
        """The weather begins after `lead_s`; with `repeat`, it begins again when it ends."""
        self.rig = rig
        self.panel = build_panel(rig.panel)
        self.battery = Battery(rig.battery)
        self.dimming = 1.0  # a fault's share of the light
        self.stage_works = True
        self.duty = 0.0
        self.enabled = False
        self.now_us = 0.0
        self.harvested_j = self.available_j = 0.0
        self.shorted_s = 0.0  # a synchronous buck that switches at duty 0 shorts the battery

        wiring = rig.profile()
        monitor = MONITORS[rig.sensor.chip]
        self.sensor = monitor(rig.sensor, rig.sensor.shunt_ohm, seed)
        self.sensors: dict[int, Monitor] = {wiring.sensor.address: self.sensor}
        if wiring.output_sensor:
            output = monitor(rig.sensor, rig.sensor.output_shunt_ohm, seed + 1_000_003)
            self.sensors[wiring.output_sensor.address] = output
        self._monitors = list(self.sensors.values())

        self._stage = STAGES[rig.stage.kind](rig.stage)
        self._shunt_ohm = rig.sensor.shunt_ohm
        self._weather, self._lead_s = weather, lead_s
        self._period_s = weather.duration_s if repeat else inf
        self.lights, air_c = weather.at(0.0)
        self.temps_c = [air_c + rig.panel.heating_k_per_w_m2 * light for light in self.lights]
        self._exposed_us = 0.0
        self._rest: tuple[float, float] | None = None  # where V and I will settle, once known
        self._line: tuple[float, float] | None = None  # the stage, as the panel sees it
        self._expose(0.0)
        self.bus_v, self.amps = self.panel.open_v(), 0.0  # behind the shunt

    @property
    def panel_v(self) -> float:
        return self.bus_v + self.amps * self._shunt_ohm

    @property
    def switching(self) -> bool:
        return self.enabled and (self.duty > 0 or self._stage.reversible)

    def drive(self, now_us: float, duty: float, enabled: bool = True) -> None:
        self.advance(now_us)
        steps = self.rig.stage.duty_steps
        self.duty, self.enabled = round(duty * steps) / steps, enabled
        self._rest = None

    def advance(self, now_us: float) -> None:
        self.run_sensors(now_us)
        self._integrate(now_us)

    def disturbed(self) -> None:
        """Take note that a fault has changed the panel, the light or the battery."""
        self._expose(self.now_us)

    def run_sensors(self, now_us: float) -> None:
        """Let the sensors do all that is due, in order. Call this before touching a register."""
        monitors = self._monitors
        while True:
            first = monitors[0]
            if len(monitors) > 1 and monitors[1].next_us < first.next_us:
                first = monitors[1]
            if first.next_us > now_us:
                return
            if first.finishing:
                first.finish()
                first.skip_to(now_us)
                continue
            self._integrate(first.next_us)
            if first is self.sensor:
                first.convert(self.bus_v, self.amps)
            else:
                first.convert(self.battery.volts, self.battery.amps)

    def _expose(self, now_us: float) -> None:
        spec = self.rig.panel
        lights, air_c = self._weather.at(max(0.0, now_us / 1e6 - self._lead_s) % self._period_s)
        if self.dimming != 1:
            lights = [light * self.dimming for light in lights]
        approach = 1 - exp((self._exposed_us - now_us) / 1e6 / spec.thermal_lag_s)
        temps_c = self.temps_c
        for index, light in enumerate(lights):
            temps_c[index] += (air_c + spec.heating_k_per_w_m2 * light - temps_c[index]) * approach
        self.lights = lights
        self.panel.expose(lights, temps_c)
        self._exposed_us = now_us
        self._rest = None

    def _integrate(self, until_us: float) -> None:
        while self.now_us < until_us:
            end_us = min(until_us, self.now_us + _LONGEST_SEGMENT_US)
            seconds = (end_us - self.now_us) / 1e6
            self.now_us = end_us
            # Harvested and available energy see the same sky, that of the segment's end.
            if end_us - self._exposed_us >= _EXPOSURE_US:
                self._expose(end_us)
            self.harvested_j += self._settle(seconds)
            self.available_j += self.panel.peak_w * seconds
            if self._stage.charges:
                self._charge(seconds)

    def _charge(self, seconds: float) -> None:
        battery, stage = self.battery, self._stage
        watts = self.bus_v * self.amps
        ceiling_v = 0.0
        if not battery.plugged or battery.protected:
            ceiling_v = stage.unloaded_v(self.duty, self.panel.open_v()) if self.switching else 0.0
        source_v = battery.source_v
        battery.take(watts, seconds, ceiling_v)
        if abs(battery.source_v - source_v) > 1e-4:
            self._rest = None
        if stage.reversible and self.enabled and not self.duty:
            self.shorted_s += seconds

    def _find_rest(self) -> tuple[float, float]:
        duty = self.duty if self.enabled and self.stage_works else 0.0
        self._line = line = self._stage.seen_by_panel(duty, self.battery)
        if line is not None:
            volts, ohms = line
            amps = self.panel.current(volts, ohms + self._shunt_ohm)
            if amps > 0 or self._stage.reversible:
                return volts + ohms * amps, amps
        return self.panel.open_v(), 0.0

    def _settle(self, seconds: float) -> float:
        """Move towards the resting point for this long, and return the panel's energy."""
        if self._rest is None:
            self._rest = self._find_rest()
        rest_v, rest_a = self._rest
        rest_w = (rest_v + rest_a * self._shunt_ohm) * rest_a
        joules = rest_w * seconds
        gap_v = self.bus_v - rest_v
        while seconds > 0 and abs(gap_v) > _AT_REST_V:
            settling_s = self._settling_s(gap_v)
            # A long way is taken in pieces, since the curve bends along it.
            piece_s = min(seconds, settling_s / 8) if abs(gap_v) > 0.02 * rest_v + 1e-3 else seconds
            left = exp(-piece_s / settling_s)
            # The midpoint rule in the gap is exact while the power is quadratic in the voltage.
            middle = (1 + left) / 2
            volts = rest_v + gap_v * middle
            amps = self._amps_at(volts)
            watts = (volts + amps * self._shunt_ohm) * amps
            joules += settling_s * (1 - left) * (watts - rest_w) / middle
            gap_v *= left
            seconds -= piece_s
        if abs(gap_v) > _AT_REST_V:
            self.bus_v, self.amps = rest_v + gap_v, self._amps_at(rest_v + gap_v)
        else:
            self.bus_v, self.amps = rest_v, rest_a
        return joules

    def _settling_s(self, gap_v: float) -> float:
        if self._stage.charges:
            return self._stage.settling_s(gap_v, 0.0)
        assert self._rest is not None
        volts = self._rest[0] + gap_v
        drawn_a = volts / self._line[1] if self._line else 0.0
        return self._stage.settling_s(gap_v, self._amps_at(volts) - drawn_a)

    def _amps_at(self, volts: float) -> float:
        amps = self.panel.current(volts, self._shunt_ohm)
        # A load's capacitor can discharge into the panel; the converters' diodes block that.
        return amps if amps > 0 or self._stage.reversible or not self._stage.charges else 0.0
