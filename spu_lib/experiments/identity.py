"""Which code makes a cell's rows, where its settings do not say: a user's function or subclass.

Such code is known by what it is and by what it does: its fingerprint, and a short seeded run
through the very path that its real runs take.
"""

import uuid
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from spu_lib.algorithms.evolution import Evolution
from spu_lib.algorithms.settings import NSGA2, SMSEMOA, Algorithm
from spu_lib.experiments.cell import Cell, Row
from spu_lib.problems.base import Problem
from spu_lib.problems.catalogue import is_stock
from spu_lib.problems.fingerprint import fingerprint, is_ours

PROBE_MU = 8  # a problem is tried on this many random solutions, and as many children
PROBE_CHILDREN = 64  # an algorithm is tried for this many children, or two generations


class UnknownCode(UserWarning):
    """Stored rows cannot be tied to the code at hand, so its runs are made anew."""


class Identity(NamedTuple):
    """Digests of a cell's own code; empty where there is none."""

    text: str = ""
    behaviour: str = ""
    doubt: str = ""  # why the two do not identify it


def _plain(algorithm: Algorithm) -> bool:
    """Whether an algorithm's code all ships with the library."""
    rule = algorithm.survival
    return type(algorithm) in (SMSEMOA, NSGA2) and (
        rule is None or is_ours(getattr(rule, "__module__", None))
    )


def _trial(cell: Cell) -> Algorithm:
    """The algorithm that tries a cell's code. Cells of the library's algorithms share one."""
    return type(cell.algorithm)(PROBE_MU, p_c=1) if _plain(cell.algorithm) else cell.algorithm


def behaviour(cell: Cell) -> str:
    """A digest of every solution, value and survivor in a short run."""
    algorithm = _trial(cell)
    children = PROBE_MU if _plain(algorithm) else max(PROBE_CHILDREN, 2 * algorithm.offspring)
    evolution = Evolution(algorithm, cell.problem, seed=0, history=True)
    evolution.advance(algorithm.mu + children)
    history: Any = evolution.history
    rounded = [f"{x:.10g}" for x in history.values.flat]  # machines differ in the last digits
    return fingerprint(history.solutions.astype("f4"), rounded, history.last_seen)


def identify(cells: Sequence[Cell]) -> list[Identity]:
    """Each cell's identity. A problem is tried once for all its cells."""
    tried: dict[tuple[Any, int], Identity] = {}
    found = []
    for cell in cells:
        identity = Identity()
        if not (_plain(cell.algorithm) and is_stock(cell.problem)):
            key = type(cell.algorithm) if _plain(cell.algorithm) else id(cell), id(cell.problem)
            identity = tried[key] = tried.get(key) or _try(cell)
        if (rule := cell.algorithm.survival) is not None:
            identity = identity._replace(text=fingerprint(identity.text, rule))
        found.append(identity)
    return found


def _try(cell: Cell) -> Identity:
    try:
        first, second = behaviour(cell), behaviour(cell)
        text = fingerprint(_trial(cell), cell.problem)  # now that it has imported what it needs
    except Exception as error:  # a real run that meets it raises it again
        return Identity(uuid.uuid4().hex, doubt=f"a trial run raised {error!r}")
    if first != second:
        return Identity(uuid.uuid4().hex, doubt="two trial runs from one seed differed")
    return Identity(text, first)


def stored_settings(cell: Cell, identity: Identity) -> Row:
    """The settings that a cell's rows are stored under."""
    if identity.doubt:
        warn_unknown(cell.problem, identity.doubt)
    return cell.settings | {"code": fingerprint(identity)} if identity.text else cell.settings


def warn_unknown(problem: Problem, reason: str) -> None:
    """Say that stored rows are not used."""
    message = f"stored runs of {problem.name} may come from other code, so none is reused: {reason}"
    warnings.warn(message, UnknownCode, stacklevel=1)
