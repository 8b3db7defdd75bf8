"""What cannot be read is refused, with the cause and the way out."""

import pytest

from pvpeak.errors import InputError
from tests.host.curves.samples import DARK, I, V, commas, rows, table


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rows("{n},{v},{i}"), "By their shape: --columns 2,3"),
        ("t,CH1 (V),CH2 (V)\n" + rows("{n},{v},{i}"), "--columns 2,3 --current-unit"),
        (
            "V,I\n" + commas(rows("{v:.3f}|{ma:.2f}")).replace("|", ","),
            "both separators and decimal",
        ),
        ("V,I\n" + rows("{v},0"), "current .* never changes"),
        ("V,I\n" + rows("{v},{i}", V[:4], I[:4]), "too few points"),
        ("V\n" + rows("{v}"), "only one column"),
        ("V,I\n", "no rows of numbers"),
        (" \n", "is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as xlsx"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
    ],
    ids=range(11),
)
def test_what_cannot_be_read_is_refused_with_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "1"}, "two columns"),
        ({"columns": "1,9"}, 'column 1 "V", column 2 "I"'),
        ({"columns": "V,V"}, "does not pick out two"),
        ({"current_unit": "V"}, "--current-unit"),
        ({"current_unit": "0A"}, "--current-unit"),
        ({"voltage_unit": "furlongs"}, "--voltage-unit"),
        ({"area_cm2": float("nan")}, "--area"),
        ({"area_cm2": 0}, "--area"),
        ({"sweep": 2}, "no sweep"),
        ({"sweep": "each"}, "One curve"),
        ({"sheet": 1}, "text file"),
    ],
)
def test_a_wrong_option_is_refused_by_name(read, options, message):
    with pytest.raises(InputError, match=message):
        read("V,I\n" + rows("{v},{i}"), **options)


@pytest.mark.parametrize("current", [DARK, -DARK, V / 100], ids=["dark", "dark, sunk", "resistor"])
def test_a_curve_with_no_power_is_refused(read, current):
    with pytest.raises(InputError, match="delivers no power"):
        read(table(V, current))
