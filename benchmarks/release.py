"""This checkout beside release 1.0, on the same runs: python benchmarks/release.py [--tables]

Needs Linux, the git history, and for the tables the files of clusAB100.
"""

import hashlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import click
from costs import measure

ROOT = Path(__file__).parents[1]
RELEASE = "45ad7f0"
TURNS = 40
TABLES = [f"table{number}" for number in (4, 5, 6, 7, 2, 3)]
# The algorithm, its mu, p_s and archive; the problem; the evaluations.
JOBS = {
    "SMS-EMOA, SPU, tours, first 50,000 evaluations": ("SMS", 6072, 0.5, False, "tours", 50_000),
    "SMS-EMOA, SPU, tours": ("SMS", 6072, 0.5, False, "tours", 10**6),
    "SMS-EMOA, tours": ("SMS", 6072, 0, False, "tours", 10**6),
    "SMS-EMOA, SPU + archive, tours": ("SMS", 759, 0.5, True, "tours", 10**6),
    "SMS-EMOA, archive, tours": ("SMS", 759, 0, True, "tours", 10**6),
    "NSGA-II, SPU + archive, tours": ("NSGA", 759, 0.25, True, "tours", 10**6),
    "SMS-EMOA, SPU + archive, ojzj": ("SMS", 5, 0.5, True, "ojzj", 2 * 10**7),
    "SMS-EMOA, SPU, ojzj": ("SMS", 56, 0.5, False, "ojzj", 10**7),
    "NSGA-II, SPU + archive, ojzj": ("NSGA", 8, 0.25, True, "ojzj", 10**7),
}


def serve() -> None:
    """For each line read, make one more part of a job's run. Print the CPU time and a digest."""
    from spu_lib import MOTSP, NSGA2, SMSEMOA, Evolution, OneJumpZeroJump

    for line in sys.stdin:
        job, turn = map(int, line.split())
        name, mu, p_s, archive, kind, budget = list(JOBS.values())[job]
        if turn == 0:
            problem = MOTSP.load("kroAB100") if kind == "tours" else OneJumpZeroJump(30, 3)
            p_c = 1 if kind == "tours" else 0.5
            algorithm = (SMSEMOA if name == "SMS" else NSGA2)(mu, p_s, p_c, archive)
            Evolution(algorithm, problem).advance(2 * mu)  # compiles
            evolution = Evolution(algorithm, problem)
        began = time.process_time()
        evolution.advance(mu + (budget - mu) * (turn + 1) // TURNS, problem.reference_front + 0.5)
        seconds = time.process_time() - began
        state = evolution.population.tobytes() + evolution.front()[1].tobytes()
        print(seconds, hashlib.sha256(state).hexdigest(), flush=True)


def kernels(places: list[dict[str, str]]) -> None:
    """The two versions take turns on one core, so that both meet the machine in the same state."""
    command, pipes = [sys.executable, __file__, "--serve"], {"stdin": -1, "stdout": -1}
    servers = [subprocess.Popen(command, env=place, text=True, **pipes) for place in places]
    for server in servers:
        os.sched_setaffinity(server.pid, [min(os.sched_getaffinity(0))])
    print("| Run | μ | Release 1.0 | Now | Faster by |\n|---|--:|--:|--:|--:|")
    for job, (label, (_, mu, *_, budget)) in enumerate(JOBS.items()):
        spent = [0.0, 0.0]
        for turn in range(TURNS):
            digests = set()
            for i, server in enumerate(servers):
                print(job, turn, file=server.stdin, flush=True)
                seconds, digest = server.stdout.readline().split()
                spent[i] += float(seconds)
                digests.add(digest)
            if len(digests) > 1:
                sys.exit(f"{label}: the two versions make different runs")
        old, new = (1e9 * seconds / (budget - mu) for seconds in spent)
        print(f"| {label} | {mu:,} | {old:,.0f} | {new:,.0f} | {old / new:.2f} |", flush=True)
    for server in servers:
        server.communicate()


def tables(places: list[dict[str, str]], folder: Path) -> None:
    """The two versions take turns at each table. Each starts with no rows and no machine code."""
    print("\n| Table | Release 1.0 | Now | Faster by |\n|---|--:|--:|--:|")
    places = [p | {"NUMBA_CACHE_DIR": f"{folder}/cold{i}"} for i, p in enumerate(places)]
    results, costs = [folder / "old", folder / "new"], []

    def report(label: str, old: tuple[float, float], new: tuple[float, float]) -> None:
        cells = " | ".join(f"{seconds:,.0f} s, {peak:.0f} MB" for seconds, peak in (old, new))
        print(f"| {label} | {cells} | {old[0] / new[0]:.2f} |", flush=True)

    for table in TABLES:
        words = [f"reproduce {table} --results {path}" for path in results]
        costs.append(list(map(measure, words, places)))
        report(table.removeprefix("table"), *costs[-1])
    versions = (list(zip(*own, strict=True)) for own in zip(*costs, strict=True))
    report("All six", *((sum(seconds), max(peaks)) for seconds, peaks in versions))
    old, new, stored = map(lines, (*results, ROOT / "results"))
    if not old == new <= stored:
        sys.exit("the two versions did not both write the stored rows")
    print("\nBoth versions wrote the stored rows.")


def lines(store: Path) -> set[tuple[str, str]]:
    """Each line of a store, with its file's name. Their order is that in which runs finished."""
    files = store.rglob("*.csv")
    return {(path.name, line) for path in files for line in path.read_text("utf-8").splitlines()}


@click.command()
@click.option("--tables", "with_tables", is_flag=True, help="Also all six tables; 40 minutes.")
@click.option("--serve", "serving", is_flag=True, hidden=True)
def main(with_tables: bool, serving: bool) -> None:
    if serving:
        return serve()
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE, "spu_lib"])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        paths = folder, f"{ROOT}{os.pathsep}{ROOT / 'book'}"
        places = [os.environ | {"PYTHONPATH": path} for path in paths]
        os.chdir(tempfile.mkdtemp(dir=folder))  # or Python would find the checkout's package first
        kernels(places)
        if with_tables:
            tables(places, Path(folder))


if __name__ == "__main__":
    main()
