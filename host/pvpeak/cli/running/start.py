"""pvpeak start"""

from pvpeak.cli.board_options import PortOption, open_connection, show
from pvpeak.cli.printing import JsonFlag


def command(port: PortOption = None, as_json: JsonFlag = False) -> None:
    """Undo pvpeak stop. The output comes on as soon as that is safe.

    Example: pvpeak start --port sim://
    """
    with open_connection(port) as board:
        status = board.start()
    show(status, as_json)
