"""Bridges to pymoo, in both directions. They need the extra `pymoo`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.population import Population
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.survival import Survival
from pymoo.core.variable import Binary, Real

from spu_lib import checks
from spu_lib.algorithms.settings import count_competitors
from spu_lib.problems.custom import FunctionProblem
from spu_lib.problems.ojzj import OneJumpZeroJump
from spu_lib.problems.spaces import Bits, Reals, Space


class SPUSurvival(Survival):
    """SPU in front of any pymoo survival: a share `p_s` is spared, and the rest face `survival`.

    For the paper's SMS-EMOA give pymoo's `n_offsprings=1`. Spared solutions may be infeasible.
    The survivals of RVEA and C-TAEA, which do not keep a given number of solutions, are refused.

    >>> from pymoo.algorithms.moo.nsga2 import NSGA2, RankAndCrowding
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> algorithm = NSGA2(pop_size=8, survival=SPUSurvival(RankAndCrowding(), p_s=0.25))
    >>> len(minimize(get_problem("zdt1"), algorithm, ("n_gen", 5), seed=1).pop)
    8
    """

    def __init__(self, survival: Survival, p_s: float) -> None:
        super().__init__(filter_infeasible=False)
        if not isinstance(survival, Survival):
            raise ValueError(f"survival must be a pymoo Survival, not {survival!r}")
        self.survival, self.p_s = survival, checks.probability("p_s", p_s)

    def __getattr__(self, name: str) -> Any:
        """Some algorithms read what their survival has learnt, such as NSGA-III its `opt`."""
        if name.startswith("_") or name == "survival":  # asked for while a copy is being made
            raise AttributeError(name)
        return getattr(self.survival, name)

    def _do(self, problem: Any, pop: Population, *args: Any, **options: Any) -> Population:
        size = options.pop("n_survive")

        def best(members: Population, count: int) -> Population:
            kept = self.survival.do(problem, members, *args, n_survive=count, **options)
            if len(kept) != count:
                raise ValueError(
                    f"survival must keep as many solutions as it is asked to, or none is spared, "
                    f"but {type(self.survival).__name__} kept {len(kept)} and not {count}"
                )
            return kept

        if len(pop) > size:
            competitors, removed = count_competitors(len(pop), self.p_s), len(pop) - size
            if competitors < removed:
                raise ValueError(
                    f"p_s must be at most {size}/{len(pop)}: p_s = {self.p_s:g} leaves "
                    f"{competitors} competitors, but {removed} must be removed"
                )
            pop = pop[options["random_state"].permutation(len(pop))]
            contest, pop = pop[:competitors], pop[competitors:]
            if competitors > removed:
                pop = Population.merge(pop, best(contest, competitors - removed))
        return best(pop, size)  # removes nobody, and gives the spared the ranks that mating needs


class PymooOneJumpZeroJump(PymooProblem):
    """OneJumpZeroJump for pymoo. pymoo minimises, so both objectives are negated.

    >>> PymooOneJumpZeroJump(n=7, k=3).evaluate(np.ones(7, bool))
    array([-10.,  -3.])
    """

    def __init__(self, n: int, k: int) -> None:
        self.original = OneJumpZeroJump(n, k)
        self.by_ones = -self.original.objective().table
        super().__init__(n_var=self.original.n, n_obj=2, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x: np.ndarray, out: dict[str, Any], *args: Any, **options: Any) -> None:
        out["F"] = self.by_ones[np.count_nonzero(x, axis=1)]

    def _calc_pareto_front(self, *args: Any, **options: Any) -> np.ndarray:
        return -self.original.reference_front.astype(float)


def from_pymoo(
    problem: PymooProblem, space: Space | None = None, reference_front: ArrayLike | None = None
) -> FunctionProblem:
    """An unconstrained pymoo problem for `run`, `repeat` and `compare`.

    Boolean variables become `Bits` and real ones `Reals`, also in the order of `vars={...}`; for
    a permutation, give the `space`.
    pymoo may download its fronts, so none is used unless you pass `problem.pareto_front()`.

    >>> from pymoo.problems import get_problem
    >>> from_pymoo(get_problem("zdt1", n_var=2)).evaluate([0, 0])
    array([0., 1.])
    """
    if not isinstance(problem, PymooProblem):
        raise ValueError(f"problem must be a pymoo Problem, not {problem!r}")
    if problem.has_constraints():
        raise ValueError(f"problem must be unconstrained, and {problem.name()} has constraints")
    checks.integer("the problem's n_obj", problem.n_obj, 2, checks.MAX_OBJECTIVES)
    variables = getattr(problem, "vars", None)
    if space is None and variables:
        space = _space_of(variables)
    elif space is None and problem.vtype in (bool, np.bool_):
        space = Bits(problem.n_var)
    elif space is None and problem.vtype in (float, np.float64, None) and problem.has_bounds():
        space = Reals(problem.xl, problem.xu)
    if space is None or space.n != problem.n_var:
        raise ValueError(
            f"space must be given, with n = {problem.n_var}, unless the problem's variables are "
            "Boolean or bounded reals"
        )
    boolean = isinstance(space, Bits)

    def objectives(x: np.ndarray) -> np.ndarray:
        x = x.astype(bool) if boolean else x
        solution = dict(zip(variables, x.tolist(), strict=True)) if variables else x
        return problem.evaluate(np.array([solution]), return_values_of=["F"])[0]

    senses = ["min"] * problem.n_obj
    return FunctionProblem(
        objectives, space, senses, reference_front=reference_front, name=problem.name()
    )


def _space_of(variables: dict[str, Any]) -> Space:
    if all(isinstance(variable, Binary) for variable in variables.values()):
        return Bits(len(variables))
    for name, variable in variables.items():
        if not isinstance(variable, Real):
            raise ValueError(
                "the problem's vars must be all Real or all Binary, or space must be given, "
                f"but {name!r} is {type(variable).__name__}"
            )
        if not np.isfinite(np.array(variable.bounds, float)).all():
            raise ValueError(f"the problem's vars need finite bounds, and {name!r} has none")
    return Reals(*zip(*(variable.bounds for variable in variables.values()), strict=True))
