"""Stand-ins for MicroPython's `network` and `socket`, and the local network behind them."""
