"""Things that are linked in pairs, and the groups that they form."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from calc.core.arrays import Ints


def components(count: int, pairs: Ints | Sequence[tuple[int, int]]) -> Ints:
    """A label for each of `count` things, shared by those that a chain of pairs links."""
    links = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
    graph = coo_array((np.ones(len(links), dtype=bool), (links[:, 0], links[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def connected(count: int, pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The groups into which `pairs` link the numbers below `count`, in the order of their first members."""
    if count < 2:
        return [[0]] * count
    groups: dict[int, list[int]] = {}
    for index, label in enumerate(components(count, list(pairs)).tolist()):
        groups.setdefault(label, []).append(index)
    return list(groups.values())
