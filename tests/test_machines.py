"""Machines unlike the one that built the book."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent

PRETEND = """
import platform, sys
if sys.argv[1] != "-c":
    sys.exit("Setting up")
sys.version_info, sys.platform, platform.machine = {!r}, {!r}, lambda: {!r}
exec(sys.argv[2])
"""


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("target", ["book", "test"])
@pytest.mark.parametrize(
    ("machine", "message"),
    [
        (((3, 10, 9), "linux", "x86_64"), "need Python 3.11 to 3.14"),
        (((3, 15, 0), "linux", "x86_64"), "need Python 3.11 to 3.14"),
        (((3, 12, 0), "darwin", "x86_64"), "Intel Macs: use Linux"),
        (((3, 11, 0), "darwin", "arm64"), "Setting up"),
        (((3, 14, 2), "linux", "x86_64"), "Setting up"),
    ],
)
def test_make_stops_at_once_where_there_are_no_wheels(tmp_path, target, machine, message):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "pretend.py").write_text(PRETEND.format(*machine))
    command = ["make", target, f"PYTHON='{sys.executable}' pretend.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    (line,) = [line for line in done.stderr.splitlines() if not line.startswith("make")]
    assert done.returncode and message in line


def test_the_kernels_of_spu_front_need_no_cache_folder(tmp_path):
    (tmp_path / "file").touch()
    nowhere = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
    }
    code = (
        "import numpy as np; from spu_book.tours.fronts.build import tour_length as f;"
        "print(f(np.ones((4, 4), int), np.arange(4)), f.stats.cache_path)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], env=os.environ | nowhere)
    assert output.split() == [b"4", b"None"]
