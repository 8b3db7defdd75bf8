"""What a board's profile leaves unguarded."""

from collections.abc import Iterator

from pvpeak.device.client import Board
from pvpeak.errors import Notice


def unguarded(board: Board) -> Iterator[Notice]:
    if "max_mv" not in board.settings():
        if board.hello().stage != "load":
            yield Notice(
                "The profile has no [battery], so nothing limits the output's voltage or current. "
                "Add one before you connect a battery.",
                "no-battery",
            )
        return
    details = board.ask_if_known("details")
    if "btemp" not in details:
        yield Notice(
            "The profile has no [probe], so the battery's temperature is not guarded. Lithium is "
            "charged even below 0 °C, which ruins it. A hot battery is charged too, and lead-acid "
            "voltages do not follow the temperature.",
            "no-probe",
        )
    if "load" not in details:
        yield Notice(
            "The profile has no [load], so nothing stops a load from running the battery flat.",
            "no-load-output",
        )
