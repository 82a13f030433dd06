"""Placing a small acyclic graph in columns, so that no arrow runs behind a box."""

from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

# Widths in pixels: a letter of the label's font, a box's padding, and the gap between columns.
LETTER, PADDING, GAP = 6.7, 12, 26
# Heights in pixels: a box, the room that it takes, and the room for an edge that passes by.
HEIGHT, ROW, LANE = 22, 30, 9

Edge = tuple[str, str]
# A node, or the lane that a long edge takes through a column.
Slot = str | tuple[Edge, int]


@dataclass(frozen=True)
class Box:
    """`y` is the middle of the box."""

    x: float
    y: float
    width: float


@dataclass(frozen=True)
class Layout:
    boxes: dict[str, Box]
    routes: dict[Edge, list[Box]]


def arrange(nodes: list[str], edges: list[Edge]) -> Layout:
    level = _levels(nodes, edges)
    columns: dict[int, list[Slot]] = defaultdict(list)
    for node in nodes:
        columns[level[node]].append(node)
    chains: dict[Edge, list[Slot]] = {}
    for edge in edges:
        lanes = [(edge, between) for between in range(level[edge[0]] + 1, level[edge[1]])]
        chains[edge] = [edge[0], *lanes, edge[1]]
        for lane in lanes:
            columns[lane[1]].append(lane)
    links = [link for chain in chains.values() for link in pairwise(chain)]
    placed = _boxes(_untangled([columns[place] for place in sorted(columns)], links))
    routes = {edge: [placed[slot] for slot in chain] for edge, chain in chains.items()}
    return Layout({node: placed[node] for node in nodes}, routes)


def _in_order(nodes: list[str], edges: list[Edge]) -> list[str]:
    sources = {node: [start for start, end in edges if end == node] for node in nodes}
    return list(TopologicalSorter(sources).static_order())


def without_shortcuts(nodes: list[str], edges: list[Edge]) -> list[Edge]:
    """The edges, without those whose ends are also joined by a longer path."""
    above: dict[str, set[str]] = {}
    indirect: dict[str, set[str]] = {}
    for node in _in_order(nodes, edges):
        sources = {start for start, end in edges if end == node}
        indirect[node] = {older for source in sources for older in above[source]}
        above[node] = sources | indirect[node]
    return [(start, end) for start, end in edges if start not in indirect[end]]


def _levels(nodes: list[str], edges: list[Edge]) -> dict[str, int]:
    """The column of each node: just left of the first node that uses it, or else leftmost."""
    order, level = _in_order(nodes, edges), dict.fromkeys(nodes, 0)
    for node in order:
        level[node] = max((level[start] + 1 for start, end in edges if end == node), default=0)
    for node in reversed(order):
        level[node] = min((level[b] - 1 for a, b in edges if a == node), default=level[node])
    return level


def _untangled(columns: list[list[Slot]], links: list[tuple[Slot, Slot]]) -> list[list[Slot]]:
    """Sweep back and forth, sorting each column by the mean height of its neighbours."""
    neighbours: dict[Slot, list[Slot]] = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    for column in (columns + columns[::-1]) * 3:
        boxes = _boxes(columns)
        pull = {s: fmean([boxes[other].y for other in neighbours[s]] or [1e9]) for s in column}
        column.sort(key=pull.__getitem__)
    return columns


def _boxes(columns: list[list[Slot]]) -> dict[Slot, Box]:
    boxes, x = {}, 0.0
    for column in columns:
        width = LETTER * max(len(slot) for slot in column if isinstance(slot, str)) + PADDING
        top = 0.0
        for slot in column:
            room = ROW if isinstance(slot, str) else LANE
            boxes[slot] = Box(x, top + room / 2, width)
            top += room
        x += width + GAP
    return boxes
