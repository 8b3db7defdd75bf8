"""What the board tells Home Assistant about itself. This file is in memory only to build that."""

import json

from micropython import const

from mppt import VERSION
from mppt.network import packets

_PIECE_BYTES = const(500)  # the most to hand to the radio in one poll

# Each sensor's key in the readings: its name, device class, unit, and the decimals to show.
_SENSORS = {
    "power_w": ("Power", "power", "W", 2),
    "voltage_v": ("Panel voltage", "voltage", "V", 2),
    "current_a": ("Panel current", "current", "A", 3),
    "energy_wh": ("Energy", "energy", "Wh", 1),
    "state": ("State", "", "", 0),
    "limit": ("Limit", "", "", 0),
    "battery_v": ("Battery voltage", "voltage", "V", 2),
    "battery_a": ("Battery current", "current", "A", 3),
    "temp_battery_c": ("Battery temperature", "temperature", "°C", 1),
}


def announcement(
    device: str, board: str, keys: list[str], state_topic: str, availability_topic: str
) -> list[bytes]:
    """Return the packets of device discovery and of availability, cut into pieces."""
    # The keys are Home Assistant's abbreviations.
    description = {
        "dev": {"ids": [device], "name": "pvpeak " + device[-4:], "mdl": board, "sw": VERSION},
        "o": {"name": "pvpeak", "sw": VERSION},
        "stat_t": state_topic,
        "avty_t": availability_topic,
        "cmps": {key: _component(device, key) for key in keys},
    }
    config_topic = "homeassistant/device/" + device + "/config"
    whole = packets.publish(config_topic, json.dumps(description).encode(), True)
    whole += packets.publish(availability_topic, b"online", True)
    return [whole[at : at + _PIECE_BYTES] for at in range(0, len(whole), _PIECE_BYTES)]


def _component(device: str, key: str) -> dict[str, str | int]:
    name, device_class, unit, decimals = _SENSORS[key]
    component: dict[str, str | int] = {
        "p": "sensor",
        "uniq_id": device + "_" + key,
        "name": name,
        "val_tpl": "{{ value_json." + key + " }}",
    }
    if unit:
        component["dev_cla"] = device_class
        component["unit_of_meas"] = unit
        component["sug_dsp_prc"] = decimals
        component["stat_cla"] = "total_increasing" if device_class == "energy" else "measurement"
    return component
