"""What the board tells Home Assistant about itself: its topics, and one entry for each sensor."""

import json

from mppt import VERSION

# Home Assistant says `online` here when it starts.
BIRTH_TOPIC = "homeassistant/status"

# Each sensor's key in the readings: its name, device class, unit, and the decimals to show.
SENSORS = {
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


class Topics:
    def __init__(self, device: str) -> None:
        self.config = "homeassistant/device/" + device + "/config"
        folder = device.replace("-", "/")  # pvpeak-SERIAL reports under pvpeak/SERIAL
        self.state = folder + "/state"
        self.availability = folder + "/availability"


def describe(device: str, board: str, keys: list[str]) -> bytes:
    """Return the message of device discovery. Its keys are Home Assistant's abbreviations."""
    topics = Topics(device)
    description = {
        "dev": {"ids": [device], "name": "pvpeak " + device[-4:], "mdl": board, "sw": VERSION},
        "o": {"name": "pvpeak", "sw": VERSION},
        "stat_t": topics.state,
        "avty_t": topics.availability,
        "cmps": {key: _component(device, key) for key in keys},
    }
    return json.dumps(description).encode()


def _component(device: str, key: str) -> dict[str, str | int]:
    name, device_class, unit, decimals = SENSORS[key]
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
