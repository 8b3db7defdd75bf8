"""Reporting to Home Assistant over Wi-Fi and MQTT. Only a board with a network set imports this.

No call in here waits for the network. Every socket is non-blocking, and the few calls in which the
radio's driver itself waits are made with the output off.
"""


class Failure(Exception):
    """An attempt has failed. The argument is the problem's name, which `pvpeak wifi` explains."""
