"""Importing a part on first use, so that a board's heap holds only what it runs."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def lazy(module: str, name: str) -> Callable[..., Any]:
    """Stand for a class or a function in a module of this package."""

    def build(*arguments: object) -> Any:
        return getattr(__import__("mppt." + module, None, None, (name,)), name)(*arguments)

    return build


def call_once(module: str, name: str, *arguments: object) -> Any:
    """Call a function that is seldom needed, and free its module. Call this with the output off.

    The module must have no native code, which is never freed.
    """
    try:
        return lazy(module, name)(*arguments)
    finally:
        package, _, leaf = ("mppt." + module).rpartition(".")
        if sys.modules.pop("mppt." + module, None) is not None:
            delattr(sys.modules[package], leaf)
