"""Three days of measured weather, with a load, frost and a reset each day: `make benchmarks`."""

import csv
import sys
from collections import Counter
from pathlib import Path

from pvpeak.weather.weather import Weather
from tests.bench import Bench
from tests.firmware.charging.packs import charger, maximum_v

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
RIG = charger("lifepo4", 12, 0.6, "charger", load_a=0.4, load_output=True, probe="ds18b20")
DAY_S = 86400
RESETS_S = [11 * 3600, DAY_S + 12 * 3600, 2 * DAY_S + 3 * 3600]
SAMPLE_S = 0.5  # less than the shortest stop
# The stops that each have a cause in the weather or the battery, and are no fault.
EXPECTED = {"no-power", "reverse-current", "full", "too-cold"}


def rows_of(name, *columns):
    with (DATA / name).open() as file:
        return [[row[column] for column in columns] for row in csv.DictReader(file)]


def three_days():
    """Two spring days at Sandia, and between them one at NREL's wind site that never thaws."""
    spring = rows_of("panels/temperature_sandia_1min.csv", "time", "poa_global", "temp_air")
    frost = rows_of("weather/nwtc_20181014_day_1min.csv", "irradiance_w_m2", "air_temp_c")
    first, last = ([row[1:] for row in spring if day in row[0]] for day in ("03-20", "03-19"))
    rows = [
        (day * DAY_S + minute * 60, max(0.0, float(light)), float(air_c))
        for day, minutes in enumerate([first, frost, last])
        for minute, (light, air_c) in enumerate(minutes)
    ]
    times, lights, air_c = zip(*rows, strict=True)
    return Weather(times, [lights], air_c)


def main():
    if not DATA.is_dir():
        sys.exit("This needs the measured weather in ../shared/data.")
    stops, frozen_ah, frozen_s, protected, switchings = Counter(), 0.0, 0.0, False, []
    resets = [f"power-cut@{time_s}-{time_s + 2}" for time_s in RESETS_S]
    with Bench(RIG, three_days(), *resets) as board:
        battery, was_running, load_on = board.plant.battery, False, False
        while board.now_s < 3 * DAY_S:
            board.run(SAMPLE_S)
            controller = board.controller
            running = controller is not None and controller.running
            if was_running and controller is not None and not running:
                stops[controller.last_stop] += 1
            was_running, protected = running, protected or battery.protected
            if board.plant.air_c < 0:
                frozen_s += SAMPLE_S
                frozen_ah += battery.amps * SAMPLE_S / 3600
            if battery.load_on != load_on:
                load_on = battery.load_on
                switchings.append((board.now_s / 3600, load_on, battery.state_of_charge))
        board.raise_crash()
    print(f"Stops: {dict(stops)}. Unexplained: {sorted(stops.keys() - EXPECTED)}.")
    print(f"Charge taken in {frozen_s / 3600:.1f} h below 0 °C: {frozen_ah:.6f} Ah.")
    print(f"Highest voltage: {battery.highest_v / maximum_v(RIG) - 1:+.2%} from the maximum.")
    print(f"The pack's own protection opened: {protected}. Boots: {board.boots}.")
    for hours, on, charge in switchings:
        print(f"At {hours:.2f} h the load went {'on' if on else 'off'}, at {charge:.1%} charge.")


if __name__ == "__main__":
    main()
