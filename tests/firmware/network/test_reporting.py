"""A simulated board on a real broker."""

import socket
from datetime import datetime
from itertools import pairwise

import pytest

from pvpeak.device.history import read_history
from pvpeak.device.wifi import WifiState, await_connection, forget_wifi, read_wifi
from pvpeak.sim.rig import REFERENCE, RIGS
from pvpeak.sim.runtime.interpreter import compile_file
from pvpeak.sim.runtime.network.streams import StreamSocket
from tests.broker import wifi_file
from tests.firmware.network.home_assistant import discovered, shown


@pytest.fixture
def connected(bench, broker):
    def make(rig=REFERENCE, **changes):
        board = bench(rig, files=wifi_file(broker.port, **changes))
        board.lan.names |= {"broker.lan": "127.0.0.1", "homeassistant.local": "127.0.0.1"}
        return board

    return make


def kinds(messages):
    return [message.topic.rpartition("/")[2] for message in messages]


def test_a_subscriber_gets_discovery_then_readings_then_offline(connected, broker):
    listener = broker.subscriber()
    board = connected(RIGS["charger"].changed(battery={"probe": "ds18b20"}))
    board.run(30)
    first, availability, *readings = listener.heard()
    config = discovered(first)
    assert (availability.topic, availability.payload) == (config["avty_t"], b"online")
    assert config["cmps"]["energy_wh"]["stat_cla"] == "total_increasing"
    assert len(readings) == 3
    values, battery = shown(config, readings[-1]), board.plant.battery
    assert values == {
        "Power": pytest.approx(board.host.status().power_w, rel=0.02),
        "Panel voltage": pytest.approx(board.plant.stage.bus_v, rel=0.05),
        "Panel current": pytest.approx(board.plant.amps, rel=0.05),
        "Energy": 0,
        "State": "bulk",
        "Limit": "none",
        "Battery voltage": pytest.approx(battery.volts, rel=0.01),
        "Battery current": pytest.approx(battery.amps, rel=0.03),
        "Battery temperature": pytest.approx(board.plant.air_c, abs=1),
    }
    board.inject("power-cut")
    board.run(1)
    will = listener.next()
    assert (will.topic, will.payload) == (config["avty_t"], b"offline")
    retained = {message.topic: message.payload for message in broker.subscriber().retained}
    assert retained == {first.topic: first.payload, will.topic: b"offline"}


def test_the_published_energy_never_falls_across_a_power_cut(connected, broker):
    listener, board = broker.subscriber(), connected()
    board.run(20)
    stored_wh = read_history(board.host).energy_j / 3600
    board.run(30)
    board.inject("power-cut@0-1")
    board.run(20)
    messages = listener.heard()
    config = discovered(messages[0])
    totals = [shown(config, each)["Energy"] for each in messages if each.topic == config["stat_t"]]
    assert totals == sorted(totals)
    assert totals[-1] == pytest.approx(stored_wh, abs=1e-6)


def test_a_dead_sensor_is_unknown_and_not_its_last_reading(connected, broker):
    listener, board = broker.subscriber(), connected()
    board.inject("no-sensor@8")
    board.run(20)
    first, *_, last = listener.heard()
    values = shown(discovered(first), last)
    assert (values["Power"], values["Panel voltage"], values["Limit"]) == (None, None, "sensor")


def test_it_announces_again_when_home_assistant_starts_and_obeys_nothing(connected, broker):
    listener, board = broker.subscriber(), connected()
    board.run(10)
    listener.publish("homeassistant/status", "offline")
    listener.publish("homeassistant/status", "stop" * 50)
    listener.heard()
    board.run(20)
    assert kinds(listener.heard()) == ["state", "state"]
    for _ in range(20):
        listener.publish("homeassistant/status", "online")
    listener.heard()
    board.run(40)
    announced = ["config", "availability", "state"]
    # Twenty births can outlast one report, but they cause at most one announcement in each.
    assert kinds(listener.heard()) in (announced + ["state"] * 3, announced * 2 + ["state"] * 2)
    assert board.host.status().state == "tracking"


def test_it_tries_again_ever_more_slowly_and_returns_with_the_broker(
    connected, broker, monkeypatch
):
    board, tries, connect = connected(), [], StreamSocket.connect
    board.run(20)
    monkeypatch.setattr(
        StreamSocket, "connect", lambda *given: tries.append(board.now_s) or connect(*given)
    )
    broker.stop()
    with socket.socket() as closed_port:
        closed_port.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        closed_port.bind(("127.0.0.1", broker.port))
        board.run(40)
    assert [b - a for a, b in pairwise(tries)] == pytest.approx([4, 8, 16], abs=1.1)
    assert read_wifi(board.host).problem == "refused"
    broker.start()
    listener = broker.subscriber()
    board.run(30)
    assert kinds(listener.heard())[:3] == ["config", "availability", "state"]


@pytest.mark.parametrize("name", ["homeassistant.local", "localhost", "127.0.0.1"])
def test_the_broker_is_found_by_multicast_or_needs_no_look_up(connected, name):
    assert await_connection(connected(broker=name).host).state == "online"


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"broker_password": "wrong"}, "broker-password"),
        ({"user": ""}, "broker-password"),
        ({"wifi_password": "wrong"}, "wifi-password"),
        ({"ssid": "Other"}, "no-access-point"),
        ({"broker": "misspelt.lan"}, "name"),
        ({"broker": "1.2.3.4.5"}, "name"),
        ({"ssid": None}, "damaged"),
    ],
)
def test_each_mistake_has_its_name_and_the_board_goes_on_tracking(connected, changes, problem):
    board = connected(**changes)
    board.lan.ssid, board.lan.password = "Shed", "wi-fi secret"
    assert await_connection(board.host).problem == problem
    board.run(2)
    assert board.host.status().power_w > 20


@pytest.mark.parametrize("server", ["", "time.lan"])
def test_the_network_gives_the_days_their_dates(connected, server):
    board, morning = connected(time_server=server), datetime(2040, 1, 2, 9)
    board.lan.started_s = morning.timestamp()
    if server:
        board.lan.names[server], board.lan.time_servers = "192.0.2.1", {"192.0.2.1"}
    board.run(8)
    board.host.link.ask("history save=1")
    start_minute = board.host.link.ask("history day=0")["day"].split(",")[0]
    assert 60 * int(start_minute) == morning.timestamp()


def test_a_damaged_record_is_named_and_can_be_erased(bench):
    board = bench(files={"wifi.dat": wifi_file(1)["wifi.dat"][:-1]})
    assert read_wifi(board.host).problem == "damaged"
    forget_wifi(board.host)
    assert read_wifi(board.host) == WifiState("off")


def test_a_board_with_no_network_set_loads_none_of_it(bench):
    loaded = []
    board = bench(files={}, compiler=lambda path: loaded.append(path) or compile_file(path))
    board.run(3)
    assert read_wifi(board.host).state == "off"
    assert "app.py" in [path.name for path in loaded]
    assert "network" not in [path.parent.name for path in loaded]
