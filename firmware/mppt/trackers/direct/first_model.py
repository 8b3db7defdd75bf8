"""A first model from three numbers: the open-circuit voltage, and the peak's voltage and current.

It uses floats, so it runs only while the output is off.
"""

from math import log

from mppt.model import FIELDS

# Three numbers cannot give these, so they are those of a typical panel.
_SERIES_SHARE = 0.15  # of Voc - Vmp, lost in the series resistance
_GAP_PER_VOC = 2.0  # so that Voc falls by 0.32 % a kelvin
_ALPHA_PPM = 500


def through_peak(open_mv: int, peak_mv: int, peak_ua: int) -> dict[str, int]:
    """Return the single diode with no shunt that has this open-circuit voltage and this peak."""
    open_mv = max(open_mv, 100)
    # A peak outside this range is a stage's limit or a bypass diode's step, not the knee.
    peak = min(max(peak_mv, 0.6 * open_mv), 0.88 * open_mv)
    drop = _SERIES_SHARE * (open_mv - peak)
    # With dP/dV = 0 at the peak: Voc - Vmp - drop = a·ln(1 + (Vmp - drop) / a).
    a = 0.05 * open_mv
    for _ in range(12):
        a = (open_mv - peak - drop) / log(1 + (peak - drop) / a)
    photocurrent_share = 1 + a / (peak - drop)
    values = {
        "unit": 8 * a,
        "ua": peak_ua * photocurrent_share,
        "knee": 4096 * open_mv / a,
        "series": 1024 * drop * photocurrent_share / a,
        "gap": 4096 * _GAP_PER_VOC * open_mv / a,
        "alpha": _ALPHA_PPM,
    }
    fields = {}
    for name, (low, high) in FIELDS.items():
        fields[name] = min(max(round(values.get(name, 0)), low), high)
    return fields
