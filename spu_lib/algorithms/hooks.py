"""The steps that the compiled loop leaves to Python: a user's functions, and many objectives."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spu_lib.algorithms.many import update_many
from spu_lib.algorithms.pool import Pool
from spu_lib.algorithms.settings import Algorithm
from spu_lib.algorithms.survival import Rule, follow_in_python
from spu_lib.interrupt import check_interrupt
from spu_lib.problems.base import Problem


def python_steps(
    algorithm: Algorithm, problem: Problem, pool: Pool, rule: Rule, rng: np.random.Generator
) -> list[Callable[[int], None] | None]:
    """The functions behind `loop.Hooks`."""
    space: Any = problem.space
    signs, genomes = problem.signs, pool.genomes

    def evaluate(row: int) -> None:
        check_interrupt()
        pool.values[row] = problem.evaluate_genome(genomes[row]) * signs

    def crossover(row: int) -> None:
        x, y = space.decode(genomes[pool.mating[row - pool.mu :][:2]])
        children = space.crossover(x, y, rng)
        if not hasattr(children, "__len__") or len(children) != 2:
            raise ValueError(f"crossover must return two children, not {children!r}")
        for target, child in zip(genomes[row:], children, strict=False):
            target[:] = space.encode(child, "each child from crossover")

    def mutation(row: int) -> None:
        child = space.mutation(space.decode(genomes[row]), rng)
        genomes[row] = space.encode(child, "the child from mutation")

    def update(_: int) -> None:
        check_interrupt()
        if algorithm.survival is None:
            update_many(algorithm, signs, pool, rng)
        else:
            follow_in_python(algorithm.survival, rule, pool, rng)

    in_python = len(signs) > 2 if algorithm.survival is None else not rule.address
    return [
        evaluate,
        crossover if callable(space.crossover) else None,
        mutation if callable(space.mutation) else None,
        update if in_python else None,
    ]
