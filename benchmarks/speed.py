"""Evaluations per second beside pymoo and vamos, on one core: python benchmarks/speed.py"""

import os
import statistics
import time
from dataclasses import replace

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[variable] = "1"

from peers import Runner, pymoo_runner, vamos_runner  # noqa: E402

from spu_lib import MOTSP, NSGA2, SMSEMOA, Evolution, OneJumpZeroJump  # noqa: E402
from spu_lib.algorithms.settings import Algorithm  # noqa: E402
from spu_lib.problems.base import Problem  # noqa: E402

ROUNDS = 5
SECONDS = 0.4  # the least that one timing lasts


def our_runner(algorithm: Algorithm, problem: Problem) -> Runner:
    """Our loop, with the test for the front that `run` makes, but going on past a solved run."""
    unreachable = problem.reference_front + 0.5

    def spend(budget: int) -> int:
        evolution = Evolution(algorithm, problem)
        evolution.advance(budget, unreachable)
        return evolution.evaluations

    return spend


def rates(runners: list[Runner], mu: int) -> list[float]:
    """Median evaluations per CPU second after the initial population. The runners take turns."""

    def timed(runner: Runner, budget: int) -> tuple[int, float]:
        began = time.process_time()
        return runner(mu + budget) - mu, time.process_time() - began

    budgets = []
    for runner in runners:
        timed(runner, mu)  # compiles
        budget = 16
        while timed(runner, budget)[1] < SECONDS:
            budget *= 2
        budgets.append(budget)
    rounds = [list(map(timed, runners, budgets)) for _ in range(ROUNDS)]
    return [
        statistics.median(n / seconds for n, seconds in own) for own in zip(*rounds, strict=True)
    ]


def rounded(number: float) -> str:
    """To three significant digits."""
    return f"{float(f'{number:.3g}'):,.0f}"


def main() -> None:
    bits, tours = OneJumpZeroJump(30, 3), MOTSP.load("kroAB100")
    settings = [(a, bits) for a in (NSGA2(8), NSGA2(216), SMSEMOA(5), SMSEMOA(56))]
    settings += [(kind(833, p_c=1), tours) for kind in (NSGA2, SMSEMOA)]
    print("| Problem | Algorithm | μ | Ours | With SPU + archive | pymoo | Ratio | vamos | Ratio |")
    print("|---|---|" + "--:|" * 7)
    for algorithm, problem in settings:
        is_nsga = isinstance(algorithm, NSGA2)
        both = replace(algorithm, p_s=0.25 if is_nsga else 0.5, archive=True)
        runners = [our_runner(algorithm, problem), our_runner(both, problem)]
        runners.append(pymoo_runner(algorithm, problem))
        if is_nsga and problem is bits:
            runners.append(vamos_runner(algorithm, problem))
        ours, with_both, *peers = rates(runners, algorithm.mu)
        numbers = [
            algorithm.mu,
            ours,
            with_both,
            *(x for peer in peers for x in (peer, ours / peer)),
        ]
        cells = [rounded(x) for x in numbers] + ["–"] * (7 - len(numbers))
        print("| " + " | ".join([problem.name, algorithm.name, *cells]) + " |", flush=True)


if __name__ == "__main__":
    main()
