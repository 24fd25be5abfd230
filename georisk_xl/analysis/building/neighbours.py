"""Which footings stand next to each other. B lies along x, and L along y."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from georisk_xl.analysis.remarks import listed

OVERLAP = "These pads overlap"  # a verdict on the whole job looks for these words
_CANDIDATES = 16


class Placed(NamedTuple):
    answer: int
    name: str
    x: float
    y: float
    breadth: float
    length: float


def neighbours(pads: Sequence[Placed]) -> list[tuple[Placed, Placed]]:
    """Pairs with no third footing on or in the circle that they span (Gabriel and Sokal 1969); so not a grid's diagonals."""
    from scipy.spatial import KDTree  # slow to import

    points = np.array([(pad.x, pad.y) for pad in pads])
    tree = KDTree(points)
    near = tree.query(points, min(_CANDIDATES, len(pads)))[1].reshape(len(pads), -1)
    pairs = np.array(
        sorted({(min(i, j), max(i, j)) for i, row in enumerate(near.tolist()) for j in row if i != j})
    ).reshape(-1, 2)
    first, second = points[pairs[:, 0]], points[pairs[:, 1]]
    within = tree.query_ball_point(
        (first + second) / 2, 0.500001 * np.hypot(*(first - second).T), return_length=True
    )
    return [(pads[i], pads[j]) for i, j in pairs[within <= 2].tolist()]


def crowding(pads: Sequence[Placed]) -> Iterator[str]:
    """Of pads that overlap, or whose clear gap is under the shorter side of the larger."""
    if len(pads) < 2:
        return
    from scipy.spatial import KDTree

    points, sides = (
        np.array([(pad.x, pad.y) for pad in pads]),
        np.array([(pad.breadth, pad.length) for pad in pads]),
    )
    i, j = np.array(sorted(KDTree(points).query_pairs(2 * sides.max(), np.inf)), int).reshape(-1, 2).T
    gaps = np.abs(points[i] - points[j]) - (sides[i] + sides[j]) / 2
    overlap = gaps.max(axis=1, initial=-np.inf) < -1e-9
    close = ~overlap & (
        np.hypot(*np.maximum(gaps, 0).T) < np.maximum(sides[i].min(axis=1), sides[j].min(axis=1))
    )
    for chosen, text in (
        (
            overlap,
            OVERLAP + ", and each is checked as if it had its whole area: {}. Join them, or use a raft.",
        ),
        (
            close,
            "These pads are less than a breadth apart, so they load each other's ground, which is not counted: {}. They will settle more.",
        ),
    ):
        if chosen.any():
            yield text.format(
                listed([f"{pads[a].name} and {pads[b].name}" for a, b in zip(i[chosen], j[chosen])])
            )
