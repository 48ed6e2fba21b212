"""The points that a surveyor sets out, and how they keep their ids from one issue to the next."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from calc.core.arrays import Floats

SAME_PLACE = 1e-3
"""A point that moves further than this in plan, in metres, is another point."""
_SAME_VALUE = 5e-4

Value = float | str | None


@dataclass(frozen=True, kw_only=True, eq=False)
class SettingOutPoints:
    """The points of one kind in one pit, zone or group."""

    kind: str
    """A fixed key, such as "pile"."""
    group: str
    ids: Sequence[str]
    points: Floats
    """Easting, northing and level."""
    stage: int = 0
    """The number of the pass, where several passes may use the same position."""
    prefix: str = ""
    """The start of the id of a point that is added after an issue. A serial number follows it."""
    shared: Mapping[str, float | str] = field(default_factory=dict)
    """Values by name that are the same at all the points."""
    own: Mapping[str, Floats] = field(default_factory=dict)
    """Values by name that differ from point to point, as an array with one for each."""


@dataclass(frozen=True)
class Change:
    """What became of one point since an issue."""

    what: Literal["added", "removed", "changed"]
    kind: str
    group: str
    id: str
    point: Sequence[float]
    values: tuple[tuple[str, Value, Value], ...] = ()
    """The name of each value that differs, as it was, and as it is."""


def keep_ids(
    stakes: Sequence[SettingOutPoints], issued: Sequence[SettingOutPoints], retired: Mapping[str, Sequence[str]]
) -> list[SettingOutPoints]:
    """The points with their final ids. One that has not moved keeps its issued id, and any other gets an unused id.

    `issued` holds the points of the last issue. `retired` holds, by kind, the ids that only earlier issues had.
    """
    used = {id for ids in (*(each.ids for each in issued), *retired.values()) for id in ids}
    known = {each.kind for each in issued} | set(retired)
    last = _last_serials(used)
    before, now = _by_series(issued), _by_series(stakes)
    kept = {series: iter(_staying(members, before.get(series, []))) for series, members in now.items()}
    numbered = []
    for each in stakes:
        if each.kind not in known and used.isdisjoint(each.ids):
            numbered.append(each)
            continue
        ids = []
        for id in islice(kept[each.kind, each.stage], len(each.ids)):
            if not id:
                last[each.prefix] += 1
            ids.append(id or f"{each.prefix}{last[each.prefix]}")
        numbered.append(replace(each, ids=ids))
    return numbered


def changes(issued: Sequence[SettingOutPoints], stakes: Sequence[SettingOutPoints]) -> list[Change]:
    """The points added, changed and removed. `stakes` have been through `keep_ids`."""
    before = {id: (kind, point, values) for id, kind, point, values in _rows(issued)}
    found = []
    for id, kind, point, values in _rows(stakes):
        if id not in before:
            found.append(Change("added", kind, str(values["group"]), id, point))
        elif values != (old := before.pop(id)[2]) and (differing := differences(old, values)):
            found.append(Change("changed", kind, str(values["group"]), id, point, differing))
    return found + [Change("removed", kind, str(was["group"]), id, point) for id, (kind, point, was) in before.items()]


def differences(old: Mapping[str, Value], new: Mapping[str, Value]) -> tuple[tuple[str, Value, Value], ...]:
    """Each value that differs by more than its rounding: its name, as it was, and as it is."""

    def same(a: Value, b: Value) -> bool:
        return (
            a == b if a is None or b is None or isinstance(a, str) or isinstance(b, str) else abs(a - b) < _SAME_VALUE
        )

    # A value that only one side knows comes from another release, and is no change to the work.
    return tuple((name, old[name], value) for name, value in new.items() if name in old and not same(old[name], value))


def _rows(stakes: Sequence[SettingOutPoints]) -> Iterator[tuple[str, str, list[float], dict[str, Value]]]:
    for each in stakes:
        shared: dict[str, Value] = {"group": each.group, **each.shared}
        names = ("level", *each.own)
        values = np.column_stack([each.points[:, 2], *each.own.values()]).round(4).tolist()
        for id, point, own in zip(each.ids, each.points.tolist(), values, strict=True):
            yield id, each.kind, point, shared | dict(zip(names, own, strict=True))


def _by_series(stakes: Sequence[SettingOutPoints]) -> dict[tuple[str, int], list[SettingOutPoints]]:
    series = defaultdict(list)
    for each in stakes:
        series[each.kind, each.stage].append(each)
    return series


def _last_serials(ids: Iterable[str]) -> dict[str, int]:
    last: dict[str, int] = defaultdict(int)
    for id in ids:
        prefix = id.rstrip("0123456789")
        last[prefix] = max(last[prefix], int(id[len(prefix) :] or 0))
    return last


def _staying(now: Sequence[SettingOutPoints], before: Sequence[SettingOutPoints]) -> list[str]:
    """For each point, the id that was issued at its position, or blank.

    Where several points share a position in plan, those nearest in level are paired.
    """
    new, old = (np.concatenate([np.empty((0, 3)), *(each.points for each in side)]) for side in (now, before))
    free = dict(enumerate(id for each in before for id in each.ids))
    pairs = KDTree(new[:, :2]).sparse_distance_matrix(KDTree(old[:, :2]), SAME_PLACE, output_type="ndarray")
    pairs = pairs[np.lexsort((pairs["j"], pairs["i"], np.abs(new[pairs["i"], 2] - old[pairs["j"], 2])))]
    ids = [""] * len(new)
    for here, there in zip(pairs["i"].tolist(), pairs["j"].tolist(), strict=True):
        ids[here] = ids[here] or free.pop(there, "")
    return ids
