"""The report's pictures. Every point is computed exactly, and becomes a float only to be drawn."""

import io
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import atan2
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure

from exactvol.algorithms.staircase_product import corner_by_product
from exactvol.rationals import Vector, vector
from exactvol.shapes import ball_vertices, knapsack_dual
from proofs_check.judges import shell
from proofs_check.judges.geometry import Q, centred, dot, lens, sign_vectors, vertices
from proofs_check.judges.staircases import G, in_cube, stairs

INK, BLUE, ORANGE, GREEN = "#1f2430", "#2266aa", "#c8581b", "#2b7d4f"
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "exactvol",
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


class Picture(NamedTuple):
    claim: str
    title: str
    caption: str
    draw: Callable[[Any], None]


def _polygon(axes: Any, points: Sequence[Vector], **style: Any) -> None:
    flat = [(float(x), float(y)) for x, y in points]
    cx, cy = (sum(column) / len(flat) for column in zip(*flat))
    axes.fill(*zip(*sorted(flat, key=lambda p: atan2(p[1] - cy, p[0] - cx))), **style)
    axes.set_aspect("equal")


def _series(axes: Any) -> None:
    a, beta = vector((3, 1), "a"), Fraction(4, 5)
    _polygon(axes, vertices(knapsack_dual(a)), facecolor="#f6dcc9", edgecolor=ORANGE, label="Pₐ")
    for k in range(30):
        label = None if k else "the balls Qₖ"
        _polygon(axes, ball_vertices(Q(a, beta, k)), facecolor="#cfe1f3", edgecolor=BLUE, linewidth=0.7, label=label)
    axes.annotate("a", (3, 1), (3.05, 1.0))
    axes.legend(loc="lower right")


def _shell(axes: Any) -> None:
    a, delta, eps = vector((2, 1), "a"), Fraction(1, 8), Fraction(1, 10)
    _polygon(axes, ball_vertices(centred(2)), facecolor="#eceef2", edgecolor=INK, label="C(0, 1)")
    _polygon(axes, ball_vertices(centred(2, 1 + eps)), fill=False, edgecolor=INK, linestyle=":", label="C(0, 1 + ε)")
    _polygon(axes, ball_vertices(shell.moved(a, delta)), fill=False, edgecolor=BLUE, label="C(δa, 1)")
    plates = [vertices(shell.plate(a, sigma, delta, eps)) for sigma in sign_vectors(2) if dot(sigma, a) > 0]
    for i, plate in enumerate(plates):
        _polygon(axes, plate, facecolor=ORANGE, label=None if i else "the shell")
    axes.set_xlim(-1.25, 2.2)
    axes.legend(loc="upper right")


def _staircase(axes: Any) -> None:
    c, r, M = vector(("1/5", "1/10"), "c"), Fraction(3, 4), 8
    grid, us = [Fraction(k, M) for k in range(M + 1)], [Fraction(k, 48) for k in range(49)]
    shifted = [in_cube(c, u + Fraction(2, M), r + 2 * r / M) for u in us]
    axes.plot(us, shifted, color=GREEN, linestyle="--", label="Ψ₂, two cells out")
    axes.step(grid, [float(G(c, r, M, u, r)) for u in grid], where="pre", color=ORANGE, label="G₂(u, r)")
    axes.plot(us, [in_cube(c, u, r) for u in us], color=BLUE, label="Ψ₂(u, r)")
    axes.set(xlabel="u", ylabel="area")
    axes.legend(loc="lower right")


def _error(axes: Any) -> None:
    sizes = [2**power for power in range(3, 9)]
    for offsets, colour in ((("1/10", "1/5"), BLUE), (("1/8",) * 4, ORANGE)):
        c, r, n = vector(offsets, "c"), Fraction(2, 3), len(offsets)
        errors = [float(corner_by_product(stairs(c, r, M)) / lens(c, r) - 1) for M in sizes]
        bounds = [float((1 + Fraction(n, M)) ** (2 * n) - 1) for M in sizes]
        axes.loglog(sizes, bounds, "--", color=colour, label=f"bound, n = {n}")
        axes.loglog(sizes, errors, "o-", color=colour, label=f"true, n = {n}")
    axes.minorticks_off()
    axes.set_xticks(sizes, list(map(str, sizes)))
    axes.set_yticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
    axes.set(xlabel="M", ylabel="relative error")
    axes.legend(loc="upper right", ncols=2, columnspacing=1)


PICTURES = (
    Picture(
        "lemma-3.1",
        "The polytope and its balls",
        "a = (3, 1) and β = 4/5. The balls shrink towards a, and miss only the notches (Lemma 3.1).",
        _series,
    ),
    Picture(
        "lemma-5.14",
        "The reduction's shell",
        "a = (2, 1), with δ = 1/8 and ε = 1/10 far larger than in the reduction. There is one plate for each "
        "of the two sign vectors with ⟨σ, a⟩ > 0 (Lemma 5.14).",
        _shell,
    ),
    Picture(
        "lemma-4.8",
        "The staircase against Ψ",
        "c = (1/5, 1/10), r = 3/4 and M = 8. The staircase stays between the curves (Lemmas 4.7 and 4.8).",
        _staircase,
    ),
    Picture(
        "lemma-4.9",
        "The true error against the paper's bound",
        "The excess of Gₙ(1, 2/3) over the volume at c = (1/10, 1/5) and at c = (1/8, 1/8, 1/8, 1/8), beside "
        "the bound of Lemmas 4.8 and 4.9.",
        _error,
    ),
)


def svg(picture: Picture, prefix: str) -> str:
    """The picture as an svg element whose text is text, and whose ids start with `prefix`."""
    output = io.StringIO()
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(5, 3.7), layout="constrained")
        picture.draw(figure.subplots())
        figure.savefig(
            output, format="svg", bbox_inches="tight", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    text = output.getvalue()
    return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", text[text.index("<svg") :])
