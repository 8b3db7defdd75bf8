import csv
import io
import sys

import numpy as np
import pytest

from tests.host.curves.samples import I, V, rows

BOTH_WAYS = "U (mV);I (mA)\n" + rows("{mv};{nma}") + rows("{mv};{nma}", V[::-1], I[::-1] * 0.9)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "cell.csv"
    path.write_text(BOTH_WAYS)
    return path


def test_every_sweep_is_printed_in_volts_and_amperes(cli, path):
    outcome = cli("read", path)
    header, *points = csv.reader(io.StringIO(outcome.out))
    assert header == ["voltage_v", "current_a", "sweep", "direction", "per_cm2"]
    assert [row[2:] for row in points] == [["1", "forward", "0"]] * 22 + [
        ["2", "reverse", "0"]
    ] * 22
    np.testing.assert_allclose(np.array([row[:2] for row in points[:22]], float).T, [V, I])


def test_what_was_taken_goes_to_standard_error(cli, path):
    said = cli("read", path).err
    for part in ('column 1 "U (mV)", in mV', "in mA", "current reversed", "sweep 2 (reverse)"):
        assert said.count(part) == 1


def test_one_sweep_can_be_asked_for_as_json(cli, path):
    [sweep] = cli("read", path, "--sweep", "reverse", "--json").json["sweeps"]
    assert (sweep["sweep"], sweep["direction"], sweep["per_cm2"]) == (2, "reverse", False)
    np.testing.assert_allclose(sweep["current"], I[::-1] * 0.9)


@pytest.mark.parametrize(
    "content",
    [BOTH_WAYS, "V,J (mA/cm2)\n" + rows("{v},{j}"), "V,I,G,Tcell\n" + rows("{v},{i},800,41.5")],
    ids=["sweeps", "density", "conditions"],
)
def test_its_output_piped_back_in_is_understood_the_same(cli, path, monkeypatch, content):
    path.write_text(content)
    first = cli("read", path).out
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(first.encode())))
    again = cli("read", "-")
    assert again.out == first
    assert "Read standard input" in again.err


def test_a_heading_cannot_drive_the_terminal(cli, path):
    path.write_text("Voltage \x1b]0;title\x07,Current \x1b[2J [bold]\n" + rows("{v},{i}"))
    said = cli("read", path).err
    assert "\x1b" not in said
    assert r"Current \x1b[2J [bold]" in said
