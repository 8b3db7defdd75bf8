"""Reading a rig's file."""

import pytest

from pvpeak import InputError
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.resources import BOARDS_DIR
from pvpeak.sim.rig import REFERENCE, RIGS, load_rig


def rig_from(tmp_path, text, encoding="utf-8"):
    (tmp_path / "rig.toml").write_bytes(text.encode(encoding))
    return load_rig(str(tmp_path / "rig.toml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_key_left_out_keeps_the_reference_rigs_value(tmp_path, encoding):
    rig = rig_from(tmp_path, "format = 1\r\n[panel]\r\nR_s = 1\r\n", encoding)
    assert rig == REFERENCE.changed(panel={"R_s": 1.0})


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("[panel]\nRs = 1", "R_s"),
        ("[pannel]", '"panel"'),
        ("[panel]\nR_s = -1", "R_s"),
        ('[stage]\nkind = "cuk"', "sync-buck"),
        ("[stage]\ninductor_h = 100", "inductor_h"),
        ('[stage]\nkind = "load"\ninductor_h = 1e-4', "inductor_h"),
        ("[stage]\ndead_time_s = 520", "dead_time_s"),
        ("[stage]\npwm_hz = 0", "pwm_hz"),
        ("[lamp]\nflicker = 30", "flicker"),
        ('[board]\nchip = "avr"', "rp2040"),
        ('[board]\nmicropython = "new"', "micropython"),
        ('[battery]\nchemistry = "agm"', "capacity_ah"),
        ('[battery]\nchemistry = "nicd"\ncapacity_ah = 2', "lifepo4"),
        ("[sensor]\nshunt_ohm = 0", "shunt_ohm"),
        ('[panel]\ncurve = "lost.csv"', "lost.csv"),
        ("format = 2", "format"),
    ],
)
def test_a_bad_rig_is_refused_with_its_file_and_the_key(tmp_path, text, name):
    with pytest.raises(InputError, match=f"rig.toml.*{name}"):
        rig_from(tmp_path, text)


def test_a_measured_curve_is_found_beside_its_rig(tmp_path):
    (tmp_path / "mine.csv").touch()
    assert rig_from(tmp_path, '[panel]\ncurve = "mine.csv"').panel.curve == str(
        tmp_path / "mine.csv"
    )


def test_a_boards_profile_is_not_taken_for_a_rig():
    with pytest.raises(InputError) as refusal:
        load_rig(BOARDS_DIR / "pico-buck-charger.toml")
    assert refusal.value.code == "profile-as-rig"


def test_the_real_charger_has_the_limits_of_the_wiring_guides_profile():
    simulated, guide = RIGS["real-charger"].profile(), load_profile("pico-buck-charger")
    for table in ("panel", "battery", "sensor", "output_sensor"):
        assert simulated.to_board()[table] == guide.to_board()[table]


def test_a_choice_may_be_in_capitals(tmp_path):
    (tmp_path / "rig.toml").write_text('[stage]\nkind = "Buck"\n[sensor]\nchip = "INA219"\n')
    assert load_rig(tmp_path / "rig.toml") == REFERENCE
