"""An NTC thermistor from an ADC pin to ground, with a fixed resistor from the pin to 3.3 V."""

import sys
from math import exp

from machine import ADC, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SUPPLY_MV = const(3300)
_FULL_SCALE = const(65535)
_ESP32_HIGHEST_MV = const(2450)  # above this its ADC reads low, which would pass for warmer
_SAMPLES = const(16)  # averaged, one from each call
# The table's rows, in tenths of a °C. Outside them the thermistor is missing or shorted.
_COLDEST = const(-400)
_HOTTEST = const(1000)
_SPACING = const(50)
_ZERO_C_K = 273.15
_RATED_K = 298.15


class Ntc:
    def __init__(self, config: dict[str, Any]) -> None:
        self.fault = "probe-missing"
        # Floats allocate, so the curve is worked out here, once.
        self._table = [_pin_mv(config, row) for row in range(_COLDEST, _HOTTEST + 1, _SPACING)]
        self._highest_mv = self._table[0]
        self._esp32 = sys.platform == "esp32"
        adc: Any = ADC  # its arguments differ between the ports
        if self._esp32:
            self._adc = adc(Pin(config["pin"]), atten=adc.ATTN_11DB)
            self._highest_mv = min(self._highest_mv, _ESP32_HIGHEST_MV)
        else:
            self._adc = adc(Pin(config["pin"]))
        self._taken = self._sum_mv = 0

    def read(self) -> int | None:
        mv = self._sample_mv()
        if mv > self._highest_mv:
            self.fault = "probe-missing"
        elif mv <= self._table[-1]:
            self.fault = "probe-shorted"
        else:
            self._taken += 1
            self._sum_mv += mv
        if self._taken < _SAMPLES:
            return None
        mean_mv = self._sum_mv // _SAMPLES
        self._taken = self._sum_mv = 0
        return self._look_up(mean_mv)

    def _sample_mv(self) -> int:
        if self._esp32:
            microvolts: int = self._adc.read_uv()  # corrected by the chip's own calibration
            return microvolts // 1000
        level: int = self._adc.read_u16()
        return level * _SUPPLY_MV // _FULL_SCALE

    def _look_up(self, mv: int) -> int:
        table, row = self._table, 0
        while table[row + 1] >= mv:
            row += 1
        within = _SPACING * (table[row] - mv) // (table[row] - table[row + 1])
        return _COLDEST + _SPACING * row + within


def _pin_mv(config: dict[str, Any], tenths_c: int) -> int:
    kelvin = tenths_c / 10 + _ZERO_C_K
    ohms: float = config["ohm"] * exp(config["beta"] * (1 / kelvin - 1 / _RATED_K))
    series_ohms: int = config["series_ohm"]
    return round(_SUPPLY_MV * ohms / (ohms + series_ohms))
