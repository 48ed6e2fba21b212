"""Refusals and warnings, told by their codes.

What is expected is a code, and after a colon any places and values that the text must hold: 'cell-blank: row 3; "Fk"'.
"""

from contextlib import contextmanager

import pytest

from calc.core.errors import InputError


def says(found, expected):
    """Whether a refusal or a warning is the one expected."""
    code, _, values = expected.partition(": ")
    return found.code == code and all(value in str(found) for value in values.split("; "))


def noted(reading, expected):
    return any(says(note, expected) for note in reading.notes)


def codes(notes):
    return [note.code for note in notes]


def doubts(reading):
    """The code of each warning that leaves the verdict incomplete, with the setting that settles it."""
    return {note.code: note.key for note in reading.notes if note.doubt}


@contextmanager
def refused(expected, *values):
    with pytest.raises(InputError) as caught:
        yield caught
    error = caught.value
    assert says(error, expected), f"{error.code}: {error}"
    assert all(value in str(error) for value in values), str(error)
    assert error.mend
