"""The original and the finished ground of a first project."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from calc.core.errors import InputError
from calc.core.phrases import note
from calc.ground.surfaces import Level
from calc.structure.foundations import Foundation
from geometry.surfaces.agreement import check_pair, why_off
from geometry.surfaces.overlay import overlay
from geometry.surfaces.tin import Tin
from geoplugin.commands.init.detected_inputs import Finds, Survey
from geoplugin.commands.init.draft import BLANK, Draft, toml

_ORIGINAL = re.compile(r"(?<![a-z])(eg|og|ngl)(?![a-z])|original|existing|natural|原始|原地|现状|自然")
_FINISHED = re.compile(r"(?<![a-z])(fg|fgl)(?![a-z])|finish|design|proposed|graded|grading|设计|平整|场平|竣工")
_PIT_REACH = 10.0
"""Metres round the foundations that their pits may take."""
_NEAR = 0.01


def write_levels(draft: Draft, finds: Finds, foundations: Sequence[Foundation]) -> bool:
    """Set the surfaces of [ground], and say whether there is fill between them."""
    graded = [survey for survey in finds.surveys if _is_finished(survey)]
    natural = [survey for survey in finds.surveys if survey not in graded]
    original = _original(draft, finds, natural, foundations)
    finished = _finished(draft, graded, original, foundations)
    for survey in finds.surveys:
        if survey.tin not in (original, finished):
            key = "finished" if survey in graded else "original"
            draft.offer(f"{key} = {toml(_setting(draft, survey))}", f"not used: {_described(survey)}")
            text = f"{_described(survey)} is not used. The project file offers it in a comment."
            draft.warnings.append(note(text, code="surface-unused"))
    if finished is None and original is not None:
        finished = _raised(draft, finds, original, foundations)
    if finished is None and not foundations:
        draft.set("finished", {"level": BLANK}, 'FILL IN: the finished level, m; or finished = "FILE"')
        draft.wanted.append("finished in [ground]: with no foundations, the job is the earthworks")
        return True
    if finished is None:
        draft.offer('finished = "FILE"', "or a level; with fill = NAME where it is above the original")
        return False
    if isinstance(original, Tin) and isinstance(finished, Tin):
        return overlay(original, finished).fill > 0
    if isinstance(original, Level) and isinstance(finished, Tin):
        return bool(finished.vertices[:, 2].max() > original.level)
    return True


def _original(
    draft: Draft, finds: Finds, surveys: Sequence[Survey], foundations: Sequence[Foundation]
) -> Tin | Level | None:
    """None where it is left to the user."""
    works = _works(foundations)
    # A model's own terrain is often a patch for show, which a pit would run off.
    models = [source.path for source in finds.sources]
    patches = [survey for survey in surveys if survey.path in models and not survey.tin.covers(works)]
    usable = [survey for survey in surveys if survey not in patches]
    usable = [survey for survey in usable if _is_under(survey.tin, foundations)] or usable
    usable = [survey for survey in usable if _says(_ORIGINAL, survey)] or usable
    usable = [survey for survey in usable if survey.path not in models] or usable
    if len(usable) == 1:
        (survey,) = usable
        draft.assume("original", _setting(draft, survey), f"{_described(survey)} is the ground before any earthwork")
        if not _is_under(survey.tin, foundations):
            why = why_off(shapely.get_coordinates([foundation.outline for foundation in foundations]), survey.tin)
            draft.wanted.append(f"original in [ground]: the foundations lie off {survey.path.name}. {why}")
        return survey.tin
    if usable or any(map(_is_finished, finds.surveys)):
        draft.offer('original = "FILE"', "FILL IN: the ground before any earthwork, as a file or a level in metres")
        draft.wanted.append("original in [ground]: the files do not say which surface it is")
        return None
    level, why = _level(finds, patches, foundations)
    draft.assume("original", level, f"level ground, {why}")
    return Level(level)


def _level(finds: Finds, patches: Sequence[Survey], foundations: Sequence[Foundation]) -> tuple[float, str]:
    collars = [hole.level for hole in finds.boreholes.boreholes if hole.level is not None] if finds.boreholes else []
    if collars:
        return round(float(np.mean(collars)), 3), "at the mean of the borehole collars"
    for patch in patches:
        if _is_under(patch.tin, foundations):
            levels = patch.tin.levels(np.array([foundation.centre for foundation in foundations]))
            return round(float(levels.mean()), 3), "at the model's terrain, which is too small to dig the pits in"
    if levelled := _levelled(finds):
        return _top(levelled), "at the top of the highest foundation"
    return 0.0, "at zero; give base_level on the same datum"


def _finished(
    draft: Draft, surveys: Sequence[Survey], original: Tin | Level | None, foundations: Sequence[Foundation]
) -> Tin | Level | None:
    usable = [survey for survey in surveys if _is_under(survey.tin, foundations)] or surveys
    if len(usable) != 1:
        return None
    (survey,) = usable
    try:
        check_pair(original or survey.tin, survey.tin)
    except InputError as misfit:
        draft.warnings.append(note(f"{survey.path.name}: {misfit}", code="surface-unused"))
        return None
    draft.assume("finished", _setting(draft, survey), f"by its name, {_described(survey)} is the finished ground")
    return survey.tin


def _raised(draft: Draft, finds: Finds, original: Tin | Level, foundations: Sequence[Foundation]) -> Level | None:
    """A level platform, where a foundation would otherwise stand in the air."""
    levelled = _levelled(finds)
    corners = ((f, shapely.get_coordinates(f.outline.segmentize(1.0))) for f in levelled)
    if not any((f.base_at(points) > original.levels(points) + _NEAR).any() for f, points in corners):
        return None
    level, works = _top(levelled), _works(foundations)
    why = "some foundations are above the original ground, so it is made level with the top of the highest"
    draft.assume("finished", level, why)
    if original.covers(works):
        outline = {"outline": shapely.get_coordinates(works)[:-1].tolist()}
        draft.assume("boundary", outline, f"the earthworks end {_PIT_REACH:g} m past the foundations, with no slopes")
    return Level(level)


def _works(foundations: Sequence[Foundation]) -> shapely.Polygon:
    around = shapely.GeometryCollection([foundation.outline for foundation in foundations]).oriented_envelope
    return around.buffer(_PIT_REACH, join_style="mitre")


def _levelled(finds: Finds) -> list[Foundation]:
    return [f for source in finds.sources if source.reading.levels_known for f in source.reading.foundations]


def _top(foundations: Sequence[Foundation]) -> float:
    """Rounded up to a millimetre."""
    tops = (f.body.vertices[:, 2].max() if f.body else f.base_range[1] + (f.height or f.thickness) for f in foundations)
    return math.ceil(round(max(tops) * 1000, 3)) / 1000


def _is_under(tin: Tin, foundations: Sequence[Foundation]) -> bool:
    return all(tin.covers(foundation.outline) for foundation in foundations)


def _says(words: re.Pattern[str], survey: Survey) -> bool:
    """Whether the surface's name does, or else, if that says neither thing, the name of a file that holds no other."""
    name = survey.tin.name.casefold()
    if not survey.options.name and not _ORIGINAL.search(name) and not _FINISHED.search(name):
        name = survey.path.stem.casefold()
    return bool(words.search(name))


def _is_finished(survey: Survey) -> bool:
    return _says(_FINISHED, survey) and not _says(_ORIGINAL, survey)


def _setting(draft: Draft, survey: Survey) -> str | dict[str, Any]:
    given = {key: value for key in ("name", "layers", "units", "columns") if (value := getattr(survey.options, key))}
    return {"file": draft.path(survey.path), **given} if given else draft.path(survey.path)


def _described(survey: Survey) -> str:
    levels = survey.tin.vertices[:, 2]
    return f'"{survey.tin.name}" of {survey.path.name} (levels {levels.min():.2f} to {levels.max():.2f})'
