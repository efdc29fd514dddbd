"""A weighted ensemble of populations, which measures how often 1^n arrives in the long run.

Promising populations are copied and others dropped, with weights that keep every expectation as
it was. The scores that guide this change the variance only.
"""

import math
from functools import cache

import numpy as np

from spu_lib.algorithms.evolution import Evolution
from spu_lib.algorithms.settings import NSGA2, Algorithm
from spu_lib.interrupt import check_interrupt
from spu_lib.problems.ojzj import OneJumpZeroJump
from spu_lib.theory.tilt import Replicas, Tilt, advance, score

# At effort 1, in evaluations or their like: what one ensemble spends on each of its three stages.
SETTLING, DRIFTING, CROSSING = 150_000, 1_500_000, 1_000_000
SNAPSHOTS = 8
SLICE = 500_000  # evaluations between two checks for an interrupt


class TooShort(Exception):
    """Every replica found an extreme while it waited, so that is no rare event."""


@cache
def _mutation(n: int) -> tuple[np.ndarray, np.ndarray]:
    """The chances of flipping a of m bits, as [m, a], and of going from z zeros to j, as [z, j]."""
    from scipy import stats  # slow to import

    from spu_lib.theory.chain import mutation_matrix

    return stats.binom.pmf(np.arange(2 * n), np.arange(n + 1)[:, None], 1 / n), mutation_matrix(n)


def worths(algorithm: Algorithm, problem: OneJumpZeroJump) -> tuple[np.ndarray, int]:
    """By number of zeros, the chance that a new solution in the gap leads to 1^n by mutation.

    This takes a stone to survive exactly when SPU spares it. Also return the number of generations
    within which 99 % of those crossings end.
    """
    n, k = problem.n, problem.k
    spared = 1 - algorithm.competitors / (algorithm.mu + algorithm.offspring)
    onward = np.tril(_mutation(n)[1][:k, :k]) * algorithm.offspring / algorithm.mu
    step = spared * (np.eye(k) + onward)
    step[0] = worth = np.eye(k)[0]
    before, generations = np.zeros(k), 0
    while (before < 0.99 * worth).any():
        before, worth, generations = worth, (step * worth).sum(axis=1), generations + 1
    return np.pad(worth, (0, n + 1 - k)), generations + 1


