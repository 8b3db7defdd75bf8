"""The files that guard the output, the battery or the stored settings, and the tests of each.

The tests are under tests/firmware. They load the firmware through the simulator's `Interpreter`,
inside a test or a fixture, and need no conftest.py.
"""

TARGETS = {
    "boot.py": ["test_boot.py"],
}
