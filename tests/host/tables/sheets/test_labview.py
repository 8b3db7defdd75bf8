"""LabVIEW measurement files, in the layouts that its Write To Measurement File offers."""

import pytest

from pvpeak.curves import read_curve
from tests.host.curves.samples import I, V, assert_points, commas

FILE_HEADER = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDate\t2024/05/18\n"
    "Time\t10:45:47.03525\n***End_of_Header***\t\n"
)
POINTS = list(zip(V.tolist(), I.tolist(), strict=True))


def segment(points, names="Untitled\tUntitled 1", units="Volts\tAmps", row="{t}\t{v}\t{i}"):
    header = (
        f"\t\nChannels\t2\t\t\nSamples\t{len(points)}\t{len(points)}\t\n"
        "Date\t2024/05/18\t2024/05/18\t\nTime\t10:45:47.03525\t10:45:47.03525\t\n"
        + (f"Y_Unit_Label\t{units}\t\n" if units else "")
        + "X_Dimension\tTime\tTime\t\nX0\t0.0E+0\t0.0E+0\t\nDelta_X\t0.100000\t0.100000\t\n"
        f"***End_of_Header***\t\t\t\nX_Value\t{names}\tComment\n"
    )
    lines = (row.format(t=f"{n / 10:.6f}", v=v, i=i) for n, (v, i) in enumerate(points))
    return header + "\n".join(lines) + "\n"


LAYOUTS = {
    "one time column": segment(POINTS),
    "no time column": segment(POINTS, row="\t{v}\t{i}"),
    "a time column for each channel": segment(
        POINTS, "Untitled\tX_Value\tUntitled 1", "Volts\t\tAmps", "{t}\t{v}\t{t}\t{i}"
    ),
    "no units": segment(POINTS, units=""),
    "no units, and a time for each": segment(
        POINTS, "Untitled\tX_Value\tUntitled 1", "", "{t}\t{v}\t{t}\t{i}"
    ),
    "a segment for each point": "".join(segment([point]) for point in POINTS),
    "a comment": segment(POINTS).replace(f"\t{I[0]}\n", f"\t{I[0]}\tlamp on\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "dialect", [str, commas, lambda text: text.replace("\t", ",")], ids=["tab", "german", "comma"]
)
def test_a_curve_is_read_from_any_layout(tmp_path, layout, dialect):
    path = tmp_path / "cell.lvm"
    path.write_text(dialect(FILE_HEADER + LAYOUTS[layout]))
    curve = read_curve(path)
    assert_points(curve)
    assert curve.warnings == ()
