"""The expected run time of one setting, by the best method that is quick enough.

The choice follows from the setting and the seed, and not from the clock, so that a row replays.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from spu_lib.algorithms.settings import Algorithm
from spu_lib.experiments.cell import Row
from spu_lib.experiments.stats import mean_interval
from spu_lib.problems.ojzj import OneJumpZeroJump
from spu_lib.theory import estimate, exact

# At effort 1, in rough seconds: a first look at how long runs are, a simulation that is preferred
# to the estimator, and the longest one where there is no other way.
GLANCE, QUICK, LONGEST = 0.3, 4, 40
ENOUGH_RUNS, FEWEST_RUNS = 50, 15
CHAIN_SHARE = 0.03  # of the exact chain's limits
ENSEMBLE_EFFORT = 0.2
SLOW_SECONDS = 120  # a glance that takes so long shows a rule too slow to sweep


def true_time(
    algorithm: Algorithm, problem: OneJumpZeroJump, seed: int, target: str, runs: int, effort: float
) -> Row:
    """The mean evaluations until the target with their 95 % interval, the method, and a remark."""
    try:
        exact.check_chain(algorithm, problem, target, CHAIN_SHARE * effort)
        mean = exact.exact_runtime(algorithm, problem, target)
        return _row("exact", mean, mean, mean)
    except ValueError as reason:
        if "infinite" in str(reason):
            return _row("none", remark=str(reason))
    if target == "front" and not algorithm.archive and algorithm.mu < len(problem.reference_front):
        return _row("none", remark="without an archive, the population is too small for the front")

    rng, pace = np.random.default_rng(seed), _pace(algorithm, problem) * effort

    def times(seconds: float, count: int) -> list[int]:
        return list(_times(algorithm, problem, target, rng, int(seconds * pace), count))

    def length(seconds: float) -> float:
        """The seconds for one run, judged by runs that the result then leaves out."""
        found = times(seconds, 10)
        return np.mean(found) / pace if len(found) == 10 else seconds / (len(found) or math.nan)

    began = time.monotonic()
    each, why = length(GLANCE), "runs are too short for the estimator"
    if time.monotonic() - began > SLOW_SECONDS * max(effort, 1) and not algorithm.compiled:
        raise ValueError("the survival rule is too slow to sweep: compile it, or lower effort")
    if not each * min(runs, ENOUGH_RUNS) <= QUICK:
        try:
            estimate.check_setting(algorithm, problem, effort, target)
        except ValueError as reason:
            why = str(reason)
        else:
            found, lopsided = estimate.by_ensembles(
                algorithm, problem, target, rng, ENSEMBLE_EFFORT * effort, thrifty=True
            )
            if found:
                return _row("estimated", *found[:3], remark=estimate.LOPSIDED * lopsided)
    fewest = min(runs, FEWEST_RUNS)
    each = length(2 * LONGEST / FEWEST_RUNS) if math.isnan(each) else each
    if each * fewest <= LONGEST:
        count = int(np.clip(QUICK / each, fewest, runs))
        if len(sample := times(5 * LONGEST, count)) == count:
            return _row("simulated", *mean_interval(sample)[:3], remark=f"{count} runs")
    return _row("none", remark=f"runs are too long to simulate at this effort, and {why}")


def _pace(algorithm: Algorithm, problem: OneJumpZeroJump) -> float:
    """Rough evaluations a second."""
    nanoseconds = 200 + problem.n / 10 + 4 * algorithm.mu / algorithm.offspring
    if algorithm.survival is not None:
        nanoseconds = 4 * nanoseconds + (0 if algorithm.compiled else 100_000 / algorithm.offspring)
    return 1e9 / nanoseconds


def _times(
    algorithm: Algorithm,
    problem: OneJumpZeroJump,
    target: str,
    rng: np.random.Generator,
    evaluations: int,
    count: int,
) -> Iterator[int]:
    """The times of up to `count` runs, one after the other, that finish within a total."""
    for seed in rng.integers(2**63, size=count).tolist():
        spent, reached = estimate.time_until(algorithm, problem, target, seed, max(evaluations, 0))
        if not reached:
            return
        evaluations -= spent
        yield spent


def _row(
    method: str,
    mean: float = math.nan,
    low: float = math.nan,
    high: float = math.nan,
    remark: str = "",
) -> Row:
    """Eight digits, since the last bits depend on the machine."""
    numbers = {"mean": mean, "low": low, "high": high}
    rounded = {name: float(f"{x:.8g}") for name, x in numbers.items()}
    return rounded | {"method": method, "remark": remark or None}
