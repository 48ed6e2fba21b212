"""Strings that remember how to be translated, and readers' notes that carry a code."""

from collections.abc import Sequence
from typing import Any


class Phrase(str):
    """English text that remembers the template and values it was made from."""

    context: str
    """Which sense is meant, where the same English has more than one translation."""
    template: str
    values: dict[str, Any]


def say(template: str, /, **values: Any) -> Phrase:
    """Fill in `template`. It must be a literal, because it is the key to its translation."""
    return _phrase("", template, values)


def say_in(context: str, template: str, /, **values: Any) -> Phrase:
    """As `say`, for English that has several senses: `say_in("pier", "Top level")`. The context is never shown."""
    return _phrase(context, template, values)


def _phrase(context: str, template: str, values: dict[str, Any]) -> Phrase:
    phrase = Phrase(template.format(**values))
    phrase.context, phrase.template, phrase.values = context, template, values
    return phrase


class Note(str):
    """A reader's warning about a file, in English, with a fixed code."""

    code: str
    doubt: bool
    """Whether what was read may be wrong in a way that makes a design unsafe. It then leaves the verdict incomplete."""
    key: str
    """The setting that would settle the doubt, such as "units". Blank if there is none."""


class _PhrasedNote(Note, Phrase):
    """A note that can be translated."""


def note(text: str, /, *, code: str, doubt: bool = False, key: str = "") -> Note:
    """`text` with a code. If it was made by `say`, it can still be translated."""
    made = _PhrasedNote(text) if isinstance(text, Phrase) else Note(text)
    vars(made).update(getattr(text, "__dict__", {}))
    made.code, made.doubt, made.key = code, doubt, key
    return made


def listed(names: Sequence[str], most: int | None, *, separator: str = ", ") -> str:
    """The names joined. Past `most` of them, the rest give way to the total: "A1, A2, … (27)"."""
    if most is None or len(names) <= most:
        return separator.join(names)
    return separator.join([*names[:most], f"… ({len(names)})"])