class Ensemble:
    """One independent measurement. All its replicas take turns in one engine."""

    def __init__(
        self,
        algorithm: Algorithm,
        problem: OneJumpZeroJump,
        seed: int,
        effort: float,
        runs: int = 4,
    ) -> None:
        self.algorithm, self.problem, self.effort = algorithm, problem, effort
        self.runs = runs  # at least this many settle side by side
        self.rng = np.random.default_rng(seed)
        n, mu, engine = problem.n, algorithm.mu, Evolution(algorithm, problem, seed).engine
        (flips, mutation), (worth, self.lead) = _mutation(n), worths(algorithm, problem)
        worth **= 0.9 if algorithm.p_c else 1  # crossover makes shallow stones worth more
        cuts = algorithm.p_c / n + (1 - algorithm.p_c) * (np.arange(n + 1) == n)
        self.tilt = Tilt(
            bits=engine.operators,
            k=problem.k,
            fair=isinstance(algorithm, NSGA2),
            cuts=cuts,
            flips=flips,
            worth=worth,
            moves=mutation * worth,
            prospect=(mutation * worth).sum(axis=1),
            mating=engine.pool.mating,
            plan=np.zeros(4, np.int64),
            chances=np.zeros(mu * (n if algorithm.p_c else 1)),
            totals=np.zeros(mu, np.int64),
            work=np.zeros((2, max(mu, n + 1))),
        )
        self.engine = engine._replace(operators=self.tilt)

    def arrivals(self, settling: int, has_zeros: bool) -> tuple[np.ndarray, np.ndarray]:
        """The ways in which 1^n arrives: each one's rate per evaluation, and its trail.

        They hold for runs that are `settling` evaluations old or more, and that have 0^n or not.
        """
        algorithm, rates, trails = self.algorithm, [], []
        mu, crossover = algorithm.mu, algorithm.p_c > 0
        cost = 12 + mu / 2 + 2 * algorithm.offspring + crossover * self.problem.n * (12 + mu) / 8
        size = self._count(CROSSING * (1 + crossover), 2 * self.lead * cost, 32)
        replicas = self._waiting(settling, has_zeros)
        for _ in range(2 * self.lead):
            replicas = self._run(self._resample(replicas, size, far=False), 1, push=True)
            arrived = replicas.trails & np.uint64(1) > 0
            done = arrived.any(axis=1)
            rates.append(replicas.weights[done] / (self.lead * algorithm.offspring))
            trails.append(replicas.trails[done, arrived[done].argmax(axis=1)])
            replicas = _take(replicas, ~done)
        # In the first half the gap fills with replicas.
        return np.concatenate(rates[self.lead :]), np.concatenate(trails[self.lead :])

    def _count(self, work: int, cost: float, least: int) -> int:
        return max(least, math.ceil(self.effort * work / cost))

    def _waiting(self, settling: int, has_zeros: bool) -> Replicas:
        """A weighted sample of the populations of runs that wait for 1^n."""
        algorithm, mu, n = self.algorithm, self.algorithm.mu, self.problem.n
        count = self._count(SETTLING, settling, self.runs)
        genomes = self.problem.space.sample(np.random.SFC64(self.rng.integers(2**63)), count * mu)
        genomes = genomes.reshape(count, mu, -1)
        genomes[:, : int(has_zeros)] = 0
        replicas = Replicas(genomes, np.ones(count), np.zeros((count, mu), np.uint64))
        replicas = self._wait(replicas, settling, has_zeros)

        # With crossover it matters where the zeros lie, and the best layouts are rare themselves.
        stride = max(mu // 2, 4, algorithm.offspring) if algorithm.p_c else mu * n
        steps = math.ceil(n / 4) if algorithm.p_c else 1
        size = self._count(DRIFTING, 2 * SNAPSHOTS * steps * (10 + mu + 1.5 * stride), 32)
        snapshots = []
        for _ in range(SNAPSHOTS * (2 if algorithm.p_c else 1)):
            for _ in range(steps):
                if algorithm.p_c:
                    replicas = self._resample(replicas, size, far=True)
                replicas = self._wait(replicas, stride, has_zeros)
            snapshots.append(replicas._replace(weights=replicas.weights / SNAPSHOTS))
        return Replicas(*map(np.concatenate, zip(*snapshots[-SNAPSHOTS:], strict=True)))

    def _wait(self, replicas: Replicas, evaluations: int, has_zeros: bool) -> Replicas:
        """Run without pushing, and go on with the replicas that have found no new extreme."""
        left = math.ceil(evaluations / self.algorithm.offspring)
        stride = math.ceil(SLICE / (len(replicas.weights) * self.algorithm.offspring))
        for done in range(0, left, stride):
            replicas = self._run(replicas, min(stride, left - done), push=False)
        found = (replicas.trails & np.uint64(1)).any(axis=1)
        if not has_zeros:
            found |= (replicas.genomes == 0).all(axis=2).any(axis=1)
        if found.all():
            raise TooShort
        replicas = _take(replicas, ~found)
        return replicas._replace(weights=replicas.weights / replicas.weights.sum())

    def _run(self, old: Replicas, generations: int, push: bool) -> Replicas:
        check_interrupt()
        new = Replicas(*(part.repeat(1 + push, axis=0) for part in old))
        advance(self.engine, old, new, generations)
        return new

    def _resample(self, replicas: Replicas, size: int, far: bool) -> Replicas:
        scores = np.empty(len(replicas.weights))
        score(self.tilt, replicas.genomes, far, scores)
        trust = 0.5 if self.algorithm.p_c else 0.9  # the worths know of mutation only
        chosen, weights = resample(replicas.weights, scores, size, trust, far, self.rng)
        return _take(replicas, chosen)._replace(weights=weights)


def _take(replicas: Replicas, which: np.ndarray) -> Replicas:
    return Replicas(*(part[which] for part in replicas))


def resample(
    weights: np.ndarray,
    scores: np.ndarray,
    size: int,
    trust: float,
    keep: bool,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """About `size` indices with new weights; in expectation each index keeps its old weight.

    Scores within a factor of 2 share a bin. If the scores were perfect, a bin should get places in
    proportion to weight times score; we raise that to a power `trust` below 1 to allow for their
    faults. With `keep` no bin is emptied, so that the total weight stays exactly the same.

    >>> rng = np.random.default_rng(1)
    >>> resample(np.array([0.9, 0.1]), np.array([1.0, 64.0]), 4, 0.5, True, rng)[0]
    array([0, 1, 1, 1])
    """
    powers = np.frexp(scores)[1]
    order = np.argsort(powers, kind="stable")
    weights = weights[order]
    powers, starts, bins = np.unique(powers[order], return_index=True, return_inverse=True)
    mass = np.add.reduceat(weights, starts)
    share = mass**trust * 2 ** (trust * powers)
    expected = np.maximum(size * share / share.sum(), keep)
    counts = (expected + rng.random(len(starts))).astype(int)
    taken = np.repeat(np.arange(len(starts)), counts)
    rank = np.arange(len(taken)) - (np.cumsum(counts) - counts)[taken]
    points = taken + (rank + rng.random(len(starts))[taken]) / counts[taken]  # evenly spaced
    chosen = np.searchsorted(np.cumsum(weights / mass[bins])[:-1], points)
    return order[chosen], (mass[taken] / np.where(expected < 1, expected, counts)[taken])
