"""What Home Assistant's documents and source ask of device discovery, for MQTT sensors.

Its own schema lets misspelt keys and wrong units through. This check does not.
"""

import json
import re

TOP = {"dev", "o", "cmps", "stat_t", "avty_t"}
DEVICE = {"ids", "cns", "name", "mf", "mdl", "hw", "sw", "sn", "sa", "cu"}
ORIGIN = {"name", "sw", "url"}
SENSOR = {"p", "uniq_id", "name", "val_tpl", "dev_cla", "unit_of_meas", "stat_cla", "sug_dsp_prc"}
# Each device class: the units and the state classes that it allows.
CLASSES = {
    "power": ({"mW", "W", "kW"}, {"measurement"}),
    "voltage": ({"mV", "V"}, {"measurement"}),
    "current": ({"mA", "A"}, {"measurement"}),
    "temperature": ({"°C", "°F", "K"}, {"measurement"}),
    "energy": ({"Wh", "kWh", "MWh"}, {"total", "total_increasing"}),
}


def discovered(message):
    """Check a discovery message, and return what it holds."""
    assert re.fullmatch(r"homeassistant/device/[a-zA-Z0-9_-]+/config", message.topic)
    config = json.loads(message.payload)
    assert set(config) == TOP
    assert set(config["dev"]) <= DEVICE
    assert all(config["dev"]["ids"])
    assert {"name"} <= set(config["o"]) <= ORIGIN
    sensors = config["cmps"].values()
    assert len({sensor["uniq_id"] for sensor in sensors}) == len(sensors)
    for sensor in sensors:
        assert set(sensor) <= SENSOR
        assert sensor["p"] == "sensor"
        if set(sensor) & {"dev_cla", "unit_of_meas", "stat_cla"}:
            units, state_classes = CLASSES[sensor["dev_cla"]]
            assert sensor["unit_of_meas"] in units
            assert sensor["stat_cla"] in state_classes
    return config


def shown(config, message):
    """Return each sensor's value by its name, as its template takes it from this message."""
    assert message.topic == config["stat_t"]
    readings, values = json.loads(message.payload), {}
    for sensor in config["cmps"].values():
        value = readings[re.fullmatch(r"{{ value_json\.(\w+) }}", sensor["val_tpl"])[1]]
        assert value is None or isinstance(value, str) != ("unit_of_meas" in sensor)
        values[sensor["name"]] = value
    return values
