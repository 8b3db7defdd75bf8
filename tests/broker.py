"""A real Mosquitto on loopback, with a password, and a subscriber that shares no code with ours."""

import getpass
import json
import os
import queue
import shutil
import socket
import subprocess
import time
from binascii import crc32

import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

USER, PASSWORD = "shed öwner", 'a "quoted" p*ss=wörd ☀ 🔋 \\'
_PATIENCE_S = 20


class Broker:
    def __init__(self, folder):
        search = f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin{os.pathsep}/usr/local/sbin"
        self._program = shutil.which("mosquitto", path=search)
        if self._program is None or shutil.which("mosquitto_passwd") is None:
            pytest.skip("needs Mosquitto: apt install mosquitto, or brew install mosquitto")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        passwords, self._settings = folder / "passwords", folder / "mosquitto.conf"
        subprocess.run(["mosquitto_passwd", "-b", "-c", passwords, USER, PASSWORD], check=True)
        self._settings.write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous false\npassword_file {passwords}\n"
            f"user {getpass.getuser()}\nset_tcp_nodelay true\nlog_dest none\n"
        )
        self._subscribers = []
        self.start()

    def start(self):
        self._process = subprocess.Popen([self._program, "-c", self._settings])
        give_up = time.monotonic() + _PATIENCE_S
        while self._process.poll() is None and time.monotonic() < give_up:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.01)
        self.stop()
        pytest.fail("Mosquitto did not start")

    def stop(self):
        while self._subscribers:
            self._subscribers.pop().close()
        self._process.kill()
        self._process.wait()

    def subscriber(self):
        self._subscribers.append(Subscriber(self.port))
        return self._subscribers[-1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Subscriber:
    """Hears every topic, as Home Assistant would."""

    def __init__(self, port):
        self._messages = queue.Queue()
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set(USER, PASSWORD)
        client.on_message = lambda _client, _data, message: self._messages.put(message)
        client.connect("127.0.0.1", port)
        client.subscribe("#")
        client.loop_start()
        self.retained = self.heard()  # this also waits for the subscription

    def publish(self, topic, payload, retain=False):
        self._client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(_PATIENCE_S)

    def next(self):
        return self._messages.get(timeout=_PATIENCE_S)

    def heard(self):
        """Return all that the broker had taken in before this call, and was not returned before."""
        self._client.publish("test/marker", b"")
        messages = []
        while (message := self.next()).topic != "test/marker":
            messages.append(message)
        return messages

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()


def wifi_file(port, **changes):
    """Return a board's flash with this broker's settings, in the format that the docs give."""
    settings = {"ssid": "Shed", "wifi_password": "wi-fi secret", "broker": "broker.lan"}
    settings |= {"port": port, "user": USER, "broker_password": PASSWORD, "time_server": ""}
    body = json.dumps(settings | changes, ensure_ascii=False).encode()
    return {"wifi.dat": b"pvpeak-wifi 1 %08x\n%s" % (crc32(body), body)}
