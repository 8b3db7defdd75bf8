"""pvpeak pull"""

from contextlib import nullcontext

import pytest

from pvpeak.models import load_model


@pytest.mark.parametrize(("files", "warnings"), [(None, 0), ({}, 1)], ids=["pushed", "own"])
def test_the_model_in_use_is_saved_as_an_ordinary_file(
    bench, cli, monkeypatch, tmp_path, files, warnings
):
    board, path = bench(files=files), tmp_path / "model.json"
    board.run(35)
    monkeypatch.setattr("pvpeak.cli.setup.pull.open_board", lambda _: nullcontext(board.host))
    report = cli("pull", "-o", path, "--json").json
    assert len(report["warnings"]) == warnings
    assert load_model(path).key_points().p_mp == pytest.approx(board.plant.panel.peak_w, rel=0.01)
    assert cli("predict", path, "--json").json["key_points"] == pytest.approx(report["key_points"])


def test_a_board_with_no_model_yet_leaves_no_file(cli, tmp_path):
    outcome = cli("pull", "--port", "sim://?speed=0", "-o", tmp_path / "model.json")
    assert outcome.status == 1
    assert not (tmp_path / "model.json").exists()
