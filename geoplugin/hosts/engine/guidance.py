"""A refusal for someone who sees the form, and not the project file."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from calc.errors import InputError
from geoplugin.hosts.client.records import Row
from geoplugin.hosts.client.words import words
from geoplugin.hosts.engine.editing import Data
from geoplugin.hosts.engine.form import form_rows
from geoplugin.hosts.engine.keys import place_of
from geoplugin.hosts.engine.rewriting import read_project

_NO_FOUNDATIONS = "Take them from the selection or a file, or open a project."
_NO_NUMBER = '"{}" is not a number. Write it as 1234.5, with no unit.'
_OF_PROBLEMS = {
    r"there is no such project file": ("foundations", _NO_FOUNDATIONS),
    r"the project has no foundations": ("foundations", _NO_FOUNDATIONS),
    r"(?:ground|original) is missing": ("ground.original", "Give a level or a file, or take it from the selection."),
    r"the ground has no soil profile": ("ground.layers", "Add layers, or choose a file of boreholes."),
    r"soils is missing": ("soils", "Add each soil, and give its unit weight."),
    r'"(.*)" cannot be used\. It should be a valid number': ("", _NO_NUMBER),
    r"\w+ is missing": ("", "Fill this in."),
    r".*but no fill is named": ("ground.fill", "The finished ground is above the original. Name the soil between."),
    r'the soil "(.*?)" is unknown': ("soils", 'Give the parameters of "{}".'),
    r"there is no load for ([^;]*)\. Give": ("loads", "Give an Fk for {}, or one pressure for all."),
}
"""What every new project meets: the place to go to, where that is not the error's own, and what to do there."""

_OF_MENDS = {
    r'Add a \[soils\.(".*")\] table': r"Describe \1 on the page Soils",
    r"a \[soils\.(.*?)\] table": r'a soil named "\1"',
    r"\[soils\.(.*?)\]": r"Soils > \1",
    r"\[ground\]": "the ground",
    r"Give slope = \[.*?\] here": "Add a slope here",
    r" (?:A bare number|Bare text) means this": "",
}


def in_form_terms(error: InputError, project: Path, language: str) -> str:
    """With the page and the row in place of the key. A panel is narrow, so files are named from the project's."""
    own = error.file is None or Path(error.file) == project
    place, mend = error.place, error.mend
    for pattern, plain in _OF_MENDS.items():
        mend = re.sub(pattern, plain, mend)
    text = str(InputError(error.problem, mend=mend))
    for pattern, (elsewhere, advice) in _OF_PROBLEMS.items():
        if own and (found := re.match(pattern, text)):
            place, text = elsewhere or place, words(advice, language).format(*found.groups())
            break
    if own and (row := _row_at(place, project, language)):
        return f"{row}: {text}"
    file = str(error.file or "").removeprefix(f"{project.parent}{os.sep}")
    return ": ".join(filter(None, (file, place, text)))


def _row_at(place: str, project: Path, language: str) -> str:
    """The way to the row of a place such as `cushions[1].slope`, or to the nearest above it. Blank if none."""
    try:
        data = read_project(project)[1] if place and project.suffix.casefold() == ".toml" else None
    except InputError:
        data = None
    ways = {} if data is None else dict(_ways(data, place, language))
    above = [known for known in ways if re.match(rf"{re.escape(known)}($|[.\[])", place)]
    return ways[max(above, key=len)] if above else ""


def _ways(data: Data, place: str, language: str) -> Iterator[tuple[str, str]]:
    # A soil or a mark that the form only offers is not in the file yet.
    offered = re.fullmatch(r"(?:loads\.)?(marks|soils)\.(.+)\.\w+", place)
    for page, rows in form_rows(data, {offered[1]: [offered[2]]} if offered else {}, language).items():
        trail: list[Row] = []
        for row in rows:
            trail[row.depth :] = [row]
            # An entry of a list bears the list's name, and a page that of its first table.
            steps = [one for one, below in zip(trail, [*trail[1:], None], strict=True) if not _is_entry(below)]
            labels = [one.label for one in steps if one.path != (page,)]
            yield place_of(row.path), " > ".join([words(page.capitalize(), language), *labels])


def _is_entry(row: Row | None) -> bool:
    return row is not None and isinstance(row.path[-1], int)
