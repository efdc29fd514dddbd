"""The one level of significance behind every interval and test."""

import math
from typing import Any

from scipy import special

ALPHA = 0.05


def quantile(freedom: Any = math.inf) -> Any:
    """How many standard errors a 95 % interval reaches to each side: Student's t, or the normal.

    >>> print(f"{quantile():.2f} {quantile(2):.2f}")
    1.96 4.30
    """
    return special.stdtrit(freedom, 1 - ALPHA / 2)
