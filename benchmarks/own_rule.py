"""Evaluations per second with the update written as a rule: python benchmarks/own_rule.py"""

from dataclasses import replace
from typing import Any

import numba
import numpy as np
from speed import our_runner, rates, rounded

from spu_lib import MOTSP, NSGA2, SMSEMOA, OneJumpZeroJump, rules


@numba.njit
def algorithm_3(values: np.ndarray, ages: np.ndarray, mu: int, rng: Any) -> np.ndarray:
    """SMS-EMOA's update with p_s = 1/2."""
    return rules.best_by_hypervolume(values, mu, rng, rules.draw(mu + 1, (mu + 2) // 2, rng))


@numba.njit
def algorithm_6(values: np.ndarray, ages: np.ndarray, mu: int, rng: Any) -> np.ndarray:
    """NSGA-II's update with p_s = 1/4."""
    return rules.best_by_crowding(values, mu, rng, rules.draw(2 * mu, (mu + 1) // 2, rng))


def main() -> None:
    bits, tours = OneJumpZeroJump(30, 3), MOTSP.load("kroAB100")
    print("| Problem | Algorithm | μ | Built in | Compiled rule | Share | Plain rule |")
    print("|---|---|" + "--:|" * 5)
    for kind, p_s, rule, small in (NSGA2, 0.25, algorithm_6, 8), (SMSEMOA, 0.5, algorithm_3, 5):
        for problem, mu in (bits, small), (tours, 250), (tours, 6648):
            ordinary = kind(mu, p_c=1 if problem is tours else 0.5, archive=True)
            algorithms = [replace(ordinary, p_s=p_s)]
            algorithms += [replace(ordinary, survival=f) for f in (rule, rule.py_func)]
            built_in, compiled, plain = rates([our_runner(a, problem) for a in algorithms], mu)
            cells = (
                rounded(built_in),
                rounded(compiled),
                f"{compiled / built_in:.0%}",
                rounded(plain),
            )
            print(f"| {problem.name} | {kind.name} | {mu:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
