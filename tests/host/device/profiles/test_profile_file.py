import re
from contextlib import nullcontext
from dataclasses import replace

import pytest

from pvpeak.device.profiles.chips import CHIPS, identify_chip
from pvpeak.device.profiles.drivers import SENSOR_CHIPS
from pvpeak.device.profiles.profile_file import built_in_boards, load_profile, warnings_about
from pvpeak.errors import InputError
from pvpeak.resources import BOARDS_DIR

CHARGER = "pico-buck-charger"
NTC = '[probe]\nkind = "NTC"\npin = '


@pytest.fixture
def edited(tmp_path):
    """Load a built-in profile with one piece of its text replaced."""

    def load(board, old, new, encoding="utf-8"):
        text = (BOARDS_DIR / f"{board}.toml").read_text()
        assert old in text
        path = tmp_path / "mine.toml"
        path.write_text(text.replace(old, new, 1), encoding=encoding)
        return load_profile(str(path))

    return load


@pytest.mark.parametrize("chip", CHIPS)
def test_every_chip_has_a_starter_profile(chip):
    profile = load_profile(CHIPS[chip].board)
    assert (profile.chip, profile.stage.kind, warnings_about(profile)) == (chip, "load", [])


def test_the_charger_profile_reaches_the_board_in_its_units():
    stored = load_profile(CHARGER).to_board()
    assert stored["stage"]["enable_pin"] == 17
    assert stored["output_sensor"] == {"chip": "ina219", "address": 65, "shunt_uohm": 50_000}
    assert (stored["battery"]["absorption_mv"], stored["battery"]["charge_ma"]) == (14_400, 3_500)


def test_a_probe_and_a_load_output_take_the_defaults_of_the_chemistry(edited):
    stored = edited(CHARGER, "[panel]", f"{NTC}26\n[load]\npin = 18\n[panel]").to_board()
    assert stored["load"] == {"pin": 18, "inverted": False, "off_mv": 11_700, "on_mv": 12_600}
    assert (stored["probe"]["kind"], stored["probe"]["series_ohm"]) == ("ntc", 10_000)
    assert (stored["charging"]["mv_per_k"], stored["charging"]["wake_ma"]) == (-18, 0)


def test_a_pack_is_woken_with_a_twentieth_of_its_capacity_but_not_by_a_boost(edited):
    profile = edited(CHARGER, "charge_a = 3.5", "charge_a = 3.5\nwake = true")
    assert profile.to_board()["charging"]["wake_ma"] == 900
    with pytest.raises(InputError, match="A boost cannot wake"):
        replace(profile, stage=replace(profile.stage, kind="boost"))


@pytest.mark.parametrize(("kind", "allowed"), [("ntc", True), ("ds18b20", False)])
def test_a_pin_that_is_only_an_input_serves_an_ntc_alone(tmp_path, kind, allowed):
    text = (BOARDS_DIR / f"{CHARGER}.toml").read_text().replace("rp2040", "esp32")
    text = text.replace("scl = 5", "scl = 22").replace("= 16", "= 25").replace("= 17", "= 26")
    (tmp_path / "p.toml").write_text(f'{text}\n[probe]\nkind = "{kind}"\npin = 34')
    with nullcontext() if allowed else pytest.raises(InputError, match="only be an input"):
        assert load_profile(str(tmp_path / "p.toml")).to_board()["probe"]["series_ohm"] == 47_000


def test_the_sensors_ranges_are_those_of_their_datasheets():
    ina219, ina226 = SENSOR_CHIPS["ina219"], SENSOR_CHIPS["ina226"]
    assert (ina219.max_v, ina219.shunt_span_v, ina219.shunt_step_v) == (26, 0.32, 10e-6)
    assert (ina226.max_v, ina226.shunt_span_v, ina226.shunt_step_v) == (36, 0.0819175, 2.5e-6)


def test_a_profile_saved_by_notepad_is_named_after_its_file(edited):
    profile = edited("pico", "pwm_pin = 16", "pwm_pin = 15", encoding="utf-16")
    assert (profile.name, profile.stage.pwm_pin) == ("mine", 15)


