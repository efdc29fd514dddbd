"""Repeated runs: read what is stored, compute what is missing, and store that."""

import contextlib
from collections.abc import Callable, Generator, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from spu_lib import checks
from spu_lib.algorithms.run import check_budget
from spu_lib.algorithms.settings import Algorithm
from spu_lib.experiments.cell import Cell, Row, simulate
from spu_lib.experiments.identity import Identity, identify, stored_settings, warn_unknown
from spu_lib.experiments.rescue import Shelf
from spu_lib.experiments.store import CellFile, Folder, from_text, to_text
from spu_lib.experiments.workers import Task, carry_out
from spu_lib.problems.base import Problem
from spu_lib.problems.custom import FunctionProblem


def repeat(
    algorithm: Algorithm,
    problem: Problem,
    runs: int = 200,
    seed: int = 1,
    jobs: int | None = None,
    max_evaluations: int | None = None,
    *,
    results: Folder | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """One row for each of `runs` runs: seed, evaluations, solved, and igd given a reference front.

    `run` with a row's seed replays that row. A row that is not `solved` was cut off by the budget,
    so its evaluations are no run time. See `collect` for the other arguments.

    >>> from spu_lib import NSGA2, OneJumpZeroJump, run
    >>> setting = NSGA2(mu=8, p_s=0.25, archive=True), OneJumpZeroJump(n=10, k=3)
    >>> frame = repeat(*setting, runs=5)
    >>> print(run(*setting, seed=frame.seed[3]).evaluations == frame.evaluations[3])
    True
    """
    cell = Cell(algorithm, problem, runs, seed, options=budget(max_evaluations))
    frame = collect([cell], results, jobs, scheduler=scheduler, progress=progress)
    return frame.set_index("run").loc[:, "seed":]


def budget(max_evaluations: int | None) -> Row:
    """The options of a cell with this budget; 1e6 and 1_000_000 are one setting."""
    if max_evaluations is None:
        return {}
    limit = checks.MAX_EVALUATIONS
    return {"max_evaluations": checks.integer("max_evaluations", max_evaluations, 1, limit)}


def collect(
    cells: Iterable[Cell],
    results: Folder | None = None,
    jobs: int | None = None,
    *,
    scheduler: str | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """The rows of all cells in order, with their settings, their variant and their cell's position.

    Args:
        cells: what to measure.
        results: a folder that keeps each run as it finishes, and whose rows are used again.
        jobs: how many runs go on at once; by default, one on each core.
        scheduler: the address of a Dask scheduler, whose workers then carry out the runs.
        progress: whether to show a progress bar.

    The rows depend on neither of the last four. An exception from a run, or Ctrl-C, is raised as
    it is, with the rows so far in its attribute `finished_runs`.
    """
    cells = list(cells)
    jobs = checks.jobs(jobs)
    if results is not None and Path(results).exists() and not Path(results).is_dir():
        raise ValueError(f"results must be a folder, but {results} is a file")
    identities, shelves = None, []
    if results is not None:
        identities = identify(cells)
        shelves = [_shelf(results, *pair) for pair in zip(cells, identities, strict=True)]
    done = [shelf.read() for shelf in shelves] or [{} for _ in cells]
    tasks = [
        (i, run) for i, cell in enumerate(cells) for run in range(cell.runs) if run not in done[i]
    ]
    unfinished = sorted({i for i, _ in tasks})
    for i in unfinished:
        _prepare(cells[i])
    try:
        if tasks:
            jobs = min(jobs, len(tasks))
            work = partial(carry_out, cells, jobs=jobs, scheduler=scheduler, identities=identities)
            _fill(work, tasks, shelves, done, sum(cell.runs for cell in cells), progress)
        for i in unfinished if shelves else []:
            shelves[i].file.tidy()
    except BaseException as error:
        with contextlib.suppress(AttributeError):
            error.finished_runs = _frame(cells, done)  # type: ignore[attr-defined]
        raise
    return _frame(cells, done)


def _shelf(results: Folder, cell: Cell, identity: Identity) -> Shelf:
    shelf = Shelf(results, stored_settings(cell, identity))
    unsigned = type(cell.problem) is FunctionProblem and CellFile(results, cell.settings).path
    if unsigned and unsigned.exists() and not shelf.file.path.exists():
        warn_unknown(cell.problem, "release 1.0 stored them, and did not record its behaviour")
    return shelf


def _prepare(cell: Cell) -> None:
    """Raise what every run would raise, and load the files that a remote worker may not have."""
    if cell.measure is simulate:
        check_budget(cell.algorithm, cell.problem, cell.options.get("max_evaluations"))
    cell.problem.objective()


def _fill(
    work: Callable[[Iterable[Task]], Generator[tuple[int, Row], None, None]],
    tasks: list[Task],
    shelves: list[Shelf],
    done: list[dict[int, Row]],
    total: int,
    progress: bool,
) -> None:
    """Carry out the tasks. When a row cannot be stored, those under way still finish."""
    errors: list[OSError] = []
    hidden: Any = {} if progress else {"disable": True}  # else TQDM_DISABLE decides
    with (
        tqdm(total=total, initial=total - len(tasks), unit=" runs", **hidden) as bar,
        contextlib.closing(work(task for task in tasks if not errors)) as finished,
    ):
        for i, row in finished:
            done[i][row["run"]] = {name: from_text(to_text(value)) for name, value in row.items()}
            try:
                if shelves:
                    shelves[i].add(row)
            except OSError as error:
                errors.append(error)
            bar.update()
    if errors:
        raise OSError(errors[0].errno, "; ".join(dict.fromkeys(str(e.strerror) for e in errors)))


def _frame(cells: list[Cell], done: list[dict[int, Row]]) -> pd.DataFrame:
    return pd.DataFrame(
        [
            {"cell": i, "variant": cell.algorithm.variant, **cell.settings, **done[i][run]}
            for i, cell in enumerate(cells)
            for run in range(cell.runs)
            if run in done[i]
        ]
    )
