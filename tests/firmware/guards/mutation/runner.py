"""A pytest plug-in that runs the collected tests against each mutant, in a fork of this process.

Starting pytest takes far longer than these tests do, so it is started once. The mutant reaches
the firmware through the simulator's interpreter; no file on disk is changed.
"""

import os
import resource
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.runtime.interpreter import compile_file

_MOST_CPU_S = 5  # a mutant that loops for ever counts as noticed
_MOST_BYTES = 2 << 30


class Runner:
    def __init__(self, path, mutants):
        self.path, self.mutants = path, mutants
        self.survivors = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        compile_file.cache_clear()
        for path in FIRMWARE_DIR.rglob("*.py"):
            if path != self.path:
                compile_file(path)
        tests = list(session.items)
        original = self.path.read_text("utf-8")
        if tests and not session.testsfailed and self._first_failure(tests, original) is None:
            self.survivors = [mutant for mutant in self.mutants if self._survives(tests, mutant)]
        return True

    def _survives(self, tests, mutant):
        killer = self._first_failure(tests, mutant.source)
        if killer in tests:
            # The next mutant is on the same line or close by, so this test will likely kill it too.
            tests.insert(0, tests.pop(tests.index(killer)))
        return killer is None

    def _first_failure(self, tests, source):
        """Return the first test that fails, "timeout", or None."""
        reading, writing = os.pipe()
        if os.fork() == 0:
            try:
                os.write(writing, str(self._run_in_child(tests, source)).encode())
            finally:
                os._exit(0)
        os.close(writing)
        with os.fdopen(reading) as pipe:
            answer = pipe.read()
        os.wait()
        if answer == "None":
            return None
        return tests[int(answer)] if answer else "timeout"

    def _run_in_child(self, tests, source):
        resource.setrlimit(resource.RLIMIT_CPU, (_MOST_CPU_S, _MOST_CPU_S))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
        read_bytes = Path.read_bytes
        Path.read_bytes = lambda path: source.encode() if path == self.path else read_bytes(path)
        for index, test in enumerate(tests):
            test.repr_failure = test._repr_failure_py = lambda *_, **__: ""  # the slowest part
            following = tests[index + 1] if index + 1 < len(tests) else None
            if any(report.failed for report in runtestprotocol(test, False, following)):
                return index
        return None
