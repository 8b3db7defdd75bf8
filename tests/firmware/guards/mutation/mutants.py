"""The mutants of a file: cosmic-ray's operators, and the removal of each simple statement."""

import copy
from dataclasses import dataclass

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.plugins import get_operator

from pvpeak.resources import FIRMWARE_DIR

# cosmic-ray would put every operator in place of every other. These are the likely slips.
_BINARY = """Add_Sub Sub_Add Mul_FloorDiv FloorDiv_Mul Div_Mul Mod_FloorDiv LShift_RShift
    RShift_LShift BitAnd_BitOr BitOr_BitAnd BitXor_BitOr"""
_COMPARISONS = "Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is Lt_LtE Lt_GtE LtE_Lt LtE_Gt Gt_GtE Gt_LtE"
_COMPARISONS += " GtE_Gt GtE_Lt"
_OTHERS = """AddNot ReplaceUnaryOperator_Delete_Not ReplaceUnaryOperator_Delete_USub NumberReplacer
    ReplaceTrueWithFalse ReplaceFalseWithTrue ReplaceAndWithOr ReplaceOrWithAnd ExceptionReplacer
    ReplaceBreakWithContinue ReplaceContinueWithBreak ZeroIterationForLoop"""
OPERATORS = [
    get_operator(f"core/{name}")()
    for name in [f"ReplaceBinaryOperator_{pair}" for pair in _BINARY.split()]
    + [f"ReplaceComparisonOperator_{pair}" for pair in _COMPARISONS.split()]
    + _OTHERS.split()
]


@dataclass
class Mutant:
    label: (
        str  # the file, the function and the changed line, which outlast a change of line numbers
    )
    source: str


def mutants_of(name):
    source = (FIRMWARE_DIR / name).read_text("utf-8")
    lines = source.splitlines(keepends=True)
    for node in ast_nodes(parso.parse(source)):
        if _only_for_type_checkers(node):
            continue
        (first, start), (last, end) = node.start_pos, node.end_pos
        for code in _replacements(node):
            before = "".join(lines[: first - 1]) + lines[first - 1][:start]
            mutated = before + code + "".join(lines[last - 1 :])[end:]
            old, new = next(
                pair
                for pair in zip(lines, mutated.splitlines(True), strict=False)
                if _differ(*pair)
            )
            change = f"without {_bare(old)}" if code == "pass" else _bare(new)
            yield Mutant(f"{name} {_function(node)}: {change}", mutated)


def _replacements(node):
    for operator in OPERATORS:
        for index, _ in enumerate(operator.mutation_positions(node)):
            twin = copy.deepcopy(node, {id(node.parent): node.parent})
            yield operator.mutate(twin, index).get_code(include_prefix=False)
    if _removable(node):
        yield "pass"


def _removable(node):
    """A call, an assignment, a return or a raise, but no import, docstring or constant."""
    if node.parent is None or node.parent.type != "simple_stmt":
        return False
    if node.type in ("atom_expr", "power", "raise_stmt", "return_stmt"):
        return True
    if node.type == "keyword":
        return node.value == "return"
    return node.type == "expr_stmt" and _function(node) != "module"


def _only_for_type_checkers(node):
    while node.parent is not None:
        annotation = node.parent.type in ("tfpdef", "annassign") and _follows(node, ":")
        if annotation or _follows(node, "->"):
            return True
        if node.parent.type == "file_input":
            return node.get_code(False).startswith(("TYPE_CHECKING", "if TYPE_CHECKING"))
        node = node.parent
    return False


def _follows(node, token):
    return getattr(node.get_previous_sibling(), "value", None) == token


def _function(node):
    scope = node.search_ancestor("funcdef", "classdef")
    return scope.name.value if scope else "module"


def _differ(old, new):
    return old != new


def _bare(line):
    return " ".join(line.partition("  # ")[0].split())
