"""The algorithms of Ando and Kijima (arXiv:1607.06173) in rationals, with the errata applied.

Each function refuses input outside its theorem's hypotheses, and names the hypothesis.
"""

from exactvol.algorithms.convolution import k_ball_fptas, two_ball_fptas
from exactvol.algorithms.facet_enumeration import facet_enumeration_volume
from exactvol.algorithms.geometric_series import knapsack_dual_fptas, union_volume
from exactvol.algorithms.large_set import count_large_sets

__all__ = [
    "count_large_sets",
    "facet_enumeration_volume",
    "k_ball_fptas",
    "knapsack_dual_fptas",
    "two_ball_fptas",
    "union_volume",
]
