"""Fixed-point arithmetic. Qn means a whole number of 2**-n.

For any reading of the sensor, no intermediate leaves 32 bits and no result leaves the small
integers. tests/firmware/trackers/test_ranges.py proves it.
"""

import micropython
from micropython import const

_EXP_FLOOR_Q12 = const(-49152)  # -12: the result is under one count
_EXP_CEILING_Q12 = const(11355)  # just under ln 16
_LN2_Q12 = const(2839)
_LOG2_E_Q14 = const(23637)


@micropython.viper
def exp(power_q12: int) -> int:
    """Return e**power in Q16, at most 16. The error is about 0.01 %."""
    if power_q12 < _EXP_FLOOR_Q12:
        return 0
    if power_q12 > _EXP_CEILING_Q12:
        power_q12 = _EXP_CEILING_Q12
    octaves = power_q12 * _LOG2_E_Q14 >> 11
    part = octaves & 32767
    # A cubic for 2**part, in Q15.
    mantissa = 32768 + (part * (22806 + (part * (7371 + (part * 2591 >> 15)) >> 15)) >> 15)
    return (mantissa << 5) >> (4 - (octaves >> 15))


@micropython.viper
def log(value_q16: int) -> int:
    """Return ln(value) in Q12, for values up to 256. The error is about 0.001."""
    if value_q16 < 1:
        value_q16 = 1
    if value_q16 > 0xFFFFFF:
        value_q16 = 0xFFFFFF
    octaves = 7
    if value_q16 < 0x100:
        value_q16 <<= 16
        octaves -= 16
    if value_q16 < 0x10000:
        value_q16 <<= 8
        octaves -= 8
    if value_q16 < 0x100000:
        value_q16 <<= 4
        octaves -= 4
    if value_q16 < 0x400000:
        value_q16 <<= 2
        octaves -= 2
    if value_q16 < 0x800000:
        value_q16 <<= 1
        octaves -= 1
    part = (value_q16 >> 8) & 32767
    # A cubic for ln(1 + part), in Q15.
    fraction = part * (32357 + (part * ((part * 3756 >> 15) - 13382) >> 15)) >> 15
    return octaves * _LN2_Q12 + (fraction >> 3)


@micropython.viper
def power(mv: int, counts: int) -> int:
    """Return a reading's power, in units of 2 mV times one count of the current."""
    return mv * counts >> 1


@micropython.viper
def scale(value: int, numerator: int, denominator: int) -> int:
    """Return value * numerator / denominator, rounded; the value is at most 2**15."""
    if denominator < 1:
        denominator = 1
    if denominator > 65000:
        denominator = 65000
    if numerator < 0:
        numerator = 0
    if numerator > 65000:
        numerator = 65000
    result = (value * numerator + (denominator >> 1)) // denominator
    if result > 0xFFFFF:
        result = 0xFFFFF
    return result


@micropython.viper
def fraction(part: int, whole: int) -> int:
    """Return part / whole in Q12, held from 0 to 1."""
    if part < 1:
        return 0
    if whole < 1:
        return 4096
    # Drop the low bits of both, until there is room for 12 more.
    for _ in range(2):
        if whole > 0x3FFFF:
            part >>= 6
            whole >>= 6
    if part > 0x3FFFF:
        return 4096
    share_q12 = (part << 12) // whole
    if share_q12 > 4096:
        return 4096
    return share_q12


@micropython.viper
def portion(value: int, share_q12: int) -> int:
    """Return a share, from 0 to 1, of a value, rounded."""
    return (value >> 12) * share_q12 + ((value & 4095) * share_q12 + 2048 >> 12)


@micropython.viper
def clamp(value: int, low: int, high: int) -> int:
    if value < low:
        return low
    if value > high:
        return high
    return value
