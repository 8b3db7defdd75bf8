"""Reading two sensors on a bus that may fail."""

import errno

import pytest

from tests.firmware.drivers.fakes import OUTPUT, PANEL, SCL_PIN, SDA_PIN, Chip, ina219, sensors_on

ONE_SHOT, CONTINUOUS, RESET = b"\x00\x3d\xdb", b"\x00\x39\x9f", b"\x00\x80\x00"


def connected(output=True):
    chip = Chip()
    sensors = sensors_on(chip, output)
    chip.transfers.clear()
    chip.taken()
    return chip, sensors


def step(sensors):
    sensors.trigger()
    fresh = sensors.read()
    sensors.ripple.review()
    return fresh


def test_has_no_reading_before_the_first():
    _, sensors = connected()
    assert (sensors.mv, sensors.counts, sensors.misses, sensors.flicker) == (0, 0, 0, False)
    assert sensors.read() is False


@pytest.mark.parametrize(("output", "transfers"), [(False, 3), (True, 6)])
def test_a_reading_takes_three_transfers_a_sensor(output, transfers):
    chip, sensors = connected(output)
    assert step(sensors) is True
    assert (sensors.mv, sensors.counts, len(chip.transfers)) == (17_150, 15_000, transfers)


@pytest.mark.parametrize(
    ("bus_mv", "counts", "panel_mv"),
    [(400, 49, 400), (400, 50, 401), (400, -51, 399), (0, -100, 0), (0, 0, 0), (0, 100, 1)],
)
def test_the_panel_is_above_the_bus_by_the_shunts_drop_and_never_below_zero(
    bus_mv, counts, panel_mv
):
    chip, sensors = connected()
    chip.devices[PANEL] = ina219(bus_mv, counts)
    step(sensors)
    assert sensors.mv == panel_mv


@pytest.mark.parametrize(("bus_mv", "panel_mv"), [(65_534, 65_534), (85_000, 65_535)])
def test_a_voltage_beyond_16_bits_reads_as_the_largest(bus_mv, panel_mv):
    chip, sensors = connected()
    chip.devices[PANEL] = ina219(0, 0)
    sensors.panel._finished_bus_mv = lambda _: bus_mv
    step(sensors)
    assert sensors.mv == panel_mv


@pytest.mark.parametrize("address", [PANEL, OUTPUT], ids=["panel", "battery"])
def test_a_stale_reading_is_not_fresh(address):
    chip, sensors = connected()
    step(sensors)
    chip.devices[address] = ina219(12_600, 0, ready=False)
    assert (step(sensors), sensors.misses, sensors.fault) == (False, 1, "sensor")


def test_one_conversion_is_not_read_twice():
    _, sensors = connected()
    assert (step(sensors), sensors.read()) == (True, False)


@pytest.mark.parametrize("address", [PANEL, OUTPUT], ids=["panel", "battery"])
def test_an_old_result_is_not_taken_after_a_trigger_that_failed(address):
    chip, sensors = connected()
    sensors.trigger()
    registers = chip.devices.pop(address)
    sensors.trigger()
    chip.devices[address] = registers
    assert sensors.read() is False


def test_misses_are_counted_in_a_row():
    chip, sensors = connected()
    for misses in (1, 2):
        sensors.trigger()
        chip.failure = errno.EIO
        assert (sensors.read(), sensors.misses) == (False, misses)
        chip.failure = None
    assert (step(sensors), sensors.misses) == (True, 0)


@pytest.mark.parametrize(("platform", "timeout_us"), [("rp2", 2000), ("esp32", 20_000)])
def test_a_transfer_may_take_two_ticks_on_an_esp32_and_only_2_ms_elsewhere(platform, timeout_us):
    chip = Chip(platform)
    sensors_on(chip)
    assert chip.log[-1] == ("i2c", (0, SDA_PIN, SCL_PIN, 400_000, timeout_us))


def test_a_stuck_bus_costs_one_timeout_a_step():
    chip, sensors = connected()
    chip.failure = errno.ETIMEDOUT
    step(sensors)
    assert (sensors.trigger_early(), sensors.latest_output_mv()) == (False, -1)
    assert len(chip.transfers) == 1


def test_the_bus_is_cleared_by_nine_pulses_and_a_stop_before_the_chips_are_reset():
    chip = Chip()
    sensors_on(chip)

    def pulse(pin):
        return [(pin, 0), ("sleep", 5), (pin, 1), ("sleep", 5)]

    assert chip.log[:-1] == [(SDA_PIN, 1), (SCL_PIN, 1), *pulse(SCL_PIN) * 9, *pulse(SDA_PIN)]
    assert chip.modes == {SDA_PIN: "open-drain", SCL_PIN: "open-drain"}
    assert chip.transfers == [(PANEL, RESET), (PANEL, 0), (OUTPUT, RESET), (OUTPUT, 0)]


