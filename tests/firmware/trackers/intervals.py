"""A range proof for viper functions, by running their source on intervals.

Every path is followed with every value at once, so what holds here holds for every input.
"""

import ast
import operator
from itertools import product

WORD = (-(2**31), 2**31 - 1)
SMALL_INT = (-(2**30), 2**30 - 1)
_MONOTONE = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
}


class RangeError(AssertionError):
    pass


def within(inner, outer):
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def hull(intervals):
    lows, highs = zip(*intervals, strict=True)
    return min(lows), max(highs)


def _join(states):
    states = [state for state in states if state is not None]
    if not states:
        return None
    return {name: hull(s[name] for s in states if name in s) for name in set().union(*states)}


class Prover:
    def __init__(self, source, constants, slots):
        """`slots` gives the range of each element of the `model` array, before and after."""
        functions = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
        self.vipers = {node.name: node for node in functions if node.decorator_list}
        self._constants, self._slots = constants, slots

    def call(self, name, *arguments):
        """Return the range of the result, or raise RangeError."""
        function = self.vipers[name]
        names = [argument.arg for argument in function.args.args if argument.arg != "model"]
        results = []
        self._block(function.body, dict(zip(names, arguments, strict=True)), results, [])
        self._require(within(hull(results), SMALL_INT), function, "returns a heap integer")
        return hull(results)

    def _block(self, statements, state, results, breaks):
        for statement in statements:
            if state is not None:
                state = self._statement(statement, dict(state), results, breaks)
        return state

    def _statement(self, node, state, results, breaks):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)]):
                state[name] = self._value(node.value, state)
            case ast.Assign(targets=[ast.Subscript(slice=ast.Name(id=slot))]):
                stored = self._value(node.value, state)
                self._require(within(stored, self._slots[slot]), node, f"stores {stored}")
            case ast.AugAssign(target=ast.Name(id=name)):
                state[name] = self._binary(node, state[name], self._value(node.value, state))
            case ast.If():
                yes, no = self._split(node.test, state)
                branches = ((node.body, yes), (node.orelse, no))
                return _join(self._block(body, s, results, breaks) for body, s in branches)
            case ast.For(iter=ast.Call(args=[ast.Constant(value=count)])):
                exits = []
                for _ in range(count):
                    state = self._block(node.body, state, results, exits)
                return _join([state, *exits])
            case ast.Break():
                return breaks.append(state)
            case ast.Return():
                return results.append(self._value(node.value, state))
            case _:
                self._require(isinstance(node, ast.Expr), node, "is not understood")
        return state

    def _split(self, test, state):
        """Return what is known where the test holds, and where it does not."""
        match test:
            case ast.Compare(left=ast.Name(id=name), ops=[ast.Lt() | ast.Gt() as comparison]):
                low, high = state[name]
                bound, other = self._value(test.comparators[0], state)
                if bound != other:
                    return state, state  # comparing two unknowns narrows neither
                if isinstance(comparison, ast.Lt):
                    parts = ((low, min(high, bound - 1)), (max(low, bound), high))
                else:
                    parts = ((max(low, bound + 1), high), (low, min(high, bound)))
                return [{**state, name: part} if part[0] <= part[1] else None for part in parts]
            case ast.BoolOp():
                for part in test.values:
                    self._split(part, state)
            case _:
                self._value(test, state)
        return state, state

    def _value(self, node, state):
        match node:
            case ast.Constant(value=number):
                return number, number
            case ast.Name(id=name):
                return state[name] if name in state else (self._constants[name],) * 2
            case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=number)):
                return -number, -number
            case ast.Subscript(slice=ast.Name(id=slot)):
                return self._slots[slot]
            case ast.Call(func=ast.Name(id="int"), args=[inner]):
                return self._value(inner, state)
            case ast.Call(func=ast.Name(id=name)):
                arguments = [self._value(argument, state) for argument in node.args]
                self._require(within(hull(arguments), SMALL_INT), node, "passes a heap integer")
                return self.call(name, *arguments)
            case ast.BinOp():
                return self._binary(node, *(self._value(s, state) for s in (node.left, node.right)))
        return self._require(False, node, "is not understood")

    def _binary(self, node, left, right):
        kind = type(node.op)
        if kind is ast.BitAnd:
            self._require(right[0] >= 0, node, "has a negative mask")
            return 0, right[1]
        if kind is ast.FloorDiv:
            self._require(right[0] > 0, node, "may divide by zero")
        if kind in (ast.LShift, ast.RShift):
            self._require(within(right, (0, 31)), node, f"shifts by {right}")
        corners = [_MONOTONE[kind](a, b) for a, b in product(left, right)]
        result = min(corners), max(corners)
        self._require(within(result, WORD), node, f"reaches {result}")
        return result

    @staticmethod
    def _require(holds, node, complaint):
        if not holds:
            raise RangeError(f"`{ast.unparse(node).splitlines()[0]}` {complaint}")
