import subprocess
import sys

import pytest


@pytest.fixture
def start():
    """Run `pvpeak ...` until the test ends. Return the process, and the address that it prints."""
    processes = []

    def run(*arguments):
        command = [sys.executable, "-m", "pvpeak", *map(str, arguments)]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        processes.append(process)
        return process, process.stdout.readline().decode().split()[-1]

    yield run
    for process in processes:
        process.kill()
        process.communicate()
