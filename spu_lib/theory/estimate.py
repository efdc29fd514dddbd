"""Expected run times on OneJumpZeroJump far beyond the reach of simulation."""

import contextlib
import math
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextvars import copy_context
from dataclasses import replace
from numbers import Real
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from spu_lib import checks
from spu_lib.algorithms.departures import refuse_departures, refuse_lost_boundaries
from spu_lib.algorithms.evolution import Evolution, check_pairing
from spu_lib.algorithms.settings import Algorithm
from spu_lib.confidence import quantile
from spu_lib.interrupt import stop_signal
from spu_lib.problems.ojzj import OneJumpZeroJump
from spu_lib.theory.bounds import TARGETS
from spu_lib.theory.ensemble import Ensemble, TooShort

MAX_N = 128  # a trail across the gap is one 64-bit word
MAX_BITS = 100_000  # mu times n
EFFORTS = (0.01, 100)
REPLICATES = 12
RUNS = 400  # of plain simulation, at effort 1
LOPSIDED = "one ensemble outweighs all others, so the time may be far shorter: raise effort"


class Estimate(NamedTuple):
    """An expected number of evaluations, with its 95 % interval."""

    mean: float
    low: float
    high: float
    method: str  #: "ensemble", or "simulation" where runs are short


def estimate_runtime(
    algorithm: Algorithm,
    problem: OneJumpZeroJump,
    target: str = "ones",
    seed: int = 1,
    *,
    effort: float = 1,
    jobs: int | None = None,
) -> Estimate:
    """The expected number of evaluations, by a weighted ensemble of the real algorithm's runs.

    The target "ones" is reached when 1^n is first evaluated, and "front" when the whole front is
    found. We measure the rate r at which 1^n arrives in a settled run, and the rate r' once 0^n is
    there. By symmetry the first extreme takes 1/(2r) and the second 1/r', and 1^n is the second in
    half of all runs. The interval comes from independent ensembles, and is widened by what the
    start of a run could change. Runs too short to settle are simply simulated.

    With crossover and a large k, a few lucky replicas carry much of the rate. An effort too low
    to meet them gives a time that is too long, and an interval that covers less often than it
    should. Raise the effort until the interval is within about 25 %.

    Args:
        algorithm: with default options, and with a p_s at which the boundary points are safe.
        problem: with one-point crossover, n <= 128 and mu n <= 100,000.
        target: "ones" or "front".
        seed: with the effort, it fixes the result.
        effort: scales the work, from 0.01 to 100. Four times as much halves the interval. At 1,
            the work is that of about 3e7 evaluations, or 1e8 with crossover.
        jobs: how many threads share the work; by default, one on each core.

    >>> from spu_lib import SMSEMOA
    >>> found = estimate_runtime(SMSEMOA(3, p_s=0.25, p_c=0), OneJumpZeroJump(n=22, k=10))
    >>> f"{found.mean:.1e}", found.low < 2.49e11 < found.high
    ('2.5e+11', True)
    """
    check_setting(algorithm, problem, effort, checks.choice("target", target, TARGETS))
    jobs = checks.jobs(jobs)
    rng = np.random.default_rng(checks.integer("seed", seed, 0, checks.MAX_SEED))
    estimate, lopsided = by_ensembles(algorithm, problem, target, rng, effort, jobs)
    if lopsided:
        warnings.warn(LOPSIDED, RuntimeWarning, stacklevel=2)
    if estimate:
        return estimate
    seeds = rng.integers(2**63, size=int(RUNS * effort) + 50)
    times = _for_each(lambda seed: time_until(algorithm, problem, target, seed)[0], seeds, jobs)
    return _interval(times.mean(), times / times.mean(), 0, "simulation")


def time_until(
    algorithm: Algorithm, problem: OneJumpZeroJump, target: str, seed: int, limit: int | None = None
) -> tuple[int, bool]:
    """One run's evaluations, and whether it reached the target within the limit."""
    evolution = Evolution(algorithm, problem, seed)
    if target == "ones":
        reached = evolution.advance(limit, problem.vectors([problem.n]), within="generation")
    else:
        reached = evolution.advance(limit, problem.reference_front)
    return evolution.evaluations, reached


