import os
import subprocess
import sys

import pytest

from pvpeak.errors import PvpeakError
from pvpeak.fitting.from_files import workers


@pytest.mark.parametrize("start_method", sorted({workers._START_METHOD, "spawn"}))
def test_answers_come_back_in_order(monkeypatch, start_method):
    monkeypatch.setattr(workers, "_START_METHOD", start_method)
    assert list(workers.map_on_cores(abs, range(0, -50, -1), cores=2)) == list(range(50))


@pytest.mark.skipif(not workers.FORKS, reason="kills by signal")
def test_workers_end_when_their_parent_is_killed():
    script = (
        "import os, time; from pvpeak.fitting.from_files.workers import map_on_cores; "
        "list(map_on_cores(time.sleep, [30, 30], 2, lambda: os.kill(os.getpid(), 9)))"
    )
    # The output closes only when the workers, which share it, have gone too.
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=20)
    assert run.returncode == -9


def test_a_worker_that_dies_is_an_error_and_no_hang():
    with pytest.raises(PvpeakError, match="--cores 1"):
        list(workers.map_on_cores(os._exit, [1, 1], cores=2))
