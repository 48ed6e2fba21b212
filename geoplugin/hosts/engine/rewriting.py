"""Saving a project file with its comments and layout kept."""

import codecs
import difflib
import tomllib
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Item

from calc.errors import InputError
from geometry.readers.text import read_bytes
from geoplugin.disk.files import write_whole
from geoplugin.hosts.engine.keys import Steps
from geoplugin.project.parsing import read_toml
from geoplugin.project.schema import FORMAT

_HEADER = f"# Lengths and levels are in metres. Paths start at this file.\nformat = {FORMAT}\n"


def read_project(path: Path) -> tuple[str, dict[str, Any]]:
    """The text of a project file and what it holds, or those of a new one."""
    return read_toml(path) if path.exists() else (_HEADER, tomllib.loads(_HEADER))


def save_project(path: Path, data: dict[str, Any]) -> None:
    """Make the file hold `data`, changing only the lines that must change."""
    text, old = read_project(path)
    before = read_bytes(path) if path.exists() else b""
    if before and data == old:
        return
    try:
        document = tomlkit.parse(text)
        _bring_up(document, old, data, ())
        rewritten = _with_comments(text, tomlkit.dumps(document))
        faithful = tomllib.loads(rewritten) == data
    except (TOMLKitError, ValueError):
        faithful = False
    if not faithful:
        mend = "Make this change in a text editor"
        raise InputError("the form cannot make this change in the file as it is laid out", file=path, mend=mend)
    rewritten = rewritten.replace("\n", "\r\n") if b"\r" in before else rewritten
    save(path, rewritten.encode("utf-8-sig" if before.startswith(codecs.BOM_UTF8) else "utf-8"))


def save(path: Path, content: bytes) -> None:
    """Replace a file whole, or not at all."""
    path = path.resolve()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content, replace=True)
    except OSError as error:
        mend = "Close any program that has it open, and check the free space"
        raise InputError(f"it cannot be saved ({error.strerror})", file=path, mend=mend) from None


def _bring_up(holder: Any, old: Any, new: Any, path: Steps) -> None:
    """Change a table or list of the document from `old` to `new`."""
    steps: list[Any]
    if isinstance(new, list):
        old = list(old)
        while len(old) > len(new):
            gone = next((index for index, item in enumerate(new) if item != old[index]), len(new))
            del holder[gone], old[gone]
        for item in new[len(old) :]:
            holder.append(_item(item, (*path, len(holder)), inline=not hasattr(holder, "body")))
        steps = list(range(len(old)))
    else:
        for name in old.keys() - new.keys():
            del holder[name]
        steps = list(new)
    for step in steps:
        was = old[step] if isinstance(old, list) else old.get(step)
        if repr(was) == repr(new[step]):
            continue
        if _is_nested(was) and type(was) is type(new[step]) and _is_nested(new[step]):
            _bring_up(holder[step], was, new[step], (*path, step))
        else:
            inline = isinstance(holder, tomlkit.items.InlineTable | tomlkit.items.Array)
            holder[step] = _item(new[step], (*path, step), inline=inline)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))


def _item(value: Any, path: Steps, *, inline: bool) -> Item:
    """Tables get a [header] at the top, for each soil, and for the loads by mark. Others stay on their line."""
    headed = len(path) == 1 or isinstance(path[-1], int) or tuple(path) in (("soils", path[1]), ("loads", "marks"))
    inline = inline or not headed
    if isinstance(value, dict):
        table = tomlkit.inline_table() if inline else tomlkit.table(is_super_table=path == ("soils",) and bool(value))
        for name, item in value.items():
            table[name] = _item(item, (*path, name), inline=inline)
        return table
    if _is_nested(value):
        entries = tomlkit.array() if inline else tomlkit.aot()
        entries.extend(_item(item, (*path, index), inline=inline) for index, item in enumerate(value))
        return entries
    return tomlkit.item(value)


def _with_comments(old: str, new: str) -> str:
    """The new text with the comments that it lost. A line that went with its comment is commented out."""
    before, after = old.split("\n"), new.split("\n")
    lines = []
    for _, start, end, new_start, new_end in difflib.SequenceMatcher(None, before, after, False).get_opcodes():
        kept = after[new_start:new_end]
        comments = {line.partition("#")[2].strip() for line in kept}
        lost = [line for line in before[start:end] if line.partition("#")[2].strip() not in {"", *comments}]
        lines += [*(line if line.lstrip().startswith("#") else f"# {line}" for line in lost), *kept]
    return "\n".join(lines)
