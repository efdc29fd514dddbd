"""A stored row belongs to exactly the code that made it."""

import importlib
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np
import pytest
import scipy

from spu_lib import NSGA2, SMSEMOA, Bits, FunctionProblem, OneJumpZeroJump, compare, repeat, run
from spu_lib.experiments.cell import Cell
from spu_lib.experiments.identity import UnknownCode

MAX = ("max", "max")
OJZJ = OneJumpZeroJump(8, 2)
SCORE = "c = {}\ndef score(x):\n    return c * x.sum(), c * (4 - x.sum())\n"


def volume(function, results, jobs=1):
    """6 c^2, for the objectives c |x| and c (4 - |x|)."""
    problem = FunctionProblem(function, Bits(4), MAX, name="f")
    options = {"hypervolume_point": (0, 0), "results": results}
    return compare(NSGA2(8, archive=True), problem, 2, 1, jobs, 400, **options).summary["mean"][0]


@pytest.fixture
def computed(monkeypatch):
    numbers, row = [], Cell.row
    monkeypatch.setattr(Cell, "row", lambda cell, index: numbers.append(index) or row(cell, index))
    return numbers


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Write and load the module mine.model, and return its package."""
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(source):
        (tmp_path / "mine" / "model.py").write_text(source)
        importlib.invalidate_caches()
        importlib.reload(importlib.import_module("mine.model"))
        return sys.modules["mine"]

    yield write
    del sys.modules["mine"], sys.modules["mine.model"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_edit_in_a_module_that_the_function_calls(edit, tmp_path, jobs):
    mine = edit(SCORE.format(1))
    assert volume(lambda x: mine.model.score(x), tmp_path / "r", jobs) == 6
    edit(SCORE.format(10))
    assert volume(lambda x: mine.model.score(x), tmp_path / "r", jobs) == 600


def test_a_worker_that_imports_other_code_is_not_believed(edit):
    mine = edit(SCORE.format(1))
    mine.model.c = 10
    with pytest.warns(RuntimeWarning, match="other values than this process's"):
        assert volume(mine.model.score, None, jobs=2) == 600


def test_an_edit_that_no_short_run_meets(edit, tmp_path):
    def imports_late(x):
        from mine.model import score

        return score(x)

    problem = FunctionProblem(imports_late, Bits(24), MAX)
    for bonus in (1, 5):
        edit(f"def score(x):\n    return [x.sum() + {bonus} * (x.sum() == 24)] * 2\n")
        options = {"hypervolume_point": (0, 0), "results": tmp_path / "r"}
        found = compare(NSGA2(8), problem, 1, max_evaluations=4000, **options)
        assert found.summary["mean"][0] == (24 + bonus) ** 2


def test_a_changed_file_that_the_function_reads(tmp_path):
    file = tmp_path / "c.txt"

    def reads(x):
        return int(file.read_text()) * np.array([x.sum(), 4 - x.sum()])

    for c in (1, 10):
        file.write_text(str(c))
        assert volume(reads, tmp_path / "r") == 6 * c**2


@pytest.mark.parametrize("anew", ["njit", "recompile"])
def test_a_global_that_was_frozen_into_compiled_code(tmp_path, anew):
    names = {"__name__": "own"}
    exec(SCORE.format(1), names)
    compiled = numba.njit(names["score"])
    assert volume(compiled, tmp_path) == 6
    names["c"] = 10
    assert volume(compiled, tmp_path) == 6  # which is what that machine code gives
    if anew == "njit":
        compiled = numba.njit(names["score"])
    else:
        compiled.recompile()
    assert volume(compiled, tmp_path) == 600


class AllCompete(SMSEMOA):
    @property
    def competitors(self):
        return self.mu + 1


class Smooth(OneJumpZeroJump):
    def evaluate(self, solution):
        return np.array([2 + sum(solution), 10 - sum(solution)])


def own_mutation():
    problem = OneJumpZeroJump(8, 2)
    problem.space = Bits(8, mutation=lambda x, rng: rng.integers(2, size=8))
    return problem


def shorter_front():
    problem = OneJumpZeroJump(8, 2)
    problem.reference_front = problem.reference_front[1:-1]
    return problem


@pytest.mark.parametrize(
    "kind, problem",
    [
        (AllCompete, OJZJ),
        (SMSEMOA, Smooth(8, 2)),
        (SMSEMOA, own_mutation()),
        (SMSEMOA, shorter_front()),
    ],
)
def test_a_subclass_or_an_edited_problem_has_its_own_rows(kind, problem, tmp_path, computed):
    usual, own = SMSEMOA(5, 0.5, archive=True), kind(5, 0.5, archive=True)
    parents = repeat(usual, OJZJ, 3, jobs=1, results=tmp_path)
    rows = repeat(own, problem, 3, jobs=1, results=tmp_path)
    assert list(rows.evaluations) == [run(own, problem, seed).evaluations for seed in rows.seed]
    assert not rows.equals(parents)
    assert repeat(own, problem, 3, jobs=1, results=tmp_path).equals(rows)
    assert repeat(usual, OJZJ, 3, jobs=1, results=tmp_path).equals(parents)
    assert len(computed) == 6


def test_a_subclass_keeps_its_own_fields_apart(tmp_path):
    @dataclass(frozen=True)
    class Sparing(SMSEMOA):
        spared: int = 0

        @property
        def competitors(self):
            return self.mu + 1 - self.spared

    for spared in (1, 3):
        setting = Sparing(5, archive=True, spared=spared), OJZJ, 3
        assert repeat(*setting, results=tmp_path).equals(repeat(*setting))


def test_a_subclass_cannot_ask_for_more_competitors_than_there_are():
    with pytest.raises(ValueError, match="competitors must be an integer from 0 to 6"):
        type("Greedy", (SMSEMOA,), {"competitors": 7})(5)


def test_two_rules_of_one_name_have_their_own_rows(tmp_path, computed):
    def keeping(first):
        return NSGA2(4, archive=True, survival=lambda v, ages, mu, rng: np.arange(mu) + first)

    rows = [repeat(keeping(i), OJZJ, 2, 1, 1, 400, results=tmp_path) for i in (0, 4, 0)]
    assert rows[0].equals(rows[2]) and not rows[0].equals(rows[1])
    assert len(computed) == 4


def test_a_noisy_function_is_never_resumed_and_says_so(tmp_path, computed):
    noise = np.random.default_rng(1)
    problem = FunctionProblem(lambda x: noise.random(2), Bits(4), MAX)
    for _ in "12":
        with pytest.warns(UnknownCode, match="two trial runs from one seed differed"):
            repeat(NSGA2(8), problem, 2, 1, 1, 16, results=tmp_path)
    assert len(computed) == 4


SCRIPT = """
import helper
from scipy import special, stats
from spu_lib import NSGA2, Bits, FunctionProblem, repeat

class Mine(NSGA2):
    pass

def f(x):
    return special.comb(6, x.sum()), stats.norm.cdf(helper.ones(x))

space = Bits(6, mutation=lambda x, rng: rng.permutation(x))
repeat(Mine(4), FunctionProblem(f, space, ["max"] * 2), 2, 1, 1, 12, results="r")
"""


def test_unchanged_code_resumes_in_a_new_process_with_scipy_on_the_path(tmp_path):
    (tmp_path / "extra").mkdir()
    for path in Path(scipy.__file__).parents[1].glob("scipy*"):
        (tmp_path / "extra" / path.name).symlink_to(path)
    (tmp_path / "helper.py").write_text("NAMES = {'a', 'b', 'c'}\nones = lambda x: x.sum()\n")
    paths = os.pathsep.join(["extra", *filter(None, [os.environ.get("PYTHONPATH")])])
    for _ in "12":
        command = [sys.executable, "-Werror::UserWarning", "-c", SCRIPT]
        subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": paths}, check=True)
    assert len(list(tmp_path.rglob("*.csv"))) == 1
