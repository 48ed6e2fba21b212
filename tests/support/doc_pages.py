"""Reading the code blocks and tables of the manual."""

import re
import shlex

from tests.support.paths import ROOT

READMES = ("README.md", "README.zh.md")
PAGES = (*READMES, *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md")))


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    """The language and the content of each fenced block."""
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", text_of(page))


def blocks_in(language):
    """Each page with each of its blocks in one language."""
    return [(page, code) for page in PAGES for each, code in blocks(page) if each == language]


def commands(code):
    """The words after `geoplugin` of each such command in a block of shell."""
    found = re.findall(r"(?m)(?:^|&& )(?:\.venv/bin/|\.venv\\Scripts\\)?geoplugin ([^&\n]*)", code)
    return [shlex.split(line, comments=True) for line in found]


def sections(page):
    """The text under each heading, by that heading."""
    parts = re.split(r"(?m)^#+ (.*)\n", re.sub(r"(?ms)^```.*?^```$", "", text_of(page)))
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def rows(text):
    """The cells of each row of the tables in a text, without their headers."""
    bodies = re.findall(r"(?m)^\|[-|]+\n((?:\|.*\n)+)", text)
    lines = [line for body in bodies for line in body.splitlines()]
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]


def quoted(text):
    return re.findall(r"`([^`]+)`", text)
