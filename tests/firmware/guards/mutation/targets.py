"""The files that guard the output, the battery or the stored settings, and the tests of each.

The tests are under tests/firmware. They load the firmware through the simulator's `Interpreter`,
inside a test or a fixture, and need no conftest.py.
"""

TARGETS = {
    "boot.py": ["test_boot.py"],
    "mppt/host/storage.py": ["host/test_storage.py"],
    "mppt/host/settings.py": ["host/test_settings.py"],
    "mppt/host/ranges.py": ["host/test_commands.py", "host/test_settings.py"],
    "mppt/host/changes.py": ["host/test_commands.py", "host/test_settings.py"],
    "mppt/host/commands.py": ["host/test_commands.py", "host/test_settings.py"],
    "mppt/host/controls.py": ["host/test_commands.py", "host/test_settings.py"],
}
