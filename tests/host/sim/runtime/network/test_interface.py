"""The stand-ins block where the real ports do, and reach nothing that they were not given."""

import errno
import socket
from math import inf

import pytest

from pvpeak.errors import InputError
from pvpeak.sim.runtime.clock import Clock
from pvpeak.sim.runtime.network.interface import NetworkInterface
from pvpeak.sim.runtime.network.lan import Lan

WATCHDOG_S = 4
ELSEWHERE = "192.0.2.7"


class Board:
    def __init__(self):
        self.clock = Clock(lambda: None)
        self.clock.pause_us = inf
        self.lan = Lan(self.clock)
        modules = NetworkInterface(self.lan).modules()
        self.socket, wlan = modules["socket"], modules["network"].WLAN(0)
        wlan.active(True)
        wlan.connect("Shed", "")
        self.clock.wait(5e6)

    def seconds_to_fail(self, call, *arguments):
        before_us = self.clock.now_us
        with pytest.raises(OSError) as failed:  # noqa: PT011
            call(*arguments)
        return (self.clock.now_us - before_us) / 1e6, failed.value.errno


@pytest.fixture
def cut_off(monkeypatch):
    """A board on a computer where any real socket or look-up fails the test."""
    for name in ("socket", "getaddrinfo", "gethostbyname"):
        monkeypatch.setattr(socket, name, lambda *_: pytest.fail("it used the real network"))
    return Board()


def test_an_address_beyond_loopback_is_a_dead_host(cut_off):
    blocking, other = cut_off.socket.socket(), cut_off.socket.socket()
    assert cut_off.seconds_to_fail(blocking.connect, (ELSEWHERE, 1883))[0] > WATCHDOG_S
    other.setblocking(False)
    assert cut_off.seconds_to_fail(other.connect, (ELSEWHERE, 1883)) == (0.001, errno.EINPROGRESS)
    assert other.write(b"hello") is None


def test_names_and_datagrams_stay_inside_the_simulator(cut_off):
    assert cut_off.seconds_to_fail(cut_off.socket.getaddrinfo, "broker.example", 1883)[0] < 1
    cut_off.lan.set_fault("no-dns", True)
    assert cut_off.seconds_to_fail(cut_off.socket.getaddrinfo, "localhost", 1883)[0] > WATCHDOG_S
    assert cut_off.socket.socket(2, 2).sendto(bytes(48), (ELSEWHERE, 123)) == 48


def test_only_the_one_allowed_host_is_reached(cut_off, monkeypatch):
    def resolve(name):
        if name != "Broker.example":
            raise socket.gaierror
        return ELSEWHERE

    monkeypatch.setattr(socket, "gethostbyname", resolve)
    cut_off.lan.allow("Broker.example")
    assert cut_off.socket.getaddrinfo("broker.example", 1)[0][-1] == (ELSEWHERE, 1)
    assert (cut_off.lan.reaches(ELSEWHERE), cut_off.lan.reaches("192.0.2.8")) == (True, False)
    with pytest.raises(InputError):
        cut_off.lan.allow("misspelt.example")


def test_a_client_that_keeps_writing_to_a_dead_broker_is_held_up_even_if_non_blocking():
    board = Board()
    with socket.create_server(("127.0.0.1", 0)) as server:
        stream = board.socket.socket()
        stream.connect(server.getsockname())
        stream.setblocking(False)
        board.lan.set_fault("dead-broker", True)
        seconds, _ = board.seconds_to_fail(lambda: [stream.write(bytes(100)) for _ in range(40)])
        stream.close()
    assert seconds > WATCHDOG_S
