"""Drawings and tables in the project's language. Chinese is looked up in `zh/*.toml` by its English template."""

import tomllib
from collections.abc import Callable
from functools import cache
from importlib.resources import files

from calc.phrases import Phrase


@cache
def catalogue(language: str) -> dict[str, str]:
    """Each English template and its translation."""
    if language == "en":
        return {}
    parts = sorted(files("geoplugin").joinpath(language).iterdir(), key=lambda part: part.name, reverse=True)
    return {key: text for part in parts for key, text in tomllib.loads(part.read_text(encoding="utf-8")).items()}


def translator(language: str) -> Callable[[str], str]:
    """A function that translates phrases and leaves all other text, such as the user's own, as it is."""
    templates = catalogue(language)

    def translate(text: str) -> str:
        if not isinstance(text, Phrase):
            return text
        values = {name: translate(value) if isinstance(value, str) else value for name, value in text.values.items()}
        return templates.get(text.template, text.template).format(**values)

    return translate
