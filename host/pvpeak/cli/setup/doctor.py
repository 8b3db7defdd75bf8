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
    from pvpeak.device.doctor.examination import Check, examine

    checks, warnings = [], []
    for found in examine(port):
        if isinstance(found, Check):
            checks.append(found)
            if not as_json:
                print(f"{found.result:<8} {found.name:<9} {printable(found.message)}", flush=True)
        else:
            warnings.append(found)
            if not as_json:
                print(f"{'warning':<18} {printable(found)}")
    healthy = all(check.result != "problem" for check in checks)
    if as_json:
        results = [asdict(check) for check in checks]
        print_json({"healthy": healthy, "checks": results, "warnings": warnings})
    if not healthy:
        raise typer.Exit(1)
