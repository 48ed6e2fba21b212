"""Read a calculation book back, and do its printed arithmetic."""

import math
import os
import re
import shutil
from contextlib import contextmanager

import docx
import pytest
from lxml import html
from playwright.sync_api import sync_playwright

FLAGS = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
FLAGS += ["--disable-sync", "--enable-unsafe-swiftshader"]


def main_of(folder):
    return html.fromstring((folder / "report.html").read_text(encoding="utf-8")).find(".//main")


def html_tables(folder):
    """Each table as its caption and its rows, which are keyed by the header."""
    found = []
    for table in main_of(folder).findall("table"):
        header, *rows = ([cell.text_content() for cell in row] for row in table.iter("tr"))
        found.append((table.findtext("caption") or "", [dict(zip(header, row, strict=True)) for row in rows]))
    return found


def docx_tables(folder):
    """As `html_tables`."""
    found = []
    for table in docx.Document(folder / "report.docx").element.body.xpath("./w:tbl"):
        header, *rows = ([cell.p_lst[0].text for cell in row.tc_lst] for row in table.tr_lst)
        if all(len(row) == len(header) for row in rows):
            found.append((table.getprevious().text or "", [dict(zip(header, row, strict=True)) for row in rows]))
    return found


def html_checks(folder):
    return [
        dict(zip((dt.text for dt in box.iter("dt")), (dd.text for dd in box.iter("dd")), strict=True))
        for box in main_of(folder).findall("section")
    ]


def docx_texts(folder):
    """Every paragraph but those of the contents."""
    body = docx.Document(folder / "report.docx").element.body
    return [paragraph.text for paragraph in body.xpath(".//w:p[not(ancestor::w:sdt)]") if paragraph.text.strip()]


def by_hand(text):
    """The value of printed arithmetic. A bracket with no operator before it is a remark."""
    text = re.sub(r"(?<=[\d)]) \([^()]*\)", "", text)
    text = re.sub(r"tan ([\d.]+)°", r"tan(radians(\1))", re.sub(r"\|(.*)\|", r"abs(\1)", text))
    for sign, python in {"×": "*", "−": "-", "²": "**2", "π": "pi", "√": "sqrt"}.items():
        text = text.replace(sign, python)
    return eval(text, dict(vars(math)))


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on the PATH")
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS, chromium_sandbox=not root)
        yield browser
        browser.close()


def opened(browser, folder, script=""):
    """The page, the errors that it logs and the requests that it makes."""
    page, errors, requests = browser.new_page(), [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: request.url.startswith("data:") or requests.append(request.url))
    if script:
        page.add_init_script(script)
    page.goto((folder / "report.html").as_uri())
    return page, errors, requests
