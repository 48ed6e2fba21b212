"""Text that can be shown in another language."""

from collections.abc import Sequence
from typing import Any


class Phrase(str):
    """English text that remembers the template and values it was made from."""

    template: str
    values: dict[str, Any]


def say(template: str, /, **values: Any) -> Phrase:
    """Fill in `template`. It must be a literal, because it is the key to its translation."""
    phrase = Phrase(template.format(**values))
    phrase.template, phrase.values = template, values
    return phrase


def listed(names: Sequence[str], most: int | None, *, separator: str = ", ") -> str:
    """All the names, or the first `most` and how many there are: "A1, A2, … (27)". It suits any language."""
    if most is None or len(names) <= most:
        return separator.join(names)
    return separator.join([*names[:most], f"… ({len(names)})"])
