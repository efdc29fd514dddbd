"""All verdicts together, and their summary for the front page and the README."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from spu_book.claims import Claim, Verdict
from spu_book.tables_4_5 import verdicts as ojzj
from spu_book.theorems import verdicts as theorems
from spu_book.tours import verdicts as tsp
from spu_book.wide_gaps import verdicts as conclusions

_TABLE_1 = Claim(
    id="table-1",
    statement="Table 1: each $O$-term bounds the expected run time for all large $n$.",
    published="Proofs, for the four new entries.",
    ours="We followed those proofs, and found only slips that leave the results standing.",
    verdict=Verdict.NOT_TESTABLE,
    rule="Any finite set of run times lies below some multiple of an $O$-term. So the verdicts on "
    "the theorems test the proofs' explicit bounds.",
    evidence="bounds",
)

TOPICS: dict[str, Callable[[Path], list[Claim]]] = {
    "Theorems and lemmas": lambda results: [_TABLE_1, *theorems.claims(results)],
    "Conclusions from the bounds": conclusions.claims,
    "OneJumpZeroJump tables": ojzj.claims,
    "Travelling-salesperson tables": tsp.claims,
}

_HELD = {Verdict.REPRODUCED, Verdict.UNDER_READING, Verdict.OUR_FINDING}


class Finding(NamedTuple):
    """A sentence for the front page, which stands only while the verdicts bear it out."""

    text: str
    claims: str  # a pattern for their ids
    held: int | None = None  # how many of them must have held; None for all
    ours: bool = False  # whether the paper makes no such claim


FINDINGS = [
    Finding(
        "**The proofs' explicit bounds hold** for every mean run time that we measured, often with "
        "a factor of thousands to spare, and no run broke either lemma",
        r"(theorem|lemma)-\d",
    ),
    Finding(
        "**Without crossover, the archive's small population is faster.** On OneJumpZeroJump its "
        "lead grows exponentially with the gap size k for SMS-EMOA, and slowly for NSGA-II",
        "archive-gain-(sms-emoa|nsga-ii)",
    ),
    Finding(
        "**With crossover, the large population crosses a wide gap sooner** (k = 12, and the "
        "paper's crossover rate of 1/2). This finding is our own, and contradicts no theorem",
        "archive-gain-with-crossover",
        ours=True,
    ),
    Finding(
        "**SPU suits NSGA-II better than SMS-EMOA** in each setting of OneJumpZeroJump in which "
        "we compared the two",
        "update-mode",
    ),
    Finding(
        "**At k = 3, the gap of the paper's experiments, SPU with an archive beats either alone**",
        "table-[45]-conclusion",
    ),
    Finding(
        "**Three of the six columns of run times in Tables 4 and 5 match ours.** The other three "
        "do not, under our reading of the details that the paper leaves open",
        "table-[45]-(spu|archive|spu-archive)",
        held=3,
    ),
    Finding(
        "**On travelling-salesperson tours, a small population with an archive beats a large one "
        "without.** The gain comes from the population's size, and not from the archive",
        "tsp-small-population",
    ),
    Finding(
        "**On tours, adding SPU to the archive brings no gain** with the operators that we fixed "
        "beforehand, although the paper reports one",
        "table-[2367]",
        held=0,
    ),
    Finding(
        "**Stronger selection can give a smaller gain on tours.** With NSGA-II's rates fitted to "
        "the paper, SPU still gains nothing, but an update that may keep a good tour twice does",
        "tsp-nsga-calibrated",
        held=0,
    ),
]


def all_claims(results: Path, ours_too: bool = False) -> pd.DataFrame:
    """One line for each claim of the paper, by id: its topic and the fields of `Claim`."""
    lines = [
        {"topic": topic, **asdict(claim)}
        for topic, claims in TOPICS.items()
        for claim in claims(results)
        if ours_too or claim.verdict != Verdict.OUR_FINDING
    ]
    return pd.DataFrame(lines).astype(str).set_index("id")


def tally(claims: pd.DataFrame) -> pd.DataFrame:
    """How many claims of each topic have each verdict."""
    counts = pd.crosstab(claims["topic"], claims["verdict"])
    kinds = [str(kind) for kind in Verdict if kind != Verdict.OUR_FINDING or kind in counts]
    return counts.reindex(index=list(TOPICS), columns=kinds, fill_value=0)


def summary(claims: pd.DataFrame, folder: str = "") -> str:
    """The `FINDINGS` as a Markdown list, with links to the chapters in `folder`."""
    lines = []
    for finding in FINDINGS:
        own = claims[claims.index.str.fullmatch(finding.claims)]
        if own.empty and finding.ours:
            continue
        held = own["verdict"].isin(_HELD).sum()
        if own.empty or held != (len(own) if finding.held is None else finding.held):
            raise ValueError(f"the verdicts on {finding.claims} do not bear out: {finding.text}")
        lines.append(f"- {finding.text} ([evidence]({folder}{own['evidence'].iloc[0]}.ipynb)).")
    return "\n".join(lines)
