"""A table of results, above the curve or in place of it."""

import pytest

from pvpeak.curves import read_curves
from pvpeak.errors import InputError
from tests.host.curves.samples import HEADER, assert_points, rows

RESULTS = "".join(f"{k},0.6{k},0.03{9 - k},0.5{k},0.02{9 - k}\n" for k in range(1, 9))


@pytest.mark.parametrize(
    "names", ["Vmpp,Impp", "Vm (V),Im (A)", "Voltage at MPP (V),Current at MPP (A)"]
)
@pytest.mark.parametrize("header", [HEADER, "\n"], ids=["header", "none"])
def test_results_above_a_curve_are_not_read_as_one(saved, names, header):
    [curve] = read_curves(saved(f"Pixel,Voc,Isc,{names}\n{RESULTS}{header}{rows('{v},{i}')}"))
    assert_points(curve)


def test_results_that_are_repeated_beside_every_point_do_not_hide_the_curve(read):
    assert_points(read("Voc,Isc,V,I\n" + rows("0.62,0.035,{v},{i}")))


def test_a_file_of_results_alone_is_refused(read):
    with pytest.raises(InputError) as refusal:
        read(f"Pixel,Voc,Isc,Rs_Ohmcm2,Rp_Ohmcm2\n{RESULTS}")
    assert refusal.value.code == "results-only"
