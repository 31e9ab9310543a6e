"""Running times by counting: the terms that the literal convolution loop adds up."""

from collections import Counter

from exactvol.paper.staircase import Staircase, tables_classical


def counted_terms(staircase: Staircase) -> int:
    """Run the reference loop, and count."""
    tally: Counter[str] = Counter()
    tables_classical(staircase, tally)
    return tally["terms"]


def most_pieces(k: int, M: int) -> int:
    """Each ball gives at most 2M + 1 breakpoints, and the ends of [−1, 1] give two more."""
    return k * (2 * M + 1) + 1


def most_terms(n: int, k: int, M: int) -> int:
    """n tables of (M + 1)^k sums."""
    return int(n * (M + 1) ** k * most_pieces(k, M))
