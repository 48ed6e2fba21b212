"""Text that can be shown in another language."""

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
