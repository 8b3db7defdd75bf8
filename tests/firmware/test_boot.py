"""boot.py, which runs at every reset, before anything that can be missing."""

import io
import json
from types import SimpleNamespace

import pytest

from pvpeak.sim.runtime.interpreter import Interpreter

STAGE = {"pwm_pin": 16, "enable_pin": 17, "inverted": False}


def boot(text):
    """Return what boot.py did, in order: (pin, level) for each output, and "watchdog"."""
    done = []

    def pin(number, mode, value):
        assert mode == "out"
        done.append((number, value))

    def open_file(name):
        if text is None or name != "profile.json":
            raise OSError
        return io.StringIO(text)

    pin.OUT = "out"
    package = SimpleNamespace(watchdog=SimpleNamespace(idle=lambda: done.append("watchdog")))
    modules = {"machine": SimpleNamespace(Pin=pin), "mppt": package}
    Interpreter(modules, {"open": open_file}).run("boot.py")
    return done


def test_disables_the_gate_driver_and_then_holds_the_pwm_pin_low():
    assert boot(json.dumps({"stage": STAGE})) == [(17, 0), (16, 0), "watchdog"]


def test_holds_an_inverted_stages_pin_high():
    stage = STAGE | {"enable_pin": None, "inverted": True}
    assert boot(json.dumps({"stage": stage})) == [(16, 1), "watchdog"]


@pytest.mark.parametrize("inverted", [False, True])
def test_switches_the_load_off(inverted):
    profile = {"stage": STAGE, "load": {"pin": 21, "inverted": inverted}}
    assert boot(json.dumps(profile)) == [(17, 0), (16, 0), (21, inverted), "watchdog"]


@pytest.mark.parametrize("text", [None, "{", "{}", "[]"])
def test_keeps_the_watchdog_fed_when_the_profile_is_missing_or_damaged(text):
    assert boot(text) == ["watchdog"]
