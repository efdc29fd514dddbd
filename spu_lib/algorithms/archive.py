"""The unbounded archive: an observer that is shown every child and never draws a random number."""

from typing import NamedTuple

import numpy as np

from spu_lib.algorithms.pool import Pool, copy_row
from spu_lib.jit import inline, kernel, pick, u

HINTS = 1024


class Archive(NamedTuple):
    """Mutually non-dominated vectors; with two objectives, by rising f1 and so by falling f2."""

    size: np.ndarray
    values: np.ndarray
    slots: np.ndarray  # the row of `genomes` for each vector; past `size`, the free rows
    genomes: np.ndarray
    hints: np.ndarray  # by the leading digits of f1: where such a child last met its rival


def new_archive(pool: Pool, capacity: int, old: Archive | None = None) -> Archive:
    """An archive for solutions like the pool's, holding what `old` holds."""
    archive = Archive(
        np.zeros(1, np.int64),
        np.zeros((capacity, pool.values.shape[1])),
        np.arange(capacity, dtype=np.uint32),
        np.zeros((capacity, pool.genomes.shape[1]), pool.genomes.dtype),
        np.zeros(HINTS, np.uint32),
    )
    for target, source in zip(archive, old or (), strict=False):
        target[: len(source)] = source
    return archive


@inline
def offer(archive: Archive, pool: Pool, row: int) -> None:
    """Unless a member dominates it, add a solution and drop the members it weakly dominates."""
    values, size = archive.values, archive.size[0]
    if values.shape[1] > 2:
        position = _admit_many(values, archive.slots, archive.size, pool.values[row])
    else:
        f1, f2 = pool.values[row, 0], pool.values[row, 1]
        digits = (np.float64(f1).view(np.uint64) >> u(45)) % u(HINTS)
        position = np.int64(archive.hints[digits])
        # Any member that is as good settles the matter, and mostly the last such rival is.
        if (position >= size) | (values[u(position), 0] < f1) | (values[u(position), 1] < f2):
            archive.hints[digits] = position = _strongest_rival(values, size, f1)
        rival1, rival2 = values[u(position), 0], values[u(position), 1]
        if (position == size) | (rival2 < f2):
            position = _admit_two(values, archive.slots, archive.size, position, f1, f2)
        elif pool.genomes.shape[1] == 1:  # one word to a free slot is cheaper than the branch below
            position = pick((rival1 != f1) | (rival2 != f2), size, position)
        elif (rival1 != f1) | (rival2 != f2):
            return
    if position >= 0:
        copy_row(pool.genomes, row, archive.genomes, archive.slots[u(position)])


@inline
def _strongest_rival(values: np.ndarray, size: int, f1: float) -> int:
    """The first member whose f1 is no smaller, which has the largest f2 of all such; or `size`."""
    position, span = 0, size + 1
    while span > 1:
        half = span >> 1
        position = pick(values[u(position + half - 1), 0] < f1, position + half, position)
        span -= half
    return position


@kernel
def _admit_two(
    values: np.ndarray, slots: np.ndarray, size: np.ndarray, position: int, f1: float, f2: float
) -> int:
    """Put a new vector in place of the neighbours that it dominates, and return its position."""
    count, start = size[0], position
    stop = position + (position < count and values[position, 0] == f1)
    while start > 0 and values[start - 1, 1] <= f2:
        start -= 1
    if start == stop:
        free = slots[count]
        for i in range(count, start, -1):
            values[u(i), 0], values[u(i), 1] = values[u(i - 1), 0], values[u(i - 1), 1]
            slots[u(i)] = slots[u(i - 1)]
        slots[start] = free
    elif stop - start > 1:
        for i in range(stop, count):
            _shift(values, slots, i, i - (stop - start - 1))
    values[start, 0], values[start, 1] = f1, f2
    size[0] = count + 1 - (stop - start)
    return start


@kernel
def _admit_many(values: np.ndarray, slots: np.ndarray, size: np.ndarray, new: np.ndarray) -> int:
    """Compare a vector with every member. Return its position, or -1 if it is dominated."""
    kept = 0
    for i in range(size[0]):
        better = worse = False
        for j in range(len(new)):
            better |= values[i, j] > new[j]
            worse |= values[i, j] < new[j]
        if not worse:  # then the newcomer dominates no member, so nothing has been dropped
            return -1 if better else i
        if better:
            _shift(values, slots, i, kept)
            kept += 1
    for j in range(len(new)):
        values[kept, j] = new[j]
    size[0] = kept + 1
    return kept


@inline
def _shift(values: np.ndarray, slots: np.ndarray, source: int, target: int) -> None:
    """Move a member forwards over a dropped one, whose slot becomes free."""
    copy_row(values, source, values, target)
    slots[target], slots[source] = slots[source], slots[target]
