"""No charging when the battery is too cold or too hot, or its probe has failed. A task of the loop.

State      Goes to             When
unknown    any other           the probe gives a reading
allowed    too-cold, too-hot   the battery is within 1 K of the end of its range
too-cold   allowed             it is 3 K inside the range
too-hot    allowed             the same

In any state, 5 s without a good reading makes the probe's fault the reason to stop.
"""

from time import ticks_diff, ticks_ms

from micropython import const

from mppt.drivers.probes import PROBES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.guards.charger import Charger

_UNKNOWN = const(0)
_ALLOWED = const(1)
_TOO_COLD = const(2)
_TOO_HOT = const(3)
_REASONS = ("starting", "", "too-cold", "too-hot")

# For a profile that does not name them: lithium's range, which suits lead-acid too.
_MIN_C = const(0)
_MAX_C = const(50)
_PROBE_ERROR_TENTHS = const(10)
_HYSTERESIS_TENTHS = const(20)
_STALE_MS = const(5000)  # a DS18B20 may miss two readings in a row


class Temperature:
    def __init__(self, profile: dict[str, Any], charger: Charger) -> None:
        charging = profile.get("charging") or {}
        self._coldest: int = 10 * charging.get("min_c", _MIN_C) + _PROBE_ERROR_TENTHS
        self._hottest: int = 10 * charging.get("max_c", _MAX_C) - _PROBE_ERROR_TENTHS
        self._probe = PROBES[profile["probe"]["kind"]](profile["probe"])
        self._charger = charger
        self._read_ms = ticks_ms()
        self.tenths_c: int | None = None
        self._enter(_UNKNOWN)

    def poll(self) -> bool:
        tenths_c = self._probe.read()
        if tenths_c is not None:
            self._read_ms = ticks_ms()
            self.tenths_c = tenths_c
            self._charger.compensate(tenths_c)
            self._follow(tenths_c)
        elif ticks_diff(ticks_ms(), self._read_ms) > _STALE_MS:
            self.tenths_c = None
            self.reason = self._probe.fault
        return False

    def _follow(self, tenths_c: int) -> None:
        coldest, hottest = self._coldest, self._hottest
        if self._state == _TOO_COLD:
            coldest += _HYSTERESIS_TENTHS
        elif self._state == _TOO_HOT:
            hottest -= _HYSTERESIS_TENTHS

        if tenths_c < coldest:
            self._enter(_TOO_COLD)
        elif tenths_c > hottest:
            self._enter(_TOO_HOT)
        else:
            self._enter(_ALLOWED)

    def _enter(self, state: int) -> None:
        self._state = state
        self.reason = _REASONS[state]  # why the output must be off
