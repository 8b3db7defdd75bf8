"""The commands and files that the docs show work as shown."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from pvpeak.cli import running, setup
from pvpeak.cli.app import build_app
from pvpeak.device.lines import decode, encode
from pvpeak.device.status import REASONS
from pvpeak.sim.faults import FAULTS
from pvpeak.sim.rig import REFERENCE, RIGS, load_rig
from pvpeak.weather.skies import SKIES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "boards/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
NEED_A_BOARD = {*setup.COMMANDS, *running.COMMANDS} - {"plot", "flash"}
EACH_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("pvpeak ")]


@pytest.fixture
def served_port():
    options = ["--rig=charger", "--weather=steady", "--speed=30", "--tcp=0"]
    command = [sys.executable, "-m", "pvpeak", "serve", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield server.stdout.readline().decode().strip()
        server.kill()


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_every_command_shown_runs(page, cli, tmp_path, monkeypatch, request):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for name, *words in commands(page):
        words = ["sim://?speed=0" if word == "sim://" else word for word in words]
        if name == "flash" and "--check" not in words:
            # That needs MicroPython's own prompt, and hil/ covers it. Here it need only parse.
            typer.main.get_command(build_app()).commands[name].make_context(name, words)
            continue
        if name in NEED_A_BOARD and "--port" not in words:
            words += ["--port", request.getfixturevalue("served_port")]
        if name in ("track", "serve") and "--duration" not in words:
            words += ["--duration", "1"]
        words = [
            path for word in words for path in sorted(Path().glob(word) if "*" in word else [word])
        ]
        result = cli(name, *words)
        assert result.status == 0, f"pvpeak {name} {words}: {result.err}"


@EACH_PAGE
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=str)
def test_the_python_shown_runs(page, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks(page, "python")), {})


def test_the_rig_shown_is_the_reference_rig(tmp_path):
    (tmp_path / "rig.toml").write_text(blocks(ROOT / "docs/rigs.md", "toml")[0], "utf-8")
    assert load_rig(str(tmp_path / "rig.toml")) == REFERENCE


def test_the_protocols_example_has_the_right_checksums():
    command, reply = blocks(ROOT / "docs/protocol.md", "text")[0].encode().splitlines()
    assert encode(12, "status").strip() == command
    assert decode(reply).ok


@pytest.mark.parametrize(
    ("page", "names"),
    [("simulator", [*FAULTS, *RIGS, *SKIES]), ("safety", set(REASONS) - {"starting"})],
)
def test_every_name_is_documented(page, names):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []
