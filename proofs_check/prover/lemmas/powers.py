"""Powers, factorials and rounding."""

from z3 import And, Implies, Ints, Reals

from proofs_check.prover import rules
from proofs_check.prover.notation import Expr, any_of, ceiling, factorial, power, real, rounded_up
from proofs_check.prover.tactics import algebra, have, induction, know, witness
from proofs_check.prover.theorems import lemma

j, m = Ints("j m")
s, t = Reals("s t")


def first_power(*bases: Expr) -> None:
    """t^0 = 1."""
    for base in bases:
        know(rules.FIRST_POWER, real(base))


def next_power(exponent: Expr, *bases: Expr) -> None:
    """t^(m+1) = t·t^m."""
    for base in bases:
        know(rules.NEXT_POWER, exponent, real(base))


def _range(m: Expr) -> Expr:
    p = power(t, m)
    return And(p >= 0, Implies(t > 0, p > 0), Implies(t <= 1, p <= 1), Implies(t >= 1, p >= 1))


@lemma([t >= 0, m >= 0], _range(m))
def power_range() -> None:
    first_power(t)
    induction(_range, m)(lambda m: next_power(m, t))


@lemma([t >= 0, t <= 1, j >= 0, j <= m], power(t, m) <= power(t, j))
def powers_decrease() -> None:
    @induction(lambda m: Implies(j <= m, power(t, m) <= power(t, j)), m)
    def _(m: Expr) -> None:
        next_power(m, t)
        power_range(m=m)


@lemma([m >= 0], power(s * t, m) == power(s, m) * power(t, m))
def power_of_product() -> None:
    first_power(s, t, s * t)
    induction(lambda m: power(s * t, m) == power(s, m) * power(t, m), m)(lambda m: next_power(m, s, t, s * t))


@lemma([j >= 0, m >= 0], power(t, j + m) == power(t, j) * power(t, m))
def power_of_sum() -> None:
    first_power(t)

    @induction(lambda m: power(t, j + m) == power(t, j) * power(t, m), m)
    def _(m: Expr) -> None:
        next_power(m, t)
        next_power(j + m, t)


def _bernoulli(m: Expr) -> Expr:
    return And(1 + m * (t - 1) <= power(t, m), power(t, m) * (1 - m * (t - 1)) <= 1)


@lemma([t >= 0, m >= 0], _bernoulli(m))
def bernoulli() -> None:
    """Bernoulli's inequality, from below and from above."""
    first_power(t)

    @induction(_bernoulli, m)
    def _(m: Expr) -> None:
        next_power(m, t)
        power_range(m=m)
        algebra(lambda t, m, p: Implies(And(t >= 0, m >= 0, 1 + m * (t - 1) <= p), 1 + (m + 1) * (t - 1) <= t * p))(
            t, m, power(t, m)
        )
        algebra(lambda t, m, p: Implies(And(p >= 0, m >= 0), t * p * (1 - (m + 1) * (t - 1)) <= p * (1 - m * (t - 1))))(
            t, m, power(t, m)
        )


def _difference(m: Expr) -> Expr:
    gap = t * power(t, m) - s * power(s, m)
    return And(
        power(s, m) <= power(t, m), (m + 1) * (t - s) * power(s, m) <= gap, gap <= (m + 1) * (t - s) * power(t, m)
    )


@lemma([s >= 0, s <= t, m >= 0], _difference(m))
def difference_of_powers() -> None:
    """t^(m+1) − s^(m+1) lies between the slopes at s and at t, times t − s."""
    first_power(s, t)

    @induction(_difference, m)
    def _(m: Expr) -> None:
        next_power(m, s, t)
        power_range(t=s, m=m)
        p, q, slope = power(s, m), power(t, m), (m + 1) * (t - s)
        algebra(lambda s, t, p, q: Implies(And(s >= 0, s <= t, p >= 0, p <= q), s * p <= t * q))(s, t, p, q)
        algebra(
            lambda s, t, p, q, d: Implies(
                And(s >= 0, s <= t, p >= 0, p <= q, d * p <= t * q - s * p),
                (d + t - s) * s * p <= t * t * q - s * s * p,
            )
        )(s, t, p, q, slope)
        algebra(
            lambda s, t, p, q, d: Implies(
                And(s >= 0, s <= t, p >= 0, p <= q, t * q - s * p <= d * q),
                t * t * q - s * s * p <= (d + t - s) * t * q,
            )
        )(s, t, p, q, slope)


@lemma([m >= 0], factorial(m) > 0)
def factorial_is_positive() -> None:
    know(rules.FIRST_FACTORIAL)
    induction(lambda m: factorial(m) > 0, m)(lambda m: know(rules.NEXT_FACTORIAL, m))


def between_powers(ratio: Expr, value: Expr) -> Expr:
    return any_of(lambda k: And(power(ratio, k + 1) < value, value <= power(ratio, k)))


@lemma([t > 0, t < 1, s > 0, s <= 1], between_powers(t, s))
def powers_pass_every_value() -> None:
    steps = 1 / (s * (1 - t))
    last = ceiling(steps)
    know(rules.rounding(steps))
    have(last >= 0)
    first_power(t)
    induction(lambda m: Implies(power(t, m) < s, between_powers(t, s)), last)(
        lambda m: witness(between_powers(t, s), m)
    )
    bernoulli(m=last)
    algebra(lambda s, t, m, p: Implies(And(s > 0, t < 1, 1 / (s * (1 - t)) <= m, p * (1 - m * (t - 1)) <= 1), p < s))(
        s, t, last, power(t, last)
    )


@lemma([s > 0], And(t <= rounded_up(t, s), rounded_up(t, s) <= t + s))
def rounding_up() -> None:
    know(rules.rounding(t / s))
    algebra(lambda t, s, k: Implies(And(s > 0, t / s <= k, k < t / s + 1), And(t <= s * k, s * k <= t + s)))(
        t, s, ceiling(t / s)
    )
