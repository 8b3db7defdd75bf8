"""pvpeak status"""

from pvpeak.cli.board_options import PortOption, open_connection, show
from pvpeak.cli.printing import JsonFlag


def command(port: PortOption = None, as_json: JsonFlag = False) -> None:
    """Show one reading: the state, the panel, the battery, and why the output is off if it is.

    Example: pvpeak status --port sim://
    """
    with open_connection(port) as board:
        status = board.status()
    show(status, as_json)
