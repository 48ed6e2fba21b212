"""Drawings and tables in the project's language, from the gettext catalogues in `locale/`."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files

from calc.core.phrases import Phrase


@cache
def catalogue(language: str) -> dict[tuple[str, str], str]:
    """Each translation, by its context and its English template. Most contexts are blank."""
    if language == "en":
        return {}
    import polib

    file = files("geoplugin") / "locale" / language / "LC_MESSAGES" / "geoplugin.po"
    entries = polib.pofile(file.read_text(encoding="utf-8"), encoding="utf-8").translated_entries()
    return {(entry.msgctxt or "", entry.msgid): entry.msgstr for entry in entries}


def translator(language: str) -> Callable[[str], str]:
    """A function that translates phrases and leaves all other text, such as the user's own, as it is."""
    templates = catalogue(language)

    def translate(text: str) -> str:
        if not isinstance(text, Phrase):
            return text
        values = {name: translate(value) if isinstance(value, str) else value for name, value in text.values.items()}
        return templates.get((text.context, text.template), text.template).format(**values)

    return translate
