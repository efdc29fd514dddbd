"""The disk cache of compiled code."""

import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spu_lib

KERNEL = """
from spu_lib.algorithms.helper import answer
from spu_lib.jit import kernel

@kernel
def ask():
    return answer()
"""
ASK = "from spu_lib.algorithms.caller import ask; print(ask(), len(ask.stats.cache_hits))"
NO_ROOM = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)); "


@pytest.fixture
def ask(tmp_path):
    """Make a tiny package whose kernel gives an answer; return that, and the cache's hits."""
    package = tmp_path / "spu_lib"
    (package / "algorithms").mkdir(parents=True)
    for name in ("jit.py", "cache.py"):
        shutil.copy(Path(spu_lib.__file__).with_name(name), package)
    (package / "__init__.py").touch()
    (package / "algorithms" / "caller.py").write_text(KERNEL)

    def call(answer, first="", **options):
        helper = f"from spu_lib.jit import inline\n@inline\ndef answer(): return {answer}"
        (package / "algorithms" / "helper.py").write_text(helper)
        command = [sys.executable, "-Bc", first + ASK]
        return tuple(map(int, subprocess.check_output(command, cwd=tmp_path, **options).split()))

    return call


def test_old_machine_code_never_runs(ask, tmp_path):
    assert [ask(1), ask(1)] == [(1, 0), (1, 1)]
    assert [ask(2, NO_ROOM), ask(2)] == [(2, 0), (2, 0)]
    (entry,) = tmp_path.rglob("*.nbc")  # the outdated one is gone
    entry.write_bytes(entry.read_bytes()[:99])
    assert ask(2) == (2, 0)


def test_only_a_first_compilation_on_a_terminal_is_announced(ask):
    screen, terminal = pty.openpty()
    for _ in "12":
        ask(1, stderr=terminal)
    assert os.read(screen, 999).count(b"is compiling") == 1
