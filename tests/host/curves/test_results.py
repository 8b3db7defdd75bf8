"""What `read_curves` returns, as a script or a notebook sees it."""

import pickle

import numpy as np

from pvpeak.curves import read_curves
from tests.host.curves.samples import DIM, I, V, table

MANY = table(np.tile(V, 20), np.r_[np.tile(I, 19), np.where(V == 0.3, 0, DIM)])


def test_its_dictionary_is_what_the_command_prints(saved, cli):
    path = saved(MANY)
    assert read_curves(path).to_dict() == cli("read", path, "--json").json


def test_many_curves_print_as_a_short_list_and_their_notes_as_totals(saved):
    curves = read_curves(saved(MANY))
    lines = repr(curves).splitlines()
    assert lines[1] == f"  sweep 1 (forward): 22 points, peak {(V * I).max():.4g} W"
    assert lines[-1] == "  and 8 more"
    assert curves.notes[-2:] == (
        "Taken: 439 points, as 20 sweeps",
        "Left out: 1 point far from the points on either side",
    )


def test_a_warning_about_one_sweep_says_which(saved):
    curves = read_curves(saved(table(np.r_[V, V[:15]], np.r_[I, I[:15]])))
    [warning] = curves.warnings
    assert (warning.code, warning[:9]) == ("no-knee", "Sweep 2: ")


def test_curves_can_be_sent_to_another_process(saved):
    curves = read_curves(saved(MANY))
    copy = pickle.loads(pickle.dumps(curves))
    assert copy.to_dict() == curves.to_dict()
    assert [note.code for note in copy.notes] == [note.code for note in curves.notes]
