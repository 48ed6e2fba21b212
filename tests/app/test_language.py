import ast
from pathlib import Path
from string import Formatter

from geoplugin.language import catalogue

ROOT = Path(__file__).parents[2]
IN_A_HOST = ("client", "blender", "freecad")
"""Code that runs in a host has its own words."""


def fields(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name}


def test_every_phrase_has_its_chinese_and_no_chinese_is_left_over():
    templates = {
        node.args[0].value
        for package in ("calc", "geometry", "geoplugin")
        for path in (ROOT / package).rglob("*.py")
        if path.parent.name not in IN_A_HOST
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say"
    }
    assert templates == set(catalogue("zh"))


def test_translations_show_the_same_values():
    assert [english for english, chinese in catalogue("zh").items() if fields(english) != fields(chinese)] == []
