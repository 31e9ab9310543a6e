from fractions import Fraction

from hypothesis import strategies as st

small = st.builds(Fraction, st.integers(-6, 6), st.sampled_from([1, 1, 2, 3]))


def vectors(n, entries=small):
    return st.lists(entries, min_size=n, max_size=n)


@st.composite
def point_sets(draw, most=4, extra=6):
    n = draw(st.integers(1, most))
    entries = draw(st.sampled_from([small, st.integers(0, 1), st.integers(-1, 1)]))
    return draw(st.lists(vectors(n, entries), min_size=n + 1, max_size=n + extra))


@st.composite
def ball_sets(draw, k, most=4):
    n = draw(st.integers(1, most))
    return [(draw(vectors(n)), Fraction(draw(st.integers(0, 24 * n)), 3)) for _ in range(k)]


@st.composite
def bounded_systems(draw, most=4):
    n = draw(st.integers(1, most))
    box = [[side * (i == j) for j in range(n)] for i in range(n) for side in (1, -1)]
    cuts = draw(st.lists(vectors(n, st.integers(-2, 2)), max_size=5))
    return box + cuts, [2] * (2 * n) + draw(vectors(len(cuts), st.integers(-1, 4)))
