"""Light and air temperature against time: built in (`skies`), or from a table (`reader`).

The reader names the columns of known `formats`, chooses among the `columns`, finds each row's time
(`times`, `calendar`) and their `order`, cuts out the `period` that is wanted, and checks and
repairs its `values`. The result is a `Weather`.
"""

from pvpeak.weather.reader import read_weather
from pvpeak.weather.weather import Weather

__all__ = ["Weather", "read_weather"]
