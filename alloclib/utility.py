"""What capacity is worth to a tenant."""

import numpy as np
from numpy.typing import ArrayLike

from alloclib.support.checks import Floats

CONTEXTS = ("capacity", "utility")


def utility(capacity_mbps: ArrayLike, min_mbps: ArrayLike, max_mbps: ArrayLike) -> Floats:
    r"""Return :math:`\log(C / C^{min}) / \log(C^{max} / C^{min})`, clipped to [0, 1]."""
    return utility_above(np.subtract(capacity_mbps, min_mbps), min_mbps, max_mbps)


def utility_above(extra_mbps: ArrayLike, min_mbps: ArrayLike, max_mbps: ArrayLike) -> Floats:
    """Return the utility of ``min_mbps + extra_mbps``, accurate however small the extra is."""
    span = np.subtract(max_mbps, min_mbps)
    extra = np.minimum(np.maximum(extra_mbps, 0), span)
    result: Floats = np.log1p(extra / min_mbps) / np.log1p(span / min_mbps)
    return result
