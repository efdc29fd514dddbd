"""One call from a grid of settings to a table for a paper."""

import html
import itertools
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from spu_lib import checks
from spu_lib.algorithms.settings import Algorithm
from spu_lib.confidence import ALPHA
from spu_lib.experiments import export
from spu_lib.experiments.cell import Cell
from spu_lib.experiments.runner import budget, collect
from spu_lib.experiments.stats import RankSum, holm, mean_interval, rank_sum, sample
from spu_lib.experiments.store import Folder

if TYPE_CHECKING:
    from matplotlib.figure import Figure

METRICS = {"evaluations": "evaluations", "igd": "IGD", "hypervolume": "hypervolume"}
SUFFIXES = (".md", ".csv", ".tex", ".png", ".pdf", ".svg")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The outcome of `compare`. It prints as a table.

    Attributes:
        runs: one row for each run, with its settings, `label` and `problem_label`.
        summary: one row for each problem and algorithm. It holds the mean with its 95 % interval
            (low, high) and sd; the chance that a run's value exceeds the baseline's (effect); the
            rank-sum test against the baseline (p), corrected over the whole table (p_holm); and
            whether that is below 0.05 (differs). Evaluations have no mean if a run was cut off.
        metric: "evaluations", "igd" or "hypervolume".
        baseline: the label of the algorithm that the others are tested against.
    """

    runs: pd.DataFrame
    summary: pd.DataFrame
    metric: str
    baseline: str

    @property
    def table(self) -> pd.DataFrame:
        """The summary as text, in the style of the paper's tables."""
        lines = []
        for line in self.summary.itertuples():
            margin = line.high - line.mean
            known = margin if margin > 0 else abs(line.mean) / 100 or 1
            places = 0 if np.isnan(known) else int(np.clip(1 - np.floor(np.log10(known)), 0, 12))
            mean, low, high = (f"{x:,.{places}f}" for x in (line.mean, line.low, line.high))
            if np.isnan(line.mean):
                mean = f"{line.runs - line.solved} of {line.runs} cut off"
            interval = "–" if np.isnan(margin) else f"{low} to {high}"
            p = "–" if np.isnan(line.p_holm) else f"{line.p_holm:.2g}"
            lines.append([line.problem, line.algorithm, mean + " †" * line.differs, interval, p])
        names = ["Problem", "Algorithm", f"Mean {METRICS[self.metric]}", "95 % interval", "p"]
        return pd.DataFrame(lines, columns=names)

    @property
    def bold(self) -> np.ndarray:
        """Which cells of `table` hold a problem's best mean."""
        return np.outer(self.summary["best"], np.arange(5) == 2)

    @property
    def note(self) -> str:
        """The table's caption."""
        return (
            f"Mean {METRICS[self.metric]} of {self.summary['runs'].iloc[0]} runs; "
            f"{'larger' if self.metric == 'hypervolume' else 'smaller'} is better. "
            f"† differs from {self.baseline} (rank-sum test with Holm's correction, p < 0.05)."
        )

    def __repr__(self) -> str:
        return f"{self.table.to_string(index=False)}\n{self.note}"

    def _repr_html_(self) -> str:
        table = self.table.to_html(index=False, border=0)
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{html.escape(self.note)}</div>'

    def to_markdown(self) -> str:
        """The table as Markdown, the best means in bold."""
        return export.to_markdown(self.table, self.bold, self.note)

    def to_latex(self) -> str:
        """The table as LaTeX for the package booktabs, the best means in bold."""
        return export.to_latex(self.table, self.bold, self.note)

    def to_csv(self) -> str:
        """The summary as CSV, with all its digits."""
        return export.to_csv(self.summary, index=False)

    def plot(self) -> "Figure":
        """Every run as a dot (a triangle if it was cut off), and each mean with its interval."""
        from spu_lib.plots.runs import plot_comparison  # matplotlib is slow to import

        return plot_comparison(self.runs, self.summary, self.metric)

    def save(self, path: Folder) -> None:
        """Write the table (.md, .csv, .tex) or the plot (.png, .pdf, .svg)."""
        suffix = checks.choice("the suffix of path", Path(path).suffix.lower(), SUFFIXES)
        texts = {".md": self.to_markdown, ".csv": self.to_csv, ".tex": self.to_latex}
        if suffix in texts:
            Path(path).write_text(texts[suffix](), encoding="utf-8")
        else:
            from matplotlib import pyplot

            figure = self.plot()
            figure.savefig(os.fspath(path), dpi=200)
            pyplot.close(figure)


