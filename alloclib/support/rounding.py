"""The rounding that makes the seed, and not the processor, settle ties."""

import numpy as np
from numpy.typing import ArrayLike

from alloclib.support.checks import Floats

_BITS = 34  # of a float's 53: about ten digits


def rounded(values: ArrayLike) -> Floats:
    """Round up to about ten digits. Every method makes its choices on values rounded here.

    Processors disagree in the last bits of a logarithm, which is enough to send a solver to
    another of two equally good answers. Rounding hides those bits. It goes upwards, so that a
    value which meets a minimum exactly still meets it.
    """
    mantissa, exponent = np.frexp(values)
    result: Floats = np.ldexp(np.ceil(mantissa * 2.0**_BITS), exponent - _BITS)
    return result
