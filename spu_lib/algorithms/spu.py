"""Stochastic population update: line 1 of Algorithms 3 and 6, in front of the ordinary update."""

from typing import NamedTuple

import numpy as np

from spu_lib.algorithms.sifting import sift
from spu_lib.jit import count_ones, inline, lowest_one, u
from spu_lib.rng import below, word

ONE = np.uint64(1)


class Contest(NamedTuple):
    """Which of the `size` members of Q compete; the others survive unexamined."""

    size: int
    competitors: int
    mask: np.ndarray  # the competitors, as bits
    octets: np.ndarray  # a view of those, eight at a time
    positions: np.ndarray  # 0, 1, 2 and so on
    members: np.ndarray  # the competitors' positions, see `list_competitors`
    digits: np.ndarray  # their share in binary, roughly, least significant digit first


def new_contest(size: int, count: int) -> Contest:
    """A contest in which everybody competes until `draw_competitors` says otherwise."""
    places = size.bit_length() // 2 + 1
    rounded = min(round(count / size * 2**places), 2**places - 1)
    digits = [digit == "1" for digit in reversed(f"{rounded:0{places}b}".rstrip("0"))]
    positions, mask = np.arange(size + 8, dtype=np.uint32), np.zeros(-(-size // 64), np.uint64)
    octets = mask.view(np.uint8)[: -(-size // 8)]
    return Contest(size, count, mask, octets, positions, positions.copy(), np.array(digits, bool))


@inline
def draw_competitors(contest: Contest, rng: np.ndarray) -> None:
    """Draw the competitors uniformly without replacement.

    Coins are tossed 64 at a time, then random members are added or dropped until the count is
    right. No step tells one position from another, so all subsets are equally likely.
    """
    size, mask = contest.size, contest.mask
    if contest.competitors == size:
        return
    drawn = 0
    for i in range(len(mask)):
        coins = np.uint64(0)
        for digit in contest.digits:
            coins = coins | word(rng) if digit else coins & word(rng)
        mask[i] = coins >> np.uint64(max(0, 64 * (i + 1) - size))
        drawn += count_ones(mask[i])
    surplus = np.uint64(drawn > contest.competitors)
    wrong = abs(drawn - contest.competitors)
    while wrong:
        position = below(rng, size)
        i, bit = position >> 6, np.uint64(position & 63)
        flip = ((mask[i] >> bit) ^ surplus ^ ONE) & ONE
        mask[i] ^= flip << bit
        wrong -= flip != 0


@inline
def take_competitors(contest: Contest, source: np.ndarray, target: np.ndarray) -> None:
    """Copy the competitors' entries to the start of `target`. Both arrays need 8 to spare."""
    taken = 0
    for i in range(len(contest.octets)):
        taken = sift(source, 8 * i, contest.octets[i], target, taken)


@inline
def list_competitors(contest: Contest) -> None:
    """Fill in `members`, in rising order."""
    if contest.competitors < contest.size:
        take_competitors(contest, contest.positions, contest.members)


@inline
def position_of(contest: Contest, number: int) -> int:
    """What `members[number]` would be, without the list."""
    i = 0
    while number >= count_ones(contest.mask[u(i)]):
        number -= count_ones(contest.mask[u(i)])
        i += 1
    bits = contest.mask[u(i)]
    for _ in range(number):
        bits &= bits - ONE
    return 64 * i + lowest_one(bits)
