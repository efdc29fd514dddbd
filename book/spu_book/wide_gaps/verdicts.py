"""Verdicts on the paper's conclusions: the archive's gain, the update mode, and its examples."""

from pathlib import Path

import numpy as np
import pandas as pd

from spu_book.claims import Claim, Verdict
from spu_book.wide_gaps import conclusions as measured
from spu_book.wide_gaps import settings as study

CHAPTER = "why_archive"
SMS, NSGA = study.NAMES
TRUE_TIMES = (
    "The paper compares upper bounds, as its abstract says. We compare estimated times until "
    "$1^n$, at $n = 3k$"
)


def claims(results: Path) -> list[Claim]:
    """The claims about true times first, then those about bounds."""
    frames = {p_c: measured.gap_times(p_c, results) for p_c in (0, 0.5)}
    alone, crossed = (measured.gain(frame, "SPU", "SPU + archive") for frame in frames.values())
    return [
        _exponential_gain(alone.loc[SMS]),
        _linear_gain(alone.loc[NSGA]),
        _gain_with_crossover(crossed),
        _update_mode(frames),
        _examples(),
        *map(_improvement, study.NAMES),
    ]


def _text(value: float) -> str:
    return f"{measured.roughly(value):,.15g}"


def _span(gains: pd.DataFrame) -> str:
    (first, *_, last), mean = gains.index, gains["mean"].map(_text)
    return f"The gain is {mean[first]} at $k = {first}$ and {mean[last]} at $k = {last}$"


def _exponential_gain(gains: pd.DataFrame) -> Claim:
    least = (gains["low"] / gains["high"].shift()).dropna()
    first_at_most = gains["high"].iloc[1] / gains["low"].iloc[0]
    return Claim(
        id="archive-gain-sms-emoa",
        statement="The abstract and Section 3.2: an archive can lower the upper bound for SMS-EMOA "
        "with SPU exponentially. The conclusion says that it may speed up runs as much.",
        published="An exponentially smaller upper bound",
        ours=f"{_span(gains)}, without crossover.",
        verdict=Verdict.of(bool(least.min() > 1 and least.iloc[-1] > first_at_most), reading=True),
        rule=f"{TRUE_TIMES} and $p_c = 0$, the proofs' path. By the 95 % intervals the gain must "
        "grow with each step in $k$, and by a larger factor in the last step than in the first, "
        "which no power of $k$ does.",
        evidence=CHAPTER,
    )


def _linear_gain(gains: pd.DataFrame) -> Claim:
    holds = (gains["low"] > 1) & (gains["high"] < gains["term"])
    return Claim(
        id="archive-gain-nsga-ii",
        statement="Section 4.2: an archive lowers the upper bound for NSGA-II with SPU too, but "
        "not exponentially.",
        published=r"A factor $\Theta(n / (1 - 2p_s))$ in the upper bound",
        ours=f"{_span(gains)}, without crossover.",
        verdict=Verdict.of(bool(holds.all()), reading=True),
        rule=f"{TRUE_TIMES} and $p_c = 0$. Every 95 % interval of the gain must lie between 1 and "
        "the ratio of the population sizes.",
        evidence=CHAPTER,
    )


def _gain_with_crossover(gains: pd.DataFrame) -> Claim:
    k = gains.index.unique("k").max()
    widest = gains.xs(k, level="k")
    loss = (1 / widest["mean"]).map(_text)
    return Claim(
        id="archive-gain-with-crossover",
        statement=f"With SPU and crossover ($p_c = 1/2$), at $n = {3 * k}$ and $k = {k}$, the "
        "large population without an archive reaches $1^n$ sooner than the small one with it.",
        published="No claim on true times at this $k$. The small population has the smaller upper "
        "bound, and the shorter runs at $k = 3$.",
        ours=f"At $k = {k}$ the small population takes about {loss[SMS]} (SMS-EMOA) and "
        f"{loss[NSGA]} (NSGA-II) times as long as the large one, each give or take a factor of "
        f"{(widest['high'] / widest['mean']).max():.0f}. The bounds themselves still hold.",
        verdict=Verdict.OUR_FINDING if (widest["high"] < 1).all() else Verdict.NOT_REPRODUCED,
        rule=f"{TRUE_TIMES}, with SPU and the population sizes of Tables 4 and 5. At the largest "
        "$k$ the small population's time over the large one's must have its 95 % interval above 1, "
        "for both algorithms.",
        evidence=CHAPTER,
    )


def _update_mode(frames: dict[float, pd.DataFrame]) -> Claim:
    leads = pd.concat(
        measured.lead(frame).loc[["SPU", "SPU + archive"]] for frame in frames.values()
    )
    return Claim(
        id="update-mode",
        statement=r"Section 4.2: the $(\mu+\mu)$ update of NSGA-II may suit SPU better than "
        r"the $(\mu+1)$ update of SMS-EMOA.",
        published="A smaller upper bound",
        ours=f"With SPU, NSGA-II is {_text(leads['mean'].min())} to {_text(leads['mean'].max())} "
        f"times as fast in {len(leads)} settings.",
        verdict=Verdict.of(bool((leads["low"] > 1).all()), reading=True),
        rule=f"{TRUE_TIMES}, in the settings of Tables 4 and 5 with $p_s = 1/4$ for NSGA-II, with "
        "and without crossover. Every 95 % interval of the ratio must lie above 1.",
        evidence=CHAPTER,
    )


def _constant(ours: pd.Series, published: pd.Series) -> bool:
    """Whether two series of logarithms differ by a constant."""
    return bool(np.ptp(ours - published) < 1e-6)


def _examples() -> Claim:
    frames = [measured.worked_example(name) for name in measured.EXAMPLES]
    small, large = (frame["archive"].iloc[-1] for frame in frames)
    return Claim(
        id="worked-examples",
        statement=r"Section 3.2: an archive lowers the bound superpolynomially at $k = e\ln(8en)$, "
        "and exponentially at $k = n/8$.",
        published=r"$\Theta(n (\ln(8en) / \ln(20e))^{k-1})$",
        ours=f"Factors of $10^{{{small:.1f}}}$ and $10^{{{large:.0f}}}$ at "
        f"$n = {measured.SIZES[-1]}$.",
        verdict=Verdict.of(all(_constant(f["archive"], f["published"]) for f in frames)),
        rule="With $k$ rounded down, the ratio of the $O$-terms over the paper's formula must be "
        "the same for every $n$ that we try.",
        evidence=CHAPTER,
    )


def _improvement(name: str) -> Claim:
    frame = measured.improvement(name)
    section, formula = {
        SMS: ("3.1", r"\mu (k / (2e \ln(2e\mu)))^{k-1}"),
        NSGA: ("4.1", r"\sqrt{k} (k / (2e \ln(4e)))^{k-1}"),
    }[name]
    return Claim(
        id=f"improvement-{name.lower()}",
        statement=f"Section {section}: the bound for {name} improves on the best earlier one, "
        "exponentially at $k = n/8$.",
        published=rf"$\Theta({formula})$",
        ours=f"A factor of $10^{{{frame['ours'].iloc[-1]:.0f}}}$ at $n = {measured.SIZES[-1]}$.",
        verdict=Verdict.of(_constant(frame["ours"], frame["published"])),
        rule="The ratio of the two entries of Table 1 over the paper's formula must be the same "
        "for every $n$ that we try.",
        evidence=CHAPTER,
    )
