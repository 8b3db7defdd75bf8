"""Hold the power stage and the load output off.

This runs at every reset, also at the soft reset that mpremote sends, where main.py does not and an
RP2040's PWM would otherwise run on. It sets the pins before it imports anything that can be
missing.
"""

import json

from machine import Pin

try:
    with open("profile.json") as file:
        profile = json.load(file)
    stage = profile["stage"]
    if stage["enable_pin"] is not None:
        Pin(stage["enable_pin"], Pin.OUT, value=0)
    Pin(stage["pwm_pin"], Pin.OUT, value=1 if stage["inverted"] else 0)
    load = profile.get("load")
    if load:
        Pin(load["pin"], Pin.OUT, value=1 if load["inverted"] else 0)
except (OSError, ValueError, KeyError, TypeError):
    pass  # main.py reports a profile that is missing or damaged

from mppt import watchdog

watchdog.idle()
