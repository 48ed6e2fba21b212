"""The connected components of a graph that is given as pairs of indices."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from calc.core.arrays import Ints


def components(count: int, pairs: Ints | Sequence[tuple[int, int]]) -> Ints:
    """The label of the connected component of each of `count` nodes, where `pairs` are the edges."""
    links = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
    graph = coo_array((np.ones(len(links), dtype=bool), (links[:, 0], links[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def connected(count: int, pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The connected components of `count` nodes as lists of indices, in the order of their first members."""
    if count < 2:
        return [[0]] * count
    groups: dict[int, list[int]] = {}
    for index, label in enumerate(components(count, list(pairs)).tolist()):
        groups.setdefault(label, []).append(index)
    return list(groups.values())
