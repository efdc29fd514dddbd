"""How a setting departs from the paper's algorithms and problem, all that theory knows."""

from dataclasses import fields
from typing import Any

from spu_lib.algorithms.settings import NSGA2, SMSEMOA, Algorithm
from spu_lib.problems.catalogue import is_stock
from spu_lib.problems.ojzj import OneJumpZeroJump


def departures(algorithm: Algorithm, problem: Any) -> tuple[str, ...]:
    """What would have to hold for the setting to be one of the paper's, and does not.

    >>> departures(NSGA2(8, ties="oldest"), OneJumpZeroJump(9, 2, crossover="uniform"))
    ("ties='random'", "crossover='one-point'")
    """
    return (*own_options(algorithm), *_own_problem(problem, crosses=algorithm.p_c > 0))


def own_options(algorithm: Algorithm) -> list[str]:
    """The algorithm's part of `departures`."""
    if not isinstance(algorithm, SMSEMOA | NSGA2):
        raise ValueError(f"algorithm must be an SMSEMOA or an NSGA2, not {algorithm!r}")
    kind = NSGA2 if isinstance(algorithm, NSGA2) else SMSEMOA
    options = {field.name: field.default for field in fields(kind) if field.kw_only}
    changed = [f"{k}={v!r}" for k, v in options.items() if getattr(algorithm, k) != v]
    return changed + _overridden(algorithm, kind, {field.name for field in fields(kind)})


def _own_problem(problem: Any, crosses: bool) -> list[str]:
    if not isinstance(problem, OneJumpZeroJump):
        return ["the problem OneJumpZeroJump"]
    if crosses and problem.space.crossover != "one-point":
        return ["crossover='one-point'"]
    twin = OneJumpZeroJump.__new__(OneJumpZeroJump)
    vars(twin).update(vars(problem))
    edited = ["OneJumpZeroJump's own operators and front"] * (not is_stock(twin))
    return edited + _overridden(problem, OneJumpZeroJump, {"name", "settings"})


def _overridden(thing: Any, kind: type, harmless: set[str]) -> list[str]:
    if type(thing) is kind:
        return []
    names = [name for name in dir(kind) if name[0] != "_" and name not in harmless]
    changed = [name for name in names if getattr(type(thing), name) is not getattr(kind, name)]
    return [f"{kind.__name__}'s own {name}" for name in changed]


def refuse_departures(algorithm: Algorithm, problem: Any, purpose: str) -> None:
    """Raise a ValueError that names each of the `departures`."""
    if needs := departures(algorithm, problem):
        raise ValueError(
            f"{purpose} knows only the paper's algorithms and problem with their default options, "
            f"and needs {' and '.join(needs)}"
        )
