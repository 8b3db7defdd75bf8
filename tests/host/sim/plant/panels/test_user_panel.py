"""A user's own model as the simulated panel."""

from dataclasses import replace

import pytest

from pvpeak.errors import InputError
from pvpeak.models import PanelModel, Parameters, save_model
from pvpeak.models.translation import translate
from pvpeak.sim.plant.panels.build import build_panel
from pvpeak.sim.plant.panels.user_panel import user_panel

MODULE = PanelModel("single", Parameters(1.27, 3e-9, 0.9, 500.0, 1.09), 36, 44.0, 800.0)
MODELS = {
    "a module": (MODULE, 1e-6),
    "with its coefficients": (replace(MODULE, alpha_sc=8e-4, beta_voc=-0.08), 1e-6),
    "no conditions": (PanelModel("single", MODULE.parameters), 1e-6),
    "an indoor cell": (
        PanelModel("single", Parameters(4e-5, 1e-11, 300.0, 2e6, 0.04), 1, 22.0, 2.0),
        1e-6,
    ),
    "two diodes": (
        PanelModel("double", Parameters(2.45, 1e-10, 0.5, 400.0, 0.925, 4e-6, 1.85), 36),
        0.02,
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_panel_does_what_the_model_predicts(tmp_path, name):
    model, tolerance = MODELS[name]
    save_model(model, tmp_path / "model.json")
    panel = build_panel(user_panel(tmp_path / "model.json"))
    for share, temp_c in ((1.0, 25.0), (0.4, 0.0), (1.1, 60.0)):
        light = share * (model.irradiance or 1000)
        panel.expose([light], [temp_c])
        predicted = translate(model, light, temp_c).key_points()
        assert panel.peak_w == pytest.approx(predicted.p_mp, rel=tolerance)
        assert panel.open_v() == pytest.approx(predicted.v_oc, rel=tolerance)


def test_a_name_is_a_built_in_module_or_is_refused():
    assert user_panel("cdte").module == "cdte"
    with pytest.raises(InputError) as refusal:
        user_panel("cadmium")
    assert refusal.value.code == "unknown-panel"
