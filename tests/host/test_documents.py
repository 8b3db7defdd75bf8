import io
import subprocess
import sys
from dataclasses import dataclass

import pytest

from pvpeak.documents import MAX_DOCUMENT_BYTES, build, read_json, read_toml, reject_unknown_keys
from pvpeak.errors import InputError

CONTENT = {"name": "Süd, 20 °C", "sensor": {"shunt_ohm": 0.1}}
TOML = 'name = "Süd, 20 °C"\n[sensor]\nshunt_ohm = 0.1\n'
JSON = '{"name": "Süd, 20 °C",\n "sensor": {"shunt_ohm": 0.1}}\n'


@pytest.mark.parametrize(
    ("reader", "text"), [(read_toml, TOML), (read_json, JSON)], ids=["toml", "json"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_document_is_the_same_however_it_is_saved(tmp_path, reader, text, newline, encoding):
    path = tmp_path / "document"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert reader(path) == CONTENT


@pytest.mark.parametrize(
    ("reader", "text"), [(read_toml, TOML), (read_json, JSON)], ids=["toml", "json"]
)
def test_a_document_may_be_copied_with_its_code_fence(tmp_path, reader, text):
    path = tmp_path / "document"
    path.write_text(f"```text\n{text}```\n", encoding="utf-8")
    assert reader(path) == CONTENT


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(JSON.encode())))
    assert read_json("-") == CONTENT


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_toml, "", "is empty"),
        (read_toml, "a = 1\nkind = “buck”\n", "line 2.*curly quotes"),
        (read_toml, "shunt_ohm = 0,1\n", "with a point"),
        (read_toml, "a =\xa01\n", "word processor"),
        (read_toml, "a = 1\nb = ", "not valid TOML"),
        (read_toml, "a = " + "[" * 5000, "nested too deeply"),
        (read_toml, "#" * (MAX_DOCUMENT_BYTES + 1), "limit of 1 MB"),
        (read_json, '{\n"a": 0,5\n}', "with a point"),
        (read_json, "{“a”: 1}", "curly quotes"),
        (read_json, '{"a": 1, "a": 2}', '"a" is given twice'),
        (read_json, '{"a": 1,\n}', "Remove the comma"),
        (read_json, "[1, 2]", "one JSON object"),
        (read_json, "[" * 100_000, "nested too deeply"),
        (read_json, '{"a": ' + "9" * 5000 + "}", "not valid JSON"),
    ],
    ids=range(14),
)
def test_a_bad_document_is_refused_with_the_cause(tmp_path, reader, text, message):
    path = tmp_path / "document"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        reader(path)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"rig\.toml does not exist"):
        read_toml(tmp_path / "rig.toml")
    with pytest.raises(InputError, match="is a folder"):
        read_json(tmp_path)


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("shunt_ohms", 'Did you mean "shunt_ohm"'),
        ("r_S", 'Did you mean "R_s"'),
        ("x", "R_s, shunt_ohm"),
    ],
)
def test_a_mistyped_key_is_named_with_the_nearest(key, hint):
    with pytest.raises(InputError, match=rf'rig\.toml has an unknown key, "{key}".*{hint}'):
        reject_unknown_keys({key: 1}, ["R_s", "shunt_ohm"], "rig.toml")


@dataclass(frozen=True)
class Sensor:
    shunt_ohm: float
    address: int = 64
    chip: str = "ina219"
    high_side: bool = True
    limit_a: float | None = None


def test_a_table_becomes_a_dataclass_and_a_whole_number_a_float():
    sensor = build(Sensor, {"shunt_ohm": 1, "limit_a": 3, "address": 65.0}, "[sensor]")
    assert sensor == Sensor(1.0, address=65, limit_a=3.0)
    assert [type(value) for value in (sensor.shunt_ohm, sensor.address)] == [float, int]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shunt_ohm": True}, "shunt_ohm must be a number, not true"),
        ({"shunt_ohm": "0.1"}, 'must be a number, not the text "0.1"'),
        ({"shunt_ohm": float("nan")}, "finite"),
        ({"shunt_ohm": 10**400}, "must be a number"),
        ({"limit_a": float("inf")}, "finite"),
        ({"address": 64.5}, "whole number"),
        ({"address": False}, "whole number"),
        ({"chip": 219}, "text in quotes"),
        ({"high_side": 1}, "true or false"),
        ({"limit_a": [1]}, "not a list"),
        ({"adress": 1}, 'Did you mean "address"'),
    ],
)
def test_a_value_of_the_wrong_type_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        build(Sensor, {"shunt_ohm": 0.1} | change, "[sensor]")


def test_a_missing_key_and_a_value_in_place_of_a_table_are_named():
    with pytest.raises(InputError, match='lacks the key "shunt_ohm"'):
        build(Sensor, {}, "[sensor]")
    with pytest.raises(InputError, match="must be a table"):
        build(Sensor, 5, "[sensor]")


def test_reading_a_document_does_not_load_numpy():
    check = "import sys, pvpeak.documents; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
