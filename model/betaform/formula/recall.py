"""Remember what a program gave for a few numbers, since an edit leaves most of them the same."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from betaform.formula.program import Program
from betaform.numerics import Array, floats


def packed(program: Program[Array], inputs: Mapping[str, Array]) -> bytes:
    """Make a cache's key of the one number that each of a program's inputs has.

    As bytes, a NaN equals itself and the two zeros differ.
    """
    return floats([inputs[name].item() for name in program.input_names]).tobytes()


def unpacked(program: Program[Array], key: bytes) -> dict[str, Array]:
    """Give back the inputs that were `packed`."""
    return dict(zip(program.input_names, map(floats, np.frombuffer(key).tolist()), strict=True))


def recalled(program: Program[Array], inputs: Mapping[str, Array]) -> tuple[float, ...]:
    """Run a program on one number for each input, unless it has lately run on the same numbers."""
    return _outputs(program, packed(program, inputs))


@lru_cache(maxsize=128)
def _outputs(program: Program[Array], key: bytes) -> tuple[float, ...]:
    return tuple(map(float, program(unpacked(program, key))))
