"""The verdict on the soundings of one zone."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.acceptance.copies import copy_notice
from calc.acceptance.matching import Placed, targets_of, type_of
from calc.acceptance.penetration import Band, compare_soundings
from calc.acceptance.records import Sounding
from calc.acceptance.results import NO_DESIGN, Sounded, ZoneResult
from calc.acceptance.thirds import Third, allowed_short, compare_thirds, judge_third, median_blows
from calc.acceptance.verdicts import FEWEST_TESTS, Judgement, judge_count, worst
from calc.acceptance.zones import Series
from calc.core.checks import Notice
from calc.core.phrases import say
from calc.ground.soils import LEVEL_TOLERANCE


def judge_soundings(own: Sequence[Placed], series: Series | None) -> ZoneResult:
    """Fill is judged by its gain. Soundings in piers are only counted, and left to the engineer's eye."""
    soundings = [_within_treatment(each, series) for each in own if not each.copy_of]
    top, bottom = treated_depth(series) if series and series.compared else (0.0, _sounded_twice(soundings))
    bands = compare_soundings(soundings, top=top, bottom=series.compared[1] if series and series.compared else math.inf)
    thirds = compare_thirds(soundings, top=top, bottom=bottom)
    sounded = [Sounded(_sounding(each), copy_notice(each) or _stopped_short(each, series)) for each in own]
    made = {
        each.spot: each.mark
        for each, s in zip(own, sounded, strict=True)
        if s.sounding.stage == "after" and not s.set_aside
    }
    notices = [each.set_aside for each in sounded if each.set_aside]
    required = series.targets[""].value if series and series.compared else None
    by_third = [judge_third(third, required=required) if required else NO_DESIGN for third in thirds]
    if not series:
        judged = [NO_DESIGN]
    elif not series.compared:
        judged = [*_pier_count(list(made.values()), series)]
        judged.append(
            Judgement("not judged", say("Read the depth of each toe from its profile."), code="toes-to-be-read")
        )
    else:
        judged = judge_count(made=len(made), planned=len(series.tests))
        if required and thirds:
            judged = [*by_third, *judged, *_unknown_probe(soundings), *_missed_spots(soundings, thirds)]
            judged += _missed_layers(bands, thirds)
        else:
            reason = say("Give {key} to have it judged.", key=f"acceptance.{series.treatment}_gain")
            judged.append(replace(NO_DESIGN, reason=reason))
    return ZoneResult(
        zone=own[0].zone,
        kind="penetration",
        judgement=worst(judged),
        made=len(made),
        planned=len(series.tests) if series else None,
        value=min((third.gain for third in thirds if third.gain is not None), default=None),
        required=required,
        soundings=tuple(sounded),
        bands=bands,
        thirds=tuple((third, judgement.verdict) for third, judgement in zip(thirds, by_third, strict=True)),
        notices=tuple(notices),
    )


def treated_depth(series: Series) -> tuple[float, float]:
    """From the top of the treatment to the depth that three of the planned soundings reach."""
    assert series.compared
    return series.compared[0], sorted(test.depth or 0.0 for test in series.tests)[-FEWEST_TESTS:][0]


def _sounded_twice(soundings: Sequence[Sounding]) -> float:
    """The depth that both stages reach."""
    return min(max((s.depth for s in soundings if s.stage == stage), default=0.0) for stage in ("before", "after"))


def _sounding(placed: Placed) -> Sounding:
    assert isinstance(placed.record, Sounding)
    return placed.record


def _within_treatment(placed: Placed, series: Series | None) -> Sounding:
    """Under thin fill a sounding goes on into natural ground, whose counts say nothing of the treatment."""
    sounding = _sounding(placed)
    if not (series and series.compared and placed.planned and placed.planned.depth):
        return sounding
    bottom = placed.planned.depth + LEVEL_TOLERANCE
    return replace(sounding, readings=tuple(reading for reading in sounding.readings if reading[0] <= bottom))


def _stopped_short(placed: Placed, series: Series | None) -> Notice | None:
    """In fill, a sounding that is not named after the plan must be as deep as the shallowest that is planned."""
    sounding = _sounding(placed)
    if not series or sounding.stage == "before":
        return None
    if series.compared:
        top, bottom = treated_depth(series)
        depth = min(test.depth or 0.0 for test in ([placed.planned] if placed.planned else series.tests))
        reached = sounding.depth > top and sounding.depth >= depth - allowed_short(top=top, bottom=bottom)
    else:
        depth = max(target.toe or 0.0 for target in targets_of(series, placed.mark))
        reached = sounding.depth >= depth - LEVEL_TOLERANCE
    if reached:
        return None
    text = say(
        "It stops at {reached:.1f} m, short of {depth:.1f} m, and is not one of the tests made.",
        reached=sounding.depth,
        depth=depth,
    )
    return Notice(sounding.name, text, code="sounding-stopped-short")


def _pier_count(marks: Sequence[str], series: Series) -> Iterator[Judgement]:
    made = Counter(type_of(series, mark) for mark in marks)
    for name, planned in series.planned.items():
        for judgement in judge_count(made=made[name], planned=planned):
            yield replace(judgement, reason=say("{work}: {text}", work=name, text=judgement.reason))


def _unknown_probe(soundings: Sequence[Sounding]) -> Iterator[Judgement]:
    """A lighter probe after the treatment would show a gain in ground that has none."""
    if len({sounding.probe for sounding in soundings}) > 1:
        reason = say("Some soundings name their probe and some do not. Head all the counts alike, as N63.5.")
        yield Judgement("not proven", reason, code="probe-not-stated")


def _missed_spots(soundings: Sequence[Sounding], thirds: Sequence[Third]) -> Iterator[Judgement]:
    """A median hides one place that was never treated."""
    short = allowed_short(top=thirds[0].top, bottom=thirds[-1].bottom)
    for sounding in (sounding for sounding in soundings if sounding.stage == "after"):
        pairs = [(median_blows(sounding, top=t.top, bottom=t.bottom, short=short), t.median_before) for t in thirds]
        rises = [after > before for after, before in pairs if after is not None and before is not None]
        if rises and not any(rises):
            reason = say("{name} is nowhere denser than the ground was before. Treat there again.", name=sounding.name)
            yield Judgement("not proven", reason, code="spot-not-improved")


def _missed_layers(bands: Sequence[Band], thirds: Sequence[Third]) -> Iterator[Judgement]:
    """A median also hides a loose layer under half a third thick. One that was dense already need not gain."""
    for band in bands:
        third = next((third for third in thirds if band.bottom <= third.bottom + LEVEL_TOLERANCE), None)
        if not (third and third.median_before and band.before and band.after and band.after.count >= FEWEST_TESTS):
            continue
        if band.after.mean <= min(band.before.mean, third.median_before):
            reason = say(
                "From {top:.1f} to {bottom:.1f} m the blow count did not rise.", top=band.top, bottom=band.bottom
            )
            yield Judgement("not proven", reason, code="layer-not-improved")
