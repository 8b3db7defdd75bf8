import os

import pytest

from pvpeak.errors import PvpeakError
from pvpeak.fitting.from_files import workers


@pytest.mark.parametrize("start_method", sorted({workers._START_METHOD, "spawn"}))
def test_answers_come_back_in_order(monkeypatch, start_method):
    monkeypatch.setattr(workers, "_START_METHOD", start_method)
    assert list(workers.map_on_cores(abs, range(0, -50, -1), cores=2)) == list(range(50))


def test_a_worker_that_dies_is_an_error_and_no_hang():
    with pytest.raises(PvpeakError, match="--cores 1"):
        list(workers.map_on_cores(os._exit, [1, 1], cores=2))
