"""Our bounds from transforms, and the decision whether balls meet. docs/bounds.md proves them."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from exactvol import intersection_bounds, intersection_volume, knapsack_dual_bounds, measure
from exactvol.bounds import nested
from exactvol.bounds.laplace.envelope import Envelope
from exactvol.bounds.laplace.lattice import coarsest_lattice
from exactvol.bounds.laplace.saddle import Saddle
from exactvol.bounds.laplace.series import enclosure
from exactvol.bounds.laplace.tail import Tail
from exactvol.bounds.laplace.terms import Terms, points_of
from exactvol.bounds.laplace.transform import Transform
from exactvol.medians import intersection_dimension
from exactvol.rationals import Vector, norm
from exactvol.results import Enclosure
from exactvol.shapes import CrossPolytope, as_balls, distance
from proofs_check.judges import kinds
from proofs_check.judges.cutoffs import at_either_cutoff, on_both_sides
from proofs_check.judges.enclosures import TOLERANCE, encloses, raised_by
from proofs_check.judges.generators import Balls, any_balls, dimension, signed_weights, small_point
from proofs_check.judges.geometry import engine_intersection
from proofs_check.judges.pyramids import dual_volume
from proofs_check.language.comparison import at_least, at_most, equal
from proofs_check.language.draw import Draw
from proofs_check.language.records import Checks, Instance, Settled, Twin, claim


def _with_a_third_ball(draw: Draw) -> Instance:
    third = draw.choice([0, 0, 1, 2])
    n = draw.integer(20, 28) if third else draw.integer(10, 24)
    return {
        "c": tuple(Fraction(draw.integer(-9, 9) or 1) for _ in range(n)),
        "r": draw.choice([Fraction(11, 20), draw.fraction(Fraction(3, 5), 1)]),
        "sigma": tuple(draw.choice([1, -1]) for _ in range(n)),
        "third": third,
        "eps": Fraction(1, draw.choice([10, 50] if third else [10, 1000])),
    }


def _cut_short(balls: Sequence[CrossPolytope], volume: Fraction) -> Checks:
    """The bounds from very few terms, where the tail decides, and from a very coarse lattice, where the aliases do."""
    saddle = Saddle(transform := Transform(balls))
    envelope = Envelope(transform, saddle.sigma, saddle.precision)
    for decides, aliases, threshold in (("the tail", 1e-4, 0.5), ("the tail", 1e-4, 0.03), ("the aliases", 0.25, 1e-5)):
        lattice = coarsest_lattice(saddle, saddle.volume * aliases)
        terms, tail = Terms(transform, lattice, saddle.precision), Tail(envelope, lattice, 1e-6)
        tail.refine(threshold, 200, 10)
        total = 1 + 2 * terms.total(points_of(envelope.boxes(lattice, threshold, 1)))
        found = enclosure(terms, total, tail.bound(threshold))
        yield at_most(found.lower, volume, f"proof: from below, with {decides} in charge")
        yield at_least(found.upper, volume, f"proof: from above, with {decides} in charge")


def _by_the_engine() -> Checks:
    balls = as_balls([((0, 3, 1, -2, 0, 2), 12), ((2, -1, 4, 0, -3, 1), 13), ((-3, 0, -1, 3, 2, -2), 14)])
    yield from encloses(
        intersection_bounds(balls, 1, method="laplace"), engine_intersection(balls), Fraction(1), "laplace"
    )


@claim(
    "ours-laplace-bounds",
    "A lattice sum S of the Laplace transform in the radii, with bounds on its tail and its aliases, encloses the "
    "volume of any balls.",
    formula=r"S - \mathrm{tail} - \mathrm{aliases} \le V \le S + \mathrm{tail}",
    given={**TOLERANCE, "1/2 < r and c ≠ 0": lambda c, r: 2 * r > 1 and any(c)},
    draw=_with_a_third_ball,
    covers={
        "n ≥ 10": lambda c: len(c) >= 10,
        "two balls": lambda third: third == 0,
        "a third that cuts nothing": lambda third: third == 1,
        "a third that cuts half": lambda third: third == 2,
        "a thin lens": lambda r: 20 * r <= 11,
    },
    twin=raised_by(2),
    instances=10,
    settled=[Settled("three balls at n = 6, none of which holds another's centre, against the engine", _by_the_engine)],
)
def laplace_bounds(c: Vector, r: Fraction, sigma: Vector, third: int, eps: Fraction) -> Checks:
    """Two balls of radius r·|c|₁ about ±c/2, against their closed formula. The ball of that radius about 0 holds their
    lens. A far ball whose facet passes through 0 cuts off half of it, by symmetry."""
    radius, n = r * norm(c), len(c)
    pair = [(tuple(side * x / 2 for x in c), radius) for side in (1, -1)]
    others = [[], [((Fraction(0),) * n, radius)], [(tuple(s * radius for s in sigma), n * radius)]][third]
    volume = intersection_volume(pair) / (2 if third == 2 else 1)
    yield from encloses(intersection_bounds(pair + others, eps, method="laplace"), volume, eps, "laplace")
    if not others:
        yield from _cut_short(as_balls(pair), volume)


def _weights(draw: Draw) -> Instance:
    if draw.one_in(3):
        a = [Fraction(draw.integer(1, 3000), draw.choice([1, 1, 7])) for _ in range(draw.integer(60, 90))]
        return {"a": tuple(a), "eps": Fraction(1, 10 ** draw.integer(3, 6))}
    return {"a": signed_weights(draw, dimension(draw, 24)), "eps": Fraction(1, 10 ** draw.integer(0, 2))}


@claim(
    "ours-wave-bounds",
    "The first N terms of a triangle wave's series enclose Vol(P_a), since no later stretch of terms outweighs them.",
    formula=r"\sum_{j>N}\frac{\psi(j)}{j^2} \le \frac{3}{N^2}\sum_{|j|\le N}\psi(j)",
    given=TOLERANCE,
    draw=on_both_sides(_weights),
    covers=kinds.OF_WEIGHTS | kinds.OF_CUTOFFS | {"enough weights to leave terms out": lambda a: len(a) >= 60},
    twin=raised_by(4),
    instances=30,
)
@at_either_cutoff
def wave_bounds(a: Vector, eps: Fraction, small: int = 0) -> Checks:
    """The bounds against the exact volume, up to n = 90."""
    by = "fourier" if norm(a) > 1 else ""
    yield from encloses(knapsack_dual_bounds(a, eps, method="fourier"), dual_volume(a), eps, by)


def _barely_meeting(draw: Draw) -> Instance:
    """Most radii reach one point exactly, or miss it by a little."""
    n, k = dimension(draw, 4), draw.integer(3, 5)
    if draw.one_in(4):
        return {"balls": any_balls(draw, n, k)}
    if draw.one_in(3):
        signs = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
        radii = [draw.choice([Fraction(3), Fraction(3), draw.fraction(2, 4)]) for _ in signs]
        return {"balls": [(tuple(map(Fraction, p)), r) for p, r in zip(signs, radii)]}
    point, centres = small_point(draw, n), [small_point(draw, n, parts=1) for _ in range(k)]
    return {"balls": [(p, distance(p, point) + draw.choice([0, 0, 0, 0, 1])) for p in centres]}


def _overlap_in_pairs(balls: Balls) -> bool:
    return all(distance(p, q) < r + s for (p, r), (q, s) in combinations(balls, 2))


def _dimension(balls: Balls) -> int:
    return measure(balls, method="engine").dimension


@claim(
    "ours-medians",
    "Weighted medians of the centres decide whether balls meet, and in what dimension.",
    formula=r"\max_x\min_j\,(r_j-\|x-p_j\|_1) = \min_\lambda\max_x\sum_j\lambda_j(r_j-\|x-p_j\|_1)",
    given={"no radius is negative": lambda balls: all(radius >= 0 for _, radius in balls)},
    draw=_barely_meeting,
    covers={
        "n ≥ 2": lambda balls: len(balls[0][0]) >= 2,
        "flat, and more than a point": lambda balls: 0 < _dimension(balls) < len(balls[0][0]),
        "a point, though each pair overlaps": lambda balls: _overlap_in_pairs(balls) and _dimension(balls) == 0,
        "empty, though each pair overlaps": lambda balls: _overlap_in_pairs(balls) and _dimension(balls) < 0,
        "solid": lambda balls: _dimension(balls) == len(balls[0][0]),
    },
    twin=Twin(
        "balls that overlap in pairs meet in a solid",
        lambda left, balls: at_least(left, len(balls[0][0]) if _overlap_in_pairs(balls) else -1),
    ),
    instances=60,
)
def medians(balls: Balls) -> Checks:
    """The dimension against the engine's. The bounds from a ball inside and a ball around are checked too."""
    found = as_balls(balls)
    yield equal(intersection_dimension(found), _dimension(balls))
    for step in nested.passes(found, Fraction(1)):
        if isinstance(step, Enclosure):
            yield at_most(step.lower, volume := engine_intersection(found), "method: the ball inside")
            yield at_least(step.upper, volume, "method: the ball around")
