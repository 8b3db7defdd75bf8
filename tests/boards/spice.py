"""One experiment on a real stage, run twice: by the simulator, and switch by switch in ngspice."""

import re
import shutil
import subprocess
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path

import pytest

from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import Rig
from pvpeak.weather.weather import steady

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")

EDGE_S = 2e-9
BUCK = """
Shigh in sw main 0 switch
Xhigh sw in diode
Xlow 0 sw diode
Vinductor sw coil 0
Xcoil coil out inductor
Xblock out terminal diode
Rdivider terminal 0 1MEG
"""
STAGES = {
    "buck": BUCK,
    "sync-buck": BUCK + "Slow sw 0 other 0 switch\n",
    "boost": """
Vinductor in coil 0
Xcoil coil sw inductor
Slow sw 0 main 0 switch
Xout sw out diode
Vjoin out terminal 0
""",
}


@dataclass(frozen=True)
class Experiment:
    """From power-on at 25 °C. `drive` is (time in s, duty), where None is a stage not enabled."""

    rig: Rig
    light: float
    drive: tuple[tuple[float, float | None], ...]
    end_s: float
    unplug_s: float | None = None

    def plant(self):
        rig = self.rig.changed(panel={"heating_k_per_w_m2": 0.0}, stage={"duty_steps": 60000})
        return Plant(rig, steady(self.light, air_c=25))

    def simulated(self):
        """Return the means over the last period, and the inductor's peak."""
        plant, period_s = self.plant(), 1 / self.rig.stage.pwm_hz
        for time_s, duty in self.drive:
            plant.drive(time_s * 1e6, duty or 0.0, duty is not None)
        if self.unplug_s is not None:
            plant.advance(self.unplug_s * 1e6)
            plant.battery.plugged = False
        plant.advance((self.end_s - period_s) * 1e6)
        bus_v, amps, _, _, battery_a = plant.stage.run(period_s)
        return {
            "panel_v": bus_v + amps * self.rig.sensor.shunt_ohm,
            "panel_a": amps,
            "output_v": plant.stage.output_v,
            "battery_a": battery_a,
            "peak_a": plant.stage.peak_inductor_a,
        }

    def switched(self, more=""):
        """Return the same from ngspice. `more` is further lines for the netlist."""
        rig = self.rig
        values = asdict(rig.panel) | asdict(rig.stage) | asdict(rig.sensor) | asdict(rig.battery)
        values |= {"suns": self.light / 1000, "end_s": self.end_s}
        if rig.profile().output_sensor is None:
            values["output_shunt_ohm"] = 1e-6
        open_v, boost = self.plant().panel.open_v(), rig.stage.kind == "boost"
        values["start_in_v"] = min(open_v, rig.battery.voltage + 0.45) if boost else open_v
        values["start_out_v"] = rig.battery.voltage if boost else 0
        plug = f"Vplugged plugged 0 {_window(0, self.unplug_s or 2 * self.end_s)}"
        circuit = STAGES[rig.stage.kind] + "\n".join([*self._gates(), plug, more])
        measured = ngspice("converter.cir", values, circuit)
        return measured | {"peak_a": max(measured["forward_a"], -measured["backward_a"])}

    def _gates(self):
        """Each duty has its own pulses, which a window in time lets through to the switches."""
        period_s, dead_s = 1 / self.rig.stage.pwm_hz, self.rig.stage.dead_time_s
        terms = {"main": ["0"], "other": ["0"]}
        phases = pairwise([*self.drive, (2 * self.end_s, None)])
        for index, ((start_s, duty), (end_s, _)) in enumerate(phases):
            if not duty:
                continue
            yield f"Vwindow{index} window{index} 0 {_window(start_s, end_s)}"
            for gate, begin, share in (("main", 0, duty), ("other", duty, 1 - duty)):
                delay_s, width_s = begin * period_s + dead_s, share * period_s - dead_s - EDGE_S
                pulse = f"PULSE(0 1 {delay_s} {EDGE_S} {EDGE_S} {width_s} {period_s})"
                yield f"V{gate}{index} {gate}{index} 0 {pulse}"
                terms[gate].append(f"V({gate}{index}) * V(window{index})")
        for gate, products in terms.items():
            yield f"B{gate} {gate} 0 V={' + '.join(products)}"


def _window(start_s, end_s):
    opening = f"0 0 {start_s} 0 {start_s + EDGE_S} 1" if start_s else "0 1"
    return f"PWL({opening} {end_s} 1 {end_s + EDGE_S} 0)"


def ngspice(file_name, values, more=""):
    """Run a netlist of this folder with these parameters, and return what it measures."""
    title, body = Path(__file__).with_name(file_name).read_text().split("\n", 1)
    body += more
    used = set(re.findall(r"\w+", " ".join(re.findall(r"\{(.*?)\}", body))))
    lines = [f".param {key}={value}" for key, value in values.items() if key in used]
    netlist = "\n".join([title, *lines, body, ".end", ""])
    run = subprocess.run(
        ["ngspice", "-b"], input=netlist, capture_output=True, text=True, timeout=600
    )
    measured = re.findall(r"^(\w+_[vaw]) *= *(\S+)", run.stdout, re.MULTILINE)
    assert len(measured) == body.count(".meas"), run.stdout + run.stderr
    return {key: float(value) for key, value in measured}
