"""The current monitors at register level: conversion times, averaging, steps, ranges and noise."""

from pvpeak.device.profiles.drivers import SENSOR_CHIPS
from pvpeak.errors import InputError
from pvpeak.sim.plant.sensors.ina219 import Ina219
from pvpeak.sim.plant.sensors.ina226 import MASK, Ina226
from pvpeak.sim.plant.sensors.ina228 import Ina228
from pvpeak.sim.plant.sensors.monitor import BUS, SHUNT, Monitor

__all__ = ["BUS", "MASK", "MONITORS", "SHUNT", "Ina226", "Monitor", "monitor_for"]

MONITORS: dict[str, type[Monitor]] = {
    "ina219": Ina219,
    "ina226": Ina226,
    "ina228": Ina228,
}


def monitor_for(chip: str) -> type[Monitor]:
    """Return the simulated chip of that name, or else the one whose driver its own extends."""
    for name in (chip, *SENSOR_CHIPS[chip].drivers):
        if name in MONITORS:
            return MONITORS[name]
    raise InputError(
        f"The simulator has no {chip}. Choose one of {', '.join(MONITORS)}, or add it to MONITORS.",
        code="unknown-sensor",
    )
