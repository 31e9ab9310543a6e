"""Running times by counting: the terms that the literal convolution loop adds up."""

from collections import Counter

from gmpy2 import mpq

from exactvol.algorithms.staircase import Staircase, breakpoints, tables_classical


def counted_terms(staircase: Staircase) -> int:
    """Run the reference loop, and count."""
    tally: Counter[str] = Counter()
    tables_classical(staircase, tally)
    return tally["terms"]


def longest_sum(staircase: Staircase) -> int:
    """The pieces of the loop's longest sum, which is at the corner of some table."""
    steps = list(map(mpq, staircase.steps))
    centres = (list(map(mpq, staircase.centres(i))) for i in range(staircase.n))
    return max(len(breakpoints(row, steps, staircase.corner)) - 1 for row in centres)


def most_pieces(k: int, M: int) -> int:
    """Each ball gives at most 2M + 1 breakpoints, and the ends of [−1, 1] give two more."""
    return k * (2 * M + 1) + 1


def most_terms(n: int, k: int, M: int) -> int:
    """n tables of (M + 1)^k sums."""
    return int(n * (M + 1) ** k * most_pieces(k, M))
