"""The diode model in fixed point: the light that a reading implies, and the peak in that light.

Voltages are in units of the diode's a = n·Ns·kT/q, and currents in units of the photocurrent, both
as at calibration, so one format serves a cell and a module. With x the voltage across the diode:

    z = x + temp_offset·(gap - x)            temp_offset = 1 - T_calibration / T
    current = light·(1 - leak·x) - exp(z - knee) - exp(ratio·z - knee_2)

The first line is De Soto's temperature law, which is linear in 1/T.
"""

import micropython
from micropython import const

from mppt.fixed import exp, log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    ptr32 = array[int]

# Slots of the array that holds a model. None is negative: 64-bit viper would not sign-extend it.
UNIT = const(0)  # a, in 1/8 mV
REFERENCE = const(1)  # the photocurrent, in sensor counts
KNEE = const(2)  # ln(Iph / I0), Q12
KNEE_2 = const(3)
RATIO = const(4)  # a / a_2, Q11; 0 for a single diode
SERIES = const(5)  # Rs·Iph / a, Q10
LEAK = const(6)  # a / (Rsh·Iph), Q18
GAP = const(7)  # where the diode's current would not depend on temperature, Q12
# These are results, kept beside the model since viper returns one number.
DEPTH = const(8)  # -ln of the first diode's share of the light at the last peak, Q12
SENSITIVITY = const(9)  # d(light) / dz at the last reading, Q16
Z_PER_OFFSET = const(10)  # dz / d(temp_offset) at the last reading, whole
SLOTS = const(11)

_MOST_LIGHT_Q16 = const(0x100000)
_MOST_X_Q12 = const(393216)  # 96
_ONE_Q14 = const(16384)


@micropython.viper
def infer_light(model: ptr32, mv: int, counts: int, temp_offset_q14: int) -> int:
    """Return the photocurrent, in Q16, that puts this reading on the model's curve."""
    if counts < 0:
        counts = 0
    if mv < 0:
        mv = 0
    current = (counts << 16) // model[REFERENCE]
    if current > _MOST_LIGHT_Q16:
        current = _MOST_LIGHT_Q16
    x = (mv << 15) // model[UNIT] + ((current >> 3) * model[SERIES] >> 11)
    if x > _MOST_X_Q12:
        x = _MOST_X_Q12
    z_per_offset = model[GAP] - x
    z = x + (temp_offset_q14 * (z_per_offset >> 2) >> 12)
    diode = int(exp(z - model[KNEE]))
    sensitivity = diode
    if model[RATIO]:
        second = int(exp((z * model[RATIO] >> 11) - model[KNEE_2]))
        diode += second
        sensitivity += (second >> 1) * model[RATIO] >> 10
    model[SENSITIVITY] = sensitivity
    if z_per_offset < 32768:
        z_per_offset = 32768
    model[Z_PER_OFFSET] = z_per_offset >> 12

    # The shunt takes a share of the light itself, so divide by what it leaves.
    leak = (x >> 4) * model[LEAK] >> 10
    if leak > 49152:
        leak = 49152
    extra = (leak << 15) // (65536 - leak)
    light = current + diode
    light += ((light >> 8) * extra >> 7) + ((light & 255) * extra >> 15)
    if light > _MOST_LIGHT_Q16:
        light = _MOST_LIGHT_Q16
    return light


@micropython.viper
def solve_peak(model: ptr32, light_q16: int, temp_offset_q14: int) -> int:  # noqa: C901
    """Return the voltage in mV where dP/dV = 0, by Newton's method.

    Currents here are shares of the present light, in Q14. The unknown is the depth, which hardly
    moves with light or temperature, so that the last answer is nearly always one step away.
    """
    log_light = int(log(light_q16))
    cold = _ONE_Q14 - temp_offset_q14  # dz/dx
    offset = temp_offset_q14 * (model[GAP] >> 2) >> 12
    ratio = model[RATIO]
    leak = model[LEAK]
    series = (light_q16 >> 6) * model[SERIES] >> 10
    if series > 32767:
        series = 32767
    depth = model[DEPTH]
    voltage = 0
    for _ in range(12):
        z = log_light + model[KNEE] - depth
        x = z - offset
        if x < 0:
            x = 0
        x = ((x >> 2) << 14) // cold  # Q10
        if x > _MOST_X_Q12 >> 2:
            x = _MOST_X_Q12 >> 2

        diode = int(exp(0 - depth)) >> 2
        if diode > _ONE_Q14:
            diode = _ONE_Q14
        slope = diode
        bend = diode
        if ratio:
            second = int(exp((z * ratio >> 11) - model[KNEE_2] - log_light)) >> 2
            if second > _ONE_Q14:
                second = _ONE_Q14
            diode += second
            second = second * ratio >> 11
            slope += second
            bend += second * ratio >> 11
        current = _ONE_Q14 - diode - ((x >> 2) * leak >> 12)
        if current < 0:
            current = 0
        conductance = (slope * cold >> 14) + (leak >> 4)
        bend = (bend * cold >> 14) * cold >> 14
        loss = series * conductance >> 14  # Rs·g, Q10
        if loss > 16384:
            loss = 16384
        drop = series * current >> 14  # Rs·I, Q10

        # f = I·(1 + 2·Rs·g) - x·g is dP/dx, and `falling` is -df/dx.
        f = (current * (1024 + 2 * loss) >> 10) - ((x >> 2) * conductance >> 8)
        falling = (conductance * (1024 + loss) >> 9) + (((x - 2 * drop) >> 2) * bend >> 8)
        if falling < 16:
            falling = 16
        step = (f << 8) // (falling >> 4)  # Q12
        if step > 4096:
            step = 4096
        if step < -4096:
            step = -4096
        voltage = x + (step >> 2) - drop
        depth -= step * cold >> 14
        if depth < 0:
            depth = 0
        if depth > 131072:
            depth = 131072
        if step < 64 and step > -64:
            break
    model[DEPTH] = depth
    if voltage < 0:
        voltage = 0
    return (voltage >> 1) * model[UNIT] >> 12
