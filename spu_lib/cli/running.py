"""`spu run` and `spu compare`."""

import json
import math
import sys
from pathlib import Path
from typing import Any

import click

import spu_lib
from spu_lib import checks
from spu_lib.cli.options import ALGORITHMS, Values, number, option, setting, take_problems
from spu_lib.experiments.compare import METRICS, SUFFIXES
from spu_lib.experiments.stats import mean_interval, sample


@click.command()
@setting(many=False)
@click.option("--archive", is_flag=True, help="Keep and return an archive.")
@click.option("--json", "as_json", is_flag=True, help="Print the summary and all rows as JSON.")
def run(
    algorithm: str, mu: int, ps: float, pc: float, archive: bool, as_json: bool, **options: Any
) -> None:
    """Repeat one setting and summarise the runs."""
    (problem,) = take_problems(options)
    chosen = ALGORITHMS[algorithm](mu, ps, pc, archive)
    rows = spu_lib.repeat(chosen, problem, **options, progress=sys.stderr.isatty())
    solved = int(rows["solved"].sum())
    means = {
        name: mean_interval(sample(rows, name)) for name in ("evaluations", "igd") if name in rows
    }
    if as_json:
        report = {
            "settings": chosen.settings() | problem.settings(),
            "runs": len(rows),
            "solved": solved,
        }
        for name, mean in means.items():
            report[name] = {k: None if math.isnan(v) else v for k, v in mean._asdict().items()}
        click.echo(json.dumps(report | {"rows": rows.reset_index().to_dict("records")}))
        return
    click.echo(f"{chosen.name} ({chosen.variant}, mu = {mu}) on {problem}")
    click.echo(f"{solved} of {len(rows)} runs found the whole front")
    if solved < len(rows):
        click.echo("evaluations: no mean, since the budget cut runs off")
    name = "evaluations" if solved == len(rows) else "igd"
    if name in means:
        average, low, high, _ = means[name]
        interval = f" (95 % interval {low:,.2f} to {high:,.2f})" * (len(rows) > 1)
        click.echo(f"{METRICS[name]}: mean {average:,.2f}{interval}")


@click.command()
@setting(many=True)
@option(
    "--archive",
    kind=Values(bool),
    default="no",
    is_flag=False,
    flag_value="yes",
    help="no, yes or no,yes.",
)
@option("--metric", kind=click.Choice(list(METRICS)), help="[default: as in spu_lib.compare]")
@option("--hypervolume-point", kind=Values(number), help="Bounds the hypervolume.")
@option("--baseline", kind=str, help="Label of the row to test against.  [default: the last]")
@option(
    "--output",
    kind=click.Path(dir_okay=False, path_type=Path),
    multiple=True,
    help=f"Also write the table or the plot to this file: {', '.join(SUFFIXES)}. May be repeated.",
)
def compare(
    algorithm: list[str],
    mu: Any,
    ps: Any,
    pc: Any,
    archive: Any,
    output: list[Path],
    **options: Any,
) -> None:
    """Run every combination of the values given, separated by commas, and print a table."""
    for path in output:
        checks.choice("the suffix of --output", path.suffix.lower(), SUFFIXES)
        if not path.parent.is_dir():
            raise ValueError(f"--output must lie in an existing folder, not {path}")
    problems = take_problems(options)
    kinds = [ALGORITHMS[name] for name in algorithm]
    algorithms = spu_lib.grid(kinds, mu=mu, p_c=pc, archive=archive, p_s=ps)
    comparison = spu_lib.compare(algorithms, problems, **options, progress=sys.stderr.isatty())
    click.echo(comparison)
    for path in output:
        comparison.save(path)
