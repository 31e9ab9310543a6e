"""Places for the claims in the graph of what rests on what: one band for each group, deeper to the right."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from proofs_check.running.registry import Entry

NODE_WIDTH, NODE_HEIGHT = 112, 22
COLUMN, ROW, BAND_TITLE = 136, 36, 36

_SHORT = {"proposition": "Prop.", "observation": "Obs.", "corollary": "Cor.", "algorithm": "Alg."}


class Node(NamedTuple):
    label: str
    x: int
    y: int


class Graph(NamedTuple):
    nodes: dict[str, Node]
    edges: list[str]
    bands: list[tuple[str, int]]
    width: int
    height: int


def _label(entry: Entry) -> str:
    kind, _, rest = entry.claim.id.partition("-")
    if entry.origin == "paper":
        return f"{_SHORT.get(kind, kind.capitalize())} {rest}"
    return (rest if entry.origin == "ours" else entry.claim.id)[:17]


def layout(entries: Sequence[Entry]) -> Graph:
    """Claims outside the run are left out, with their edges."""
    claims = {entry.claim.id: entry.claim for entry in entries}
    below = {key: [other for other in claim.rests_on if other in claims] for key, claim in claims.items()}
    depth = dict.fromkeys(claims, 0)
    for _ in claims:
        depth = {key: max((depth[other] + 1 for other in below[key]), default=0) for key in claims}
    nodes: dict[str, Node] = {}
    bands, top = [], 0
    # The main theorem goes between the two sections that it rests on.
    order = sorted(dict.fromkeys(entry.group for entry in entries), key=lambda group: group != "section-3")
    for group in order:
        bands.append((group.replace("-", " ").capitalize(), top))
        filled: Counter[int] = Counter()
        for entry in entries:
            if entry.group == group:
                column = depth[entry.claim.id]
                nodes[entry.claim.id] = Node(
                    _label(entry), 4 + column * COLUMN, top + BAND_TITLE + filled[column] * ROW
                )
                filled[column] += 1
        top += BAND_TITLE + max(filled.values()) * ROW
    edges = [_curve(nodes[other], nodes[key]) for key in claims for other in below[key]]
    return Graph(nodes, edges, bands, max(node.x for node in nodes.values()) + NODE_WIDTH + 4, top)


def _curve(start: Node, end: Node) -> str:
    """A line that skips columns runs between two rows, so that it never seems to touch a claim on the way."""
    x, y, to_y = start.x + NODE_WIDTH, start.y + NODE_HEIGHT // 2, end.y + NODE_HEIGHT // 2
    gap, path = COLUMN - NODE_WIDTH, f"M{x} {y}"
    if end.x - start.x > COLUMN:
        lane = y + (ROW // 2 if to_y >= y else -ROW // 2)
        path += f"C{x + gap // 2} {y} {x + gap // 2} {lane} {x + gap} {lane}H{end.x - gap}"
        y = lane
    return f"{path}C{end.x - gap // 2} {y} {end.x - gap // 2} {to_y} {end.x} {to_y}"
