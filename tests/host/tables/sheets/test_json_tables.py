"""JSON as pandas and other programs write it."""

import json

import pandas as pd
import pytest

from pvpeak.errors import InputError

X = [0.5, 1.234, 2.345, 3.456, 4.567, 5.678]
Y = [123.0, 456.0, 1.234, -2e-7, 0.0, 9.0]
FRAME = pd.DataFrame({"x": X, "y": Y})


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table"])
@pytest.mark.parametrize("indent", [None, 2])
def test_a_dataframe_is_read_in_each_orientation(columns, orient, indent):
    assert columns(FRAME.to_json(orient=orient, indent=indent))[-2:] == [("x", X), ("y", Y)]


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
def test_an_index_of_numbers_is_the_first_column(columns, orient):
    found = columns(FRAME.set_index("x").to_json(orient=orient))
    assert [values for _, values in found] == [X, Y]


@pytest.mark.parametrize("orient", ["index", "split", "table"])
def test_a_series_is_its_index_and_its_values(columns, orient):
    found = columns(pd.Series(Y, index=X).to_json(orient=orient))
    assert [values for _, values in found] == [X, Y]


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_json(orient="records", lines=True),
        json.dumps({"x": X, "y": Y, "size": [2, 3], "by": "me"}),
        json.dumps({"x": list(map(str, X)), "y": list(map(str, Y))}),
        json.dumps({"about": {"limits": [0, 1]}, "runs": [{"data": FRAME.to_dict("records")}]}),
        json.dumps([["x", "y"], *zip(X, Y, strict=True)]),
        json.dumps({"columns": ["x", "y"], "data": list(zip(X, Y, strict=True))}),
        f"```json\n{FRAME.to_json()}\n```\n",
        json.dumps(FRAME.to_json()),
    ],
    ids=["lines", "lists", "strings", "nested", "rows", "no index", "fenced", "encoded twice"],
)
def test_a_table_is_found_in_other_shapes(columns, text):
    assert columns(text) == [("x", X), ("y", Y)]


def test_bare_values_have_no_names(columns):
    assert columns(FRAME.to_json(orient="values")) == [("", X), ("", Y)]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (FRAME.to_json()[:-9], "bad-syntax"),
        (FRAME.to_json(indent=2)[:-9], "bad-syntax"),
        (json.dumps({"x": X, "y": Y[1:]}), "unequal-lists"),
        ('{"model": "single", "cells": 36}', "no-table"),
        ("[" * 100_000, "too-large"),
    ],
    ids=range(5),
)
def test_json_that_holds_no_whole_table_is_refused(columns, text, code):
    with pytest.raises(InputError) as refusal:
        columns(text)
    assert refusal.value.code == code
