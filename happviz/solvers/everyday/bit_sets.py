"""Sets of people or of activities as bit masks, which are quick to compare and to use as keys.

The set {0, 2} is 0b101. So `a & b` is what two sets share, `a & ~b` is a without b, `1 << n` is {n}, and
`mask >> n & 1` asks whether n is in the set.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache


def mask_of(numbers: Iterable[int]) -> int:
    """The set of some numbers."""
    mask = 0
    for number in numbers:
        mask |= 1 << number
    return mask


def each(mask: int) -> Iterator[int]:
    """The numbers in a set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


@lru_cache(maxsize=4096)
def members(mask: int) -> tuple[int, ...]:
    """As `each`, and quicker for the few sets of people that a household has."""
    return tuple(each(mask))
