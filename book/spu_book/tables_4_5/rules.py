"""SMS-EMOA's update with a reference point that moves with the population, as survival rules."""

from typing import Any

import numba
import numpy as np

from spu_lib.rules import draw, ranks

OFFSET = 100  # how far the reference point lies beyond the competitors' worst values


@numba.njit
def least_contributor(values: np.ndarray, ages: np.ndarray) -> int:
    """Who adds the least hypervolume to the last front; of equals, the newest."""
    rank = ranks(values)
    last = rank.max()
    point = values[:, 0].min() - OFFSET, values[:, 1].min() - OFFSET
    loser, least = 0, np.inf
    for i in range(len(values)):
        if rank[i] == last:
            (x, y), (left, below) = (values[i, 0], values[i, 1]), point
            for j in range(len(values)):
                if rank[j] == last and j != i:
                    left = max(left, values[j, 0]) if values[j, 0] <= x else left
                    below = max(below, values[j, 1]) if values[j, 1] <= y else below
            area = (x - left) * (y - below)
            if area < least or (area == least and ages[i] < ages[loser]):
                loser, least = i, area
    return loser


@numba.njit
def moving_point(values: np.ndarray, ages: np.ndarray, mu: int, rng: Any) -> np.ndarray:
    """Algorithm 2."""
    survivors = np.arange(mu + 1)
    survivors[least_contributor(values, ages)] = mu
    return survivors[:mu]


@numba.njit
def moving_point_spu(values: np.ndarray, ages: np.ndarray, mu: int, rng: Any) -> np.ndarray:
    """Algorithm 3 with p_s = 1/2."""
    competing = np.flatnonzero(draw(mu + 1, (mu + 1) // 2, rng))
    survivors = np.arange(mu + 1)
    survivors[competing[least_contributor(values[competing], ages[competing])]] = mu
    return survivors[:mu]
