"""A digest of a user's code and data as they stand in memory.

No reading of code is complete, so the store also tests behaviour: see `experiments.identity`.
"""

import functools
import hashlib
import re
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from spu_lib.moved import BOOK


def fingerprint(*things: Any) -> str:
    """A digest of data and code, with the globals, closures and modules that the code uses.

    Installed packages count by name alone, and files that the code reads do not count at all.
    """
    digest = hashlib.sha256()
    for part in _parts(things, {}):
        digest.update(repr(part).encode() + b"\0")
    return digest.hexdigest()[:16]


def is_ours(module: str | None) -> bool:
    """Whether a module ships with the library. Its code changes only with `cell.PROCESS`."""
    return str(module).partition(".")[0] in ("spu_lib", BOOK)


def _is_installed(module: str | None) -> bool:
    name = str(module).partition(".")[0]
    if is_ours(name) or name in sys.builtin_module_names:
        return True
    package = getattr(sys.modules.get(name), "__dict__", {})
    places = [*package.get("__path__", ()), package.get("__file__")]
    return name != "__main__" and bool(places[0]) and _was_installed(places[0])


@functools.cache
def _was_installed(place: str) -> bool:
    """Whether Python or an installer put a package here, wherever that is on the path."""
    path = Path(place).resolve()
    standard = path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())
    if standard or path.parent.name in ("site-packages", "dist-packages"):
        return True
    listed = re.compile(rf"^{re.escape(path.name)}[/,]".encode(), re.MULTILINE)
    return any(listed.search(file.read_bytes()) for file in path.parent.glob("*.dist-info/RECORD"))


def _names(code: CodeType) -> set[str]:
    inner = (_names(const) for const in code.co_consts if isinstance(const, CodeType))
    return set(code.co_names).union(*inner)


def _parts(thing: Any, seen: dict[int, Any]) -> Iterator[Any]:
    """Plain values that together tell `thing` from anything else."""
    if isinstance(thing, str | bytes | int | float | complex | np.generic | None):
        yield thing
    elif isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        yield thing.dtype, thing.shape, hashlib.sha256(thing.tobytes()).digest()
    elif isinstance(thing, set | frozenset):
        yield sorted(map(fingerprint, thing))
    elif isinstance(thing, list | tuple):
        yield len(thing)
        for item in thing:
            yield from _parts(item, seen)
    elif id(thing) in seen:
        yield "again", list(seen).index(id(thing))
    else:
        seen[id(thing)] = thing
        yield from _parts(_contents(thing), seen)


def _contents(thing: Any) -> Any:
    """What a compound object is made of."""
    thing = getattr(thing, "py_func", thing)  # compiled by numba
    match thing:
        case dict():
            return list(thing.items())
        case CodeType():
            return thing.co_code, thing.co_consts, thing.co_names
        case ModuleType():
            if _is_installed(thing.__name__):
                return thing.__name__
            return [member for member in vars(thing).items() if member[0][:2] != "__"]
        case FunctionType():
            closure = [cell.cell_contents for cell in thing.__closure__ or ()]
            state = closure, thing.__defaults__, thing.__kwdefaults__
            if _is_installed(thing.__module__):
                return thing.__module__, thing.__qualname__, state
            names = sorted(_names(thing.__code__))
            used = [thing.__globals__[name] for name in names if name in thing.__globals__]
            imported = [sys.modules[n] for n in names if n in sys.modules and not _is_installed(n)]
            return thing.__code__, state, used, imported
        case MethodType():
            return thing.__func__, thing.__self__
        case staticmethod() | classmethod():
            return thing.__func__
        case property():
            return thing.fget
        case functools.partial():
            return thing.func, thing.args, thing.keywords
        case type():
            if _is_installed(thing.__module__):
                return thing.__qualname__
            members = [m for m in vars(thing).items() if callable(m[1]) or m[0][:2] != "__"]
            return thing.__bases__, members
    if hasattr(thing, "__wrapped__"):
        return thing.__wrapped__
    try:
        return type(thing), [
            list(p) if isinstance(p, Iterator) else p for p in thing.__reduce_ex__(4)
        ]
    except Exception:  # a lock, an open file or the like: it holds no setting
        return type(thing)
