"""The files that guard the output, the battery or the stored settings, and the tests of each.

The tests are under tests/firmware. They load the firmware through the simulator's `Interpreter`,
inside a test or a fixture, and need no conftest.py.
"""

TARGETS = {
    "boot.py": ["test_boot.py"],
    "mppt/loop.py": ["test_loop.py"],
    "mppt/drivers/sensors/bus.py": ["drivers/sensors/test_bus.py"],
    "mppt/drivers/stages/stage.py": ["drivers/stages/test_stage.py"],
    "mppt/drivers/stages/sync_buck.py": ["drivers/stages/test_converters.py"],
    "mppt/controller.py": ["test_controller.py"],
    "mppt/guards/limits.py": ["guards/test_limits.py"],
    "mppt/guards/regulator.py": ["guards/test_regulator.py"],
    "mppt/guards/charger.py": ["guards/test_charger.py"],
    "mppt/guards/set_points.py": ["guards/test_set_points.py"],
    "mppt/guards/restarts.py": ["guards/test_restarts.py"],
    "mppt/guards/steady.py": ["guards/test_restarts.py"],
    "mppt/guards/temperature.py": ["guards/test_temperature.py"],
    "mppt/guards/load.py": ["guards/test_load.py"],
    "mppt/drivers/probes/ds18b20.py": ["drivers/probes/test_ds18b20.py"],
    "mppt/drivers/probes/ntc.py": ["drivers/probes/test_ntc.py"],
    "mppt/watchdog.py": ["guards/test_watchdog.py"],
    "mppt/host/storage.py": ["host/test_storage.py"],
    "mppt/host/settings.py": ["host/test_settings.py"],
    "mppt/host/ranges.py": ["host/test_commands.py", "host/test_settings.py"],
    "mppt/host/changes.py": ["host/test_commands.py", "host/test_settings.py"],
    "mppt/host/commands.py": ["host/test_commands.py", "host/test_settings.py"],
    "mppt/host/controls.py": ["host/test_commands.py", "host/test_settings.py"],
}
