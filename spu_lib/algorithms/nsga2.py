"""NSGA-II's parent selection and population update (Algorithms 4 to 6), for two objectives."""

from typing import NamedTuple

import numpy as np

from spu_lib.algorithms.crowding import Crowding, measure, new_crowding, strike_most_crowded
from spu_lib.algorithms.pool import Pool, adopt, move, offspring, select, update
from spu_lib.algorithms.settings import NSGA2, SELECTIONS
from spu_lib.algorithms.sorting import (
    Fronts,
    Line,
    behind,
    carry,
    line_up,
    list_front,
    new_fronts,
    new_line,
    place_of,
    put,
    rank_fronts,
    sort,
)
from spu_lib.algorithms.spu import Contest, draw_competitors, list_competitors, new_contest
from spu_lib.jit import inline, look_up, pick, u
from spu_lib.rng import below

FAIR, UNIFORM, TOURNAMENT = range(len(SELECTIONS))


class Nsga(NamedTuple):
    """What NSGA-II remembers between generations, the parents in order, and room to work."""

    parents: Line
    line: Line  # Q in order
    contest: Contest
    fronts: Fronts
    crowding: Crowding
    stays: np.ndarray  # for each position in the line
    counts: np.ndarray
    places: np.ndarray
    selection: int
    everybody: Contest  # the parents, whom a tournament ranks
    merit: np.ndarray  # for each parent's row: its rank, and its crowding distance
    ruled: bool  # whether a user's rule replaces the update, which keeps the parents in order


def new_nsga(algorithm: NSGA2) -> Nsga:
    """The working memory for one run."""
    mu = algorithm.mu
    return Nsga(
        new_line(mu + 1),
        new_line(2 * mu),
        new_contest(2 * mu, algorithm.competitors),
        new_fronts(2 * mu),
        new_crowding(algorithm),
        np.zeros(2 * mu, bool),
        np.zeros(2 * mu + 1, np.uint32),
        np.zeros(mu + 1, np.uint32),
        SELECTIONS.index(algorithm.selection),
        new_contest(mu, mu),
        np.zeros((mu, 2)),
        algorithm.survival is not None,
    )


@offspring.register(Nsga)
def _offspring(nsga: Nsga, pool: Pool) -> int:
    return pool.mu


@adopt.register(Nsga)
def _adopt(nsga: Nsga, pool: Pool) -> None:
    line_up(pool, nsga.parents)


@select.register(Nsga)
def _select(nsga: Nsga, pool: Pool, rng: np.ndarray) -> None:
    mu, mating = pool.mu, pool.mating
    if nsga.selection == FAIR:
        for row in range(mu):
            j = below(rng, row + 1)
            mating[row] = mating[j]
            mating[j] = row
        if mu % 2:
            mating[mu] = mating[below(rng, mu - 1)]
    elif nsga.selection == UNIFORM:
        for i in range(len(mating)):
            mating[i] = below(rng, mu)
    else:
        hold_tournaments(nsga, pool, rng)


@inline
def hold_tournaments(nsga: Nsga, pool: Pool, rng: np.ndarray) -> None:
    """Each parent is the better of two random solutions: by front, then by crowding distance."""
    line, fronts, merit = nsga.parents, nsga.fronts, nsga.merit
    if nsga.ruled:
        line_up(pool, line)
    for rank in range(rank_fronts(line, nsga.everybody.members, pool.mu, fronts) + 1):
        size = list_front(nsga.everybody, fronts, rank)
        measure(nsga.crowding, pool, line, fronts.front, size, rng)
        for j in range(size):
            row = line.row[fronts.front[j]]
            merit[row, 0], merit[row, 1] = -rank, nsga.crowding.distance[j]
    for i in range(len(pool.mating)):
        x, y = below(rng, pool.mu), below(rng, pool.mu)
        pool.mating[i] = y if (merit[y, 0], merit[y, 1]) > (merit[x, 0], merit[x, 1]) else x


@update.register(Nsga)
def _update(nsga: Nsga, pool: Pool, rng: np.ndarray) -> None:
    """Algorithm 6; where everybody competes it is Algorithm 5."""
    merge_offspring(nsga, pool)
    draw_competitors(nsga.contest, rng)  # line 1
    list_competitors(nsga.contest)
    strike_worst(nsga, pool, pool.mu, rng)  # lines 2 to 8
    keep_survivors(nsga, pool)  # line 9


