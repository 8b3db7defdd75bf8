"""What cannot be taken is refused with the real limit, and what is unusual gets a warning."""

import json
from dataclasses import replace

import pytest

import pvpeak
from pvpeak.device.connection import Connection
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.errors import DeviceError, InputError
from pvpeak.sim.rig import RIGS

LEAD = RIGS["charger"].changed(battery={"chemistry": "agm", "cells": 6, "capacity_ah": 7.0})
LEAD = LEAD.changed(sensor={"output_shunt_ohm": 0.01})
LITHIUM = LEAD.changed(battery={"chemistry": "lifepo4", "cells": 4})
SMALL_SPAN = LEAD.changed(sensor={"output_shunt_ohm": 0.1})
GUIDE = load_profile("pico-buck-charger")


@pytest.fixture
def connected(bench):
    """Return a connection to a new board. `profile` has tables to put in its profile.json."""

    def connect(rig=LEAD, files=None, **profile):
        board = bench(rig, files=files or {})
        tables = json.loads(board.flash.files["profile.json"]) | profile
        kept = {name: table for name, table in tables.items() if table != "absent"}
        board.flash.files["profile.json"] = json.dumps(kept).encode()
        return Connection(board.host), board

    return connect


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("rig", "profile", "change", "limit"),
    [
        (LEAD, {}, {"charge_a": 500}, "the 7 A that this battery of 7 Ah can take"),
        (LITHIUM, {}, {"charge_a": 14.1}, "the 14 A that this battery"),
        (SMALL_SPAN, {}, {"charge_a": 3.3}, "the 3.2 A that the battery's sensor"),
        (LEAD, {"ratings": "absent"}, {"charge_a": 500}, "the 32 A that the battery's sensor"),
        (LEAD, {"ratings": GUIDE.to_board()["ratings"]}, {"charge_a": 5}, "the 4 A that the stage"),
        (LEAD, {}, {"absorption_v": 15}, "its max voltage (14.7 V)"),
        (LEAD, {}, {"tracker": "po", "period": 100}, "at most 20 s"),
        (LEAD, {}, {"tracker": "voc", "step": 3}, "at least 50"),
        (LEAD, {}, {"charge_a": 1, "step": 30}, "at most 20 %"),
        (LEAD, {}, {"charge_a": 1, "defaults": True}, "not both"),
        (LEAD, {}, {"charge_a": float("nan")}, "from 0.001 to 1000"),
        (RIGS["reference"], {}, {"float_v": 13}, "no [battery]"),
    ],
)
def test_a_refusal_names_the_real_limit_and_stores_nothing(connected, rig, profile, change, limit):
    connection, board = connected(rig, **profile)
    with pytest.raises(InputError) as refusal:
        connection.set(**change)
    assert limit in str(refusal.value)
    assert "settings.dat" not in board.flash.files


def test_a_buck_is_not_set_to_a_voltage_above_its_panels(connected):
    panel = replace(GUIDE, panel=replace(GUIDE.panel, max_v=15)).to_board()["panel"]
    with pytest.raises(InputError, match=r"The most is 14\.3 V"):
        connected(panel=panel)[0].set(absorption_v=14.4)


@pytest.mark.parametrize(
    ("rig", "change", "warnings"),
    [
        (LEAD, {"charge_a": 2.1, "absorption_v": 14.2, "float_v": 13.6}, []),
        (LEAD, {"charge_a": 5}, ["unusual-current"]),
        (LEAD, {"charge_a": 0.2}, ["unusual-current"]),
        (LEAD, {"absorption_v": 14.65}, ["unusual-voltage"]),
        (LEAD, {"absorption_v": 13.5, "float_v": 0}, ["unusual-voltage"]),
        (LITHIUM, {"charge_a": 7}, []),
        (LITHIUM, {"float_v": 13.6}, ["unusual-voltage"]),
        (LEAD, {"tracker": "po", "step": 1, "period": 0.5}, []),
        (LEAD, {"tracker": "po", "step": 15, "period": 15}, ["unusual-step", "unusual-period"]),
        (LEAD, {"tracker": "voc", "step": 80, "period": 100}, []),
    ],
)
def test_what_is_only_unusual_is_stored_with_a_warning(connected, rig, change, warnings):
    settings = connected(rig)[0].set(**change)
    assert codes(settings) == warnings
    shown = settings.to_dict()
    shown |= {"step": shown.get("step_percent"), "period": shown.get("period_s")}
    assert {name: shown[name] for name in change} == change


def test_after_damage_the_warning_names_what_is_still_to_be_given(connected):
    connection, board = connected(files={"settings.dat": b"damaged"})
    (warning,) = connection.set(tracker="po", absorption_v=14.2).warnings
    assert "pvpeak set --float-v ... --charge-a ...)" in warning
    assert not any(plant.switching for plant in board.each_step(2))
    assert connection.set(defaults=True).warnings == []
    assert connection.status().state == "bulk"


def test_a_users_tracker_that_is_not_on_the_board_is_refused(connected):
    connection, _ = connected()
    with pytest.raises(DeviceError, match="flash --tracker"):
        connection.set(tracker="own")
    assert connection.set().tracker == "direct"


def module(v_oc, i_sc, cells):
    points = {"v_oc": v_oc, "i_sc": i_sc, "v_mp": 0.8 * v_oc, "i_mp": 0.93 * i_sc}
    return pvpeak.fit_datasheet(**points, cells_in_series=cells).panel_model


def test_a_model_beyond_the_sensor_is_refused_with_the_sensor_that_suits_it(connected):
    connection, board = connected()
    with pytest.raises(InputError, match=r"32\.9 V.*bears only 26 V.*INA228"):
        connection.push(module(32.9, 2, 54))
    assert "settings.dat" not in board.flash.files


@pytest.mark.parametrize(
    ("panel", "warnings"),
    [
        ((21.6, 2, 36), []),
        ((24.5, 2, 40), ["panel-voltage"]),
        ((21.6, 6, 36), ["panel-current"]),
        ((16, 2, 26), ["panel-low"]),
    ],
)
def test_a_model_that_suits_the_board_poorly_is_stored_with_a_warning(connected, panel, warnings):
    pushed = connected()[0].push(module(*panel))
    assert (codes(pushed), pushed.key_points.v_oc) == (warnings, pytest.approx(panel[0], rel=1e-3))
