"""A heuristic law for the time until 1^n without crossover. It has no fitted constant.

A *level* is a number of zeros, and a *stone* is a solution on one of the levels 1 to k - 1.
"""

import math

import numpy as np

from spu_lib import checks
from spu_lib.algorithms.departures import refuse_departures, refuse_lost_boundaries
from spu_lib.algorithms.settings import SMSEMOA, Algorithm
from spu_lib.problems.ojzj import OneJumpZeroJump

MAX_N = 500
ROUNDS = 100  # of the balance in `waiting_population`


def predict_runtime(algorithm: Algorithm, problem: OneJumpZeroJump) -> float:
    """The expected number of evaluations until 1^n is first evaluated, by a heuristic.

    A run waits with its best solutions at the edge of the gap. The law multiplies their number by
    the chance that a child of theirs leads to 1^n, and adds the time before and after that wait.
    It is no bound: the true time may lie on either side. Beyond 1e308 the result is infinite.

    Args:
        algorithm: with p_c = 0, default options, and a p_s at which the boundary points are safe.
            An archive makes no difference.
        problem: with n <= 500.

    >>> from spu_lib import SMSEMOA  # the exact time is 2.49e11
    >>> f"{predict_runtime(SMSEMOA(mu=3, p_s=0.25, p_c=0), OneJumpZeroJump(n=22, k=10)):.1e}"
    '2.6e+11'
    """
    _check_setting(algorithm, problem)
    n, k, mu = problem.n, problem.k, algorithm.mu
    P = mutation(n)
    start = random_levels(n)
    time = 0.0
    for far in (n - k, n):  # half of all runs find 0^n first, and wait as long again
        x = waiting_population(algorithm, P, k, far)
        lives = stone_lives(algorithm, P, k, x)
        worth = lives @ P[1:k, 0] * algorithm.offspring / mu  # of a stone in the population
        direct, stones = x[k:] @ P[k:, 0], x[k:] @ P[k:, 1:k] * spared(algorithm)
        rate = float(direct + stones @ worth) / mu
        if not rate:
            return math.inf
        climb = mu / x[k] * (1 / P.diagonal(-1)[k : n // 2]).sum()
        crossing = algorithm.offspring * (stones @ lives @ worth) / (rate * mu)
        luck = mu * float(start[1:k] @ worth)  # the worth of the initial population's stones
        # Until the first crossing from the edge can end, only that luck can bring 1^n.
        time += float(climb + crossing) * -math.expm1(-luck) / luck / 2 + math.exp(-luck) / 2 / rate
    return mu + (1 - 2.0**-n) ** mu * time


def mutation(n: int) -> np.ndarray:
    """Entry [z, j] is the chance that mutation at rate 1/n turns z zeros into j."""
    flips = [np.ones(1)]
    for _ in range(n):
        flips.append(np.convolve(flips[-1], [1 - 1 / n, 1 / n]))
    return np.array([np.convolve(flips[z][::-1], flips[n - z]) for z in range(n + 1)])


def random_levels(n: int) -> np.ndarray:
    """The chance that a random solution lies on each level."""
    return np.array([math.comb(n, z) / 2**n for z in range(n + 1)])


def spared(algorithm: Algorithm) -> float:
    """The share of parents and offspring that SPU spares: p_s, after the rounding."""
    return 1 - algorithm.competitors / (algorithm.mu + algorithm.offspring)


def waiting_population(algorithm: Algorithm, P: np.ndarray, k: int, far: int) -> np.ndarray:
    """The mean number of solutions on each level, while the boundary points have k and `far` zeros.

    On each level as many solutions must leave as are born. So its competitors number its births
    plus the places that it wins, and the update gives out its places by priority.
    """
    n, mu, t = len(P) - 1, algorithm.mu, 1 - spared(algorithm)
    z = np.arange(n + 1)
    ends = (z == k) | (z == far)
    front = ends | (k <= z) & (z <= n - k)
    priorities = (ends, algorithm.boundary_copies / 2), (front, 1), (front, algorithm.copies)
    x = front * (1 + mu * random_levels(n))  # a first guess
    for _ in range(ROUNDS):
        born = x @ P * algorithm.offspring / mu
        pool, won = x + born, np.zeros(n + 1)
        places: float = algorithm.competitors - algorithm.offspring
        for levels, slots in priorities:  # each competitor picks one of its level's slots
            taken = np.minimum(t * pool, slots * (1 - (1 - t / slots) ** pool))
            claims = np.maximum(levels * taken - won, 0)
            total = claims.sum()
            if total > places:
                won += claims * (places / total)
                break
            won, places = won + claims, places - total
        else:  # the rest go by lot
            won += front * born * places / (front @ born)
        x = (born + won) / t - born
    return x


def stone_lives(algorithm: Algorithm, P: np.ndarray, k: int, x: np.ndarray) -> np.ndarray:
    """Entry [z - 1, j - 1] is the expected number of generations that a stone on level z and all
    its descendants spend on level j, for as long as they stay in the gap.

    A stone survives if it is spared. SMS-EMOA removes only one solution, so there it also survives
    if another stone goes in its place. `x` is the waiting population.
    """
    mu, s, rivals = algorithm.mu, spared(algorithm), algorithm.competitors - 1
    children, stays = P[1:k, 1:k] * algorithm.offspring / mu, np.full(k - 1, s)
    if isinstance(algorithm, SMSEMOA):
        # A stone of the other gap ties with it, unless one of its own gap competes too.
        meets = (x @ P[:, -k:-1]).sum() / mu * rivals / (rivals + 1)
        stays += (1 - s) * meets * (1 - meets) / 2
        # A child that is no better goes instead, if they compete together before either does alone.
        stays += np.tril(children).sum(axis=1) * rivals / (2 * mu - rivals)
    # Transposed, the matrix needs no pivoting, which keeps even the tiniest entries accurate.
    return np.linalg.inv((np.diag(1 - stays) - s * children).T).T


def _check_setting(algorithm: Algorithm, problem: OneJumpZeroJump) -> None:
    refuse_departures(algorithm, problem, "the prediction")
    if algorithm.p_c != 0:
        raise ValueError(
            f"p_c must be 0 for a prediction, not {algorithm.p_c}: the law knows of mutation only "
            "(estimate_runtime allows crossover)"
        )
    checks.integer("n for a prediction", problem.n, 1, MAX_N)
    refuse_lost_boundaries(algorithm, "a prediction")
