"""Fixtures for every test: the outside data, the command line, and seeded property tests."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from pvpeak.cli.app import main
from tests import interpreters
from tests.bench import Bench

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("other people's measurements are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session", params=interpreters.VERSIONS)
def micropython(request):
    """The real interpreter's path, once for each version."""
    path = interpreters.executable(request.param)
    if not path.exists():
        pytest.skip(f"MicroPython {request.param} is missing: python -m tests.interpreters")
    return path


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run `pvpeak ...` in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def bench():
    """Make simulated boards, as `Bench` does. None of them may crash unless a test expects it."""
    boards = []

    def make(*arguments, **options):
        boards.append(Bench(*arguments, **options))
        return boards[-1]

    yield make
    for board in boards:
        board.close()
        assert not board.crashes, board.crashes[-1]
        assert not board.plant.shorted_s
