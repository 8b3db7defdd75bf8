"""Floats as a board has them: in single precision, with about seven digits.

A float can only come from a literal, a division, `float` or `math`. Each of those gives a `Single`
here, and arithmetic on a `Single` gives another. Arithmetic on integers is left alone, and is fast.
"""

import ast
import operator
from array import array
from collections.abc import Callable
from typing import Any

MAKER = "__single__"  # the name under which the firmware's code finds `Single`


class Single(float):
    __slots__ = ()

    def __new__(cls, value: Any = 0.0) -> "Single":
        return super().__new__(cls, array("f", [float(value)])[0])

    def __neg__(self) -> "Single":
        return Single(-float(self))

    def __abs__(self) -> "Single":
        return Single(abs(float(self)))

    def __repr__(self) -> str:
        digits = f"{float(self):.7g}"
        return digits + ".0" if digits.lstrip("-").isdigit() else digits


def _rounding(operation: Callable[[float, float], float], swapped: bool) -> Callable[..., Any]:
    def method(number: Single, other: object) -> Any:
        if not isinstance(other, int | float):
            return NotImplemented
        left, right = float(number), float(Single(other))
        return Single(operation(right, left) if swapped else operation(left, right))

    return method


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
    setattr(Single, f"__{_name}__", _rounding(getattr(operator, _name), swapped=False))
    setattr(Single, f"__r{_name}__", _rounding(getattr(operator, _name), swapped=True))


class SinglePrecision(ast.NodeTransformer):
    """Rewrites `0.1` as `Single(0.1)`, and `a / b` as `a / Single(b)`."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return _as_single(node) if isinstance(node.value, float) else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Div):
            node.right = _as_single(node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        self.generic_visit(node)
        if isinstance(node.op, ast.Div):
            node.value = _as_single(node.value)
        return node


def _as_single(node: ast.expr) -> ast.expr:
    maker = ast.copy_location(ast.Name(MAKER, ast.Load()), node)
    return ast.copy_location(ast.Call(maker, [node], []), node)
