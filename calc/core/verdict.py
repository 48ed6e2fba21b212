"""The verdict in words: the stamp, what is open and what closes it, and what is waived."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from calc.core.check_names import title_of
from calc.core.checks import Findings, NotMade, Outcome, Remark, Waiver
from calc.core.phrases import listed, say

STATUS: dict[Outcome, str] = {"failed": say("FAILED"), "incomplete": say("INCOMPLETE"), "passed": say("passed")}
"""The verdict in one cell of a table."""
OPEN_HEADER = (say("Check"), say("Applies to"), say("What closes it"))

_MOST_KEYS = 6
_STAMP_CHECKS, _STAMP_KEYS, _LONGEST_KEY = 4, 2, 40
"""A stamp names no more than this, so that it fits over a title block however much is open."""


@dataclass(frozen=True)
class OpenGroup:
    """Open checks of one name that are reported together, because they share a key or their reasons."""

    name: str
    keys: tuple[str, ...]
    """The keys of the project file that would close them. Empty if only a waiver can."""
    items: tuple[NotMade, ...]

    @property
    def title(self) -> str:
        return title_of(self.name)

    @property
    def subjects(self) -> tuple[str, ...]:
        return _subjects(self.items)

    @property
    def reasons(self) -> list[Remark]:
        """Each distinct reason, with the subjects that it applies to."""
        return Findings(not_made=self.items).warnings

    @property
    def closing(self) -> str:
        """A sentence that tells the user how to close these checks."""
        if keys := listed(self.keys, _MOST_KEYS):
            return say('To close it, give {key}, or waive "{name}" in [[waivers]].', key=keys, name=self.name)
        return say('No key closes it. Check it elsewhere, and waive "{name}" in [[waivers]].', name=self.name)

    def lines(self, *, most_reasons: int | None = None, most_marks: int | None = None) -> list[str]:
        """Each reason with its subjects and what closes it, or the first few and a count of the rest."""
        reasons = self.reasons
        lines = [sentences([remark.line(most_marks), self.closing]) for remark in reasons[:most_reasons]]
        if more := len(reasons) - len(lines):
            lines.append(say("{check}: {count} more of the same are in results.json.", check=self.title, count=more))
        return lines


def open_groups(findings: Findings) -> list[OpenGroup]:
    """The open checks by name and key. Those that a key closes come first, as they are the quickest to mend."""
    grouped: dict[tuple[str, str], list[NotMade]] = {}
    for item in sorted(findings.open_checks, key=lambda item: not item.key):
        grouped.setdefault((item.name, item.key), []).append(item)
    # Where each of a thousand footings lacks a key of its own for the same reason, one group says it.
    merged: dict[tuple[str, bool, frozenset[str]], list[NotMade]] = {}
    for (name, key), items in grouped.items():
        merged.setdefault((name, bool(key), frozenset(item.reason for item in items)), []).extend(items)
    return [
        OpenGroup(name, tuple(dict.fromkeys(item.key for item in items if item.key)), tuple(items))
        for (name, *_), items in merged.items()
    ]


def open_rows(findings: Findings, most: int) -> list[tuple[str, str, str]]:
    """The table of open checks, under `OPEN_HEADER`, with `most` subjects in a row."""
    return [
        (group.title, listed(group.subjects, most) or say("whole project"), group.closing)
        for group in open_groups(findings)
    ]


def stamp_lines(findings: Findings) -> list[str]:
    """What an INCOMPLETE stamp says under its verdict: a line for each open check. Other stamps have none."""
    if findings.outcome != "incomplete":
        return []
    by_name: dict[str, list[OpenGroup]] = {}
    for group in open_groups(findings):
        by_name.setdefault(group.name, []).append(group)
    lines = [_stamp_line(groups) for groups in list(by_name.values())[:_STAMP_CHECKS]]
    if more := len(by_name) - len(lines):
        lines.append(say("Further kinds of open check: {count}.", count=more))
    return lines


def stamp(findings: Findings) -> str:
    """The verdict, and for an incomplete design what is open and what closes it."""
    return sentences([findings.verdict, *stamp_lines(findings)])


def waiver_line(waiver: Waiver, most: int | None = None) -> str:
    """A waiver in one sentence, with what it covered or the first `most` of that."""
    subjects = listed(_subjects(waiver.covered), most) or say("whole project")
    return say(
        "{check} is waived for {subjects}. The reason given: {reason}",
        check=title_of(waiver.check),
        subjects=subjects,
        reason=waiver.reason_in_one_line,
    )


def waiver_lines(findings: Findings, most: int | None = None) -> list[str]:
    """A line for each waiver that covered a check. A waiver that covered none is reported as a warning instead."""
    return [waiver_line(waiver, most) for waiver in findings.waivers if waiver.covered]


def sentences(parts: Sequence[str]) -> str:
    """The sentences joined by spaces, in a way that lets each still be translated."""
    return reduce(lambda first, rest: say("{first} {rest}", first=first, rest=rest), parts)


def _subjects(items: Iterable[NotMade]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(item.subject for item in items if item.subject))


def _stamp_line(groups: Sequence[OpenGroup]) -> str:
    keys = listed([_clipped(key) for group in groups for key in group.keys], _STAMP_KEYS)
    check, count = groups[0].title, len({item.subject for group in groups for item in group.items})
    if not keys:
        return say("{check} ({count}): needs a waiver.", check=check, count=count)
    if all(group.keys for group in groups):
        return say("{check} ({count}): give {keys}.", check=check, count=count, keys=keys)
    return say("{check} ({count}): give {keys}; some need a waiver.", check=check, count=count, keys=keys)


def _clipped(key: str) -> str:
    """A long key with its middle cut out. The start names its table, and the end names the setting."""
    half = _LONGEST_KEY // 2
    return key if len(key) <= _LONGEST_KEY else f"{key[:half]}…{key[1 - half :]}"
