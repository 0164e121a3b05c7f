"""A long formula takes a few points as plain floats, which must change no result."""

import math
from itertools import product

import numpy as np
import pytest

from betaform.formula.graph import Graph
from betaform.formula.on_floats import ON_FLOATS
from betaform.formula.operators import IMPLEMENTATIONS
from betaform.formula.program import on_arrays

AWKWARD = [0.0, -0.0, 1.0, 1 + 5e-14, 1 + 2e-13, -2.5, 0.3, 1e308, math.inf, -math.inf, math.nan]
BINARY = {"+", "-", "*", "/", "^", "<", "<=", "==", "gate", "min", "max"}


@pytest.mark.parametrize("name", IMPLEMENTATIONS)
def test_each_operator_gives_what_numpy_gives(name):
    cases = list(product(AWKWARD, repeat=3 if name == "if" else 2 if name in BINARY else 1))
    with np.errstate(all="ignore"):
        expected = IMPLEMENTATIONS[name](*np.array(cases).T)
        found = [ON_FLOATS[name](*case) for case in cases]
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("shape", [(), (1,), (3,), (2, 2), (9,), (0,)])
def test_each_output_has_the_shape_of_its_own_inputs(shape):
    graph = Graph()
    total, fixed = graph.input("x"), graph.apply("sqrt", graph.input("c"))
    for _ in range(100):
        total = graph.apply("+", total, fixed)
    x = np.arange(float(math.prod(shape))).reshape(shape)
    varying, constant = on_arrays(graph, [total, fixed])({"x": x, "c": np.array(9.0)})
    assert (varying.shape, constant.shape) == (shape, ())
    assert np.all(varying == x + 300)
    assert constant == 3
