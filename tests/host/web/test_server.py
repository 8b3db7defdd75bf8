"""Whom the page's server answers, and that no browser can hold it up."""

import json
import socket
from contextlib import ExitStack

import pytest

from pvpeak.sim.rig import RIGS


def test_a_port_alone_listens_on_loopback_and_needs_no_token(serve):
    served = serve()
    assert (served.url.hostname, served.url.fragment) == ("127.0.0.1", "")
    assert served.ask("POST", "/api/stop")[0] == 202
    assert served.run(1).state == "stopped"


@pytest.mark.parametrize("host", ["site.example", "localhost.example", "192.0.2.1", "[", ""])
def test_a_foreign_host_is_refused(serve, host):
    served = serve()
    for method, path in [("GET", "/"), ("GET", "/api/now"), ("POST", "/api/stop")]:
        assert served.ask(method, path, Host=host)[0] in (400, 403)
    assert served.run(1).state == "tracking"


@pytest.mark.parametrize("origin", ["http://site.example", "null", "http://127.0.0.1:1"])
def test_a_command_from_another_origin_is_refused(serve, origin):
    served = serve()
    assert served.ask("POST", "/api/stop", Origin=origin)[0] == 403
    assert served.run(1).state == "tracking"


def test_a_link_cannot_give_a_command(serve):
    served = serve()
    assert served.ask("GET", "/api/stop")[0] == 405
    assert served.run(1).state == "tracking"


def test_beyond_loopback_a_command_needs_the_token(serve):
    served = serve(public=True)
    token = served.url.fragment.removeprefix("token=")
    assert served.now()["needs_token"]
    assert token.encode() not in served.ask("GET", "/api/now")[1] + served.ask("GET", "/")[1]
    assert served.ask("GET", "/", Host="site.example")[0] == 403
    for wrong in ("", f"Bearer {token[:-1]}", "Bearer é"):
        assert served.ask("POST", "/api/stop", Authorization=wrong)[0] == 403
    assert served.run(1).state == "tracking"
    assert served.ask("POST", "/api/stop", Authorization=f"Bearer {token}")[0] == 202
    assert served.run(1).state == "stopped"


def test_only_a_stop_may_wait_behind_another_command(serve):
    served = serve()
    answers = [served.ask("POST", f"/api/{name}")[0] for name in ("sweep", "calibrate", "stop")]
    assert answers == [202, 409, 202]
    assert served.run(1).state == "stopped"


def test_a_command_that_fails_says_why_and_the_run_goes_on(serve):
    served = serve()
    served.board.inject("dark")
    served.run(1)
    served.ask("POST", "/api/sweep")
    served.run(1)
    assert served.now()["failed"]
    assert "dark" in served.now()["message"]


def test_browsers_that_never_read_hold_up_neither_the_run_nor_another(serve):
    served = serve()
    with ExitStack() as stack:
        for request in [b"GET /plotly.js HTTP/1.1\r\nHost: localhost\r\n\r\n" * 4, b"GET / HT"] * 4:
            stalled = stack.enter_context(socket.create_connection(("127.0.0.1", served.url.port)))
            stalled.sendall(request)
        assert served.run(5).time_s >= 5
        assert served.now()["state"].startswith("Tracking")


def test_today_is_up_to_date_between_the_boards_saves(serve, monkeypatch):
    monkeypatch.setattr("pvpeak.web.feed._HISTORY_PERIOD_S", 0)
    served = serve(RIGS["charger"])
    served.run(30)
    headings, cells = json.loads(served.ask("GET", "/api/past")[1])["days"]
    today, plant = dict(zip(headings, cells, strict=True)), served.board.plant
    milliwatt_hours = served.board.energy_j()[0] / 3.6
    assert float(today["Energy"].removesuffix(" mWh")) == pytest.approx(milliwatt_hours, rel=0.02)
    assert float(today["Peak"].removesuffix(" W")) == pytest.approx(plant.panel.peak_w, rel=0.02)
    highest_v = float(today["Battery"].removesuffix(" V").partition("–")[2])
    assert highest_v == pytest.approx(1.005 * plant.battery.volts, abs=0.05)  # the sensor's gain


def test_the_point_lies_on_the_models_curve(serve):
    served = serve()
    served.run(5)
    now = served.now()
    watts = [v * i for v, i in zip(now["curve"]["voltage"], now["curve"]["current"], strict=True)]
    assert max(watts) == pytest.approx(served.board.plant.panel.peak_w, rel=0.02)
    assert now["point"]["voltage"][0] * now["point"]["current"][0] > 0.97 * max(watts)


@pytest.mark.parametrize("options", ["--listen=0", "--web --listen=70000", "--web --listen=a:b"])
def test_a_bad_address_is_refused(cli, options):
    result = cli("track", "--port", "sim://?speed=0", *options.split())
    assert result.status == 2
    assert "--listen" in result.err


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = cli("track", "--port", "sim://?speed=0", "--web", "--listen", port)
    assert result.status == 1
    assert f"port {port}" in result.err
