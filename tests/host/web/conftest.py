import json
import subprocess
import sys
import threading
from contextlib import ExitStack
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from pvpeak.device.monitoring.session import Session
from pvpeak.sim.rig import REFERENCE
from pvpeak.web.access import Access, Address
from pvpeak.web.page import open_page


class Served:
    def __init__(self, board, session, url, follow):
        self.board, self.session, self.url, self._follow = board, session, urlsplit(url), follow

    def ask(self, method, path, **headers):
        connection = HTTPConnection("127.0.0.1", self.url.port, timeout=30)
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        body = response.read()
        connection.close()
        return response.status, body

    def now(self):
        return json.loads(self.ask("GET", "/api/now")[1])

    def run(self, seconds):
        self.session.run(seconds, [self._follow], unattended=True)
        return self.session.record.last


def access_as_on_every_address(_, bound):
    """The rules of --listen 0.0.0.0, for a server that a test keeps on loopback."""
    return Access("0.0.0.0", Address("0.0.0.0", bound.port))


@pytest.fixture
def serve(bench, monkeypatch):
    """Serve the page in this process. Its board runs only during `run`."""
    with ExitStack() as stack:

        def make(rig=REFERENCE, public=False):
            if public:
                monkeypatch.setattr("pvpeak.web.server.Access", access_as_on_every_address)
            board = bench(rig)
            board.run(3)
            session = Session(board.host, None, print)
            page = stack.enter_context(open_page(session, Address.parse("0")))
            return Served(board, session, *page)

        yield make


@pytest.fixture
def start():
    """Run `pvpeak ...` until the test ends. Return the process, and the address that it prints."""
    with ExitStack() as stack:

        def run(*arguments):
            command = [sys.executable, "-m", "pvpeak", *map(str, arguments)]
            process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            address = process.stdout.readline().decode().split()[-1]
            threading.Thread(target=process.stdout.read, daemon=True).start()  # or the pipe fills
            return process, address

        yield run
