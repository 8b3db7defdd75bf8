"""pvpeak doctor"""

from dataclasses import asdict

import typer

from pvpeak.cli.board_options import PortOption
from pvpeak.cli.printing import JsonFlag, print_json
from pvpeak.text import printable


def command(port: PortOption = None, as_json: JsonFlag = False) -> None:
    """Check the port, the firmware, the sensor and the wiring, and say what to fix.

    It sweeps the panel once, and stores nothing. The exit status is 1 if it finds a problem.

    Example: pvpeak doctor --port "sim://?fault=reversed-shunt"
    """
    from pvpeak.device.doctor import examine

    checks = []
    for check in examine(port):
        checks.append(check)
        if not as_json:
            print(f"{check.result:<8} {check.name:<9} {printable(check.message)}", flush=True)
    healthy = all(check.result != "problem" for check in checks)
    if as_json:
        print_json({"healthy": healthy, "checks": [asdict(check) for check in checks]})
    if not healthy:
        raise typer.Exit(1)
