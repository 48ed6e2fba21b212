"""Seeded ways to damage the text of an IFC file."""

import re

NUMBERS = [
    "NaN",
    "1.#INF",
    "-1.#IND",
    "1.E308",
    "1.E-300",
    "0.",
    "-1.",
    "1.E9",
    "1.E6",
    "9999.",
    "0",
    "-7",
    "99999999999",
]
VALUES = ["$", "*", "()", "(())", "'x'", ".T.", ".X.", "1.5", "3", "(1.,2.)", "IFCLABEL('x')", "IFCLENGTHMEASURE(1.)"]
VALUE = r"#\d+(?![\d=])|'[^']*'|\$|\.[A-Z_]+\.|-?\d+\.\d*(?:E-?\d+)?|(?<=[(,])\([^()]*\)"


def pick(random, choices):
    return choices[random.integers(len(choices))]


def replaced(random, text, pattern, choices):
    start = text.find("DATA;")
    places = [found for found in re.finditer(pattern, text) if found.start() > start]
    if not places:
        return text
    found = pick(random, places)
    return text[: found.start()] + pick(random, choices) + text[found.end() :]


def flipped_byte(random, text):
    at = random.integers(len(text))
    return text[:at] + chr(ord(text[at]) ^ 1 << random.integers(8)) + text[at + 1 :]


def dropped_line(random, text):
    return replaced(random, text, r"(?m)^#.*\n", [""])


def lost_stretch(random, text):
    at, length = random.integers(len(text)), random.integers(1, 200)
    return text[:at] + pick(random, ["", "\0" * length]) + text[at + length :]


def swapped_reference(random, text):
    return replaced(random, text, r"#\d+(?![\d=])", re.findall(r"(#\d+)=", text))


def cycle(random, text):
    """An entity is made to refer to itself, or to one that refers to it."""
    line = pick(random, list(re.finditer(r"(?m)^(#\d+)(=.*#.*)$", text)))
    users = re.findall(rf"(?m)^(#\d+)=.*{line[1]}\b", text)
    return text[: line.start(2)] + replaced(random, line[2], r"#\d+", [line[1], *users]) + text[line.end() :]


def wrong_class(random, text):
    return replaced(random, text, r"(?<==)IFC\w+", re.findall(r"(?<==)IFC\w+", text))


def wrong_type(random, text):
    return replaced(random, text, VALUE, [*VALUES, "$", "$", pick(random, re.findall(r"(#\d+)=", text))])


def wild_number(random, text):
    return replaced(random, text, r"(?<=[(,])-?\d+(?:\.\d*(?:E-?\d+)?)?(?=[,)])", NUMBERS)


WAYS = [flipped_byte, dropped_line, lost_stretch, swapped_reference, cycle, wrong_class, wrong_type, wild_number]
