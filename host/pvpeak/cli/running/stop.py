"""pvpeak stop"""

from pvpeak.cli.board_options import PortOption, note_if_forgotten, open_connection, show
from pvpeak.cli.printing import JsonFlag


def command(port: PortOption = None, as_json: JsonFlag = False) -> None:
    """Turn the output off until pvpeak start, through resets and power cuts too.

    Example: pvpeak stop --port sim://
    """
    with open_connection(port) as board:
        status = board.stop()
    show(status, as_json)
    note_if_forgotten(port)
