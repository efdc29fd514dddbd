"""Pictures of the travelling-salesperson study. Lengths and IGD are drawn in thousands."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spu_lib.experiments.stats import summarise
from spu_lib.plots.style import COLOURS, OTHER_COLOURS, legend, look, subplots

_LENGTHS = {"xlabel": "length A (thousands)", "ylabel": "length B (thousands)"}


def plot_reference(fronts: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> Figure:
    """A panel for each named pair of a front and the corners of its convex hull."""
    figure, panels = subplots(len(fronts), sharex=True, squeeze=False)
    for axes, (name, (front, corners)) in zip(panels[:, 0], fronts.items(), strict=True):
        axes.plot(*corners.T / 1000, "o", fillstyle="none", markersize=5, label="hull corners")
        axes.plot(*front.T / 1000, "k.", markersize=1.5, label="all points")
        axes.set(title=name, **_LENGTHS)
        axes.label_outer()
    legend(figure)
    return figure


def plot_tours(maps: list[np.ndarray], tours: np.ndarray, lengths: np.ndarray) -> Figure:
    """A row for each tour, drawn on the two maps whose distances are the two objectives."""
    figure, panels = subplots(len(tours), 2, height=0.3 + 1.6 * len(tours), squeeze=False)
    for row, tour, pair in zip(panels, tours, lengths, strict=True):
        for axes, name, cities, length in zip(row, "AB", maps, pair, strict=True):
            axes.plot(*cities[[*tour, tour[0]]].T, ".-", color="k", linewidth=0.6, markersize=3)
            axes.set(title=f"map {name}: {length:,}", aspect="equal")
            axes.set_axis_off()
    return figure


def plot_fronts(reference: np.ndarray, fronts: Mapping[str, np.ndarray]) -> Figure:
    """The front that each variant reached, beside the reference front."""
    figure, axes = subplots(height=4.6)
    axes.plot(*reference.T / 1000, color="k", linewidth=1, label="best-known front")
    for variant, front in fronts.items():
        axes.plot(*front.T / 1000, **look(variant, markersize=3, label=variant))
    axes.set(**_LENGTHS)
    legend(figure, 3)
    return figure


def plot_curves(runs: pd.DataFrame) -> Figure:
    """Mean IGD over evaluations with its 95 % band; a panel for each instance and algorithm."""
    steps = {name: int(name[4:]) for name in runs if name.removeprefix("igd_").isdigit()}
    steps["igd"] = runs["max_evaluations"].iloc[0]
    groups = runs.groupby(["problem", "algorithm"], sort=False)
    figure, _ = subplots(len(groups), height=1.2 + 1.9 * len(groups), sharex=True, sharey=True)
    for axes, (names, rows) in zip(figure.axes, groups, strict=True):
        means = pd.concat({x: summarise(rows, "variant", name) / 1000 for name, x in steps.items()})
        for variant, curve in means.groupby("variant", sort=False):
            x = curve.index.get_level_values(0)
            axes.plot(x, curve["mean"], **look(variant, linestyle="-", markersize=4, label=variant))
            axes.fill_between(x, curve["low"], curve["high"], color=COLOURS[variant], alpha=0.25)
        axes.set(title=", ".join(names), xscale="log", ylabel="IGD (thousands)", ylim=(0, None))
    figure.axes[-1].set_xlabel("evaluations")
    legend(figure)
    return figure


def plot_gains(lines: pd.DataFrame, by: str) -> Figure:
    """The fall in IGD with its 95 % interval: a row for each value of `by`, a colour an instance.

    The paper's values are drawn too if `lines` has them.
    """
    labels = list(dict.fromkeys(lines[by]))
    figure, axes = subplots(height=1.6 + 0.36 * len(labels))
    for i, (instance, part) in enumerate(lines.groupby("instance")):
        y, style = part[by].map(labels.index) + 0.32 * i - 0.16, {"color": OTHER_COLOURS[2 * i]}
        gain, low, high = 100 * part[["gain", "low", "high"]].to_numpy().T
        errors = gain - low, high - gain
        axes.errorbar(gain, y, xerr=errors, fmt="DP"[i], markersize=5, label=instance, **style)
        if "published" in part:
            published = look("plain", "published", label=f"{instance}, paper", **style)
            axes.plot(100 * part["published"], y, **published)
    axes.axvline(0, color="k", linewidth=1)
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel="fall in IGD with SPU (%)", ylim=(len(labels) - 0.5, -0.5))
    legend(figure)
    return figure
