"""What the plant asks of a panel."""


class Panel:
    """By itself, a panel that is unplugged."""

    peak_w = peak_v = 0.0  # the global peak of the settled curve
    slow = False  # its curve depends on the voltages that it has seen, so it needs `relax`

    def expose(self, lights: list[float], temps_c: list[float]) -> None:
        """Set the W/m² and °C of the whole panel, or of each substring."""

    def current(self, volts: float, ohms: float) -> float:
        """Return the current driven into a source of `volts` behind a resistance above 0."""
        return 0.0

    def open_v(self) -> float:
        return 0.0

    def relax(self, seconds: float, panel_v: float) -> None:
        """Let this long go by at this voltage."""


class Unplugged(Panel):
    pass