def compare(
    algorithms: Any,
    problems: Any,
    runs: int = 30,
    seed: int = 1,
    jobs: int | None = None,
    max_evaluations: int | None = None,
    *,
    metric: str | None = None,
    hypervolume_point: Any = None,
    baseline: str | None = None,
    results: Folder | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Comparison:
    """Run every algorithm on every problem, and test each against a baseline.

    Args:
        algorithms: a list, such as `grid` makes, or a dict from your own labels.
        problems: one problem, a list or a dict.
        metric: by default "hypervolume" given a `hypervolume_point`, else "igd" given a budget,
            else "evaluations" until the front is found.
        hypervolume_point: a vector, in the problem's own sign, that is worse than any of interest.
        baseline: an algorithm's label; by default the last, as in the paper's tables.

    The other arguments are those of `repeat`.

    >>> from spu_lib import SMSEMOA, OneJumpZeroJump, grid
    >>> variants = grid(SMSEMOA, mu=5, archive=True, p_s=[0, 0.5])
    >>> compare(variants, OneJumpZeroJump(n=10, k=3), runs=100).summary["best"].tolist()
    [False, True]
    """
    algorithms, problems = labelled("algorithms", algorithms), labelled("problems", problems)
    baseline = checks.choice("baseline", baseline or list(algorithms)[-1], algorithms)
    options = budget(max_evaluations)
    default = (
        "hypervolume" if hypervolume_point is not None else "igd" if options else "evaluations"
    )
    metric = checks.choice("metric", metric or default, METRICS)
    if hypervolume_point is not None:
        point = checks.vectors("hypervolume_point", [hypervolume_point])[0]
        options["hypervolume_point"] = tuple(point.tolist())
    labels = [(problem, algorithm) for problem in problems for algorithm in algorithms]
    cells = [Cell(algorithms[a], problems[p], runs, seed, options=options) for p, a in labels]
    for label, problem in problems.items():
        _check_metric(metric, label, problem, hypervolume_point)
    frame = collect(cells, results, jobs, scheduler=scheduler, progress=progress)
    frame = frame.join(pd.DataFrame(labels, columns=["problem_label", "label"]), on="cell")
    return Comparison(frame, statistics(frame, metric, baseline), metric, baseline)


def _check_metric(metric: str, label: str, problem: Any, point: Any) -> None:
    if point is not None:
        checks.vectors("hypervolume_point", [point], len(problem.senses))
    elif metric == "hypervolume" or problem.reference_front is None:
        raise ValueError(f"hypervolume_point is needed, or for IGD a reference front of {label}")
    if metric == "igd" and problem.reference_front is None:
        raise ValueError(f"metric igd needs a reference front, and {label} has none")
    if metric == "evaluations" and not problem.solvable:
        raise ValueError(
            f"max_evaluations and another metric are needed: {label} has no exact front"
        )


def grid(kinds: type[Algorithm] | Iterable[type[Algorithm]], **settings: Any) -> list[Algorithm]:
    """Every combination of the algorithms and of the settings that are given as lists.

    >>> from spu_lib import NSGA2
    >>> [a.variant for a in grid(NSGA2, mu=8, archive=[False, True], p_s=[0, 0.25])]
    ['plain', 'SPU', 'archive', 'SPU + archive']
    """
    choices: list[Any] = [
        v if isinstance(v, list | range | np.ndarray) else [v] for v in settings.values()
    ]
    return [
        kind(**dict(zip(settings, values, strict=True)))
        for kind in ([kinds] if isinstance(kinds, type) else kinds)
        for values in itertools.product(*choices)
    ]


def labelled(name: str, things: Any) -> dict[str, Any]:
    """Algorithms or problems by label: a mapping's keys, or else the settings that differ."""
    if isinstance(things, Mapping):
        pairs = [(str(label), thing) for label, thing in things.items()]
    else:
        things = list(things) if isinstance(things, Iterable) else [things]
        if not all(hasattr(thing, "settings") for thing in things):
            raise ValueError(f"{name} must be one, a list or a dict of {name}, not {things!r}")
        pairs = [(_label(thing, things), thing) for thing in things]
    if not pairs or len(dict(pairs)) < len(pairs):
        raise ValueError(
            f"{name} must be at least one, with distinct labels: {[p[0] for p in pairs]}"
        )
    return dict(pairs)


def _label(thing: Any, everything: list[Any]) -> str:
    words = [thing.name]
    for key, value in thing.settings().items():
        peers = [
            o for o in everything if key != "selection" or o.name == thing.name
        ]  # own defaults
        differs = any(other.settings().get(key, value) != value for other in peers)
        if differs and key not in ("algorithm", "problem", "digest") and value is not False:
            shown = f"{value:g}" if isinstance(value, float) else value
            words.append(key if value is True else f"{key}={shown}")
    return ", ".join(words)


def statistics(runs: pd.DataFrame, metric: str, baseline: str) -> pd.DataFrame:
    """One row for each problem and algorithm label of `runs`; see `Comparison.summary`."""
    groups = dict(iter(runs.groupby(["problem_label", "label"], sort=False)))
    lines = []
    for (problem, label), rows in groups.items():
        values = sample(rows, metric)
        test = rank_sum(values, sample(groups[problem, baseline], metric))
        lines.append(
            {"problem": problem, "algorithm": label, "runs": len(rows)}
            | {"solved": int(rows["solved"].sum()), **mean_interval(values)._asdict()}
            | (RankSum(np.nan, np.nan) if label == baseline else test)._asdict()
        )
    summary = pd.DataFrame(lines)
    tested = summary["p"].notna()
    summary["p_holm"] = pd.Series(holm(summary["p"][tested]), summary.index[tested])
    summary["differs"] = summary["p_holm"] < ALPHA
    best = summary.groupby("problem")["mean"].transform("max" if metric == "hypervolume" else "min")
    summary["best"] = summary["mean"] == best
    return summary
