"""Desktop MicroPython, as conda-forge builds it. To install it: python -m tests.interpreters"""

import asyncio
import sys
from pathlib import Path

VERSIONS = ("1.28", "1.29")  # the oldest that pvpeak supports, and the newest


def prefix(version):
    return Path(sys.prefix, "micropython", version)


def executable(version):
    return prefix(version) / "bin" / "micropython"


async def install(version):
    import rattler

    try:
        packages = await rattler.solve(
            ["conda-forge"],
            [f"micropython {version}.*"],
            virtual_packages=rattler.VirtualPackage.detect(),
        )
    except rattler.exceptions.SolverError:
        print(f"conda-forge has no MicroPython {version} for this platform. Its tests will skip.")
        return
    await rattler.install(packages, prefix(version), show_progress=False)


if __name__ == "__main__":
    for wanted in VERSIONS:
        if not executable(wanted).exists():
            asyncio.run(install(wanted))