def test_a_dead_bus_is_cleared_every_eight_steps_and_still_counts_as_dead():
    chip, sensors = connected()
    chip.failure = errno.ETIMEDOUT
    cleared = []
    for number in range(34):
        step(sensors)
        if chip.taken():
            cleared.append((number, sensors.misses))
    assert (cleared, sensors.fault) == ([(16, 9), (24, 9), (32, 9)], "sensor")
    chip.failure = None
    assert [step(sensors) for _ in range(7)] == [False] * 6 + [True]


@pytest.mark.parametrize("address", [PANEL, OUTPUT], ids=["panel", "battery"])
def test_another_kind_of_chip_is_named_and_left_alone(address):
    chip = Chip()
    chip.devices[address] = ina219(12_600, 0) | {0: 0x4127}
    sensors = sensors_on(chip)
    chip.transfers.clear()
    assert (step(sensors), sensors.fault, chip.transfers) == (False, "wrong-sensor", [])
    del chip.devices[address]
    for _ in range(16):
        step(sensors)
    assert sensors.fault == "sensor"


def test_a_watched_battery_converts_all_the_time_and_is_read_in_one_transfer():
    chip, sensors = connected()
    sensors.watch_output(True)
    assert sensors.latest_output_mv() == 12_600
    sensors.trigger()
    sensors.watch_output(False)
    assert [what for address, what in chip.transfers if address == OUTPUT] == [
        CONTINUOUS,
        2,
        CONTINUOUS,
        ONE_SHOT,
    ]
    assert sensors.misses == 0


def test_a_battery_that_cannot_be_watched_is_not_given_its_old_voltage():
    chip, sensors = connected()
    chip.failure = errno.EIO
    assert sensors.latest_output_mv() == -1
    sensors.watch_output(True)
    chip.failure = None
    assert (sensors.latest_output_mv(), sensors.misses) == (-1, 1)


def test_there_is_nothing_to_watch_without_an_output_sensor():
    chip, sensors = connected(output=False)
    sensors.watch_output(True)
    assert (sensors.latest_output_mv(), chip.transfers) == (-1, [])


def flickering_step(chip, sensors, counts=(12_000, 18_000, 12_000)):
    for early_counts in counts:
        chip.devices[PANEL] = ina219(17_000, early_counts or 0, ready=early_counts is not None)
        assert sensors.trigger_early()
        sensors.read_early()
    chip.devices[PANEL] = ina219(17_000, 18_000)
    step(sensors)
    return sensors.flicker, sensors.mv, sensors.counts


def under_a_lamp():
    chip, sensors = connected()
    for _ in range(4):
        flickering_step(chip, sensors)
    return chip, sensors


def test_under_a_lamp_a_reading_is_the_mean_of_four_conversions():
    assert flickering_step(*under_a_lamp()) == (True, 17_150, 15_000)


def test_with_a_conversion_missing_the_last_one_stands_alone():
    assert flickering_step(*under_a_lamp(), (12_000, None, 12_000)) == (True, 17_180, 18_000)


def test_early_conversions_do_not_outlive_a_missed_reading():
    chip, sensors = under_a_lamp()
    sensors.read_early()
    chip.failure = errno.EIO
    assert not sensors.trigger_early()
    sensors.read_early()
    step(sensors)
    chip.failure = None
    step(sensors)  # early conversions wait until the bus has answered again
    assert flickering_step(chip, sensors) == (True, 17_150, 15_000)


@pytest.mark.parametrize(
    ("failure", "transfer_ms", "found"),
    [
        (None, 0, [PANEL, OUTPUT]),
        (errno.EIO, 9, [PANEL, OUTPUT]),
        (errno.ENODEV, 10, []),
        (errno.ENODEV, 400, []),
        (errno.ETIMEDOUT, 2, []),
    ],
)
def test_a_stuck_bus_is_not_scanned(failure, transfer_ms, found):
    chip, sensors = connected()
    chip.failure, chip.transfer_us = failure, 1000 * transfer_ms
    assert sensors.scan() == found


def test_a_step_after_a_missed_one_does_not_average_in_that_ones_conversions():
    chip, sensors = under_a_lamp()
    chip.devices[PANEL] = ina219(17_000, 12_000)
    for _ in range(3):
        sensors.trigger_early()
        sensors.read_early()
    chip.devices[PANEL] = ina219(17_000, 12_000, ready=False)
    step(sensors)
    chip.devices[PANEL] = ina219(17_000, 18_000)
    assert (step(sensors), sensors.counts) == (True, 18_000)
