"""Grids of algorithms, and the labels that tell algorithms and problems apart."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from spu_lib.algorithms.settings import Algorithm


def grid(kinds: type[Algorithm] | Iterable[type[Algorithm]], **settings: Any) -> list[Algorithm]:
    """Every combination of the algorithms and of the settings that are given as lists.

    >>> from spu_lib import NSGA2
    >>> [a.variant for a in grid(NSGA2, mu=8, archive=[False, True], p_s=[0, 0.25])]
    ['plain', 'SPU', 'archive', 'SPU + archive']
    """
    choices: list[Any] = [
        v if isinstance(v, list | range | np.ndarray) else [v] for v in settings.values()
    ]
    return [
        kind(**dict(zip(settings, values, strict=True)))
        for kind in ([kinds] if isinstance(kinds, type) else kinds)
        for values in itertools.product(*choices)
    ]


def labelled(name: str, things: Any) -> dict[str, Any]:
    """Algorithms or problems by label: a mapping's keys, or else the settings that differ."""
    if isinstance(things, Mapping):
        pairs = [(str(label), thing) for label, thing in things.items()]
    else:
        things = list(things) if isinstance(things, Iterable) else [things]
        if not all(hasattr(thing, "settings") for thing in things):
            raise ValueError(f"{name} must be one, a list or a dict of {name}, not {things!r}")
        pairs = [(_label(thing, things), thing) for thing in things]
    if not pairs or len(dict(pairs)) < len(pairs):
        raise ValueError(
            f"{name} must be at least one, with distinct labels: {[p[0] for p in pairs]}"
        )
    return dict(pairs)


def _label(thing: Any, everything: list[Any]) -> str:
    words = [thing.name]
    kin = [other.settings() for other in everything if other.name == thing.name]
    for key, value in thing.settings().items():
        others = [] if key == "selection" else everything  # each algorithm has its own default
        differs = any(settings.get(key) != value for settings in kin)
        differs |= any(other.settings().get(key, value) != value for other in others)
        if differs and key not in ("algorithm", "problem", "digest") and value is not False:
            shown = f"{value:g}" if isinstance(value, float) else value
            words.append(key if value is True else f"{key}={shown}")
    return ", ".join(words)
