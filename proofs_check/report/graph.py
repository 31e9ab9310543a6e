"""Places for the claims in the graph of what rests on what: groups side by side, each claim above its supports."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from proofs_check.running.registry import Entry

# In pixels, for type of 12.
NODE_HEIGHT, ROW, LETTER, PADDING, GAP, TITLE = 20, 34, 7, 14, 16, 22
# Numbered statements share one sequence, so only these need a word.
_SHORT = {"algorithm": "Alg ", "claim": "Claim ", "problem": "Prob "}


class Node(NamedTuple):
    label: str
    x: int
    y: int
    width: int


class Graph(NamedTuple):
    nodes: dict[str, Node]
    edges: list[str]
    bands: list[tuple[str, int]]
    width: int
    height: int


def _label(entry: Entry) -> str:
    kind, _, number = entry.claim.id.partition("-")
    return _SHORT.get(kind, "") + number if entry.origin == "paper" else entry.claim.id


def group_title(group: str) -> str:
    return {"ours": "Our methods", "cross": "Cross-checks"}.get(group, group.replace("-", " ").capitalize())


def layout(entries: Sequence[Entry], supports: Mapping[str, Sequence[str]]) -> Graph:
    """Claims that are not among `entries` are left out, with their edges."""
    ids = [entry.claim.id for entry in entries]
    below = {key: [other for other in supports[key] if other in ids] for key in ids}
    depth = dict.fromkeys(ids, 0)
    for _ in ids:
        depth = {key: max((depth[other] + 1 for other in below[key]), default=0) for key in ids}
    top, left, nodes, bands = max(depth.values()), 0, {}, []
    # The main theorem goes between the two sections that it rests on.
    for group in sorted(dict.fromkeys(entry.group for entry in entries), key=lambda group: group != "section-3"):
        title = group_title(group).replace("Section ", "§")
        rows = [[e for e in entries if e.group == group and depth[e.claim.id] == level] for level in range(top + 1)]
        widths = [[LETTER * len(_label(entry)) + PADDING for entry in row] for row in rows]
        band = max(LETTER * len(title), *(sum(row) + GAP * len(row) for row in widths)) + GAP
        for level, row in enumerate(rows):
            spare = (band - sum(widths[level])) / (len(row) + 1)
            for i, entry in enumerate(row):
                x = left + round(spare * (i + 1)) + sum(widths[level][:i])
                nodes[entry.claim.id] = Node(_label(entry), x, TITLE + (top - level) * ROW, widths[level][i])
        bands.append((title, left))
        left += band
    edges = [_curve(nodes[other], nodes[key]) for key in ids for other in below[key]]
    return Graph(nodes, edges, bands, left, TITLE + top * ROW + NODE_HEIGHT + 2)


def _curve(support: Node, node: Node) -> str:
    """A line that skips rows bows sideways, so that it does not seem to end at a claim on the way."""
    x, y, to_x, to_y = support.x + support.width // 2, support.y, node.x + node.width // 2, node.y + NODE_HEIGHT
    bow = node.width if y - to_y > ROW and abs(x - to_x) < node.width else 0
    return f"M{x} {y}C{x + bow} {y - ROW // 3} {to_x + bow} {to_y + ROW // 3} {to_x} {to_y}"
