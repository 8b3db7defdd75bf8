"""No number in the control step outgrows a board's: 32 bits in viper, and 31 outside it."""

import __future__

import ast
import math
import random
from functools import cache
from types import SimpleNamespace

import pytest

from pvpeak.device.fixed_model import RANGES, FixedModel
from pvpeak.device.trackers import tracker_names
from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.plant import sensors
from pvpeak.sim.rig import RIGS
from pvpeak.sim.runtime import interpreter, library
from pvpeak.weather.skies import clouds, shade
from tests.bench import calibrated, firmware_module
from tests.firmware.trackers.intervals import SMALL_INT, WORD, Prover, RangeError, within

# All that any chip's driver reports.
MV = (0, 65535)
COUNTS = (-32768, 32767)


@pytest.fixture(scope="module")
def prover():
    modules = [firmware_module(name) for name in ("mppt.fixed", "mppt.diode")]
    source = "\n".join(
        (FIRMWARE_DIR / f"mppt/{n}.py").read_text("utf-8") for n in ("fixed", "diode")
    )
    fields = firmware_module("mppt.model").FIELDS
    slots = {
        name.upper(): fields[name] for name in ("unit", "knee", "ratio", "series", "leak", "gap")
    }
    slots |= {"KNEE_2": fields["knee2"], "REFERENCE": (16, 1 << 24), "DEPTH": (0, 131072)}
    slots |= {"SENSITIVITY": (0, 1 << 22), "Z_PER_OFFSET": (8, 127)}
    return Prover(source, vars(modules[0]) | vars(modules[1]), slots)


def test_no_viper_function_can_overflow_on_any_reading_or_model(prover):
    thermometer = firmware_module("mppt.trackers.direct.thermometer")
    temp_offset = (thermometer.COLDEST_Q14, thermometer.HOTTEST_Q14)
    light = prover.call("infer_light", MV, COUNTS, temp_offset)
    results = {
        "infer_light": light,
        "solve_peak": prover.call("solve_peak", light, temp_offset),
        "exp": prover.call("exp", SMALL_INT),
        "log": prover.call("log", SMALL_INT),
        "power": prover.call("power", MV, COUNTS),
        "fraction": prover.call("fraction", SMALL_INT, SMALL_INT),
        "portion": prover.call("portion", (-(2**29), 2**29), (0, 4096)),
        "clamp": prover.call("clamp", SMALL_INT, SMALL_INT, SMALL_INT),
        "scale": prover.call("scale", (0, 32768), SMALL_INT, SMALL_INT),
    }
    assert all(within(result, SMALL_INT) for result in results.values())
    vipers = sum(
        p.read_text("utf-8").count("@micropython.viper") for p in FIRMWARE_DIR.rglob("*.py")
    )
    assert set(results) == set(prover.vipers)
    assert len(results) + 1 == vipers  # test_meter.py proves the meter's


def test_the_proof_fails_where_there_is_an_overflow(prover):
    with pytest.raises(RangeError, match="mv \\* counts"):
        prover.call("power", (0, 70000), COUNTS)


def test_the_host_and_the_board_agree_on_the_ranges():
    assert firmware_module("mppt.model").FIELDS == RANGES


class _CheckEveryResult(ast.NodeTransformer):
    bounds = SMALL_INT

    def visit_FunctionDef(self, node):
        viper = any("viper" in ast.unparse(decorator) for decorator in node.decorator_list)
        self.bounds = WORD if viper else SMALL_INT
        node.body = [self.visit(statement) for statement in node.body]
        self.bounds = SMALL_INT
        return node

    def visit_AnnAssign(self, node):
        node.value = node.value and self.visit(node.value)
        return node

    def visit_AugAssign(self, node):
        old = ast.parse(ast.unparse(node.target), mode="eval").body
        return self.visit(ast.Assign([node.target], ast.BinOp(old, node.op, node.value), lineno=0))

    def visit_BinOp(self, node):
        text = ast.unparse(node)
        hook = ast.parse("__import__('micropython').check", mode="eval").body
        return ast.Call(
            hook, [self.generic_visit(node), *map(ast.Constant, (self.bounds, text))], []
        )


@cache
def checking_compiler(path):
    tree = _CheckEveryResult().visit(ast.parse(path.read_text("utf-8")))
    return compile(ast.unparse(tree), str(path), "exec", __future__.annotations.compiler_flag)


@pytest.fixture
def checked_bench(monkeypatch, bench):
    """Make a board that crashes if its control step computes a float or too large an integer."""
    stepping = []

    def check(value, bounds, text):
        if stepping and not (isinstance(value, int) and bounds[0] <= value <= bounds[1]):
            raise OverflowError(f"{text} = {value}")
        return value

    def make(*arguments, **options):
        board = bench(*arguments, compiler=checking_compiler, **options)
        board.run(0.11)
        board.controller.step = checked(board.controller.step)
        board.controller.between_steps = checked(board.controller.between_steps)
        return board

    def checked(work):
        def do_checked():
            stepping.append(True)
            work()
            stepping.clear()

        return do_checked

    monkeypatch.setattr(library.MODULES["micropython"], "check", check, raising=False)
    return make


