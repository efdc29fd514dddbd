"""The picture of a comparison."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spu_lib.experiments.compare import METRICS
from spu_lib.plots.style import look, subplots


def plot_comparison(runs: pd.DataFrame, summary: pd.DataFrame, metric: str) -> Figure:
    """A panel for each problem: every run as a dot, and each mean with its 95 % interval."""
    problems = summary.groupby("problem", sort=False)
    height = 0.6 + 0.6 * len(problems) + 0.5 * len(summary)
    figure, panels = subplots(len(problems), height=height, squeeze=False)
    for axes, (problem, lines) in zip(panels[:, 0], problems, strict=True):
        for y, line in enumerate(lines.itertuples()):
            rows = runs[runs["cell"] == line.Index]
            variant, spread = rows["variant"].iloc[0], y + np.linspace(-0.3, 0.3, len(rows))
            cut = ~rows["solved"].to_numpy() & (metric == "evaluations")
            for shown, marker in ((~cut, "."), (cut, ">")):
                dots = look(variant, marker=marker, alpha=0.35, markeredgewidth=0)
                axes.plot(rows[metric][shown], spread[shown], **dots)
            mean = look(variant, markeredgecolor="black", ecolor="black")
            axes.errorbar(line.mean, y, xerr=line.high - line.mean, **mean)
        labels = [textwrap.fill(label, 20) for label in lines["algorithm"]]
        axes.set_yticks(range(len(lines)), labels, parse_math=False)
        axes.set_title(textwrap.fill(str(problem), 34), parse_math=False)
        axes.set(
            xscale="log" if metric == "evaluations" else "linear", ylim=(len(lines) - 0.5, -0.5)
        )
    panels[-1, 0].set_xlabel(METRICS[metric])
    return figure
