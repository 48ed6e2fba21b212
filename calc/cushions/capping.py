"""Thickening the cushions of a shared pit so that their floors take only a few levels."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeVar

import shapely

from calc.bearing.spreading import Neighbourhood
from calc.core.checks import Findings, Notice, ends_of, gather
from calc.core.errors import InputError
from calc.core.graphs import connected
from calc.core.phrases import say
from calc.cushions.design import Cushion, design_cushion
from calc.cushions.plan import plan_bottom
from calc.cushions.settings import THICKEST, CushionSettings, Thickened
from calc.cushions.sizing import THICKNESSES
from calc.ground.model import Ground
from calc.pits.floors import Floor
from calc.pits.joining import exposed
from calc.pits.levels import choose_levels
from calc.plan import outlines
from calc.structure.footings import LoadedFoundation
from calc.structure.foundations import Foundation

MOST_ROUNDS = 20
"""The site is designed again at most this often for one set of caps."""
MOST_DESIGNS = 60
"""And at most this often in all, as caps that cannot be met are eased."""
ROUNDS_IF_FAILING = 3
"""A cushion that fails anyway is sized to its nearest miss and leaves its level, so more rounds seldom help."""
_DIGITS = 6
_SAME = 10.0**-_DIGITS


class Designed(Protocol):
    """What is needed here of a designed site."""

    @property
    def ground(self) -> Ground: ...
    @property
    def footings(self) -> Sequence[LoadedFoundation]: ...
    @property
    def cushions(self) -> Sequence[Cushion]: ...
    @property
    def floors(self) -> Sequence[Floor]: ...
    @property
    def findings(self) -> Findings: ...


_Scheme = TypeVar("_Scheme", bound=Designed)


def cap_levels(
    sized: _Scheme,
    design: Callable[[Mapping[str, CushionSettings]], _Scheme],
    structures: Sequence[Foundation],
    soil_angle: float | None,
) -> tuple[_Scheme, Findings]:
    """The design with the fewest levels over the caps that has no fault which `sized` lacks, and its warnings.

    A cap that is not met is eased by one level at a time, so that cushions are not thickened in vain.

    Args:
        sized: The site with each cushion at its least thickness.
        design: Designs the site again, with other settings for the cushions of some marks.
        structures: All that a check may be about, to find the cushion that has made it fail.
        soil_angle: The spread angle through natural soil, where it is given.
    """
    if not any(cushion.settings.cap for cushion in sized.cushions) or not _over_cap(sized):
        return sized, Findings()
    designs: dict[tuple[float, ...], _Scheme] = {}

    def design_once(held: Mapping[str, CushionSettings]) -> _Scheme:
        key = tuple(each.thickened.to for each in held.values() if each.thickened)
        if key not in designs:
            designs[key] = design(held)
        return designs[key]

    def rank(scheme: _Scheme) -> tuple[int, float]:
        excess = sum(pit.count - (pit.cap or 0) for pit in _over_cap(scheme))
        return excess, round(sum(cushion.bottom.area * cushion.thickness for cushion in scheme.cushions), _DIGITS)

    best, eased = sized, Counter[str]()
    failed = {mark for check in sized.findings.checks if not check.passed for mark in ends_of(check.subject)}
    failing = all(failed.intersection(pit.marks) for pit in _over_cap(sized))
    rounds = ROUNDS_IF_FAILING if failing else MOST_ROUNDS
    while len(designs) + rounds <= MOST_DESIGNS:
        best = min([best, *_rounds(sized, design_once, structures, soil_angle, eased, rounds)], key=rank)
        if failing or not (unmet := _over_cap(best, eased)):
            break
        eased.update(mark for pit in unmet for mark in pit.marks)
    return best, gather(*(notice for pit in _over_cap(best) for notice in _not_met(pit)))


def _rounds(
    sized: _Scheme,
    design: Callable[[Mapping[str, CushionSettings]], _Scheme],
    structures: Sequence[Foundation],
    soil_angle: float | None,
    eased: Mapping[str, int],
    rounds: int,
) -> Iterator[_Scheme]:
    """The designs with no new fault that are met on the way to the caps.

    Each round chooses the levels, and designs the whole site again with them. Before the next, a thickness that
    fails is barred, and pits that have come to meet are taken as one.
    """
    footings = {footing.mark: footing for footing in sized.footings}
    options = {
        cushion.foundation.mark: _Options(cushion, footings[cushion.foundation.mark], sized.ground, soil_angle)
        for cushion in sized.cushions
    }
    known, pits = faults(sized.findings), _pits(sized, eased)
    asked: dict[str, float] = {}
    for _ in range(rounds):
        before, asked = asked, _choose(pits, options)
        if not asked or asked == before:
            return
        # The rest are held too: beside thicker neighbours they might be sized thinner, and leave their level.
        held = {mark: own.settings(asked.get(mark, own.least)) for mark, own in options.items() if own.sized}
        try:
            trial = design(held)
        except InputError:
            # The error names no footing, so the greatest change is taken back.
            mark = max(asked, key=lambda mark: asked[mark] - options[mark].least)
            options[mark].bar_from(asked[mark])
            continue
        if new := faults(trial.findings) - known:
            for mark in _to_blame(new, [c for c in trial.cushions if c.foundation.mark in asked], structures):
                options[mark].bar_from(asked[mark])
            continue
        yield trial
        if not _over_cap(trial, eased):
            return
        for cushion in trial.cushions:
            own = options[cushion.foundation.mark]
            own.came_out(asked.get(cushion.foundation.mark, own.least), cushion.thickness)
        pits = _merged([*pits, *_pits(trial, eased)])


def faults(findings: Findings) -> set[tuple[str, str]]:
    """The subject and the name of each check that fails or is not made."""
    failed = {(check.subject, check.name) for check in findings.checks if not check.passed}
    return failed | {(item.subject, item.name) for item in findings.open_checks}


@dataclass(frozen=True)
class _Pit:
    """Cushions whose pits meet."""

    marks: tuple[str, ...]
    levels: Mapping[str, float]
    """Of the floors that count: not the steps under a falling base, nor a floor that a deeper pit takes away."""
    cap: int | None

    @property
    def count(self) -> int:
        return len(set(self.levels.values()))


def _pits(scheme: Designed, eased: Mapping[str, int]) -> list[_Pit]:
    """Each has the least cap of its cushions, plus the levels by which theirs have been `eased`."""
    cushions = {cushion.foundation.mark: cushion for cushion in scheme.cushions}
    left = {floor.digging.mark for floor in exposed([floor for c in scheme.cushions for floor in c.floors])}
    pits = []
    for members in outlines.clusters([floor.crest for floor in scheme.floors], within=0.0):
        inside = {mark: cushions[mark] for mark in (scheme.floors[index].digging.mark for index in members)}
        levels = {
            mark: round(cushion.floors[0].level, _DIGITS)
            for mark, cushion in inside.items()
            if mark in left and len({floor.level for floor in cushion.floors}) == 1
        }
        cap = _least([cushion.settings.cap for cushion in inside.values()])
        pits.append(_Pit(tuple(inside), levels, cap and cap + max(eased.get(mark, 0) for mark in inside)))
    return pits


def _least(caps: Sequence[int | None]) -> int | None:
    return min(filter(None, caps), default=None)


def _merged(pits: Sequence[_Pit]) -> list[_Pit]:
    """Pits that share a cushion, as one."""
    first: dict[str, int] = {}
    links = [(first.setdefault(mark, index), index) for index, pit in enumerate(pits) for mark in pit.marks]
    return [
        _Pit(
            tuple(dict.fromkeys(mark for index in group for mark in pits[index].marks)),
            {mark: level for index in group for mark, level in pits[index].levels.items()},
            _least([pits[index].cap for index in group]),
        )
        for group in connected(len(pits), links)
    ]


def _over_cap(scheme: Designed, eased: Mapping[str, int] | None = None) -> list[_Pit]:
    return [pit for pit in _pits(scheme, eased or {}) if pit.cap and pit.count > pit.cap]


def _not_met(pit: _Pit) -> Iterator[Notice]:
    text = say(
        "Their pit has {count} floor levels, over its cap of {cap}. No fewer were found that keep the given "
        "thicknesses, the limit of 3.0 m and every check.",
        count=pit.count,
        cap=pit.cap,
    )
    return (Notice(mark, text, "pit-levels-over-cap") for mark in pit.marks)


@dataclass
class _Options:
    """What is known of the thicknesses that one cushion can take."""

    cushion: Cushion
    footing: LoadedFoundation
    ground: Ground
    soil_angle: float | None
    starts: list[float] = field(init=False)
    """The thinnest of each run of thicknesses that may pass. The best levels are among those that these give."""
    barred: list[tuple[float, float]] = field(default_factory=list)
    """From a thickness, up to but not including another."""
    _faults: dict[float, set[tuple[str, str]] | None] = field(default_factory=dict)
    _volumes: dict[float, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.starts = [self.cushion.thickness]

    @property
    def sized(self) -> bool:
        return self.cushion.settings.thickness is None

    @property
    def least(self) -> float:
        return self.starts[0]

    def level(self, thickness: float) -> float:
        return round(self.cushion.foundation.base_range[0] - thickness, _DIGITS)

    def thickness(self, level: float) -> float:
        found = round(self.cushion.foundation.base_range[0] - level, 9)
        return self.least if level == self.level(self.least) else found

    def settings(self, thickness: float) -> CushionSettings:
        return replace(self.cushion.settings, thickened=Thickened(needed=self.least, to=thickness))

    def costs(self, levels: Collection[float]) -> dict[float, float]:
        """The volume that it gains at each of the levels that it is not known to be barred from."""
        thicknesses = {level: self.thickness(level) for level in levels}
        return {level: self._volume(z) - self._volume(self.least) for level, z in thicknesses.items() if self._open(z)}

    def bar_from(self, thickness: float) -> None:
        self.barred.append((thickness, math.inf))

    def came_out(self, asked: float, thickness: float) -> None:
        """Take note that, among its neighbours, it was sized thicker than it was asked to be."""
        if thickness <= asked + _SAME:
            return
        if asked == self.least:
            self.starts = [thickness, *(start for start in self.starts if start > thickness)]
        else:
            self.barred.append((asked, thickness))
            self.starts.append(thickness)

    def try_alone(self, thickness: float) -> bool:
        """Whether it passes under its own load. If not, it is barred up to the next thickness that does."""
        if self._passes(thickness):
            return True
        after = next((z for z in THICKNESSES if z > thickness and self._passes(z)), math.inf)
        self.barred.append((thickness, after))
        self.starts += [after] if after < math.inf else []
        return False

    def _open(self, z: float) -> bool:
        if z == self.least:
            return True
        barred = any(low - _SAME < z < high - _SAME for low, high in self.barred)
        return self.sized and self.least < z < THICKEST + _SAME and not barred

    def _passes(self, thickness: float) -> bool:
        if thickness == self.least:
            return True
        found = self._faults_at(thickness)
        return found is not None and (not found or found <= (self._faults_at(self.least) or set()))

    def _faults_at(self, thickness: float) -> set[tuple[str, str]] | None:
        """None where the ground is not known far enough to design it."""
        if thickness not in self._faults:
            settings = self.cushion.settings
            alone = Neighbourhood([settings.seat(self.footing, thickness, self.soil_angle)])
            try:
                self._faults[thickness] = faults(design_cushion(alone, 0, settings, self.ground)[1])
            except InputError:
                self._faults[thickness] = None
        return self._faults[thickness]

    def _volume(self, z: float) -> float:
        """Upright on its bottom, m³. In a shared pit its sides are mostly dug for its neighbours anyway."""
        if z not in self._volumes:
            cushion = self.cushion
            run = cushion.floors[0].side.run(cushion.foundation.base_range[0]) * z / cushion.thickness
            self._volumes[z] = z * plan_bottom(cushion.foundation, cushion.settings, z=z, run=run).outline.area
        return self._volumes[z]


def _choose(pits: Sequence[_Pit], options: Mapping[str, _Options]) -> dict[str, float]:
    """The new thickness of each cushion that is to be thickened."""
    asked: dict[str, float] = {}
    for pit in pits:
        members = {mark: options[mark] for mark in pit.levels}
        while pit.cap and members:
            levels = sorted({own.level(start) for own in members.values() for start in own.starts})
            chosen = choose_levels([own.costs(levels) for own in members.values()], pit.cap)
            found = {mark: own.thickness(level) for (mark, own), level in zip(members.items(), chosen, strict=True)}
            passed = [members[mark].try_alone(thickness) for mark, thickness in found.items()]
            if all(passed):
                asked |= {mark: z for mark, z in found.items() if z > members[mark].cushion.thickness}
                break
    return asked


def _to_blame(
    new: Collection[tuple[str, str]], thickened: Sequence[Cushion], structures: Sequence[Foundation]
) -> set[str]:
    """For each new fault, the thickened cushions that it names, or else those whose pits are nearest to it."""
    crests = {c.foundation.mark: shapely.GeometryCollection([floor.crest for floor in c.floors]) for c in thickened}
    plans = {structure.mark: structure.outline for structure in structures}
    blamed: set[str] = set()
    for subject, _ in new:
        ends = ends_of(subject)
        about = [plans[mark] for mark in ends if mark in plans]
        if named := crests.keys() & ends:
            blamed |= named
        elif about:
            gaps = {mark: min(crest.distance(plan) for plan in about) for mark, crest in crests.items()}
            nearest = min(gaps.values())
            blamed |= {mark for mark, gap in gaps.items() if gap <= nearest + _SAME}
    return blamed or {max(thickened, key=lambda cushion: cushion.thickness).foundation.mark}
