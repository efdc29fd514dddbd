"""The explorer's evaluations per second beside the library's: python benchmarks/explorer.py

It needs Chromium on the PATH, or a browser named in SPU_TEST_BROWSER.
"""

import os
import shutil
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from spu_lib import NSGA2, SMSEMOA, Evolution, OneJumpZeroJump
from spu_lib.algorithms.settings import Algorithm

SCRIPT = Path(__file__).parents[1] / "book/static/explorer/evolution.js"
PROBLEM = OneJumpZeroJump(n=30, k=12)  # no run ends within the budget
ALGORITHMS = (
    SMSEMOA(5),
    SMSEMOA(5, 0.5, archive=True),
    NSGA2(5),
    NSGA2(5, 0.1, archive=True),
    SMSEMOA(56, 0.5),
    NSGA2(216, 0.25),
)
ROUNDS = 5
BUDGET = 10**6


def rate(spend: Callable[[], object], clock: Callable[[], float]) -> float:
    began = clock()
    spend()
    return BUDGET / (clock() - began)


def rates(browser: Browser, algorithm: Algorithm) -> list[float]:
    """Median evaluations per CPU second, of the library and of the page. They take turns."""
    page, session = browser.new_page(), browser.new_browser_cdp_session()
    page.add_script_tag(path=SCRIPT)
    setting = {**algorithm.settings(), "n": PROBLEM.n, "k": PROBLEM.k, "target": "front"}
    script = f"setting => new evolution.Run(setting, 1).advance({BUDGET}).evaluations"

    def in_library() -> None:
        Evolution(algorithm, PROBLEM).advance(BUDGET, PROBLEM.reference_front)

    def browser_time() -> float:
        """All threads of the pages' processes, the garbage collector's too."""
        processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
        return sum(one["cpuTime"] for one in processes if one["type"] == "renderer")

    sides = (in_library, time.process_time), (partial(page.evaluate, script, setting), browser_time)
    _, *rounds = ([rate(*side) for side in sides] for _ in range(1 + ROUNDS))  # the first compiles
    return [statistics.median(own) for own in zip(*rounds, strict=True)]


def main() -> None:
    path = os.environ.get("SPU_TEST_BROWSER") or shutil.which("chromium")
    print("| Algorithm | μ | Variant | Library | Explorer | Share |\n|---|--:|---|--:|--:|--:|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        for algorithm in ALGORITHMS:
            library, explorer = rates(browser, algorithm)
            speeds = [f"{float(f'{x:.3g}'):,.0f}" for x in (library, explorer)]
            cells = [algorithm.name, str(algorithm.mu), algorithm.variant, *speeds]
            print(f"| {' | '.join(cells)} | {explorer / library:.2f} |", flush=True)


if __name__ == "__main__":
    main()
