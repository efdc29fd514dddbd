"""The disk cache of compiled code."""

import shutil
import subprocess
import sys
from pathlib import Path

import spu_lib

KERNEL = """
from spu_lib.algorithms.helper import answer
from spu_lib.jit import kernel

@kernel
def ask():
    return answer()
"""


def test_the_cache_is_used_until_an_inlined_helper_changes(tmp_path):
    package = tmp_path / "spu_lib"
    (package / "algorithms").mkdir(parents=True)
    for name in ("jit.py", "cache.py"):
        shutil.copy(Path(spu_lib.__file__).with_name(name), package)
    (package / "__init__.py").touch()
    (package / "algorithms" / "caller.py").write_text(KERNEL)

    def ask(answer):
        helper = f"from spu_lib.jit import inline\n@inline\ndef answer(): return {answer}"
        (package / "algorithms" / "helper.py").write_text(helper)
        script = (
            "from spu_lib.algorithms.caller import ask; print(ask(), len(ask.stats.cache_hits))"
        )
        return subprocess.check_output([sys.executable, "-Bc", script], cwd=tmp_path).split()

    assert [ask(1), ask(1), ask(2)] == [[b"1", b"0"], [b"1", b"1"], [b"2", b"0"]]
