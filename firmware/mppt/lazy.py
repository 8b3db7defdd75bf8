"""Importing a part on first use, so that a board's heap holds only what it runs."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def lazy(module: str, name: str) -> Callable[..., Any]:
    """Stand for a class or a function in a module of this package."""

    def build(*arguments: object) -> Any:
        return getattr(__import__("mppt." + module, None, None, (name,)), name)(*arguments)

    return build
