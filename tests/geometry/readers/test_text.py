import pytest

from geometry.readers.text import decode, encoding_notes, read_bytes
from geoplugin.project.parsing import read_toml
from tests.support.codes import refused, says

TEXT = "编号,轴力 (kN·m)\nJ1,1500\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "gb18030"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, mark, encoding, line_end):
    path = tmp_path / "荷载.csv"
    path.write_bytes((mark + TEXT.replace("\n", line_end)).encode(encoding))
    assert decode(read_bytes(path)) == TEXT


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "file-format"),
        (bytes(64), "file-format"),
        (b"mark\n\xff\xff\xff\xff\x81\n", "text-encoding: line 2"),
        (TEXT.encode() + b"\xe8\xbd\n", "text-encoding: line 3"),
        ("Löss\n".encode() + "Löss é\n".encode("cp1252"), "text-encoding: line 2"),
        (b"mark\nJ\x1b1\n", "file-format: line 2; U+001B"),
        (TEXT.encode("utf-16")[:-1], "text-encoding"),
    ],
)
def test_what_is_not_known_text_is_refused(tmp_path, content, expected):
    path = tmp_path / "a.csv"
    path.write_bytes(content)
    with refused(expected) as refusal:
        read_toml(path)
    assert refusal.value.file == path


@pytest.mark.parametrize(
    ("name", "expected"), [("absent.csv", "file-missing"), (".", "file-unreadable"), ("a\0", "file-unreadable")]
)
def test_a_path_that_is_no_file_is_refused(tmp_path, name, expected):
    with refused(expected):
        read_bytes(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "encoding", "told"),
    [
        ("Суглинок мягкий,песок", "cp1251", "Cyrillic"),
        ("シルト質粘土,砂礫", "cp932", "Japanese"),
        ("粉質黏土,卵礫石層,回填", "cp950", "Big5"),
        ("매립층,퇴적층 점토질 모래,풍화암,연암,경암,실트 섞인 자갈,기초 번호", "cp949", "Korean"),
        ("Stütze,Größe,45°,m²,Béton armé", "cp1252", "Western"),
        ("Auffüllung,Geschiebemergel über Löss,Flußsand", "cp1252", "Western"),
        ("Größe", "cp1252", "Western"),
        ("黏土", "gbk", "GBK"),
        ("细砂", "gbk", None),
        ("①杂填土,②淤泥质黏土,γ=18", "gbk", None),
        ("編號,軸力,基礎", "gbk", "GBK"),
    ],
)
def test_a_code_page_is_recognised_and_any_doubt_is_told(text, encoding, told):
    data = f"soil\n{text}\n".encode(encoding)
    assert decode(data) == f"soil\n{text}\n"
    assert [says(note, f"encoding-guessed: {told}") for note in encoding_notes(data)] == [True] * bool(told)