@inline
def strike_worst(nsga: Nsga, pool: Pool, surplus: int, rng: np.ndarray) -> None:
    """Set `stays` for all but the `surplus` worst competitors."""
    line, contest, fronts = nsga.line, nsga.contest, nsga.fronts
    last = rank_fronts(line, contest.members, contest.competitors, fronts)  # line 2
    critical, surplus = strike_whole_fronts(nsga, last, surplus)  # lines 3 to 6
    if surplus:
        size = list_front(contest, fronts, critical)
        measure(nsga.crowding, pool, line, fronts.front, size, rng)  # line 7
        strike_most_crowded(  # line 8
            nsga.crowding, pool, line, fronts.front, size, surplus, nsga.stays, rng
        )


@inline
def find_gaps(parents: Line, pool: Pool, places: np.ndarray) -> None:
    """`place_of` each child. They bisect by f1 in step, so that none waits for its last look."""
    mu, values = pool.mu, pool.values
    for i in range(mu):
        places[i] = 0
    span = mu + 1
    while span > 1:
        half = span >> 1
        for i in range(mu):
            ahead = look_up(parents.f1, places[i] + half - 1) >= values[u(mu + i), 0]
            places[i] = pick(ahead, places[i] + half, places[i])
        span -= half
    for i in range(mu):
        f1, f2 = values[u(mu + i), 0], values[u(mu + i), 1]
        if places[i] and behind(parents, places[i] - 1, f1, f2):  # an equal f1 and a smaller f2
            places[i] = place_of(parents, mu, f1, f2)


@inline
def merge_offspring(nsga: Nsga, pool: Pool) -> None:
    """Sort Q: drop each child into its gap between the parents, then sort within the gaps."""
    mu, values, counts, places = pool.mu, pool.values, nsga.counts, nsga.places
    for gap in range(mu + 1):
        counts[gap] = 0
    find_gaps(nsga.parents, pool, places)
    for i in range(mu):
        counts[places[i]] += 1
    position, fullest = 0, counts[u(mu)]
    for gap in range(mu):
        children = counts[gap]
        counts[gap], fullest = position, max(fullest, children)
        carry(nsga.parents, gap, nsga.line, position + children)
        position = position + children + 1
    counts[u(mu)] = position
    for i in range(mu):
        put(nsga.line, counts[places[i]], values[u(mu + i), 0], values[u(mu + i), 1], mu + i)
        counts[places[i]] += 1
    sort(nsga.line, 2 * mu, fullest)


@inline
def strike_whole_fronts(nsga: Nsga, last: int, surplus: int) -> tuple[int, int]:
    """Remove fronts from the back while they fit into the `surplus`.

    Return the rank of the critical front, and how many of its members must go too.
    """
    contest, rank, sizes = nsga.contest, nsga.fronts.rank, nsga.counts
    for front in range(last + 1):
        sizes[front] = 0
    for j in range(contest.competitors):
        sizes[rank[contest.members[j]]] += 1
    while last >= 0 and sizes[last] <= surplus:
        surplus -= sizes[last]
        last -= 1
    for i in range(contest.size):
        nsga.stays[i] = True
    for j in range(contest.competitors):
        nsga.stays[contest.members[j]] = rank[contest.members[j]] <= last
    return last, surplus


@inline
def keep_survivors(nsga: Nsga, pool: Pool) -> None:
    """Make those who stay the parents; surviving children move into the rows that fall vacant."""
    parents, vacancies, newcomers = nsga.parents, nsga.counts, nsga.places
    kept = vacant = new = 0
    for i in range(2 * pool.mu):
        row, stays = nsga.line.row[i], nsga.stays[i]
        carry(nsga.line, i, parents, kept)
        vacancies[u(vacant)], newcomers[u(new)] = row, kept
        kept += stays
        vacant += (not stays) & (row < pool.mu)
        new += stays & (row >= pool.mu)
    for j in range(new):
        move(pool, parents.row[newcomers[j]], vacancies[j])
        parents.row[newcomers[j]] = vacancies[j]
