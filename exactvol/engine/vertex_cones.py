"""The volume of a polytope as a signed sum over its vertices (Lawrence's formula).

Take a linear function c that is constant on no edge. At a vertex v, write c = Σ γ_i a_i in the outer
normals a_i of its n facets. Then n!·Vol = Σ_v (c·v)^n / (|det(a_i)| Π γ_i). A simple polytope has far
more faces than vertices, which is where this beats the descent. At a vertex on more facets, the cone of the normals is
cut into simplicial ones, and each gives such a term.
"""

import random
from fractions import Fraction
from math import factorial, prod
from operator import mul
from typing import Any

from flint import fmpq, fmpz_mat
from gmpy2 import mpq

from exactvol.budget import paced
from exactvol.engine.boundary import Boundary
from exactvol.engine.double_description import extreme_rays
from exactvol.rationals import balanced_sum, from_mpq

WORK = "the sum over the vertices"
# Facets are moved by random numbers this long, and again in the rare case that more than n still meet.
LIFT_BITS = 30


def is_nearly_simple(solid: Boundary) -> bool:
    """Whether few vertices lie on more than n facets. One more facet costs about as much as five plain vertices."""
    return sum(5 * (len(facets) - solid.dimension) ** 2 for facets in solid.vertex_facets()) <= len(solid.vertices)


def _simplicial(facets: list[int], normals: list[list[int]], draw: random.Random) -> list[list[int]]:
    """The cone of these normals in simplicial parts: the corners that the vertex splits into when its facets move."""
    n = len(normals[0])
    while len(facets) > n:
        rows = [(1,) + (0,) * n, *((draw.getrandbits(LIFT_BITS), *(-x for x in normals[f])) for f in facets)]
        corners = [vector for vector, _ in extreme_rays(rows) if vector[0]]
        parts = [[f for f, row in zip(facets, rows[1:]) if not sum(map(mul, row, corner))] for corner in corners]
        if all(len(part) == n for part in parts):
            return parts
    return [facets]


def vertex_cone_volume(solid: Boundary) -> Fraction:
    """The volume of a solid polytope. The value does not depend on what is drawn."""
    n, draw = solid.dimension, random.Random(0)
    normals = [[-x for x in facet[1:]] for facet in solid.facets]
    # Neighbours share a factor of their denominators, which cancels early if they are added early.
    pairs = zip(paced(solid.vertex_facets(), WORK), solid.vertices)
    cones = sorted((part, vertex) for facets, vertex in pairs for part in _simplicial(facets, normals, draw))
    spread = 4 * n * len(cones)
    while True:
        c = [draw.randrange(spread) for _ in range(n)]
        column = fmpz_mat(n, 1, c)
        terms: list[Any] = []
        for facets, corner in paced(cones, WORK):
            basis = fmpz_mat([normals[facet] for facet in facets]).transpose()
            weight = prod(basis.solve(column).entries(), start=fmpq(abs(basis.det())))
            if weight == 0:
                break
            terms.append(mpq(sum(map(mul, c, corner[1:])), corner[0]) ** n * int(weight.q) / int(weight.p))
        else:
            return from_mpq(balanced_sum(terms) / factorial(n))