def by_ensembles(
    algorithm: Algorithm,
    problem: OneJumpZeroJump,
    target: str,
    rng: np.random.Generator,
    effort: float,
    jobs: int = 1,
    thrifty: bool = False,
) -> tuple[Estimate | None, bool]:
    """The estimate, unless runs are too short for one; and whether one ensemble dominates it.

    `thrifty` takes fewer ensembles, and spends less on letting large populations settle.
    """
    bare = replace(algorithm, archive=False)  # it never changes the population's path
    climb, settling = start_up(bare, problem, rng)
    if thrifty:
        settling = min(settling, max(100_000, settling // 3))

    def rates(seed: int) -> list[float]:
        ensemble = Ensemble(bare, problem, seed, effort, runs=1 if thrifty else 4)

        def rate(has_zeros: bool) -> float:
            for _ in range(3 * thrifty):  # a lone run may find an extreme by luck
                with contextlib.suppress(TooShort):
                    return ensemble.arrivals(settling, has_zeros)[0].sum()
            return ensemble.arrivals(settling, has_zeros)[0].sum()

        return [rate(False), rate(True)]

    try:
        found = _for_each(rates, rng.integers(2**63, size=8 if thrifty else REPLICATES), jobs)
    except TooShort:
        return None, False
    waits = np.array([0.5, 0.5 if target == "ones" else 1]) / found.mean(axis=0)
    if waits.sum() < 10 * settling:
        return None, False
    mean = climb + waits.sum()
    # The hazard is not yet r while a run settles, and its first, random solutions may be lucky.
    doubt = (climb + algorithm.mu * problem.n) / mean + 10 * algorithm.mu / 2**problem.n
    effects = (found / found.mean(axis=0) * waits).sum(axis=1) / mean
    lopsided = (found.max(axis=0) / found.sum(axis=0) * waits).sum() > waits.sum() / 2
    return _interval(mean, effects, doubt, "ensemble"), bool(lopsided)


def _interval(mean: float, relative: np.ndarray, doubt: float, method: str) -> Estimate:
    """Student's interval for the logarithm, which suits a skewed sample better than the plain one.

    `relative` is each sample's first-order effect on the logarithm.
    """
    error = relative.std(ddof=1) / math.sqrt(len(relative))
    factor = math.exp(quantile(len(relative) - 1) * error + doubt)
    return Estimate(float(mean), float(mean / factor), float(mean * factor), method)


def _for_each(task: Callable[[int], Any], seeds: np.ndarray, jobs: int) -> np.ndarray:
    """The task's result for each seed, in order. An exception or Ctrl-C stops the other threads."""
    if jobs == 1 or stop_signal.get() is not None:  # in a worker, whose job has its own threads
        return np.array([task(seed) for seed in seeds.tolist()])
    stop, context = Event(), copy_context()
    context.run(stop_signal.set, stop)
    with ThreadPoolExecutor(jobs) as pool:
        try:
            futures = [pool.submit(context.copy().run, task, seed) for seed in seeds.tolist()]
            for future in as_completed(futures):
                future.result()  # raises at once, whichever task failed
            return np.array([future.result() for future in futures])
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def start_up(
    algorithm: Algorithm, problem: OneJumpZeroJump, rng: np.random.Generator
) -> tuple[float, int]:
    """The mean evaluations until n - k ones, and after how many we take a run to have settled."""
    sweeps, climbs = algorithm.mu * problem.n, []
    for seed in rng.integers(2**63, size=REPLICATES).tolist():
        evolution = Evolution(algorithm, problem, seed)
        evolution.advance(1000 * sweeps, problem.vectors([problem.n - problem.k]), "generation")
        climbs.append(evolution.evaluations)
    return float(np.mean(climbs)), 20 * sweeps + 4 * sum(climbs) // len(climbs)


def check_setting(
    algorithm: Algorithm, problem: OneJumpZeroJump, effort: float, target: str = "ones"
) -> None:
    """Refuse what the ensemble cannot treat, with the reason."""
    check_pairing(algorithm, problem)
    refuse_departures(algorithm, problem, "the estimator")
    checks.choice("crossover for an estimate", problem.space.crossover, ["one-point"])
    checks.integer("n for an estimate", problem.n, 1, MAX_N)
    checks.integer("mu times n for an estimate", algorithm.mu * problem.n, 1, MAX_BITS)
    refuse_lost_boundaries(algorithm, "an estimate")
    check_effort(effort)
    if target == "front":
        check_front(algorithm, problem)


def check_effort(effort: Any) -> float:
    """Return `effort` as a float within EFFORTS."""
    least, most = EFFORTS
    if (
        isinstance(effort, bool)
        or not isinstance(effort, Real)
        or not least <= float(effort) <= most
    ):
        raise ValueError(f"effort must be a number from {least} to {most}, not {effort!r}")
    return float(effort)


def check_front(algorithm: Algorithm, problem: OneJumpZeroJump) -> None:
    """The front is complete with the second extreme only if the inner points are no obstacle."""
    needed = algorithm.copies * len(problem.reference_front)
    roomy = algorithm.competitors - algorithm.offspring >= needed
    if not roomy and not (algorithm.archive and algorithm.p_c):
        raise ValueError(
            'target "front" needs an archive and p_c > 0, or else an update that keeps '
            f"{needed} competitors: otherwise inner points may be the last to be found"
        )