@pytest.mark.parametrize("rig", RIGS)
def test_no_step_leaves_the_small_integers_on_any_rig(checked_bench, rig):
    weather = shade(3).first(10) if rig == "shading" else clouds(0)
    board = checked_bench(RIGS[rig], weather, "cloud@15-20", "dark@25-30")
    board.host.sweep()
    board.run_until(40)
    assert board.controller.running


def _extreme(draw, low, high):
    return draw.choice(
        [low, high, draw.randint(low, high), round(low + (high - low) ** draw.random())]
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_step_leaves_the_small_integers_on_wild_readings(checked_bench, seed):
    draw = random.Random(seed)
    kind = ("buck", "boost", "load", "sync-buck")[seed % 4]
    battery = {"chemistry": "agm", "capacity_ah": 7.0} if kind == "sync-buck" else {}
    rig = RIGS["reference"].changed(
        sensor={"chip": "ina226"}, stage={"kind": kind}, battery=battery
    )
    board = checked_bench(rig, files=calibrated(RIGS["shading"]))
    registers = {}
    for address, monitor in board.plant.sensors.items():
        registers[address] = words = {sensors.MASK: 8, sensors.SHUNT: 0, sensors.BUS: 10000}
        monitor.read = words.__getitem__
    panel, steps_run = registers[0x40], 0
    for tracker in ("direct", "direct", *tracker_names()):
        fields = {name: _extreme(draw, *span) for name, span in RANGES.items()}
        board.host.push(FixedModel(**fields | {"ua": _extreme(draw, 400, 10**8)}))
        tuning = {"step": _extreme(draw, 0, 9500), "period": draw.choice([0, 1, 3, 12000])}
        board.host.change({"tracker": tracker, **tuning})
        board.controller.limits._max_mv = board.controller.limits._max_counts = 1 << 16
        for _ in range(12):
            level = (_extreme(draw, 0, 32767), _extreme(draw, 0, 32766))
            spread = draw.choice([0, 3, 300, 40000])
            for _ in board.each_step(draw.choice([0.05, 0.3, 2])):
                for register, mean in zip((sensors.BUS, sensors.SHUNT), level, strict=True):
                    panel[register] = min(32766, max(0, mean + draw.randint(-spread, spread)))
                assert not board.crashes, board.crashes[-1]
                steps_run += board.controller.running
        panel[sensors.SHUNT] = draw.choice([0x8000, 0x7FFF])
        board.run(0.1)
    assert steps_run > 200


@pytest.mark.parametrize("seed", range(24))
def test_no_tracker_leaves_the_small_integers_on_a_wild_panel(monkeypatch, seed):
    """The panel answers as the model says, so that the direct tracker reaches all its states."""

    def check(value, bounds, text):
        assert not isinstance(value, float), text
        assert not isinstance(value, int) or bounds[0] <= value <= bounds[1], f"{text} = {value}"
        return value

    monkeypatch.setattr(library.MODULES["micropython"], "check", check, raising=False)
    load, draw = interpreter.Interpreter({}, {}, checking_compiler).load, random.Random(seed)
    open_mv, most_counts = _extreme(draw, 400, 65535), _extreme(draw, 500, 32767)
    fields = firmware_module("mppt.trackers.direct.first_model").through_peak(
        open_mv, open_mv * draw.uniform(0.6, 0.9), 1000
    )
    model = load("mppt.model").Model(fields | {"lag": draw.choice([0, 0, 1])}, most_counts // 2)
    name = (*tracker_names(), *["direct"] * 7)[seed % (len(tracker_names()) + 7)]
    tuning = {"step": _extreme(draw, 0, 9500), "period": draw.choice([0, 1, 3, 12000])}
    stage = SimpleNamespace(on=True, lowest_mv=lambda: 0)
    tracker = load("mppt.trackers").build_tracker({"tracker": name, **tuning}, model, stage, 3)
    tracker.start(open_mv)
    wanted_mv = 0
    for step in range(1600):
        if step % 200 == 0:
            light = draw.choice([0.5, 1, draw.random() ** 4])
            noise = draw.choice([0, 10, 40000]) if step else 0
        mv = open_mv if wanted_mv < 0 else min(open_mv, wanted_mv)
        counts = most_counts * light * (1 - math.exp((mv - open_mv) * 8 / fields["unit"]))
        wanted_mv = tracker.step(mv, max(-32768, min(32767, int(draw.gauss(counts, noise)))))
        tracker.between_steps()
        tracker.conditions()
        assert wanted_mv >= -1
