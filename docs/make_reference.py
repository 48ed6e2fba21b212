"""Rewrite the key tables of project-file.md from the schema: python docs/make_reference.py"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

from geoplugin.project.schema import ProjectFile
from geoplugin.project.toml_files import within

PAGE = Path(__file__).with_name("project-file.md")
MARKER = "<!-- The rest of this page is written by make_reference.py. -->"


def _tables(table: type[BaseModel], heading: str, prefix: str, seen: dict[type, str]) -> Iterator[str]:
    yield f"\n### {heading}\n\n| Key | Meaning | Default |\n|---|---|---|"
    inner = []
    for name, field in table.model_fields.items():
        kinds = list(within(field.annotation))
        choices = [f"`{json.dumps(c)}`" for kind in kinds if get_origin(kind) is Literal for c in get_args(kind)]
        meaning = f"{field.description}: {', '.join(choices)}" if len(choices) > 1 else field.description
        simple = isinstance(field.default, str | float | int)
        default = "required" if field.is_required() else f"`{json.dumps(field.default)}`" if simple else ""
        for model in (kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)):
            if model in seen:
                meaning = f"{meaning}. Keys as in `{seen[model]}`"
                continue
            seen[model] = f"{prefix}{name}" + (".NAME" if any(get_origin(kind) is dict for kind in kinds) else "")
            listed = any(get_origin(kind) is list for kind in kinds)
            inner.append((model, f"`[[{seen[model]}]]`" if listed else f"`[{seen[model]}]`"))
        yield f"| `{name}` | {meaning} | {default} |"
    for model, title in inner:
        yield from _tables(model, title, f"{seen[model]}.", seen)


def page() -> str:
    prose = PAGE.read_text(encoding="utf-8").partition(MARKER)[0]
    return prose + "\n".join([MARKER, *_tables(ProjectFile, "Top level", "", {})]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
