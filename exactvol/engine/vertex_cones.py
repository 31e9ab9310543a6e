"""The volume of a simple polytope as a signed sum over its vertices (Lawrence's formula).

Take a linear function c that is constant on no edge. At a vertex v, write c = Σ γ_i a_i in the outer
normals a_i of its n facets. Then n!·Vol = Σ_v (c·v)^n / (|det(a_i)| Π γ_i). A simple polytope has far
more faces than vertices, which is where this beats the descent.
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
from exactvol.rationals import balanced_sum, from_mpq


def is_simple(solid: Boundary) -> bool:
    """Whether every vertex lies on exactly n facets."""
    return sum(map(len, solid.facet_vertices)) == solid.dimension * len(solid.vertices)


def vertex_cone_volume(solid: Boundary) -> Fraction:
    """The volume of a simple solid polytope. The value does not depend on the c that is drawn."""
    n = solid.dimension
    facets_of: list[list[int]] = [[] for _ in solid.vertices]
    for facet, members in enumerate(solid.facet_vertices):
        for vertex in members:
            facets_of[vertex].append(facet)
    normals = [[-x for x in facet[1:]] for facet in solid.facets]
    # Neighbours share a factor of their denominators, which cancels early if they are added early.
    cones = sorted(zip(facets_of, solid.vertices))
    draw, spread = random.Random(0), 4 * n * len(cones)
    while True:
        c = [draw.randrange(spread) for _ in range(n)]
        column = fmpz_mat(n, 1, c)
        terms: list[Any] = []
        for facets, corner in paced(cones, "the sum over the vertices"):
            basis = fmpz_mat([normals[facet] for facet in facets]).transpose()
            weight = prod(basis.solve(column).entries(), start=fmpq(abs(basis.det())))
            if weight == 0:
                break
            terms.append(mpq(sum(map(mul, c, corner[1:])), corner[0]) ** n * int(weight.q) / int(weight.p))
        else:
            return from_mpq(balanced_sum(terms) / factorial(n))
