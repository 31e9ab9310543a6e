"""Simplicial cones that cover the half ω_1 ≥ 0 of space, and on which given linear forms keep their signs."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, product
from math import gcd

from exactvol.bounds.laplace.transform import WORK, Ints, dot
from exactvol.budget import tick


def _primitive(ray: Sequence[int]) -> Ints:
    return tuple(x // gcd(*ray) for x in ray)


def _halved(signs: Ints) -> Iterator[list[Ints]]:
    """An orthant in its edgewise subdivision, which already follows most of the planes ±ω_1 ± ... ± ω_k = 0.

    A cone's rays are e_a + e_b, as (a, b) goes from (0, c) to (c, k − 1) by steps of 1.
    """
    k = len(signs)
    for steps in product((0, 1), repeat=k - 1):
        pairs = ((a, sum(steps) + i - a) for i, a in enumerate(accumulate(steps, initial=0)))
        yield [_primitive([sign * pair.count(j) for j, sign in enumerate(signs)]) for pair in pairs]


def _crossings(forms: Sequence[Ints], rays: list[Ints]) -> Iterator[tuple[int, Ints, Ints]]:
    """Each ray at which a form changes sign between two of the rays: its length, itself, and those two."""
    for form in forms:
        for (a, p), (b, q) in combinations(enumerate(dot(form, ray) for ray in rays), 2):
            if p * q < 0:
                ray = _primitive([abs(p) * y + abs(q) * x for x, y in zip(rays[a], rays[b])])
                yield sum(map(abs, ray)), ray, (a, b)


def cones(forms: Sequence[Ints]) -> list[list[Ints]]:
    """Each cone by its rays."""
    waiting = [rays for rest in product((1, -1), repeat=len(forms[0]) - 1) for rays in _halved((1, *rest))]
    done = []
    while waiting:
        tick(WORK)
        rays = waiting.pop()
        if crossings := list(_crossings(forms, rays)):
            _, ray, ends = min(crossings)
            waiting += [[*rays[:end], ray, *rays[end + 1 :]] for end in ends]
        else:
            done.append(rays)
    return done
