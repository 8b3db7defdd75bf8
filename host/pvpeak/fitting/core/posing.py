"""From points and a user's options to the problem that is solved."""

from dataclasses import replace

from numpy.typing import ArrayLike

from pvpeak.fitting.core import bounds
from pvpeak.fitting.core.points import MeasuredPoints, checked_points
from pvpeak.fitting.core.problem import Problem
from pvpeak.fitting.core.solver import solve
from pvpeak.fitting.core.vector import Layout
from pvpeak.fitting.options import FitOptions
from pvpeak.models import Array


def points_for(options: FitOptions, voltage: ArrayLike, current: ArrayLike) -> MeasuredPoints:
    """Return the points in order, or refuse them if the chosen model cannot fit them."""
    return checked_points(voltage, current, Layout.of(options.kind).size)


def pose(points: MeasuredPoints, options: FitOptions) -> Problem:
    """Return the problem, within the user's bounds and otherwise the default ones."""
    layout, ideal_nNsVth = Layout.of(options.kind), options.ideal_nNsVth
    given = bounds.user_bounds(options.bounds or {}, layout, ideal_nNsVth)
    single = None
    if options.plain:
        default = bounds.paper_bounds(points, ideal_nNsVth)
    else:
        default = bounds.curve_bounds(points)
        if layout.diodes == 2:
            single = best_single_diode(points, options.objective)
            default["nNsVth"] = bounds.two_diode_nNsVth_range(points, single[-1], ideal_nNsVth)
    lower, upper = bounds.box(points, layout, default, given)
    return Problem(points, options.kind, options.objective, lower, upper, single=single)


def pose_for_comparison(points: MeasuredPoints, options: FitOptions) -> Problem:
    """Return one problem for every kind of search, within the user's bounds or else the papers'.

    The papers' bounds are for one cell, and scaling them to another curve can shut its optimum
    out. So the default fit finds the optimum first, and a bound that is too near it is widened.
    """
    layout, ideal_nNsVth = Layout.of(options.kind), options.papers_ideal_nNsVth
    given = bounds.user_bounds(options.bounds or {}, layout, ideal_nNsVth)
    default = bounds.rounded(bounds.paper_bounds(points, ideal_nNsVth))
    if ideal_nNsVth is None:
        single_nNsVth = best_single_diode(points, options.objective)[-1]
        default["nNsVth"] = bounds.widened(default["nNsVth"], single_nNsVth)
    else:
        default["nNsVth"] = (ideal_nNsVth, 2 * ideal_nNsVth)
    loose = pose(points, replace(options, bounds={"nNsVth": default["nNsVth"], **given}))
    optimum = layout.parameters(solve(loose, "auto", seed=0).vector)
    for name, value in optimum.items():
        if not name.startswith("nNsVth"):
            shared = name.removesuffix("_2")
            default[shared] = bounds.widened(default[shared], value)
    lower, upper = bounds.box(points, layout, default, given)
    return replace(loose, lower=lower, upper=upper)


def best_single_diode(points: MeasuredPoints, objective: str) -> Array:
    """Return the vector of the best single diode, within the widest bounds."""
    return solve(pose(points, FitOptions(objective=objective)), "auto", seed=0).vector
