"""A model's way to the board, and back."""

import pytest

from pvpeak.device.fixed_model import to_fixed
from pvpeak.models import PanelModel, Parameters
from pvpeak.models.translation import translate

MODULE = Parameters(2.45, 5.5e-10, 0.55, 300.0, 0.98)
MODELS = {
    "known conditions": PanelModel("single", MODULE, 36, 44.0, 800.0, 1e-3, -0.075),
    "no conditions": PanelModel("single", MODULE),
    "two diodes": PanelModel("double", Parameters(2.45, 1e-10, 0.5, 400.0, 0.925, 4e-6, 1.85), 36),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_model_that_is_pulled_back_predicts_what_it_did(name):
    pulled = to_fixed(MODELS[name]).panel_model()
    for conditions in ((None, None), (300, 10), (1000, 65)):
        before, after = (translate(m, *conditions).key_points() for m in (MODELS[name], pulled))
        assert after.to_dict() == pytest.approx(before.to_dict(), rel=2e-3)


def test_a_stack_of_junctions_still_loses_voltage_as_it_warms():
    """A triple-junction module has 11 cells for 21 V, where silicon has 36."""
    fixed = to_fixed(PanelModel("single", MODULE, 11, 25.0))
    cool, warm = (fixed.parameters(1.0, rise_k).key_points().v_oc for rise_k in (0, 10))
    assert -0.005 < (warm / cool - 1) / 10 < -0.002
