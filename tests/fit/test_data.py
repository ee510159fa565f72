"""Data files as users have them."""

import pytest
from pytest import approx

from tests.support import study
from weakreset.errors import WeakresetError
from weakreset.fit.reading import MAX_ROWS

DYING = """
model:
  parameters: {d: 1}
  variables: {n: {start: 9, integer: true}}
  events: {death: {rate: d*n, set: {n: n - 1}}}
data: {time: when, observe: {head count: n}}
"""
PASSING = {
    "measure": {"kind": "first_passage", "below": 0},
    "data": {"time": None, "observe": None, "passage": "when", "censored": "head count"},
}


@pytest.fixture
def read(tmp_path):
    def data(rows, data=(), header="when,head count", **keys):
        (tmp_path / "a.csv").write_text("\n".join([header, *rows.split("|")]))
        keys["data"] = {"file": str(tmp_path / "a.csv"), **dict(data)}
        return study(DYING, **keys)._definition.fit.data

    return data


def test_order_holes_and_the_way_of_saving_change_nothing(read):
    clean = read("0,9|0.5,7|2,4")
    saved = read("2;4;|;;|1;;ill|0,5;7;|0;9;", header="Census of 2024\n\nwhen;head count;remark")
    assert saved.checksum == clean.checksum != read("0,9|0.5,7|2,3").checksum


@pytest.mark.parametrize(
    "dates",
    [
        "2024-02-28 2024-03-01 2024-03-13",
        "28.2.2024 1.3.2024 13.3.2024",
        "28-Feb-2024 01-Mar-2024 13-March-2024",
        "2/28/2024 3/1/2024 3/13/2024",
        "28/02/2024 01/03/2024 13/03/2024",
        "2024-02-28T01:00+01:00 2024-03-01T00:00Z 2024-03-12T19:00-05:00",
    ],
)
def test_dates_count_from_the_first(read, dates):
    rows = "|".join(f"{date},5" for date in dates.split()[::-1])
    assert list(read(rows).times) == [0, 2, 14]
    in_weeks = read(rows, {"unit": "weeks"})
    assert in_weeks.times[-1] == approx(2) and in_weeks.axis == "weeks since 2024-02-28"


@pytest.mark.parametrize(
    ("rows", "keys", "message"),
    [
        ("0,9|1,8", {"header": "when,Head Count"}, "a.csv has no column 'head count'. Did you"),
        ("0,9|1,8|0,7", {}, "a.csv, line 4: 'when' is the same as on line 2"),
        ("0,9|1,few", {}, "a.csv, line 3: 'head count' holds 'few', which is no number"),
        ("0,9|1,8.5", {}, "a.csv, line 3: 'head count' holds '8.5', but n is an integer"),
        ("0,9|1,-999", {}, "line 3: 'head count' holds '-999', but the model's rates"),
        ("0,9|1,8|2,8|3,9999|4,6|5,5", {}, "line 5.*code for a missing value"),
        ("1-Apr-23,9|2-Apr-23,8", {}, "line 2: '1-Apr-23' is no whole date"),
        ("0,9|,8|2,7", {}, "line 3: 'when' is empty, but a row with a value needs a time"),
        ("0,9|1,", {}, "has values at one time only"),
        ("", {}, "has no rows"),
        ("0,9|1,0", {"data": {"observe": {"head count": "lognormal(n, 1)"}}}, "line 3.*positive"),
        ("0,9|1,0.5", {"data": {"observe": {"head count": "poisson(n)"}}}, "line 3.*whole number"),
        ("1/2/2024,9|1/3/2024,8", {}, "line 2: '1/2/2024' could have the day or the month first"),
        ("2024-02-30,9|2024-03-01,8", {}, "line 2: '2024-02-30' is no date"),
        ("2024-02-03,9|2025,8", {}, "line 3: '2025' is no date, as the others are"),
        ("0,9|1,8", {"data": {"unit": "years"}}, "'unit' is for dates"),
        ("0,9|1,8", {"fit": {"d": [0.1, 1]}}, "only 1 values count"),
        ("1,0|0,0", PASSING, "line 3: 'when' holds '0', but a passage takes a positive time"),
        ("1,0|,1", PASSING, "line 3: 'when' is empty, but each passage needs a time"),
        ("1,0|2,2", PASSING, "line 3: 'head count' holds '2', but should be 1 if it was cut"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_cause(read, rows, keys, message):
    with pytest.raises(WeakresetError, match=message):
        read(rows, **keys)


def test_too_many_rows_and_no_file(read):
    with pytest.raises(WeakresetError, match="over the limit of 100,000 rows"):
        read("1,1|" * 2 * MAX_ROWS)
    with pytest.raises(WeakresetError, match=r"data\.file names 'absent\.csv': No such file"):
        read("0,9|1,8", {"file": "absent.csv"})
