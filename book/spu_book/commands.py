"""`spu reproduce` and `spu verify`."""

import sys
import warnings
from pathlib import Path

import click
import pandas as pd
from tqdm import tqdm

from spu_lib import checks
from spu_lib.cli import options
from spu_lib.experiments.cell import Cell
from spu_lib.experiments.runner import collect
from spu_lib.experiments.stats import summarise
from spu_lib.experiments.store import CellFile, Contents, read_file, stored_files
from spu_lib.experiments.verify import cell_of, replay
from spu_lib.problems.instances import MissingInstanceError

SHOWN_CELLS = 20


def _studies(names: tuple[str, ...]) -> dict[str, list[Cell]]:
    from spu_book.studies import STUDIES  # `spu run` starts faster without them

    chosen = [checks.choice("each name", name, STUDIES) for name in names or STUDIES]
    return {name: STUDIES[name]() for name in chosen}


@click.command()
@click.argument("names", nargs=-1)
@options.results(default="results")
@options.jobs
@options.scheduler
@click.option("--list", "only_list", is_flag=True, help="Only list the studies and their sizes.")
def reproduce(
    names: tuple[str, ...], results: Path, jobs: int | None, scheduler: str | None, only_list: bool
) -> None:
    """Run the studies NAMES, such as table4; with no names, all that the book stores.

    An interrupted job resumes. To compute everything anew, name an empty results folder.
    """
    missing = None
    for name, cells in _studies(names).items():
        click.echo(f"{name}: {len(cells)} cells, {sum(cell.runs for cell in cells):,} runs")
        if only_list:
            continue
        try:
            rows = collect(cells, results, jobs, scheduler=scheduler, progress=True)
        except MissingInstanceError as error:
            missing = error  # the other studies need not wait for the file
            click.echo("  skipped: an instance file is missing")
            continue
        outcome = next(
            (column for column in ("igd", "evaluations") if _is_positive(rows, column)), None
        )
        if outcome and len(cells) <= SHOWN_CELLS:
            means = summarise(rows, ["cell", "algorithm", "variant", "n", "mu"], outcome)
            means = (
                means.reset_index().drop(columns="cell").rename(columns={"mean": f"mean {outcome}"})
            )
            click.echo(means.to_string(index=False, float_format="{:,.0f}".format))
    if missing:
        raise missing


def _is_positive(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and rows[column].notna().all() and (rows[column] > 0).all()


@click.command()
@click.argument("names", nargs=-1)
@options.results(default="results")
@options.option("--sample", default="2", help="Rows to replay from each study.")
@options.option("--seed", default="1", help="Chooses the sample.")
@options.jobs
def verify(names: tuple[str, ...], results: Path, sample: int, seed: int, jobs: int | None) -> None:
    """Check every stored line, and run a sample of the rows again from their seeds.

    With no NAMES this covers all studies in the folder, and its other runs on built-in problems.
    The exit status is 1 if a line is damaged or a row comes out differently.
    """
    files = {path: read_file(path) for path in stored_files(results)}
    others, groups = {path for path in files if files[path].rows}, {}
    for name, cells in _studies(names).items():
        if names or any(_runs(files, results, cell) for cell in cells):
            groups[name] = cells
        others -= {CellFile(results, cell.settings).path for cell in cells}
    rebuilt = [cell_of(files[path].rows[0]) for path in sorted(others) if not names]
    if any(rebuilt):
        groups["other runs"] = list(filter(None, rebuilt))
    faults = [f"{path} is damaged" for path in files if files[path].damaged]
    if not groups and not faults:
        raise ValueError(f"--results holds no row that can be replayed: {results}")
    lacking = _lacking_files(groups)
    for name, cells in tqdm(groups.items(), unit=" studies", disable=None, leave=False):
        usable = [cell for cell in cells if cell.problem.name not in lacking]
        line = "skipped, since an instance file is missing"
        if usable:
            rows = replay(usable, results, sample, seed, jobs)
            line = f"{rows['same'].sum()} of {len(rows)} replayed rows are the same"
            faults += [f"{name} differs at seed {s}" for s in rows["seed"][~rows["same"]]]
        total = sum(cell.runs for cell in cells)
        if absent := total - sum(len(set(range(c.runs)) & _runs(files, results, c)) for c in cells):
            line += f"; {absent:,} of its {total:,} rows not stored"
        tqdm.write(f"{name}: {line}", sys.stdout)
    if None in rebuilt:
        click.echo(
            f"{rebuilt.count(None)} files of other problems or measures were only checksummed"
        )
    if faults:
        raise click.ClickException("; ".join(faults))


def _runs(files: dict[Path, Contents], results: Path, cell: Cell) -> set[int]:
    """The numbers of a cell's stored runs."""
    contents = files.get(CellFile(results, cell.settings).path, Contents([], []))
    return {int(row["run"]) for row in contents.rows}


def _lacking_files(groups: dict[str, list[Cell]]) -> set[str]:
    """The names of the problems whose instance files are missing, with a warning for each."""
    problems = {cell.problem.name: cell.problem for cells in groups.values() for cell in cells}
    lacking = set()
    for name, problem in problems.items():
        try:
            getattr(problem, "costs", None)
        except MissingInstanceError as error:
            lacking.add(name)
            warnings.warn(str(error), stacklevel=1)
    return lacking
