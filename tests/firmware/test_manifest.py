"""firmware/package.json lists every file. To rewrite it: python -m tests.firmware.test_manifest"""

import json

from pvpeak.device.flashing.bundle import manifest
from pvpeak.resources import FIRMWARE_DIR
from pvpeak.version import __version__

MANIFEST = FIRMWARE_DIR / "package.json"


def expected_text():
    modules = sorted(p.relative_to(FIRMWARE_DIR).as_posix() for p in FIRMWARE_DIR.glob("*/**/*.py"))
    scripts = sorted(path.name for path in FIRMWARE_DIR.glob("*.py"))
    # mip installs into lib/, and MicroPython looks for boot.py and main.py one level up.
    urls = [[name, name] for name in modules] + [[f"../{name}", name] for name in scripts]
    rows = ",\n".join(f"    {json.dumps(pair)}" for pair in urls)
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n{rows}\n  ]\n}}\n'


def test_the_manifest_lists_every_firmware_file_and_this_version():
    assert MANIFEST.read_text() == expected_text(), __doc__


def test_the_scripts_go_to_the_root_and_the_package_to_lib():
    paths = manifest()
    assert paths["main.py"] == FIRMWARE_DIR / "main.py"
    assert paths["lib/mppt/__init__.py"] == FIRMWARE_DIR / "mppt" / "__init__.py"


if __name__ == "__main__":
    MANIFEST.write_text(expected_text())
