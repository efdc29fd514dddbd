"""The stored measurements of the four theorems, summarised beside their bounds."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from spu_book.theorems import settings as study
from spu_book.wide_gaps.summaries import times
from spu_lib import theory
from spu_lib.algorithms.settings import Algorithm
from spu_lib.checks import exact
from spu_lib.experiments.cell import Cell
from spu_lib.experiments.runner import collect
from spu_lib.experiments.stats import mean_interval, summarise
from spu_lib.experiments.sweep import Sweep
from spu_lib.experiments.sweep import sweep as measure
from spu_lib.problems.ojzj import OneJumpZeroJump

_SYMBOLS = {"n": "$n$", "k": "$k$", "mu": r"$\mu$", "p_s": "$p_s$", "p_c": "$p_c$"}


def curve(name: str, results: Path | None) -> Sweep:
    """One of the chapters' `CURVES`."""
    algorithm, problem, vary, target = study.CURVES[name]
    return measure(algorithm, problem, **vary, target=target, results=results, progress=False)


def sweep(theorem: int, axis: str, results: Path | None) -> pd.DataFrame:
    """Times until 1^n, with the bounds for the "paper" and "best" M, "term" and "threshold"."""
    cells = study.sweep_cells(theorem, axis)
    return times(cells, results).join(pd.DataFrame(_bounds(*_setting(cell)) for cell in cells))


def _bounds(algorithm: Algorithm, problem: OneJumpZeroJump) -> dict[str, float]:
    C = theory.stone_cost(algorithm)
    best = theory.best_stones(problem.k, C)
    return {
        "paper": math.exp(theory.log_explicit_bound(algorithm, problem)),
        "best": math.exp(theory.log_explicit_bound(algorithm, problem, M=best)),
        "term": math.exp(theory.log_theorem_term(algorithm, problem)),
        "threshold": theory.threshold(C),
    }


def slack(theorem: int, results: Path | None) -> pd.DataFrame:
    """For each sweep behind a theorem's verdict, how far the explicit bound is above the time."""
    lines = []
    for axis in study.AXES:
        for _, rows in sweep(theorem, axis, results).groupby("p_c" if axis == "k" else "k"):
            ratios = (rows["paper"] / rows["mean"]).map("{:.2g}".format).astype(float)
            lines.append(
                {"Varied": _SYMBOLS[axis]}
                | {symbol: _span(rows[name]) for name, symbol in _SYMBOLS.items()}
                | {"Bound / time, least": ratios.min(), "Greatest": ratios.max()}
            )
    return pd.DataFrame(lines)


def _span(values: pd.Series) -> str:
    return "–".join(dict.fromkeys(str(exact(float(end))) for end in (values.min(), values.max())))


def slopes(frame: pd.DataFrame, axis: str) -> pd.DataFrame:
    """For each k of a sweep, the power of `axis` that best fits the "mean" and the "paper" bound.

    >>> frame = pd.DataFrame({"k": 3, "n": [10, 20], "mean": [1, 4], "paper": [5, 40]})
    >>> slopes(frame, "n").round(9).to_dict("records")
    [{'k': 3, 'mean': 2.0, 'paper': 3.0}]
    """
    fits = [
        (k, *np.polyfit(np.log(rows[axis]), np.log(rows[["mean", "paper"]]), 1)[0])
        for k, rows in frame.groupby("k")
    ]
    return pd.DataFrame(fits, columns=["k", "mean", "paper"])


def phases(cells: list[Cell], results: Path | None = None) -> pd.DataFrame:
    """For cells of `phase_times`: each phase's mean, interval and explicit bound, and the "total".

    >>> cell = Cell(study.published(1, n=8), OneJumpZeroJump(8, 3), 5, measure=study.phase_times)
    >>> phases([cell])["phase"].tolist()
    ['climb', 'jump', 'total']
    """
    parts = []
    for cell in cells:
        logs, rows = theory.log_phase_bounds(*_setting(cell)), collect([cell], results)
        rows["total"] = rows["mu"] + rows[list(logs)].sum(axis=1)
        logs["total"] = theory.log_explicit_bound(*_setting(cell), "front")
        parts += [
            summarise(rows, ["variant", "n"], phase).assign(phase=phase, bound=math.exp(log))
            for phase, log in logs.items()
        ]
    return pd.concat(parts).reset_index()


def fills(theorem: int, results: Path | None) -> pd.DataFrame:
    """The last phase from its worst start, with its explicit bound."""
    cells = study.fill_cells(theorem)
    bounds = [math.exp(theory.log_phase_bounds(*_setting(cell))["fill"]) for cell in cells]
    frame = summarise(collect(cells, results), ["variant", "n", "k", "p_c"])
    return frame.assign(phase="fill", bound=bounds).reset_index()


def loss_rates(cells: list[Cell], results: Path | None = None) -> pd.DataFrame:
    """For cells of `losses`: totals with 95 % margins, and how many competitors are "kept"."""
    rows = collect(cells, results).groupby(["cell", "variant", "n", "k", "mu", "p_s"])
    totals = rows[["generations", "points_lost", "boundaries_lost"]].sum()
    margins = rows[["points_lost", "boundaries_lost"]].agg(
        lambda counts: len(counts) * mean_interval(counts).high - counts.sum()
    )
    return (
        totals.join(margins.add_suffix("_margin"))
        .assign(
            points_held=rows["points_held"].mean(),
            kept=[cell.algorithm.competitors - cell.algorithm.offspring for cell in cells],
            covered=[not theory.coverage(*_setting(cell)).failed for cell in cells],
        )
        .reset_index()
    )


def dropped(theorem: int, results: Path | None) -> pd.DataFrame:
    """Losses and times until the whole front, on both sides of a theorem's condition."""
    lost, timed = study.dropped_cells(theorem)
    return loss_rates(lost, results).join(summarise(collect(timed, results), "cell"))


def _setting(cell: Cell) -> tuple[Algorithm, OneJumpZeroJump]:
    assert isinstance(cell.problem, OneJumpZeroJump)
    return cell.algorithm, cell.problem
