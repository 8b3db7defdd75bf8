"""What only the emulator can show: the pins, the watchdog, and mpremote's own commands."""

import json
import time

import pytest

from hil.host import mpremote
from pvpeak.device.client import connect
from pvpeak.device.flashing.flash import await_firmware
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.resources import FIRMWARE_DIR

PROFILE = load_profile("pico")
PWM_PIN = PROFILE.stage.pwm_pin
LONGEST_WATCHDOG_S = 8.4  # the most that an RP2040 can be set to


def run_for(pico, seconds, unless=lambda: False):
    end = pico.seconds + seconds
    while pico.seconds < end and not unless():
        time.sleep(0.05)


@pytest.fixture
def pico(emulator):
    """The emulated chip while it switches. It is reset afterwards."""
    pico = emulator.wiring.pico
    run_for(pico, 5, unless=lambda: pico.duty(PWM_PIN) > 0)
    assert pico.duty(PWM_PIN) > 0
    yield pico
    pico.reset()
    await_firmware(pico.port)


def test_at_the_repl_the_output_is_off_and_the_watchdog_harmless(pico):
    resets = pico.resets
    for way_in in ("resume", "soft-reset"):  # Ctrl-C alone, then a soft reset as well
        assert mpremote(pico.port, way_in, "eval", "6 * 7").strip() == "42"
        run_for(pico, LONGEST_WATCHDOG_S)
        assert (pico.duty(PWM_PIN), pico.resets) == (0, resets)


def test_a_soft_reset_turns_off_a_pin_that_was_left_switching(pico):
    switch = f"from machine import PWM, Pin; PWM(Pin({PWM_PIN}), freq=20000, duty_u16=32768)"
    mpremote(pico.port, "resume", "exec", switch)
    assert pico.duty(PWM_PIN) == pytest.approx(0.5, abs=0.001)
    mpremote(pico.port, "soft-reset")
    assert pico.duty(PWM_PIN) == 0


def test_the_watchdog_resets_a_loop_that_hangs(pico):
    resets = pico.resets
    hang = "import time; from mppt import app, controller as c\n"
    hang += "c.Controller.step = lambda _: time.sleep(3600); app.main()"
    mpremote(pico.port, "resume", "exec", "--no-follow", hang)
    run_for(pico, LONGEST_WATCHDOG_S, unless=lambda: pico.resets > resets)
    assert pico.resets == resets + 1


def test_mip_installs_a_firmware_that_runs(image, patience, tmp_path):
    from hil.pico import Pico

    profile = tmp_path / "profile.json"
    profile.write_text(json.dumps(PROFILE.to_board()))
    with Pico(image) as pico:
        mpremote(pico.port, "mip", "install", FIRMWARE_DIR / "package.json")
        mpremote(pico.port, "cp", profile, ":profile.json")
        pico.reset()
        await_firmware(pico.port)
        with connect(pico.port) as board:
            assert board.hello().board == "pico"
