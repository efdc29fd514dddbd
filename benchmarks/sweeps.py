"""Wall time of six-value sweeps at their defaults: python benchmarks/sweeps.py"""

import time
from collections import Counter

from spu_lib import NSGA2, SMSEMOA, OneJumpZeroJump, sweep

SWEEPS = [
    (SMSEMOA(5, 0.5, 0, archive=True), 32, [2, 4, 6, 9, 12, 15]),
    (SMSEMOA(64, 0.5, 0), 32, [2, 4, 6, 9, 12, 15]),
    (NSGA2(248, 0.25, 0), 32, [2, 4, 6, 9, 12, 15]),
    (SMSEMOA(5, 0.5, 0, archive=True), 128, [2, 3, 20, 40, 50, 63]),
    (NSGA2(8, 0.25, 0, archive=True), 128, [2, 3, 20, 40, 50, 63]),
]


def main() -> None:
    for kind in (SMSEMOA, NSGA2):  # compiles
        sweep(kind(8, 0.25, 0), OneJumpZeroJump(30, 2), k=[10], effort=0.01, progress=False)
    print("| Algorithm | μ | n | k | Methods | Seconds |\n|---|--:|--:|---|---|--:|")
    for algorithm, n, gaps in SWEEPS:
        began = time.perf_counter()
        curve = sweep(algorithm, OneJumpZeroJump(n, 2), k=gaps, progress=False)
        seconds, methods = time.perf_counter() - began, Counter(curve.summary["method"])
        used = ", ".join(f"{count} {method}" for method, count in methods.items())
        cells = [algorithm.name, algorithm.mu, n, f"{gaps[0]} to {gaps[-1]}", used, round(seconds)]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
