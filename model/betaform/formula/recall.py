"""Remember what a program gave for a few numbers, since an edit leaves most of them the same."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from betaform.formula.program import Program
from betaform.numerics import Array, floats


def recalled(program: Program[Array], inputs: Mapping[str, Array]) -> tuple[float, ...]:
    """Run a program on one number for each input, unless it has lately run on the same numbers."""
    # As bytes, a NaN equals itself and the two zeros differ.
    numbers = floats([inputs[name].item() for name in program.input_names])
    return _outputs(program, numbers.tobytes())


@lru_cache(maxsize=128)
def _outputs(program: Program[Array], packed: bytes) -> tuple[float, ...]:
    numbers = map(floats, np.frombuffer(packed).tolist())
    return tuple(map(float, program(dict(zip(program.input_names, numbers, strict=True)))))
