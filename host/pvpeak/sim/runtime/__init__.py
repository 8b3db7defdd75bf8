"""The stand-ins for MicroPython's own modules."""
