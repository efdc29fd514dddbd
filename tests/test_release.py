"""What commit 45ad7f0 released keeps working: its names, its flags and its stored rows.

record_release.py wrote data/release-1 from that commit.
"""

import json
import os
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest
from record_release import describe, find, flags

from spu_lib import NSGA2, compare, grid, read_results
from spu_lib.cli import spu
from spu_lib.experiments.cell import Cell
from spu_lib.experiments.runner import collect
from spu_lib.experiments.store import CellFile
from spu_lib.experiments.studies import STUDIES
from spu_lib.experiments.verify import replay

RELEASE = Path(__file__).parent / "data" / "release-1"
NAMES = json.loads((RELEASE / "interface.json").read_text())
FLAGS = NAMES.pop("flags")
STORE = RELEASE / "results"
FILES = sorted(path.relative_to(STORE) for path in STORE.rglob("*.csv"))


def assert_still_offers(now, then):
    """Old parameters keep their places and defaults, and new ones need not be given."""
    old, new = then.get("parameters", []), now.get("parameters", [])
    in_place = [p for p in old if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert [p[:2] for p in new[: len(in_place)]] == [p[:2] for p in in_place]
    defaults = {name: default for name, _, default in new}
    for name, _, default in old:
        assert name in defaults and default in (None, defaults[name])
    added = [p for p in new if p[0] not in [name for name, *_ in old]]
    assert all(default is not None or "VAR" in kind for _, kind, default in added)
    for name, member in then.get("members", {}).items():
        assert_still_offers(now["members"][name], member)


@pytest.mark.parametrize("name", NAMES)
def test_a_released_name_takes_its_released_arguments(name):
    assert_still_offers(describe(find(*name.split(":"))), NAMES[name])


@pytest.mark.parametrize("command", FLAGS)
def test_a_released_command_keeps_its_flags_and_defaults(command):
    assert FLAGS[command].items() <= flags(spu)[command].items()


@pytest.fixture(scope="module")
def cells():
    """Each cell of the book's studies, by its file."""
    return {CellFile("", c.settings).path: c for study in STUDIES.values() for c in study()}


def test_the_released_studies_keep_their_files(cells):
    released = (RELEASE / "files.txt").read_text().split()
    assert set(released) <= {path.stem[-12:] for path in cells}


@pytest.mark.filterwarnings("error")
def test_released_rows_open_whole():
    for store in (STORE, RELEASE / "own"):
        plain = pd.concat(map(pd.read_csv, sorted(store.rglob("*.csv"))))
        assert read_results(store)["seed"].tolist() == plain["seed"].tolist()


@pytest.mark.parametrize("path", FILES, ids=str)
def test_released_rows_are_found_again_and_replay(path, cells, monkeypatch):
    stored, cell = pd.read_csv(STORE / path), cells[path]
    cell = Cell(cell.algorithm, cell.problem, len(stored), cell.seed, cell.measure, cell.options)
    with monkeypatch.context() as patch:
        patch.delattr(Cell, "row")
        assert collect([cell], STORE)["seed"].tolist() == stored["seed"].tolist()
    if cell.problem.name == "clusAB100":
        if "SPU_TEST_DATA" not in os.environ:
            pytest.skip("needs the Cluster files: set SPU_TEST_DATA")
        monkeypatch.setenv("SPU_DATA", str(Path(os.environ["SPU_TEST_DATA"], "tsplib")))
    assert replay([cell], STORE, rows=1)["same"].all()


def test_released_rows_of_a_users_function_stay_and_come_out_the_same(tmp_path):
    shutil.copytree(RELEASE / "own", tmp_path, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.csv")}
    problem = runpy.run_path(RELEASE / "knapsack.py")["problem"]
    options = {"max_evaluations": 60, "hypervolume_point": (0, 0), "results": tmp_path}
    with pytest.warns(UserWarning, match="none is reused: release 1.0 stored them"):
        runs = compare(grid(NSGA2, mu=6, p_s=[0, 0.25]), problem, 2, jobs=1, **options).runs
    stored = read_results(RELEASE / "own").set_index("seed")["hypervolume"]
    assert runs.set_index("seed")["hypervolume"].to_dict() == stored.to_dict()
    assert all(path.read_bytes() == old for path, old in before.items())
