import re
import runpy
from xml.etree import ElementTree

import pytest

from pvpeak.device.profiles.chips import CHIPS
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.resources import BOARDS_DIR

GUIDE = (BOARDS_DIR / "README.md").read_text(encoding="utf-8")
SECTIONS = {
    "starter-load.svg": "Starter load",
    "buck-charger.svg": "Buck charger",
    "accessories.svg": "Probes and load output",
}


def labels(svg):
    return sorted(text.strip() for text in ElementTree.fromstring(svg).itertext() if text.strip())


@pytest.mark.parametrize("chip", CHIPS.values(), ids=list(CHIPS))
def test_the_guide_gives_the_pins_of_each_profile(chip):
    row = re.search(rf"^\| `{chip.board}` \|(.*)\|$", GUIDE, re.MULTILINE)
    *wired, enable, probe, load = map(int, row[1].split("|"))
    profile = load_profile(chip.board)
    assert wired == [profile.i2c.sda, profile.i2c.scl, profile.stage.pwm_pin]
    assert len({enable, probe, load} & (set(chip.free_pins) - set(wired))) == 3
    assert probe in chip.analogue


@pytest.mark.parametrize("name", SECTIONS)
def test_a_schematic_has_been_redrawn_since_its_source_changed(name):
    render = runpy.run_path(str(BOARDS_DIR / "draw_schematics.py"))["render"]
    assert labels((BOARDS_DIR / name).read_bytes()) == labels(render(name))


@pytest.mark.parametrize("name", SECTIONS)
def test_the_parts_list_has_the_parts_of_the_schematic(name):
    designator = r"\b[CDFLQRU]\d\d?\b"
    section = GUIDE.split(f"## {SECTIONS[name]}\n")[1].split("\n#")[0]
    first_column = " ".join(re.findall(r"^\|([^|]*)\|", section, re.MULTILINE))
    drawn = " ".join(labels((BOARDS_DIR / name).read_bytes()))
    assert sorted(re.findall(designator, first_column)) == sorted(re.findall(designator, drawn))
