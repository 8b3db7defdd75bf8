"""What has changed in a panel since its calibration."""

from contextlib import nullcontext
from dataclasses import replace

import pytest

from pvpeak.device.calibration import Conditions, trusted_sweep
from pvpeak.device.health import check_health, compare
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.weather.weather import Weather, steady
from tests.bench import calibrated

KNOWN = Conditions(temp_cell=44, irradiance=800)
WITH_CELLS = Conditions(36, temp_cell=44, irradiance=800)


@pytest.mark.parametrize("rig", ["reference", "starter"])
@pytest.mark.parametrize(
    ("fault", "measured", "findings"),
    [
        (None, 600, []),
        (None, 720, ["lost-current"]),
        ("bad-contact", 600, ["series-resistance"]),
        ("leak", 600, ["leak"]),
    ],
)
def test_health_tells_the_causes_apart(bench, rig, fault, measured, findings):
    files = calibrated(RIGS[rig], conditions=WITH_CELLS)
    board = bench(RIGS[rig], steady(600, air_c=5), *filter(None, [fault]), files=files)
    health = check_health(board.host, measured)
    assert health.findings == findings
    assert health.warming_k == pytest.approx(23 - 44, abs=3)


def test_health_sees_shade(bench):
    board = bench(RIGS["shading"], Weather.through([(0, 800, 800, 500), (99, 800, 800, 500)]))
    assert check_health(board.host).findings == ["shape"]


@pytest.mark.parametrize("module", ["silicon", "cdte", "cigs", "amorphous"])
@pytest.mark.parametrize(("light", "air_c"), [(150, 20), (400, 20), (800, -5), (1050, 38)])
def test_a_healthy_module_is_not_called_faulty_in_other_weather(bench, module, light, air_c):
    rig = REFERENCE.changed(panel={"module": module})
    board = bench(rig, steady(light, air_c=air_c), files=calibrated(rig, conditions=KNOWN))
    assert check_health(board.host, light).findings == []


def test_a_bad_contact_on_thin_film_is_still_found(bench):
    rig = RIGS["starter"].changed(panel={"module": "cdte"})
    board = bench(rig, steady(700), files=calibrated(rig, conditions=KNOWN))
    sweep = trusted_sweep(board.host)
    through_an_ohm = replace(sweep, voltage=sweep.voltage - 1.0 * sweep.current)
    assert compare(through_an_ohm, board.host.model(), 700).findings == ["series-resistance"]


def test_a_slow_cell_is_judged_by_its_settled_curve(bench):
    assert check_health(bench(RIGS["perovskite"]).host).findings == []


def test_the_command_draws_the_sweep_beside_the_model(bench, cli, monkeypatch, tmp_path):
    board = bench(REFERENCE, steady(800), "bad-contact")
    monkeypatch.setattr("pvpeak.cli.setup.health.open_board", lambda _: nullcontext(board.host))
    report = cli("health", "--json", "--plot", tmp_path / "health.svg").json
    assert report["findings"] == ["series-resistance"]
    assert report["resistance_series"] == pytest.approx(2.5 * 0.55, rel=0.1)
    assert "Stored model" in (tmp_path / "health.svg").read_text("utf-8")
