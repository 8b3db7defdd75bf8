"""Input past a stated limit is refused before it is parsed."""

import zipfile

import pytest

from pvpeak.curves import read_curve
from pvpeak.curves.columns.points import MAX_SWEEPS
from pvpeak.errors import InputError
from pvpeak.tables import limits
from pvpeak.weather import read_weather
from tests.host.curves.samples import I, V, rows


@pytest.mark.parametrize("reader", [read_curve, read_weather])
def test_a_file_of_too_many_bytes_is_refused(tmp_path, reader):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        reader(path)


def test_a_workbook_counts_unpacked(tmp_path):
    path = tmp_path / "small.xlsx"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(101):
            member.write(b" " * 1_000_000)
    assert path.stat().st_size < 1_000_000
    with pytest.raises(InputError, match="limit of 100 MB unpacked"):
        read_curve(path)


@pytest.mark.parametrize(
    ("piece", "times", "things"),
    [
        ("1,2\n", limits.MAX_ROWS + 1, "rows"),
        ("1,", limits.MAX_COLUMNS + 1, "columns"),
        ("1," * 1000 + "\n", limits.MAX_CELLS // 1000, "cells"),
        (rows("{v},{i}", V[::4], I[::4]), MAX_SWEEPS + 1, "sweeps"),
    ],
    ids=["rows", "columns", "cells", "sweeps"],
)
def test_too_many_of_anything_is_refused(read, piece, times, things):
    with pytest.raises(InputError, match=rf"over the limit of [\d,]+ {things}"):
        read(piece * times)
