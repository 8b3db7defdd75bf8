"""The first promise: a program written against a release works with every later one."""

import inspect

import typer

import pvpeak
from pvpeak.cli.app import build_app


def keys(value, prefix=""):
    """Return the paths in a JSON value, spelt as in surface.json."""
    if isinstance(value, dict):
        return set().union(*(keys(item, f"{prefix}.{name}") for name, item in value.items()))
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return set().union(*(keys(item, f"{prefix}[]") for item in value))
    return {prefix.removeprefix(".")}


def test_every_command_keeps_its_flags(release):
    commands = typer.main.get_command(build_app()).commands
    for name, flags in release["flags"].items():
        offered = {flag for parameter in commands[name].params for flag in parameter.opts}
        assert set(flags) <= offered, name


def test_every_command_keeps_its_json_keys(release, cli):
    for sample in release["json"]:
        printed = cli(*sample["command"], "--json").json
        assert set(sample["keys"]) - keys(printed) == set(), sample["command"]


def test_every_public_name_is_still_exported(release):
    assert set(release["names"]) <= set(pvpeak.__all__)
    assert all(hasattr(pvpeak, name) for name in pvpeak.__all__)
    assert issubclass(pvpeak.InputError, pvpeak.PvpeakError)
    assert issubclass(pvpeak.InputError, ValueError)


def test_every_function_keeps_its_arguments_their_order_and_their_defaults(release):
    for function, released in release["signatures"].items():
        today = inspect.signature(getattr(pvpeak, function)).parameters
        assert list(released) == release["functions"][function]
        for position, (name, (kind, *default)) in enumerate(released.items()):
            if kind == "POSITIONAL_OR_KEYWORD":
                assert (list(today)[position], today[name].kind.name) == (name, kind), function
            if default:
                assert [today[name].default] == default, (function, name)
        added = [today[name] for name in today if name not in released]
        assert all(argument.default is not argument.empty for argument in added), function


def test_every_result_keeps_its_attributes(release):
    curve = pvpeak.read_curve("sweep.csv")
    fit = pvpeak.fit(curve.voltage, curve.current)
    results = {
        "curve": curve,
        "fit": fit,
        "fit.parameters": fit.parameters,
        "fit.key_points": fit.key_points,
        "model": pvpeak.load_model("model-double.json"),
    }
    for result, names in release["attributes"].items():
        assert [name for name in names if not hasattr(results[result], name)] == [], result


def test_every_serial_command_keeps_its_fields(release, upgraded):
    board = upgraded()
    for command, fields in release["serial"].items():
        assert set(fields) <= set(board.host.link.ask(command)), command
        board.run(5)


def test_the_serial_stop_lasts_until_start_or_a_reset(upgraded):
    board = upgraded()
    ask = board.host.link.ask
    ask("stop")
    board.run(3)
    assert ask("status")["state"] == "stopped"
    ask("start")
    board.run(3)
    assert ask("status")["state"] == "bulk"
    ask("stop")
    board.host.link.send("reboot")
    board.run(5)
    assert ask("status")["state"] == "bulk"
