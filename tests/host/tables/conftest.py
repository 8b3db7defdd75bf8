import pytest

from pvpeak.tables import read_table


@pytest.fixture
def columns(tmp_path):
    """Read a file with this text in it, and return its columns of numbers by name."""

    def read(content):
        path = tmp_path / "table.txt"
        path.write_text(content, encoding="utf-8")
        return [(c.name, c.values.tolist()) for c in read_table(path).columns if c.count]

    return read
