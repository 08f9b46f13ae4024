from datetime import date, timedelta

import pytest

from course.book.due_dates import Due, read_due
from course.project import CourseError


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-15",
        " 2027/1/15 ",
        "15 January 2027",
        "Friday, 15th of January 2027",
        "jan 15, 2027",
        "Fri 15-Jan-2027",
        "15/01/2027",
        "1/15/2027",
        "15.1.2027",
        "15\N{NO-BREAK SPACE}January 2027",
    ],
)
def test_a_day_with_one_reading_is_accepted(text):
    due = read_due(text)
    assert (due.iso, due.words) == ("2027-01-15", "Friday 15 January 2027")


@pytest.mark.parametrize(
    ("text", "iso", "words"),
    [
        ("2027-03-04", "2027-03-04", "Thursday 4 March 2027"),
        ("3/3/2027", "2027-03-03", "Wednesday 3 March 2027"),
        ("2027-01-15 17:00", "2027-01-15T17:00", "17:00"),
        ("2027-01-15T09:30:00", "2027-01-15T09:30", "09:30"),
        ("15 January 2027 at 5pm", "2027-01-15T17:00", "17:00"),
        ("Jan 15, 2027, 11:59 p.m.", "2027-01-15T23:59", "23:59"),
        ("2027-01-15 12:30am", "2027-01-15T00:30", "00:30"),
        ("2027-01-15 12:00", "2027-01-15T12:00", "12:00"),
        ("15 January 2027, 12 noon", "2027-01-15T12:00", "12:00"),
        ("5pm on 15 January 2027", "2027-01-15T17:00", "17:00"),
        ("17:00, 15 January 2027", "2027-01-15T17:00", "17:00"),
        ("15 January 2027 by 5.30pm", "2027-01-15T17:30", "17:30"),
        ("15.01.2027 (23h59)", "2027-01-15T23:59", "23:59"),
        ("15/01/2027 17h", "2027-01-15T17:00", "17:00"),
        ("2027-01-15T17:00Z", "2027-01-15T17:00+00:00", "17:00 UTC"),
        ("2027-01-15 17:00 +05:30", "2027-01-15T17:00+05:30", "17:00 UTC+05:30"),
        ("2027-01-15 17:00 UTC-8", "2027-01-15T17:00-08:00", "17:00 UTC-08:00"),
    ],
)
def test_both_forms_say_the_same(text, iso, words):
    due = read_due(text)
    assert due.iso == iso
    assert due.words.endswith(words)
    assert read_due(due.iso) == due == read_due(due.words)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("03/04/2027", "could be 4 March 2027 or 3 April 2027"),
        ("3.4.2027 17:00", "could be 4 March 2027 or 3 April 2027"),
        ("5pm on 03/04/2027", "could be 4 March 2027 or 3 April 2027"),
        ("27-01-15", "needs its year"),
        ("15 January", "needs its year"),
        ("January 2027", "one day, one month and one year"),
        ("Friday", "not a date"),
        ("next week", "not a date"),
        ("", "not a date"),
        ("Monday 15 January 2027", "that day is a Friday"),
        ("2027-02-29", "not a day of the calendar"),
        ("2027-15-01", "not a day of the calendar"),
        ("2027-01-15 5:00", r"\(05:00\) or not \(17:00\)"),
        ("2027-01-15 17", "one day, one month and one year"),
        ("2027-01-15 12am", "23:59"),
        ("2027-01-15 00:00", "23:59"),
        ("2027-01-15 25:00", "not a time"),
        ("2027-01-15 17pm", "not a time"),
        ("2027-01-15 17:00 CST", "offset from UTC"),
        ("9" * 5000, "too long"),
    ],
)
def test_a_doubtful_date_is_refused_with_its_reason(text, said):
    with pytest.raises(CourseError, match=said):
        read_due(text)


def test_a_day_has_not_passed_until_it_ends():
    assert Due(date.today() - timedelta(days=1)).has_passed
    assert not Due(date.today() + timedelta(days=1)).has_passed
    assert read_due("2001-01-15 17:00 +01:00").has_passed
