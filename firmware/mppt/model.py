"""A model on the board: its fields, their ranges, and the array that the solver reads."""

from array import array

from micropython import const

from mppt import diode

# The arithmetic is proven not to overflow within these ranges. diode.py gives the formats.
FIELDS = {
    "unit": (80, 32000),
    "ua": (1, 100_000_000),  # the photocurrent
    "knee": (4096, 262144),
    "knee2": (0, 262144),
    "ratio": (0, 2048),
    "series": (0, 16383),
    "leak": (0, 32767),
    "gap": (16384, 520192),
    # The calibration's conditions; 0 where the user did not give them.
    "temp": (0, 4000),  # 0.1 K
    "sun": (0, 2000),  # W/m²
    "alpha": (-10000, 10000),  # the photocurrent's rise, in ppm/K
}
OPTIONAL_FIELDS = {"lag": (0, 600)}  # the time constant of a slow cell, in 0.1 s
LEAST_COUNTS = const(16)  # of the sensor, for a model's photocurrent
OWN_MODEL_REACH = const(3)  # in this many times its light, the board's own model is built again

_USUAL_TEMP_DK = const(3180)
_USUAL_SUN_W_M2 = const(800)
_COLDEST_CELL_DK = const(2280)  # -45 °C
_HOTTEST_CELL_DK = const(3730)  # 100 °C
_UNKNOWN_TEMP_MARGIN_DK = const(200)
_OWN_MODEL_SPAN_DK = const(450)  # 14 % of Voc. It is narrow, since building again costs little
_SETTLING_STEPS_PER_LAG = const(6)  # three time constants, in steps of 50 ms for each 0.1 s


class Model:
    def __init__(self, fields: dict[str, int], counts: int, own: bool = False) -> None:
        """Take checked fields, and the photocurrent in counts of this board's sensor."""
        self.fields = fields
        self.is_own = own  # the board built it; the user did not push it
        self.may_scan = True
        self.settling_steps = _SETTLING_STEPS_PER_LAG * fields.get("lag", 0)
        self.slots = slots = array("i", [0] * diode.SLOTS)
        slots[diode.UNIT] = fields["unit"]
        slots[diode.REFERENCE] = max(LEAST_COUNTS, min(counts, 1 << 24))
        slots[diode.KNEE] = fields["knee"]
        slots[diode.KNEE_2] = fields["knee2"]
        slots[diode.RATIO] = fields["ratio"]
        slots[diode.SERIES] = fields["series"]
        slots[diode.LEAK] = fields["leak"]
        slots[diode.GAP] = fields["gap"]
        slots[diode.DEPTH] = 3 << 12
        self.temp_dk = max(2000, fields["temp"] or _USUAL_TEMP_DK)
        self.full_sun_q16 = (1000 << 16) // max(10, fields["sun"] or _USUAL_SUN_W_M2)
        # The warming that it could take to explain this panel's voltage. More means another panel.
        margin_dk = 0 if fields["temp"] else _UNKNOWN_TEMP_MARGIN_DK
        self.coldest_dk = _COLDEST_CELL_DK - self.temp_dk - margin_dk
        self.hottest_dk = _HOTTEST_CELL_DK - self.temp_dk + margin_dk
        if own:
            self.coldest_dk, self.hottest_dk = -_OWN_MODEL_SPAN_DK, _OWN_MODEL_SPAN_DK
