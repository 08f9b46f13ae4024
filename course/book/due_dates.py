"""Read the date on which a homework is due, and refuse one that could mean two things.

`assign --due` uses this. A wrong guess would be printed on every student's handout, so nothing is
guessed: not the year, the order of day and month, the half of the day, or a time zone's name.
"""

import contextlib
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone

from course.project import CourseError

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
SHORTEST_ABBREVIATION = 3
MAX_CHARACTERS = 100
EXAMPLES = 'Write it as 2027-01-15, as "15 January 2027", or with a time, as "2027-01-15 17:00"'
# The time ends the text. It needs minutes or "am" or "pm", since a bare number is part of the date.
TIME = re.compile(
    r"(?:(?<=\d)t|[\s,]+(?:at\s+)?)(?=\d+\s*(?::|[ap]\.?m))"
    r"(?P<hour>\d{1,2})(?::(?P<minute>\d\d)(?::\d\d)?)?\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<zone>.*)$"
)
# Other ways to write a time, each with the usual form. They are applied in this order.
OTHER_FORMS = (
    (r"[()]|\bby\b", ""),
    (r"\b(?:12(?::00)? )?noon\b", "12:00"),
    (r"(?<=\d) ?h ?(?=\d\d\b)|(?<=\d)\.(?=\d\d ?[ap]\.?m\b)", ":"),  # 17h30, or 5.30pm
    (r"(?<=\d)h$", ":00"),
    (r"^(\d\d?:\d\d(?: ?[ap]m)?|\d\d? ?[ap]m),? (?:on )?(.*)", r"\2 \1"),  # the time first
)
OFFSET = re.compile(r"(?:utc|gmt)?(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?")


@dataclass(frozen=True)
class Due:
    """A day, and perhaps a time on that day. The time may have an offset from UTC."""

    day: date
    clock: time | None = None

    @property
    def iso(self) -> str:
        """The form for the homework's address, such as `2027-01-15T17:00`."""
        if self.clock is None:
            return self.day.isoformat()
        return f"{self.day.isoformat()}T{self.clock.isoformat('minutes')}"

    @property
    def words(self) -> str:
        """The form for people, such as "Friday 15 January 2027, 17:00"."""
        text = f"{WEEKDAYS[self.day.weekday()]} {_day_in_words(self.day)}"
        if self.clock is None:
            return text
        return f"{text}, {self.clock:%H:%M} {self.clock.tzname() or ''}".rstrip()

    @property
    def has_passed(self) -> bool:
        """Whether it is in the past. A time with no offset is taken as this computer's."""
        moment = datetime.combine(self.day, self.clock or time.max)
        return moment < datetime.now(moment.tzinfo)


class _Unclear(Exception):
    """The reason why a text is not one date. It completes a sentence that the text begins."""


def read_due(text: str) -> Due:
    """Return the due date that the text gives, or raise `CourseError` and say why not."""
    if len(text) > MAX_CHARACTERS:
        raise CourseError(f"--due is too long to be a date. {EXAMPLES}")
    plain = " ".join(text.lower().split())
    for pattern, usual in OTHER_FORMS:
        plain = re.sub(pattern, usual, plain).strip()
    try:
        found = TIME.search(plain)
        if found is None:
            return Due(_read_day(plain))
        return Due(_read_day(plain[: found.start()]), _read_time(found))
    except _Unclear as reason:
        raise CourseError(f"--due {text!r} {reason}. {EXAMPLES}") from None


def _read_day(text: str) -> date:
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b", "", text))
    numbers = [part for part in parts if part.isdecimal()]
    months = [place for part in parts if (place := _place_among(part, MONTHS))]
    weekdays = [place for part in parts if (place := _place_among(part, WEEKDAYS))]
    years = [number for number in numbers if len(number) == len("2027")]
    others = [int(number) for number in numbers if number not in years]
    if len(numbers) + len(months) + len(weekdays) < len(parts) or not numbers:
        raise _Unclear("is not a date that we can read")
    if not years:
        raise _Unclear("needs its year, in four digits")
    if len(years) > 1 or len(months) > 1 or len(months + others) != len(("month", "day")):
        raise _Unclear("must have one day, one month and one year")

    first, second = months + others
    orders = {(first, second)}
    if not months and numbers[0] not in years:  # both 15/01/2027 and 01/15/2027 are in use
        orders.add((second, first))
    days = []
    for month, day_of_month in orders:
        with contextlib.suppress(ValueError, OverflowError):
            days.append(date(int(years[0]), month, day_of_month))
    if not days:
        raise _Unclear("is not a day of the calendar")
    if len(days) > 1:
        raise _Unclear(f"could be {' or '.join(map(_day_in_words, sorted(days)))}")
    (day,) = days
    if set(weekdays) - {day.isoweekday()}:
        raise _Unclear(f"has the wrong weekday: that day is a {WEEKDAYS[day.weekday()]}")
    return day


def _place_among(word: str, names: tuple[str, ...]) -> int:
    """Return the place, from 1, of the name that the word is or abbreviates, or else 0."""
    for place, name in enumerate(names, 1):
        if len(word) >= SHORTEST_ABBREVIATION and name.lower().startswith(word):
            return place
    return 0


def _read_time(found: re.Match[str]) -> time:
    hour, minute, half = int(found["hour"]), int(found["minute"] or 0), found["half"]
    if minute == 0 and ((half and hour == 12) or hour in (0, 24)):
        raise _Unclear(
            "has a time that students read in two ways: write 12:00 for noon, "
            "and 23:59 for the end of a day"
        )
    if half and not 1 <= hour <= 12:
        raise _Unclear("is not a time of day")
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    elif len(found["hour"]) == 1:
        raise _Unclear(
            f"could be in the morning ({hour:02}:{minute:02}) or not ({hour + 12}:{minute:02})"
        )
    try:
        return time(hour, minute, tzinfo=_read_zone(found["zone"]))
    except ValueError:
        raise _Unclear("is not a time of day") from None


def _read_zone(text: str) -> timezone | None:
    if not text:
        return None
    if text in ("z", "utc", "gmt"):
        return UTC
    found = OFFSET.fullmatch(text)
    if found is None:
        raise _Unclear(
            "must end with the time, or with its offset from UTC, such as +01:00: "
            "the name of a time zone can mean different things in different countries"
        )
    offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
    return timezone(-offset if found["sign"] == "-" else offset)


def _day_in_words(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"
