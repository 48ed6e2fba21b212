import pytest

from calc.errors import InputError
from geometry.readers.loads import LoadRow, read_loads


def read(tmp_path, text):
    (tmp_path / "loads.csv").write_text(text, "utf-8")
    return read_loads(tmp_path / "loads.csv")


@pytest.mark.parametrize("header", ["mark,Fk,Mx,My,Fq", "编号,轴力(kN),弯矩Mx(kN·m),M_y [kNm],准永久值"])
def test_blank_moments_are_zero_and_a_blank_fq_is_unknown(tmp_path, header):
    table = read(tmp_path, f"{header}\nF1,1500,120,-35,1200\n\nF2,560,,-,\n")
    assert table.rows == (
        LoadRow(mark="F1", place="row 2", Fk=1500, Mx=120, My=-35, Fq=1200),
        LoadRow(mark="F2", place="row 4", Fk=560, Mx=0, My=0, Fq=None),
    )
    assert table.notes == ()


def test_a_misspelt_moment_and_an_odd_fq_are_noted(tmp_path):
    misspelt, odd = read(tmp_path, "mark,Fk,Mxx,Fq\nF1,500,90,600\n").notes
    assert '"Mxx" is not recognised' in misspelt
    assert "more than Fk" in odd


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("F1,5,\nf1,6,", 'row 3, column "mark": "f1" is also in row 2'),
        ("F1,0,", "Fk is 0 kN"),
        ("F1,-500,", "Fk is -500 kN"),
        ("F1,500,-1", "Fq is -1 kN"),
        ("F1,,400", "Fk is blank"),
        (",500,", "mark is blank"),
    ],
)
def test_unusable_rows_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"loads.csv: .*{message}"):
        read(tmp_path, f"mark,Fk,Fq\n{rows}\n")
