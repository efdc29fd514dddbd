"""The expected evaluations until 1^n as stored rows, whichever method finds them."""

from spu_lib import theory
from spu_lib.algorithms.settings import Algorithm
from spu_lib.experiments.cell import Row
from spu_lib.problems.ojzj import OneJumpZeroJump
from spu_lib.theory.estimate import time_until


def simulated_ones(algorithm: Algorithm, problem: OneJumpZeroJump, seed: int) -> Row:
    """One whole run, until it evaluates 1^n."""
    return {"evaluations": time_until(algorithm, problem, "ones", seed)[0]}


def exact_ones(algorithm: Algorithm, problem: OneJumpZeroJump, seed: int) -> Row:
    """The exact expectation, to eight digits: the last bits depend on the machine."""
    mean = float(f"{theory.exact_runtime(algorithm, problem):.8g}")
    return {"mean": mean, "low": mean, "high": mean}


def estimated_ones(
    algorithm: Algorithm, problem: OneJumpZeroJump, seed: int, effort: float = 1
) -> Row:
    """The rare-event estimate and its 95 % interval, to six digits."""
    *interval, method = theory.estimate_runtime(
        algorithm, problem, seed=seed, effort=effort, jobs=1
    )
    mean, low, high = (float(f"{value:.6g}") for value in interval)
    return {"mean": mean, "low": low, "high": high, "method": method}
