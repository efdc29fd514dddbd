"""What the explorer shows of our own: stored run times, and two recorded gap crossings."""

import itertools
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from spu_book.studies import STUDIES
from spu_book.wide_gaps.summaries import times
from spu_lib import SMSEMOA, Evolution, OneJumpZeroJump
from spu_lib.experiments.measures import estimated_ones, exact_ones, simulated_ones
from spu_lib.experiments.runner import collect
from spu_lib.experiments.stats import summarise

SETTING = ["algorithm", "archive", "n", "k", "mu", "p_s", "p_c"]
PROBLEM = OneJumpZeroJump(n=12, k=4)
MU = 5
FRAMES = 12


def measured_points(results: Path) -> list[dict[str, Any]]:
    """Every study's times until 1^n, and the times until the whole front of Tables 4 and 5."""
    measures = (estimated_ones, exact_ones, simulated_ones)
    ones = [cell for study in STUDIES.values() for cell in study() if cell.measure in measures]
    front = STUDIES["table4"]() + STUDIES["table5"]()
    fronts = summarise(collect(front, results), SETTING).reset_index()
    points = pd.concat(
        [
            times(ones, results).assign(target="ones"),
            fronts.assign(target="front", kind="simulated"),
        ]
    )
    columns = [*SETTING, "target", "kind", "mean", "low", "high"]
    return points[columns].drop_duplicates().to_dict("records")


def _last_generations(algorithm: SMSEMOA, seed: int) -> list[dict[str, Any]]:
    """The populations up to the first 1^n, and which member is its ancestor in each."""
    evolution = Evolution(algorithm, PROBLEM, seed, history=True)
    evolution.advance(until=PROBLEM.vectors([PROBLEM.n]), within="population")
    history = evolution.history
    line = history.lineage(evolution.evaluations - 1)
    frames = []
    for generation in range(history.generations + 1)[-FRAMES:]:
        members = history.population(generation)
        ancestor = line[history.generation[line] <= generation][-1]
        ones = history.solutions[members].sum(axis=1).tolist()
        frames.append({"ones": ones, "ancestor": members.tolist().index(ancestor)})
    return frames


def _uses_a_stone(frames: list[dict[str, Any]]) -> bool:
    n, k = PROBLEM.n, PROBLEM.k
    return any(n - k < frame["ones"][frame["ancestor"]] < n for frame in frames)


@cache
def crossings() -> dict[str, Any]:
    """One run without SPU and one with it, from the first seed at which SPU uses a stone."""
    plain, stochastic = SMSEMOA(MU, p_c=0), SMSEMOA(MU, p_s=0.5, p_c=0)
    seed = next(s for s in itertools.count(1) if _uses_a_stone(_last_generations(stochastic, s)))
    return {
        "n": PROBLEM.n,
        "k": PROBLEM.k,
        "landscape": PROBLEM.vectors(range(PROBLEM.n + 1))[:, 0].tolist(),
        "runs": [
            {"title": title, "variant": one.variant, "frames": _last_generations(one, seed)}
            for title, one in (("Without SPU", plain), ("With SPU", stochastic))
        ],
        "method": (
            f"SMS-EMOA with μ = {MU} and no crossover, at n = {PROBLEM.n} and k = {PROBLEM.k}; SPU "
            f"has pₛ = {stochastic.p_s}. Both runs have seed {seed}, the first at which SPU uses a "
            "stepping stone. Equal members are stacked."
        ),
    }
