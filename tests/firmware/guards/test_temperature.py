"""The guard on the battery's temperature. Temperatures are in tenths of a °C."""

from types import SimpleNamespace

import pytest

from tests.firmware.guards.fakes import Firmware


class Guard:
    def __init__(self, **charging):
        self.probe, self.compensated = SimpleNamespace(fault="probe-shorted"), []
        probes = SimpleNamespace(PROBES={"fake": lambda config: self.probe})
        self.firmware = Firmware(mppt__drivers__probes=probes)
        profile = {"probe": {"kind": "fake"}} | ({"charging": charging} if charging else {})
        charger = SimpleNamespace(compensate=self.compensated.append)
        self.guard = self.firmware.load("mppt.guards.temperature").Temperature(profile, charger)

    def reason_at(self, tenths_c, after_ms=0):
        self.firmware.now_ms += after_ms
        self.probe.read = lambda: tenths_c
        assert self.guard.poll() is False
        return self.guard.reason


def test_forbids_charging_until_the_first_reading():
    guard = Guard()
    assert guard.guard.tenths_c is None
    assert guard.reason_at(None) == "starting"
    assert guard.reason_at(215) == ""
    assert (guard.guard.tenths_c, guard.compensated) == (215, [215])


def test_stops_a_degree_above_freezing_and_resumes_two_degrees_higher():
    guard = Guard()
    reasons = [guard.reason_at(tenths_c) for tenths_c in (10, 9, 29, 30, 10)]
    assert reasons == ["", "too-cold", "too-cold", "", ""]


def test_stops_a_degree_under_fifty_and_resumes_two_degrees_lower():
    guard = Guard()
    reasons = [guard.reason_at(tenths_c) for tenths_c in (490, 491, 471, 470, 490)]
    assert reasons == ["", "too-hot", "too-hot", "", ""]


@pytest.mark.parametrize(
    ("tenths_c", "reason"), [(-191, "too-cold"), (-190, ""), (440, ""), (441, "too-hot")]
)
def test_the_profile_can_give_another_range(tenths_c, reason):
    assert Guard(min_c=-20, max_c=45).reason_at(tenths_c) == reason


def test_names_the_probes_fault_after_five_seconds_without_a_reading():
    guard = Guard()
    guard.reason_at(200, after_ms=3000)
    assert guard.reason_at(None, after_ms=5000) == ""
    assert guard.reason_at(None, after_ms=1) == "probe-shorted"
    assert guard.guard.tenths_c is None
    assert guard.reason_at(200) == ""


def test_a_probe_that_fails_in_the_cold_does_not_undo_the_hysteresis():
    guard = Guard()
    guard.reason_at(-50)
    guard.reason_at(None, after_ms=6000)
    assert guard.reason_at(20) == "too-cold"
