"""All verdicts together, and their summary for the front page and the README."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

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

# The main claims in a few words, each with a pattern for the ids of the claims that it stands for.
HEADLINES = {
    "the explicit bounds in all four proofs, and both lemmas": r"(theorem|lemma)-\d",
    "an archive speeds up SMS-EMOA exponentially (no crossover)": "archive-gain-sms-emoa",
    "with crossover, a small population wins on wide gaps": "archive-gain-with-crossover",
    "SPU suits NSGA-II better than SMS-EMOA on OneJumpZeroJump": "update-mode",
    "SPU with an archive is the fastest on OneJumpZeroJump": "table-[45]-conclusion",
    "the mean run times in the columns of Tables 4 and 5": "table-[45]-(spu|archive|spu-archive)",
    "on tours, a small population with an archive beats a large one": "tsp-small-population",
    "on tours, SPU improves on the archive alone": "table-[2367]",
}


def all_claims(results: Path) -> pd.DataFrame:
    """One line for each claim, by id: its topic and the fields of `Claim`."""
    lines = [
        {"topic": topic, **asdict(claim)}
        for topic, claims in TOPICS.items()
        for claim in claims(results)
    ]
    return pd.DataFrame(lines).astype(str).set_index("id")


def tally(claims: pd.DataFrame) -> pd.DataFrame:
    """How many claims of each topic have each verdict."""
    counts = pd.crosstab(claims["topic"], claims["verdict"])
    return counts.reindex(index=list(TOPICS), columns=[*map(str, Verdict)], fill_value=0)


def summary(claims: pd.DataFrame) -> str:
    """The `HEADLINES` as a Markdown list, sorted by whether all, some or none of each held."""
    held = claims["verdict"].isin([Verdict.REPRODUCED, Verdict.UNDER_READING])
    groups: dict[str, list[str]] = {"Held up": [], "In part": [], "Not reproduced": []}
    for words, pattern in HEADLINES.items():
        own = held[claims.index.str.fullmatch(pattern)]
        if own.empty:
            raise ValueError(f"claims must hold an id that matches {pattern}")
        if own.all() or not own.any():
            groups["Held up" if own.all() else "Not reproduced"].append(words)
        else:
            groups["In part"].append(f"{words} ({own.sum()} of {len(own)})")
    return "\n".join(f"- **{name}:** {words}." for name in groups for words in groups[name])
