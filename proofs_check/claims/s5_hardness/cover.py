"""Section 5.3: the moved ball covers almost all of a facet with ⟨sigma, a⟩ > 0, so its plate is almost full."""

from fractions import Fraction
from math import factorial, isqrt

from flint import fmpz_mat

from exactvol.engine.volume import engine_volume
from exactvol.rationals import Vector, norm
from exactvol.shapes import Hull, ball_vertices
from proofs_check.judges import shell
from proofs_check.judges.geometry import centred, dot, squared, squared_to_plane
from proofs_check.judges.shell import FACET, MODEST, SEEN, SHIFT, THIN, Signs, moved, plate_volume, shifts
from proofs_check.language.comparison import Comparison, at_least, at_most, equal
from proofs_check.language.records import Checks, Erratum, Twin, claim

THREE_ONES = {"a": (Fraction(1),) * 3, "sigma": (1, 1, 1), "delta": Fraction(1), "eps": Fraction(1, 2)}


@claim(
    "observation-5.8",
    "Each vertex of C(0, 1) has a vertex of the moved ball within the Euclidean distance delta·|a|₂.",
    formula=r"\min_w \|v-w\|_2 \le \delta\|a\|_2",
    given=SHIFT,
    draw=shifts(5),
    twin=Twin("the nearest is always at exactly that distance", lambda left, right: equal(left, right)),
)
def observation_5_8(a: Vector, delta: Fraction) -> Checks:
    """Squared distances between all pairs of vertices. The printed wording can also be read as "at exactly
    that distance", which is checked where delta·|a|₁ ≤ 1."""
    targets = ball_vertices(moved(a, delta))
    nearest = [min(squared(v, w) for w in targets) for v in ball_vertices(centred(len(a)))]
    yield at_most(min(nearest), delta**2 * dot(a, a), "the best placed vertex")
    yield at_most(max(nearest), delta**2 * dot(a, a), "the worst placed vertex")
    if delta * norm(a) <= 1:
        yield equal(min(nearest), delta**2 * dot(a, a), "remark: exactly, for a modest shift")


@claim(
    "proposition-5.9",
    "Each vertex of C(0, 1) is within delta·|a|₂ of the moved ball's facet plane sigma, or of the opposite one.",
    formula=r"\min_\pm \mathrm{dist}(v,H_{\pm\sigma}(\delta a,1)) \le \delta\|a\|_2",
    given=FACET,
    draw=shifts(8),
    twin=Twin("within delta·|a|₂/√n", lambda left, right, a: at_most(left, right / len(a))),
    rests_on=["observation-5.8"],
)
def proposition_5_9(a: Vector, sigma: Signs, delta: Fraction) -> Checks:
    """Squared distances from every vertex to its feet on both planes."""
    on_planes = ball_vertices(moved(a, delta))[:2]
    gaps = [min(squared_to_plane(v, sigma, w) for w in on_planes) for v in ball_vertices(centred(len(a)))]
    yield at_most(max(gaps), delta**2 * dot(a, a))


def _share_by_one_norm(a: Vector, sigma: Signs, delta: Fraction) -> Comparison:
    return at_least(shell.facet_share(a, sigma, delta), (1 - delta * norm(a)) ** (len(a) - 1))


def _share_by_two_norm(a: Vector, sigma: Signs, delta: Fraction) -> Comparison:
    """With |a|₂ rounded up, so that the bound is too weak, if anything, and its failure is certain."""
    length = Fraction(isqrt(int(dot(a, a)) * 10**12) + 1, 10**6)
    return at_least(shell.facet_share(a, sigma, delta), (1 - delta * length) ** (len(a) - 1))


def _plate_from_below(a: Vector, sigma: Signs, delta: Fraction, eps: Fraction) -> Comparison:
    n = len(a)
    return at_least(plate_volume(a, sigma, delta, eps), shell.full_plate(n, eps) * (1 - delta * norm(a)) ** (n - 1))


@claim(
    "proposition-5.10",
    "If ⟨sigma, a⟩ > 0, the moved ball covers a share (1 − delta·|a|₁)^(n−1) of the facet sigma of C(0, 1).",
    formula=r"\mathrm{Vol}'(\text{facet}_\sigma\cap C(\delta a,1)) \ge \frac{\sqrt n}{(n-1)!}(1-\delta\|a\|_1)^{n-1}",
    given={**SEEN, **MODEST},
    draw=shifts(5),
    twin=Twin("it covers the whole facet", lambda right: at_least(right, 1)),
    rests_on=["proposition-5.9"],
    errata=[
        Erratum(
            "two-norm-share",
            place="Proof of Proposition 5.10",
            says="The covered share is at least (1 − delta·|a|₂)^(n−1).",
            correction="Only the bound with |a|₁ holds, from the points with sigma_i·x_i ≥ delta·a_i for all i.",
            damage="None: the proposition states the bound with |a|₁, though the printed proof does not give it.",
            counterexample={
                "a": tuple(map(Fraction, (7, 7, 7, 10, 10))),
                "sigma": (1, 1, 1, -1, -1),
                "delta": Fraction(1, 1000),
            },
            printed=_share_by_two_norm,
            corrected=_share_by_one_norm,
        ),
        Erratum(
            "unbounded-shift",
            place="Proposition 5.10",
            says="The bound holds for every delta.",
            correction="Assume delta·|a|₁ ≤ 1, as the section intends.",
            damage="None: the reduction's delta is far smaller.",
            counterexample=THREE_ONES,
            printed=_share_by_one_norm,
            corrected=shell.MODEST_SHIFT,
        ),
    ],
)
def proposition_5_10(a: Vector, sigma: Signs, delta: Fraction) -> Checks:
    """The covered part is projected along an axis and measured in the engine, so √n cancels. The facet's own
    area is checked as a square, by a Gram determinant."""
    n = len(a)
    yield _share_by_one_norm(a, sigma, delta)
    tips = [[sigma[i] * (i == j) for j in range(n)] for i in range(n)]
    edges = fmpz_mat(n - 1, n, [x - y for tip in tips[1:] for x, y in zip(tip, tips[0])])
    yield equal((edges * edges.transpose()).det(), n, "proof: the facet has area √n/(n−1)!")
    yield equal(engine_volume(Hull([[0] * n, *tips])), Fraction(1, factorial(n)), "proof: its cone has volume 1/n!")


@claim(
    "corollary-5.11",
    "A plate is at least (1 − delta·|a|₁)^(n−1) full plates.",
    formula=r"\mathrm{Vol}(\text{plate}_\sigma) \ge \frac{\epsilon}{(n-1)!}(1-\delta\|a\|_1)^{n-1}",
    given={**SEEN, **THIN, **MODEST},
    draw=shifts(5),
    twin=Twin("whatever eps is", without=shell.EPS_BELOW_DELTA),
    rests_on=["proposition-5.5", "observation-5.6", "proposition-5.10"],
    errata=[
        Erratum(
            "unbounded-shift",
            place="Corollary 5.11",
            says="The bound holds for every delta above eps.",
            correction="Assume delta·|a|₁ ≤ 1, as the section intends.",
            damage="None: the reduction's delta is far smaller.",
            counterexample=THREE_ONES,
            printed=_plate_from_below,
            corrected=shell.MODEST_SHIFT,
        )
    ],
)
def corollary_5_11(a: Vector, sigma: Signs, delta: Fraction, eps: Fraction) -> Checks:
    """The plate's volume in the engine."""
    yield _plate_from_below(a, sigma, delta, eps)
