"""SMS-EMOA's parent selection and population update (Algorithms 1 to 3), for two objectives."""

from typing import NamedTuple

import numpy as np

from spu_lib.algorithms.hypervolume import Areas, Front, least_contributor, new_areas
from spu_lib.algorithms.pool import Pool, adopt, move, offspring, select, update
from spu_lib.algorithms.settings import SMSEMOA
from spu_lib.algorithms.sorting import (
    BLOCK,
    Fronts,
    Line,
    behind,
    carry,
    line_up,
    list_front,
    new_fronts,
    new_line,
    put,
    rank_fronts,
)
from spu_lib.algorithms.spu import Contest, draw_competitors, list_competitors, new_contest
from spu_lib.jit import inline, pick, rotate, u
from spu_lib.rng import below


class Sms(NamedTuple):
    """What SMS-EMOA remembers between steps: Q in order, with a hole where the last loser was."""

    line: Line
    hole: np.ndarray
    contest: Contest
    fronts: Fronts  # without SPU the ranks stay valid from step to step
    entered: np.ndarray
    areas: Areas
    tournament: bool


def new_sms(algorithm: SMSEMOA, signs: np.ndarray) -> Sms:
    """The working memory for one run."""
    size = algorithm.mu + 1
    return Sms(
        new_line(size),
        np.zeros(1, np.int64),
        new_contest(size, algorithm.competitors),
        new_fronts(size),
        np.zeros(size + 1),
        new_areas(algorithm, signs),
        algorithm.selection == "tournament",
    )


@offspring.register(Sms)
def _offspring(sms: Sms, pool: Pool) -> int:
    return 1


@adopt.register(Sms)
def _adopt(sms: Sms, pool: Pool) -> None:
    line_up(pool, sms.line)
    sms.hole[0] = pool.mu
    if sms.contest.competitors == sms.contest.size:
        rank_fronts(sms.line, sms.contest.members, pool.mu, sms.fronts)


@select.register(Sms)
def _select(sms: Sms, pool: Pool, rng: np.ndarray) -> None:
    for i in range(2):
        parent = below(rng, pool.mu)
        if sms.tournament:
            rival = below(rng, pool.mu)
            no_worse = True  # a rival with an equal vector is as good a choice
            for j in range(pool.values.shape[1]):
                no_worse &= pool.values[rival, j] >= pool.values[parent, j]
            parent = pick(no_worse, rival, parent)
        pool.mating[i] = parent


@update.register(Sms)
def _update(sms: Sms, pool: Pool, rng: np.ndarray) -> None:
    """Algorithm 3; where everybody competes it is Algorithm 2."""
    line, contest, fronts = sms.line, sms.contest, sms.fronts
    draw_competitors(contest, rng)  # line 1
    place = insert_child(sms, pool)
    if contest.competitors < contest.size:  # line 2
        list_competitors(contest)
        last = rank_fronts(line, contest.members, contest.competitors, fronts)
    else:
        rotate(fronts.rank, sms.hole[0], place)
        last = repair_ranks(line.f2, fronts.rank, place, is_copy(line, place), sms.entered)
    size = list_front(contest, fronts, last) if last else contest.competitors
    front = Front(fronts.front if last else contest.members, size, line, pool)
    loser = least_contributor(sms.areas, front, rng)  # line 3
    remove(sms, pool, loser, place)  # line 4


@inline
def insert_child(sms: Sms, pool: Pool) -> int:
    """Slide the hole to where the child belongs, put the child there, and return that place."""
    line, i = sms.line, sms.hole[0]
    f1, f2 = pool.values[u(pool.mu), 0], pool.values[u(pool.mu), 1]
    while i < pool.mu and not behind(line, i + 1, f1, f2):
        carry(line, i + 1, line, i)
        i += 1
    while i > 0 and behind(line, i - 1, f1, f2):
        carry(line, i - 1, line, i)
        i -= 1
    put(line, i, f1, f2, pool.mu)
    return i


@inline
def is_copy(line: Line, place: int) -> bool:
    """Whether a position has the vector of the one before it."""
    own, before = u(place), u(max(place - 1, 0))
    return (place > 0) & (line.f1[before] == line.f1[own]) & (line.f2[before] == line.f2[own])


@inline
def repair_ranks(
    f2: np.ndarray, rank: np.ndarray, place: int, copy: bool, entered: np.ndarray
) -> int:
    """Rank the child, push down those whom that affects, and return the last front's rank.

    The last loser dominated nobody, so its removal changed no rank. Now a solution drops one front
    exactly if the child, or a solution that dropped, has entered its front and dominates it.
    Keys may stand in for f2. They order copies too, so `copy` is then always false.
    """
    own, narrow = f2[u(place)], rank.dtype.type
    if copy:
        rank[u(place)] = rank[u(place - 1)]
    else:
        level, top = narrow(0), rank[0]  # that is 0, but a literal would keep the loop scalar
        for i in range(place):
            below_it = narrow(rank[i] + 1)
            level = max(level, top if f2[i] < own else below_it)
        rank[u(place)], entered[u(level)] = level, own
        deepest = level  # entered[level ... deepest] hold the largest f2 that entered each front
        for start in range(place + 1, len(rank), BLOCK):
            stop, near = min(start + BLOCK, len(rank)), False
            for i in range(u(start), u(stop)):  # a glance rules out most blocks
                near |= (f2[i] <= own) & (rank[i] <= deepest)
            for i in range(u(start), u(stop * near)):
                old = rank[i]
                if (f2[i] <= own) & (old <= deepest) and entered[old] >= f2[i]:
                    rank[i], entered[old + 1] = old + 1, f2[i]
                    deepest = max(deepest, narrow(old + 1))
    last = rank[0]
    for i in range(len(rank)):
        last = max(last, rank[i])
    return last


@inline
def remove(sms: Sms, pool: Pool, loser: int, place: int) -> None:
    """Give the loser's row to the child at `place`, and leave the hole at the loser's position."""
    vacancy = sms.line.row[loser]
    move(pool, pool.mu, vacancy)
    sms.line.row[u(place)], sms.hole[0] = vacancy, loser
