"""Naming a fault, and whether a rig can have it."""

from math import inf

import pytest

from pvpeak.errors import InputError
from pvpeak.sim.faults import Fault
from pvpeak.sim.rig import RIGS


def test_a_fault_has_a_start_and_an_end_or_lasts_for_ever():
    assert Fault.parse("dark@10-20.5") == Fault("dark", 10, 20.5)
    assert Fault.parse("dark") == Fault("dark", 0, inf)


@pytest.mark.parametrize(
    ("text", "code"),
    [("gloom", "unknown-fault"), ("dark@soon", "bad-fault"), ("dark@9-9", "bad-fault")],
)
def test_a_fault_that_cannot_be_read_is_refused(text, code):
    with pytest.raises(InputError) as refusal:
        Fault.parse(text)
    assert refusal.value.code == code


@pytest.mark.parametrize(
    ("name", "without", "fitting"),
    [
        ("battery-unplugged", RIGS["starter"], RIGS["reference"]),
        ("pulsed-load", RIGS["reference"], RIGS["charger"]),
        ("probe-shorted", RIGS["charger"], RIGS["charger"].changed(battery={"probe": "ntc"})),
    ],
)
def test_a_fault_of_a_part_that_the_rig_lacks_is_refused(name, without, fitting):
    Fault(name).check(fitting)
    with pytest.raises(InputError) as refusal:
        Fault(name).check(without)
    assert refusal.value.code == "fault-never-happened"
