"""Dynamic penetration before and after treatment: the gain and the evenness of the blow counts, by depth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from calc.acceptance.load_tests import Rule
from calc.acceptance.records import Sounding
from calc.acceptance.verdicts import Judgement
from calc.checks import Check, Clause, Notice, NotMade, gather
from calc.errors import InputError
from calc.phrases import say
from calc.soils import LEVEL_TOLERANCE

GAIN = Clause(say("Gain in blow count set by the designer"), "unconfirmed")


@dataclass(frozen=True)
class Blows:
    """The soundings of one stage within a band. Each counts once, by its own mean."""

    mean: float
    count: int
    variation: float | None
    """Evenness: the standard deviation between soundings over their mean. None for one sounding, or no blows."""


@dataclass(frozen=True, kw_only=True)
class Band:
    """The drives that end below `top` and down to `bottom`. A stage with none there is None."""

    top: float
    bottom: float
    before: Blows | None
    after: Blows | None

    @property
    def gain(self) -> float | None:
        """After over before, less one."""
        return _gain(self.before.mean, self.after.mean) if self.before and self.after else None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Both stages, band by band. The means cover only the bands that have both, and are None where none does."""

    bands: tuple[Band, ...]
    before: float | None
    after: float | None
    rule: Rule

    @property
    def gain(self) -> float | None:
        """After over before, less one."""
        return None if self.before is None or self.after is None else _gain(self.before, self.after)


def compare_soundings(
    soundings: Sequence[Sounding], *, top: float = 0.0, bottom: float = math.inf, band: float = 1.0
) -> Comparison:
    """Compare the soundings of a zone between two depths, in bands `band` metres thick.

    For tamping, `bottom` is the effective depth. For grouting, `top` is the depth where the grouting starts.
    """
    if len(probes := sorted({sounding.probe for sounding in soundings} - {""})) > 1:
        place = next(sounding.place for sounding in soundings if sounding.probe == probes[-1])
        problem = f"blow counts of {' and '.join(probes)} cannot be compared"
        raise InputError(problem, mend="Use one kind of probe in a zone", place=place)
    before, after = ([s for s in soundings if s.stage == stage] for stage in ("before", "after"))
    # A band ends where either stage does, so that no part of it is measured by one stage alone.
    ends = [min(bottom, max((d for s in stage for d, _ in s.readings), default=top)) for stage in (before, after)]
    steps = (top + band * index for index in range(1, math.ceil((max(ends) - top) / band)))
    bands, upper = [], top
    for lower in sorted((*steps, *ends)):
        if lower > upper + LEVEL_TOLERANCE:
            bands.append(
                Band(top=upper, bottom=lower, before=_blows(before, upper, lower), after=_blows(after, upper, lower))
            )
            upper = lower
    both = [(b.before.mean, b.after.mean, b.bottom - b.top) for b in bands if b.before and b.after]
    was, now, weights = ([row[column] for row in both] for column in range(3))
    text = say(
        "Mean blows in bands of {band:g} m, over the {depth:.1f} m that was sounded both before and after.",
        band=band,
        depth=sum(weights),
    )
    return Comparison(
        bands=tuple(bands),
        before=fmean(was, weights) if both else None,
        after=fmean(now, weights) if both else None,
        rule=Rule(text, GAIN),
    )


def judge_gain(comparison: Comparison, *, subject: str, required: float) -> Judgement:
    """Whether the mean blow count rose by the `required` share, such as 0.5 for half as much again."""
    if not required > 0:
        raise InputError(f"the required gain is {required:g}", mend="Give a share above zero, such as 0.5")
    if comparison.before is None or comparison.after is None:
        reason = say("No treated depth was sounded both before and after.")
        return Judgement(gather(NotMade(subject, "penetration-gain", reason)))
    if comparison.before == 0:
        return Judgement(gather(NotMade(subject, "penetration-gain", say("No blows were counted before treatment."))))
    check = Check(
        subject=subject,
        name="penetration-gain",
        title=say("Gain in blow count"),
        clause=GAIN,
        formula=say("N after ≥ (1 + gain)·N before"),
        substituted=f"{comparison.after:.1f} ≥ (1 + {required:g}) × {comparison.before:.1f}",
        value=comparison.after,
        limit=(1 + required) * comparison.before,
        unit="",
        relation=">=",
    )
    notices = []
    for band in comparison.bands:
        depths = {"top": band.top, "bottom": band.bottom}
        if band.gain is None:
            notices.append(say("From {top:.1f} to {bottom:.1f} m one stage has no blow counts.", **depths))
        elif band.gain <= 0:
            notices.append(say("From {top:.1f} to {bottom:.1f} m the blow count did not rise.", **depths))
    return Judgement(gather(check, *(Notice(subject, text) for text in notices)))


def _blows(soundings: Sequence[Sounding], top: float, bottom: float) -> Blows | None:
    within = ([n for depth, n in s.readings if top < depth - LEVEL_TOLERANCE <= bottom] for s in soundings)
    means = [fmean(counts) for counts in within if counts]
    if not means:
        return None
    mean = fmean(means)
    return Blows(mean, len(means), stdev(means) / mean if len(means) > 1 and mean else None)


def _gain(before: float, after: float) -> float:
    if before:
        return after / before - 1
    return math.inf if after else 0.0
