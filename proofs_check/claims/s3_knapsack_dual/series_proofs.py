"""Proofs for Section 3.2.1."""

from z3 import And, Implies, Int, IntVal, Not, Or

from proofs_check.claims.s3_knapsack_dual.approximation_proofs import union_is_inside
from proofs_check.claims.s3_knapsack_dual.objects import (
    SERIES,
    Q,
    a,
    beta,
    k,
    m,
    near_the_balls,
    overlap,
    shrunk,
    union,
)
from proofs_check.prover import rules
from proofs_check.prover.lemmas.powers import first_power, next_power, power_range, powers_decrease
from proofs_check.prover.lemmas.volumes import bounded, unit_ball_volume
from proofs_check.prover.notation import (
    ORIGIN,
    Expr,
    any_of,
    ball,
    ball_size,
    dist,
    each,
    n,
    norm,
    points,
    power,
    times,
    vectors,
    vol,
    without,
)
from proofs_check.prover.tactics import add_up, algebra, by, cut, induction, obtain, show, similar, witness
from proofs_check.prover.theorems import lemma, proves

(x,), j = vectors("x"), Int("j")
FIRST_PIECE = without(ball(ORIGIN, 1), shrunk(beta))


def _piece(k: Expr) -> Expr:
    return without(Q(k), Q(k + 1))


def _to_centre(x: Expr, size: Expr) -> Expr:
    return dist(x, times(1 - size, a))


@lemma([*SERIES, k >= 0, k <= m, m <= j], Implies(And(Q(k)[x], Q(j)[x]), Q(m)[x]))
def balls_in_between() -> None:
    """The distance from x to the centre is convex in the size."""
    u, v, w = (power(beta, index) for index in (k, m, j))
    powers_decrease(t=beta, j=k, m=m)
    powers_decrease(t=beta, j=m, m=j)
    add_up((u - w) * _to_centre(x, v) <= (v - w) * _to_centre(x, u) + (u - v) * _to_centre(x, w))
    algebra(
        lambda u, v, w, p, q, r: Implies(
            And(u > w, u >= v, v >= w, (u - w) * q <= (v - w) * p + (u - v) * r, p <= u, r <= w), q <= v
        )
    )(u, v, w, *(_to_centre(x, size) for size in (u, v, w)))


@proves(
    "claim-1",
    given=[*SERIES, m >= 0],
    concludes=And(union(m + 1)[x], Q(m + 1)[x]) == And(Q(m)[x], Q(m + 1)[x]),
    twin=Implies(And(Q(0)[x], Q(m)[x]), Q(m + 1)[x]),
    values=near_the_balls,
)
def claim_1() -> None:
    balls_in_between(k=obtain(union(m + 1)[x])[0], j=m + 1)
    witness(union(m + 1)[x], m)


def _pieces(m: Expr) -> Expr:
    return any_of(lambda k: _piece(k)[x], m)


@proves(
    "lemma-3.6",
    given=[*SERIES, m >= 0],
    concludes=And(
        union(m + 1)[x] == Or(_pieces(m), Q(m)[x]),
        each(lambda j: each(lambda k: Not(And(_piece(k)[x], Q(j)[x])), j), m + 1),
    ),
    twin=each(lambda j: each(lambda k: Not(And(Q(k)[x], Q(j)[x])), j), m + 1),
    values=near_the_balls,
)
def lemma_3_6() -> None:
    """The pieces and Q_m make up the union. A piece misses every later ball, and so every later piece."""
    (first,) = obtain(union(m + 1)[x])

    @induction(lambda m: Implies(And(first >= 0, first <= m, Q(first)[x]), Or(_pieces(m), Q(m)[x])), m)
    def _(m: Expr) -> None:
        witness(_pieces(m + 1), m)
        witness(_pieces(m + 1), *obtain(_pieces(m)))

    witness(union(m + 1)[x], m)
    witness(union(m + 1)[x], *obtain(_pieces(m)))
    show(each(lambda j: each(lambda k: Not(And(_piece(k)[x], Q(j)[x])), j), m + 1))(
        lambda j, k: balls_in_between(k=k, m=k + 1, j=j)
    )


@proves(
    "lemma-3.7",
    given=[*SERIES, k >= 0],
    concludes=vol(_piece(k)) == power(power(beta, k)) * vol(FIRST_PIECE),
    twin=vol(_piece(k)) == power(power(beta, k), n - 1) * vol(FIRST_PIECE),
)
def lemma_3_7() -> None:
    size = power(beta, k)
    power_range(t=beta, m=k)
    next_power(k, beta)
    bounded(FIRST_PIECE, ORIGIN, 1)

    @similar(FIRST_PIECE, _piece(k), size, times(1 - size, a))
    def _(x: Expr, y: Expr) -> None:
        add_up(_to_centre(y, size) == size * norm(x))
        add_up(_to_centre(y, power(beta, k + 1)) == size * _to_centre(x, beta))


@lemma(SERIES, And(power(beta) > 0, power(beta) < 1))
def ratio_is_below_one() -> None:
    next_power(n - 1, beta)
    power_range(t=beta, m=n - 1)


@proves(
    "lemma-3.5",
    given=SERIES,
    concludes=vol(union()) == (ball_size() - overlap()) / (1 - power(beta)),
    twin=vol(union()) == (ball_size() - overlap()) / (1 - power(beta, n + 1)),
)
def lemma_3_5() -> None:
    """The union is its first piece, and a copy of itself shrunk by beta. That sums the series."""
    later = points(lambda x: any_of(lambda k: Q(k + 1)[x]))
    union_is_inside()

    @similar(union(), later, beta, times(1 - beta, a))
    def _(x: Expr, y: Expr) -> None:
        for j in (*obtain(union()[x]), *obtain(later[y])):

            @show(Implies(j >= 0, Q(j)[x] == Q(j + 1)[y]))
            def _() -> None:
                next_power(j, beta)
                add_up(_to_centre(y, power(beta, j + 1)) == beta * _to_centre(x, power(beta, j)))

            witness(union()[x], j)
            witness(later[y], j)

    @by(rules.disjoint_union(n, union(), FIRST_PIECE, later))
    def _(x: Expr) -> None:
        @show(And(Q(0)[x] == ball(ORIGIN, 1)[x], Q(1)[x] == shrunk(beta)[x]))
        def _() -> None:
            first_power(beta)
            next_power(IntVal(0), beta)
            add_up(_to_centre(x, power(beta, 0)) == norm(x))

        (k,), (j,) = obtain(union()[x]), obtain(later[x])
        for index in (IntVal(0), j + 1):
            witness(union()[x], index)
        for index in (IntVal(0), k - 1):
            witness(later[x], index)
        balls_in_between(x=x, k=0, m=1, j=j + 1)

    @show(vol(FIRST_PIECE) == ball_size() - overlap())
    def _() -> None:
        unit_ball_volume()
        cut(ball(ORIGIN, 1), shrunk(beta))

    ratio_is_below_one()
