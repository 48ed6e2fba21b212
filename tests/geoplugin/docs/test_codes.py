"""Every refusal and warning has a code, and docs/codes.md lists them."""

import ast
import re
from functools import cache

import pytest

from tests.support.paths import ROOT

CODE = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
MAKERS = ("InputError", "Notice", "note")


def name_of(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def argument(call, name):
    given = {keyword.arg: keyword.value for keyword in call.keywords}
    if name == "code" and name_of(call) == "Notice" and len(call.args) == 3:
        return call.args[2]
    return given.get(name)


def branches(value):
    return [*branches(value.body), *branches(value.orelse)] if isinstance(value, ast.IfExp) else [value]


def is_code(value):
    """Whether it is a literal in kebab case, or is passed through."""
    if isinstance(value, ast.Constant):
        return isinstance(value.value, str) and bool(CODE.fullmatch(value.value))
    return isinstance(value, ast.Name | ast.Attribute)


def lacks_code(call):
    return name_of(call) in MAKERS and not all(map(is_code, branches(argument(call, "code"))))


@cache
def trees():
    paths = (path for package in ("calc", "geometry", "geoplugin") for path in sorted((ROOT / package).rglob("*.py")))
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8")) for path in paths}


def calls():
    return [
        (f"{name}:{node.lineno}", node)
        for name, tree in trees().items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
    ]


def literals(value):
    return {one.value for one in branches(value) if isinstance(one, ast.Constant) and is_code(one)}


def codes_in(call):
    return literals(argument(call, "code"))


def assigned_codes(target, value):
    """Those that are put in a variable `code`, or in a table `_CODES`, before they are passed on."""
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        return {code for pair in zip(target.elts, value.elts, strict=False) for code in assigned_codes(*pair)}
    if getattr(target, "id", "") == "_CODES" and isinstance(value, ast.Dict):
        return {code for one in value.values for code in literals(one)}
    return literals(value) if getattr(target, "id", "") == "code" else set()


def used_codes():
    assignments = (node for tree in trees().values() for node in ast.walk(tree) if isinstance(node, ast.Assign))
    assigned = {code for node in assignments for code in assigned_codes(node.targets[0], node.value)}
    return assigned | {code for _, call in calls() for code in codes_in(call)}


def listed_codes():
    """Each code of the page, with whether it is marked as a doubt."""
    return re.findall(r"(?m)^\| `([^`]+)`( †)? \|", (ROOT / "docs" / "codes.md").read_text("utf-8"))


@pytest.mark.parametrize(
    ("source", "lacks"),
    [
        ("InputError('x', mend='y')", True),
        ("InputError('x', mend='y', code='')", True),
        ("Notice('F1', 'x', code='Soil_unknown')", True),
        ("note('x', code=f'{kind}-unknown')", True),
        ("findings.note('x', code='a-b' if sure else '')", True),
        ("Notice('F1', 'x', 'soil-unknown')", False),
        ("InputError('x', mend='y', code=error.code)", False),
    ],
)
def test_a_call_without_a_code_is_found(source, lacks):
    assert lacks_code(ast.parse(source, mode="eval").body) == lacks


def test_every_refusal_and_warning_has_a_code():
    assert [place for place, call in calls() if lacks_code(call)] == []


def test_the_page_lists_each_code_of_the_source_once():
    used = used_codes()
    listed = [code for code, _ in listed_codes()]
    assert {"not listed": used - set(listed), "not used": set(listed) - used} == {
        "not listed": set(),
        "not used": set(),
    }
    assert len(listed) == len(set(listed))


def test_the_page_marks_the_codes_that_can_leave_a_doubt():
    doubted = {code for _, call in calls() if argument(call, "doubt") for code in codes_in(call)}
    assert doubted - {code for code, mark in listed_codes() if mark} == set()