@pytest.mark.parametrize(
    ("board", "old", "new", "message"),
    [
        ("pico", "pwm_pin = 16", "pwm_pin = 30", "GPIO 30 of the RP2040 does not exist"),
        ("pico", "pwm_pin = 16", "pwm_pin = -1", "does not exist"),
        ("pico", "pwm_pin = 16", "pwm_pin = 4", "sda and pwm_pin are both GPIO 4"),
        ("pico", "pwm_pin = 16", 'pwm_pin = "GP16"', "pwm_pin must be a whole number"),
        ("pico", "sda = 4\nscl = 5", "sda = 5\nscl = 4", "not an I2C pair"),
        ("pico", "scl = 5", "scl = 7", "not an I2C pair"),
        ("pico2", "sda = 4\nscl = 5", "sda = 6\nscl = 7", "Set bus = 1"),
        ("esp32", "pwm_pin = 25", "pwm_pin = 12", "GPIO 12 of the ESP32 is a strapping pin"),
        ("esp32", "pwm_pin = 25", "pwm_pin = 24", "does not exist"),
        ("esp32", "sda = 21", "sda = 34", "can only be an input"),
        ("esp32", "scl = 22", "scl = 6", "flash"),
        ("esp32-s3", "pwm_pin = 5", "pwm_pin = 19", "serial console"),
        (
            "esp32-c3",
            "pwm_pin = 3",
            "pwm_pin = 9",
            "These GPIO numbers are free: 0, 1, 3, 4, 5, 10",
        ),
        ("esp32-c3", "bus = 0", "bus = 1", "no I2C bus 1"),
        ("pico", '"rp2040"', '"atmega328"', "is not one of rp2040"),
        ("pico", 'chip = "rp2040"', "", 'lacks the key "chip"'),
        ("pico", "pwm_pin", "pwm_pn", 'Did you mean "pwm_pin"'),
        ("pico", "[sensor]", "[sensors]", 'Did you mean "sensor"'),
        ("pico", "[i2c]\nbus = 0\nsda = 4\nscl = 5", "", "lacks the table [i2c]"),
        ("pico", "format = 1", "format = 2\nnovelty = 1", "upgrade pvpeak"),
        ("pico", "address = 0x40", "address = 40", "[sensor]: A sensor's address is 0x40 to 0x4F"),
        (CHARGER, '"ina219"', '"ina226"', "its sensor spans only 0.819 A"),
        (CHARGER, "shunt_ohm = 0.05", "shunt_ohm = 0.1", "charge_a is 3.5 A"),
        (CHARGER, "enable_pin = 17", "", "needs an enable_pin"),
        (CHARGER, "charge_a = 3.5", "charge_a = 1e308", "far too large"),
        (CHARGER, "charge_a = 3.5", "charge_a = 4.5", "the stage's max_a is 4 A"),
        (CHARGER, "max_v = 25.0", "max_v = 30", "an INA226, which measures up to 36 V"),
        (CHARGER, "max_v = 25.0", "max_v = 200", "no sensor here measures more"),
        (CHARGER, "charge_a = 3.5", "charge_a = 3.5\nmin_temp_c = 25", "from -40 to 20"),
        (CHARGER, "[panel]", f"{NTC}15\n[panel]", "cannot read an NTC, as 26, 27, 28 can"),
        (CHARGER, "[panel]", "[load]\npin = 17\n[panel]", "enable_pin and [load] pin are both"),
        (CHARGER, "[panel]", "[load]\npin = 18\noff_v = 12.8\n[panel]", "its on_v (12.6 V)"),
        (CHARGER, "[panel]", "[load]\npin = 18\noff_v = 9\n[panel]", "lowest voltage (9.6 V)"),
        ("pico", "[sensor]", f"{NTC}26\n[sensor]", "there is no [battery]"),
    ],
)
def test_a_profile_that_cannot_work_is_refused_with_the_reason(edited, board, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        edited(board, old, new)
    assert str(refusal.value).count("mine.toml") == 1


def test_a_name_becomes_a_word_that_the_serial_link_can_carry(edited):
    assert edited("pico", "format = 1", 'name = "Süd roof *2"').to_board()["name"] == "S_d_roof__2"


def test_names_may_be_written_in_capitals(edited):
    assert edited(CHARGER, '"agm"', '"AGM"').battery.chemistry == "agm"


def test_a_pin_that_only_some_boards_bring_out_is_allowed_with_a_warning(edited):
    (warning,) = warnings_about(edited("pico", "pwm_pin = 16", "pwm_pin = 25"))
    assert "GPIO 25" in warning


def test_an_unknown_board_name_lists_the_known_ones():
    with pytest.raises(InputError, match=", ".join(built_in_boards())):
        load_profile("uno")


@pytest.mark.parametrize(
    ("machine", "chip"),
    [
        ("Raspberry Pi Pico W with RP2040", "rp2040"),
        ("Raspberry Pi Pico2 with RP2350-RISCV", "rp2350"),
        ("Generic ESP32 module with ESP32", "esp32"),
        ("Generic ESP32 module with SPIRAM with ESP32", "esp32"),
        ("Generic ESP32-D2WD module with ESP32-D2WD", "esp32"),
        ("Generic ESP32S3 module with ESP32S3", "esp32-s3"),
        ("ESP32C3 module with ESP32-C3", "esp32-c3"),
        ("LOLIN_C3_MINI with ESP32-C3FH4", "esp32-c3"),
        ("LOLIN_S2_MINI with ESP32-S2FN4R2", None),
        ("ESP32C6 module with ESP32C6", None),
        ("PYBv1.1 with STM32F405RG", None),
    ],
)
def test_a_chip_is_known_by_what_micropython_calls_it(machine, chip):
    assert identify_chip(machine) == chip
