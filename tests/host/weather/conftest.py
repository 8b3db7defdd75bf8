import pytest

from pvpeak.weather import read_weather


@pytest.fixture
def weather(tmp_path):
    """Read weather from a file with this text in it."""

    def read(content, **options):
        path = tmp_path / "weather.csv"
        path.write_text(content, encoding="utf-8")
        return read_weather(path, **options)

    return read
