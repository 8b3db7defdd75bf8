"""The `pvpeak` command: the table of subcommands, and the one place where failures are printed."""

import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from pvpeak.cli import curves, running, setup, simulator
from pvpeak.cli.printing import fail
from pvpeak.errors import InputError, PvpeakError
from pvpeak.version import __version__

# Each subpackage lists its modules in COMMANDS, and each of those has a function called `command`.
GROUPS = {
    "Curves and models": curves,
    "Setting a board up": setup,
    "A board at work": running,
    "No hardware": simulator,
}
_TYPER_INTERRUPTED = 130


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"pvpeak {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Fit a diode model to a solar panel, and track its maximum power point.

    Example: pvpeak track --calibrate --port sim:// --duration 10
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_root, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    for heading, group in GROUPS.items():
        for name in group.COMMANDS:
            module = import_module(f"{group.__name__}.{name}")
            settings = getattr(module, "CONTEXT_SETTINGS", None)
            app.command(name, rich_help_panel=heading, context_settings=settings)(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    # The matrices here are tiny: BLAS threads cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy Windows code page has no Ω
    try:
        _run(arguments)
    except InputError as error:
        fail(str(error), status=2)
    except PvpeakError as error:
        fail(str(error), status=1)
    except KeyboardInterrupt:
        fail("Stopped by Ctrl-C before it had finished.", status=1)
    except BrokenPipeError:
        sys.exit(1)  # the reader has all that it wanted
    except OSError as error:
        fail(f"Cannot use {error.filename or 'the output'}: {error.strerror or error}.", status=1)
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        fail(
            f"This is a bug in pvpeak: {error!r}. Please report it, with the traceback that the "
            "same command prints under PYTHONDEVMODE=1.",
            status=1,
        )


def _run(arguments: list[str] | None) -> None:
    try:
        build_app()(arguments, prog_name="pvpeak")
    except SystemExit as stop:
        if stop.code == _TYPER_INTERRUPTED:
            raise KeyboardInterrupt from None
        raise
    finally:
        _flush_output()


def _flush_output() -> None:
    """Meet a full disk or a closed pipe here, and not as Python exits."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise
