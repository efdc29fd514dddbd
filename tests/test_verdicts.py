"""The summary of the verdicts."""

from pathlib import Path

import pandas as pd
import pytest

from spu_book.claims import Verdict
from spu_book.findings import verdicts as summary

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def claims():
    return summary.all_claims(ROOT / "results")


def test_every_theorem_lemma_and_table_has_a_verdict(claims):
    places = ["Theorem 1", "Lemma 2", "Theorem 3", "Theorem 4", "Lemma 5", "Theorem 6"]
    for place in places + [f"Table {number}" for number in range(1, 8)]:
        assert claims["statement"].str.startswith(f"{place}:").any(), place
    assert claims.index.is_unique
    assert summary.tally(claims).to_numpy().sum() == len(claims)
    assert all((ROOT / "notebooks" / f"{name}.ipynb").exists() for name in claims["evidence"])


def test_summary_follows_the_verdicts(monkeypatch):
    monkeypatch.setattr(summary, "HEADLINES", {"first": "a", "both": "a|ab", "last": "ab"})
    made_up = pd.DataFrame(
        {"verdict": [Verdict.UNDER_READING, Verdict.NOT_REPRODUCED]}, ["a", "ab"]
    )
    assert summary.summary(made_up).splitlines() == [
        "- **Held up:** first.",
        "- **In part:** both (1 of 2).",
        "- **Not reproduced:** last.",
    ]
    with pytest.raises(ValueError, match="matches ab"):
        summary.summary(made_up[:1])
