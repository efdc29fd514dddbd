"""Wall time and peak memory of whole commands, each in a new process: python benchmarks/costs.py

Name studies, such as `table4 table5`, to time those from nothing instead. Needs Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import product

SMALL = "run --algorithm sms-emoa --n 10 --k 3 --mu 5 --ps 0.5 --archive --runs 10"
NSGA = "run --algorithm nsga-ii --ps 0.25 --archive --jobs 1"
SMS = "run --algorithm sms-emoa --ps 0.5 --archive --jobs 1"
TOURS = "--problem kroAB100 --pc 1 --max-evaluations 1e6"
# No run finds the front with k = 12, so each spends its whole budget.
SCALING = {
    "Base: n = 30, 10⁷ evaluations": "--n 30 --k 12 --mu {mu} --max-evaluations 1e7",
    "10 × n": "--n 300 --k 12 --mu {mu} --max-evaluations 1e7",
    "10 × μ": "--n 30 --k 12 --mu {mu}0 --max-evaluations 1e7",
    "10 × evaluations": "--n 30 --k 12 --mu {mu} --max-evaluations 1e8",
    "200 runs of 5 × 10⁴": "--n 30 --k 12 --mu {mu} --max-evaluations 5e4 --runs 200",
    "2,000 runs of 5 × 10⁴": "--n 30 --k 12 --mu {mu} --max-evaluations 5e4 --runs 2000",
    "Tours: μ = 607, 10⁶ evaluations": f"{TOURS} --mu 607",
    "Tours: 10 × μ": f"{TOURS} --mu 6072",
}


def measure(words: str, environment: dict[str, str]) -> tuple[float, float]:
    """The wall seconds and peak megabytes of one `spu` command."""
    began, command = time.perf_counter(), [sys.executable, "-m", "spu_lib", *words.split()]
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(f"spu {words} failed:\n{log.read()[-2000:]}")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def cost(words: str, cache: str) -> str:
    """The same in words, with this folder as numba's cache."""
    return "{:.1f} s, {:.0f} MB".format(*measure(words, os.environ | {"NUMBA_CACHE_DIR": cache}))


def main(studies: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if studies:
            print(cost(f"reproduce {' '.join(studies)} --results {folder}/results", folder))
            return
        nsga = SMALL.replace("sms-emoa", "nsga-ii").replace("--mu 5 --ps 0.5", "--mu 8 --ps 0.25")
        print("| Command | NSGA-II | SMS-EMOA |\n|---|--:|--:|")
        for label in ("10 small runs, first compilation", "10 small runs, warm cache"):
            print(f"| {label} | {cost(nsga, folder)} | {cost(SMALL, folder)} |", flush=True)
        for algorithm, problem in product((NSGA, SMS), (TOURS, "--n 10 --k 2")):
            cost(f"{algorithm} {problem} --mu 200", folder)  # compiles the other kinds of run
        for label, words in SCALING.items():
            both = [
                cost(f"{a} {words.format(mu=mu)}", folder) for a, mu in ((NSGA, 216), (SMS, 56))
            ]
            print(f"| {label} | {' | '.join(both)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
