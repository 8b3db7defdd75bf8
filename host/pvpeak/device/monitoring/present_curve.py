"""The curve that a board believes its panel has at this moment."""

import numpy as np

from pvpeak.device.fixed_model import FixedModel
from pvpeak.device.status import Status
from pvpeak.models import Array

_LEAST_LIGHT = 1e-4  # of the calibration's: a dark panel has no curve to draw


def present_curve(
    model: FixedModel | None, status: Status, points: int
) -> tuple[Array, Array] | None:
    """Return volts and amperes up to open circuit, or None while the light is not known."""
    if model is None or status.light is None or status.warming_k is None:
        return None
    photocurrent = status.light * model.heat_gain(status.warming_k)
    panel = model.parameters(max(photocurrent, _LEAST_LIGHT), status.warming_k)
    volts = np.linspace(0, panel.key_points().v_oc, points)
    return volts, panel.current(volts)
