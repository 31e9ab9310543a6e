"""Section 7: polytopes with n + k vertices."""

from exactvol.engine.boundary import boundary
from exactvol.shapes import Hull
from proofs_check.language.records import Hypotheses

# What the paper assumes throughout. A counterexample must meet each of these that it has the values for.
STANDING: Hypotheses = {
    "the points are the vertices": lambda V: len(boundary(Hull(V)).vertices) == len(V),
    "0 is an inner point": lambda V: min((facet[0] for facet in boundary(Hull(V)).facets), default=0) > 0,
}
