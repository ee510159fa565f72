"""A data file gives the same numbers however it was saved, or an error that names the cause."""

import numpy as np
import pytest

from weakreset import WeakresetError
from weakreset.data.sheets import read_sheet

CLEAN = "z,P\n0.5,1200.25\n-2,3e-05\n"


def columns(content, folder, names=("z", "P")):
    (file := folder / "points.csv").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    sheet = read_sheet(file, file.name, names)
    return [sheet.column(name).tolist() for name in names]


SAVED = {
    "clean": CLEAN,
    "Excel's UTF-8": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "German": "Messung März;\n;\nz;P\n0,5;1.200,25\n;\n-2;3E-05\n".encode("cp1252"),
    "French": "z;P\n0,5;1\u202f200,25\n\u22122;3e-05\n",
    "quoted": '"","z","P"\n"1",0.5,"1,200.25"\n"2",-2,3e-05\n',
    "quoted decimal commas": 'z,P\n"0,5","1200,25"\n-2,3e-05\n',
    "NumPy": "# z P\n5.0e-01  1.20025e+03\n-2.0e+00 3.0e-05\n",
    "a title with commas": "Run 3, z against P, second try\n\n" + CLEAN,
    "a column of remarks": "z,P,remark\n0.5,1200.25,fine\n-2,3e-05\n",
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_each_way_to_save_gives_the_same_numbers(content, tmp_path):
    assert columns(content, tmp_path) == [[0.5, -2], [1200.25, 3e-5]]


@pytest.mark.parametrize("content", ["z;P\n1;2,125\n", "z,P\n1,2.125\n", "z P\n1 2.125\n"])
def test_three_decimals_go_by_the_separator(content, tmp_path):
    assert columns(content, tmp_path) == [[1], [2.125]]


def test_an_empty_cell_is_missing(tmp_path):
    assert np.isnan(columns("z,P\n1,\n2,NA\n", tmp_path)[1]).all()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("z\tP\n1\t1,234\n2\t2,500\n", "line 2: the mark in .* decimals or for thousands"),
        ("z;P\n1;950\n2;1.200\n", "line 3: the mark in .* decimals or for thousands"),
        ('z,P\n1,950\n2,"1,200"\n', "line 3: the mark in .* decimals or for thousands"),
        ("z,P\n0,5,1,25\n", "line 2 has more cells than the header"),
        ("z,P\n1,2\n2,<0.1\n", "line 3: 'P' holds .*no number"),
        ("z,P\n#DIV/0!,2\n", "line 2: 'z' holds .*DIV.*no number"),
        ("z,P,P\n1,2,3\n", "two columns 'P'"),
        ("1,2\n3,4\n", "no header with a column 'z'"),
        (b"PK\3\4", "is a workbook"),
    ],
)
def test_what_is_in_doubt_is_named(content, cause, tmp_path):
    with pytest.raises(WeakresetError, match=cause):
        columns(content, tmp_path)
