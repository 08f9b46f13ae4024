"""Match each submission with its rows in the gradebook, so that the upload can fill them in.

A wrong match would give one student another's score, so a doubtful match is never made. Any match
that rests on less than an exact id is reported to the instructor.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from course.lms.gradebook import DAMAGED_LETTER, Gradebook
from course.lms.names import COURSEWORK, SET_NAME, compact, name_words
from course.lms.standing import Standing
from course.lms.submission import Person, Submission
from course.lms.systems import SYSTEMS, canvas, moodle
from course.lms.wording import listed
from course.project import CourseError

# A word of a file's name, such as "hw1", that is no part of a student's name.
NOT_A_NAME = re.compile(rf"({COURSEWORK}|final|late)?\d*")
# A word of a file's name that has four or more digits in a row, and so may be a student's id.
POSSIBLE_ID = re.compile(r"[^\W_]*\d{4,}[^\W_]*")
BY_ID = "id"
BY_GROUP = "group"
ANONYMOUS = "it is anonymous; download it again once it is not"
UNDER_ANOTHER_NAME = "matched by id under another name (of a group, only this member is filled in)"


@dataclass
class Matching:
    """The result of `match`."""

    # The key of each member's submission, by the member's index in `Gradebook.members`.
    keys: dict[int, str] = field(default_factory=dict)
    # The keys of the submissions that are a group's, and not one member's own.
    group_keys: set[str] = field(default_factory=set)
    uncertain: set[int] = field(default_factory=set)  # members who may have sent unmatched work
    absent: list[Person] = field(default_factory=list)  # those who sent nothing
    strangers: list[Person] = field(default_factory=list)  # senders whom no row can be
    unmatched: list[tuple[Submission, str]] = field(default_factory=list)  # each with the reason
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Candidates:
    """The members that a sender is, or, if there is a `doubt`, the members that they might be."""

    members: set[int]  # indices in `Gradebook.members`; a group has several
    evidence: str = BY_ID  # completes the words "matched by"
    doubt: str = ""
    is_stranger: bool = False  # whether the sender seems not to be in this class at all
    are_namesakes: bool = False  # whether the doubt is that the members share the sender's name


class Sender(NamedTuple):
    """One person who sent a submission, and where the gradebook may have them."""

    submission: Submission
    person: Person
    candidates: Candidates


def match(book: Gradebook, submissions: Sequence[Submission]) -> Matching:
    """Decide whose row in the gradebook each submission belongs in."""
    index = MemberIndex(book, submissions)
    senders = []
    for submission in submissions:
        for person in submission.people or [Person(submission.name, submission.id)]:
            senders.append(Sender(submission, person, index.find(submission, person)))
    best_keys = _best_keys_by_member(senders)
    students = {submission.key: submission.student for submission in submissions}

    matching = Matching()
    to_report: dict[str, list[str]] = defaultdict(list)  # pairs of names, by how they were matched
    for submission, person, candidates in senders:
        doubt = candidates.doubt
        certain_members = set() if doubt else candidates.members
        for member in sorted(certain_members):
            row_name = book.members[member].person.name
            if best_keys[member] != [submission.key]:
                others = listed(students[key] for key in best_keys[member] if key != submission.key)
                doubt = f"the row of {row_name} also fits {others}"
                continue
            matching.keys[member] = submission.key
            if candidates.evidence == BY_GROUP or len(submission.people) > 1:
                matching.group_keys.add(submission.key)
            if candidates.evidence != BY_ID:
                pair = row_name if person.name == row_name else f"{person.name} → {row_name}"
                to_report[f"matched by {candidates.evidence}"].append(pair)
            elif index.has_another_name(submission, member):
                matching.group_keys.add(submission.key)
                to_report[UNDER_ANOTHER_NAME].append(f"{person.name} → {row_name}")
        if candidates.is_stranger:
            matching.strangers.append(person)
        if doubt:
            reason = f"{person.name}: {doubt}" if len(submission.people) > 1 else doubt
            matching.unmatched.append((submission, reason))
    matching.warnings = [f"{how}: {'; '.join(pairs)}" for how, pairs in to_report.items()]
    if damaged := [member.person.name for member in book.members if member.has_damaged_name]:
        matching.warnings.append(
            f"{book.sheet.path.name} was saved in an encoding that damaged some names; export it "
            f"again, or save it as “CSV UTF-8”: {listed(damaged)}"
        )
    possible = _possible_senders(book, senders)
    matching.uncertain = possible - matching.keys.keys()
    matching.absent = [m.person for number, m in enumerate(book.members) if number not in possible]
    return matching


def proper_names(book: Gradebook, matching: Matching) -> dict[str, str]:
    """Return the gradebook's spelling of each student's name, by key. A group keeps its name."""
    return {
        key: book.members[member].person.name
        for member, key in matching.keys.items()
        if key not in matching.group_keys and book.members[member].has_real_name
    }


def standings(book: Gradebook, matching: Matching) -> dict[str, Standing]:
    """Return what the gradebook says of each submission, by key.

    A group is late only if every member is, so one member's extension counts for all.
    """
    by_key = defaultdict(list)
    for member, key in matching.keys.items():
        by_key[key].append(book.members[member].standing)
    return {
        key: Standing(
            late=all(standing.late for standing in own),
            has_extension=any(standing.has_extension for standing in own),
            is_draft=any(standing.is_draft for standing in own),
            is_excused=all(standing.is_excused for standing in own),
        )
        for key, own in by_key.items()
    }


def refuse_wrong_gradebook(book: Gradebook, submissions: Sequence[Submission]) -> None:
    """Raise `CourseError` if names in the gradebook are damaged, or if it is another class's."""
    matching, path = match(book, submissions), book.sheet.path
    strangers = [person.name for person in matching.strangers]
    absent = set(matching.absent)
    for member in book.members:
        if member.has_damaged_name and member.person in absent:
            pattern = _undamaged(member.person.name)
            if sender := next(filter(pattern, strangers), None):
                raise CourseError(
                    f"{path}, line {member.rows[0].line} has “{member.person.name}”, which may be "
                    f"{sender}: the file was saved in an encoding that damaged some letters. "
                    "Export it again, or correct the names and save it as “CSV UTF-8”"
                )
    # The export of one section lacks most senders, and one late file leaves most rows empty.
    found = len(book.members) - len(matching.absent)
    if strangers and len(strangers) > len(submissions) / 2 and found <= len(book.members) / 2:
        advice = "It may be the export of another course or assignment"
        if book.sheet.guessed:
            advice += f", or its encoding may not be {book.sheet.encoding} (see --encoding)"
        raise CourseError(
            f"{path} has no row for {len(strangers)} of those who sent the {len(submissions)} "
            f"submissions, such as {listed(strangers, 3)}. {advice}. If it is the right one, put "
            "the students' names or ids in their files' names"
        )


def refuse_ambiguous_names(book: Gradebook, submissions: Sequence[Submission]) -> None:
    """Raise `CourseError` if a file's name fits several rows, and renaming it would settle that.

    It would not if a system named the file, or if the rows have no ids. Only those rows are then
    left out, since the sheet could otherwise never be used.
    """
    index = MemberIndex(book, submissions)
    for submission in submissions:
        if submission.id or submission.people:
            continue
        candidates = index.find(submission, Person(submission.name))
        members = [book.members[member] for member in sorted(candidates.members)]
        ids = [member.person.email or member.person.id for member in members]
        if candidates.are_namesakes and all(ids) and len(set(ids)) == len(ids):
            raise CourseError(
                f"{submission.name} is ambiguous in {book.sheet.path}: {candidates.doubt}. Rename "
                f"the file or folder to the one of these that is its student's: {listed(ids)}"
            )


def _undamaged(damaged_name: str) -> Callable[[str], bool]:
    """Return a test of whether a name has all the letters that are left of a damaged one."""
    pieces = name_words(DAMAGED_LETTER.sub(" ", damaged_name))

    def may_be_it(name: str) -> bool:
        if not pieces:  # every letter was lost, so none was in ASCII
            return not name.isascii()
        return all(piece in compact(name) for piece in pieces)

    return may_be_it


def _best_keys_by_member(senders: list[Sender]) -> dict[int, list[str]]:
    """Return the keys of the submissions that fit each member: those that fit by id, if any do."""
    fits_by_id: dict[int, dict[str, bool]] = defaultdict(dict)
    for submission, _, candidates in senders:
        if not candidates.doubt:
            for member in candidates.members:
                fits_by_id[member][submission.key] = candidates.evidence == BY_ID
    best_keys = {}
    for member, fits in fits_by_id.items():
        with_id = [key for key, by_id in fits.items() if by_id]
        best_keys[member] = with_id or list(fits)
    return best_keys


def _possible_senders(book: Gradebook, senders: list[Sender]) -> set[int]:
    """Return the members who sent something, or may have. Anyone may have sent anonymous work."""
    if any(sender.candidates.doubt == ANONYMOUS for sender in senders):
        return set(range(len(book.members)))
    return {member for sender in senders for member in sender.candidates.members}


class MemberIndex:
    """Finds the members of a gradebook by any of their ids, names and groups."""

    def __init__(self, book: Gradebook, submissions: Sequence[Submission]) -> None:
        self.book = book
        self._submissions_with_name = Counter(submission.name for submission in submissions)
        # The members' indices, by a kind of label and its value.
        self._members: dict[tuple[str, str], set[int]] = defaultdict(set)
        for index, member in enumerate(book.members):
            ids = [id_.casefold() for id_ in (member.person.id, *member.ids)]
            words = name_words(member.person.name)
            labels = {
                "main id": [member.person.id],
                "id": ids,
                "loose id": [_loose_id(id_) for id_ in ids],
                "group": [compact(group) for group in member.groups],
                # Either the first name or the last may lead, and Canvas runs the words together.
                "name": ["".join(words[n:] + words[:n]) for n in range(len(words))],
            }
            for kind, values in labels.items():
                for value in values:
                    if value:
                        self._members[kind, value].add(index)
        names_of_groups = [s for s in submissions if self._look_up("group", [compact(s.name)])]
        self._is_group_work = book.is_group_work or len(names_of_groups) > len(submissions) / 2
        # These suggest that the work is individual after all, unless the system says otherwise.
        self._members_who_sent_alone = [
            s.name for s in submissions if not book.is_group_work and self._is_a_member_s_own(s)
        ]

    def find(self, submission: Submission, person: Person) -> Candidates:
        """Return the members that one sender of a submission is, or might be."""
        system = SYSTEMS[submission.system]
        if submission.system == "canvas" and person.id.startswith(canvas.ANONYMOUS_PREFIX):
            return Candidates(set(), doubt=ANONYMOUS)
        is_own_sheet = submission.system == self.book.system and system.shares_ids_with_gradebook
        if is_own_sheet and submission.system == "moodle" and self._is_group_work:
            return self._find_moodle_group(person)
        named = self._find_name(person.name)
        group = self._find_group(person.name)
        # A group may be named after one of its members.
        if group and (self._is_group_work or not named):
            if named and named != group.members and self._members_who_sent_alone:
                doubt = (
                    "its name is both a student's and a group's, and a group's member such as "
                    f"{self._members_who_sent_alone[0]} sent work alone. If the work is "
                    "individual, delete the sheet's column of groups. If not, rename this group "
                    "in the sheet and in its file's name"
                )
                group = Candidates(named | group.members, doubt=doubt)
            named = set()
            if system.groups_have_student_ids:
                return group
        if is_own_sheet:
            return self._find_main_id(submission, person)

        for evidence, found in self._find_ids(person):
            if not found:
                continue
            has_only_a_name = not (person.id or person.email)
            if group and self._is_group_work and has_only_a_name and found != group.members:
                doubt = f"its name fits both a group and the id on {self._lines(found)}"
                return Candidates(found | group.members, doubt=doubt)
            return self._compare_with_name(submission, found, evidence, named)
        if len(named) > 1:
            doubt = f"its name fits {self._lines(named)}"
            return Candidates(named, doubt=doubt, are_namesakes=True)
        if named:
            return Candidates(named, "name")
        return group or _stranger("no row has its id or its name")

    def _is_a_member_s_own(self, submission: Submission) -> bool:
        """Return whether a submission has the name or id of a group's member, and of no group."""
        if self._look_up("group", [compact(submission.name)]):
            return False
        by_id = [found for _, found in self._find_ids(Person(submission.name, submission.id))]
        members = self._find_name(submission.name).union(*by_id)
        return any(self.book.members[member].groups for member in members)

    def _find_main_id(self, submission: Submission, person: Person) -> Candidates:
        """Look for the id of a download from Canvas or Moodle in that system's own sheet."""
        found = self._look_up("main id", [person.id])
        if not found:
            return _stranger(f"no row has the id {person.id}")
        if len(found) > 1:
            return Candidates(found, doubt=f"its id fits {self._lines(found)}")
        # Canvas gives a group's files a member's id. Moodle gives them a number of the group's own.
        if submission.system == "moodle" and self.has_another_name(submission, min(found)):
            return _stranger(f"its id is on {self._lines(found)}, by another name")
        return Candidates(found)

    def _find_moodle_group(self, person: Person) -> Candidates:
        """Find a group by its name alone, since its number may also be a participant's."""
        if group := self._find_group(person.name):
            return group
        # Older versions give each member a copy, as "Group-Full name" with the member's number.
        for index in self._look_up("main id", [person.id]):
            member = self.book.members[index]
            if compact(person.name) in [compact(g + member.person.name) for g in member.groups]:
                return Candidates({index})
        return _stranger("this is group work, and no row is in a group of this name")

    def _find_group(self, name: str) -> Candidates | None:
        """Return the members of the group with this name, or None if there is no such group."""
        found = self._look_up("group", [compact(name)])
        # "Team 1.1" and "Team 11" are alike without their punctuation, but are two groups.
        by_spelling: dict[tuple[str, ...], set[int]] = defaultdict(set)
        for member in found:
            for group in self.book.members[member].groups:
                if compact(group) == compact(name):
                    by_spelling[_spelling(group)].add(member)
        if len(by_spelling) > 1:
            if _spelling(name) not in by_spelling:
                return Candidates(found, doubt=f"its name fits two groups, on {self._lines(found)}")
            found = by_spelling[_spelling(name)]
        return Candidates(found, BY_GROUP) if found else None

    def has_another_name(self, submission: Submission, member: int) -> bool:
        """Return whether the submission and the member have real names that share no word."""
        if not SYSTEMS[submission.system].gives_names:
            return False
        if self._may_be_a_label(submission.name):
            return False
        row = self.book.members[member]
        if not row.has_real_name:
            return False
        return not any(word in compact(submission.name) for word in name_words(row.person.name))

    def _may_be_a_label(self, name: str) -> bool:
        """Return whether a name may be a group's, or Moodle's "Participant" in any language."""
        return self._submissions_with_name[name] > 1 or name == moodle.ANONYMOUS_NAME

    def _find_name(self, name: str) -> set[int]:
        """Look for the whole name, and then for what is left without words such as "hw1"."""
        if found := self._look_up("name", [compact(name)]):
            return found
        words = name_words(SET_NAME.sub("", name))
        rest = "".join(word for word in words if not NOT_A_NAME.fullmatch(word))
        return self._look_up("name", [rest])

    def _find_ids(self, person: Person) -> list[tuple[str, set[int]]]:
        """Return each kind of evidence from ids, the strongest first, with the members it fits."""
        ids = [id_.casefold() for id_ in (person.id or person.name, person.email) if id_]
        numbers = [] if person.id else POSSIBLE_ID.findall(person.name.casefold())
        return [
            *((BY_ID, self._look_up("id", [id_])) for id_ in ids),
            ("an id that is written differently", self._look_up("loose id", map(_loose_id, ids))),
            ("a number in the file's name", self._look_up("id", numbers)),
        ]

    def _compare_with_name(
        self, submission: Submission, found: set[int], evidence: str, named: set[int]
    ) -> Candidates:
        """Check the members `found` by an id against those that the name fits.

        The sheet's ids need not be of the same kind as the download's, so they may agree by chance.
        """
        if len(found) > 1:
            if len(found & named) == 1:
                return Candidates(found & named, "name")
            return Candidates(found, doubt=f"its id fits {self._lines(found)}")
        (member,) = found
        if named and member not in named:
            return Candidates(found | named, doubt="its id is in one row, and its name in another")
        system = SYSTEMS[submission.system]
        if not named and system.has_internal_ids:
            # Part of a name, such as a common surname, is too little to confirm such an id.
            is_blind = submission.system == "moodle" and self._may_be_a_label(submission.name)
            if self.book.members[member].has_real_name and not is_blind:
                doubt = (
                    f"its id is on {self._lines(found)}, by another name, and may be there by "
                    f"chance. In this student's row, spell the name as {system.title} does"
                )
                return Candidates(found, doubt=doubt)
            return Candidates(found, f"a number of {system.title}'s, so check it")
        return Candidates(found, evidence)

    def _look_up(self, kind: str, values: Iterable[str]) -> set[int]:
        return {member for value in values for member in self._members.get((kind, value), ())}

    def _lines(self, members: set[int]) -> str:
        lines = [str(self.book.members[member].rows[0].line) for member in sorted(members)]
        return f"lines {listed(lines)}" if len(lines) > 1 else f"line {lines[0]}"


def _stranger(doubt: str) -> Candidates:
    return Candidates(set(), doubt=doubt, is_stranger=True)


def _spelling(group: str) -> tuple[str, ...]:
    """Return the words of a group's name. Moodle's download has spaces for its underscores."""
    return tuple(group.replace("_", " ").casefold().split())


def _loose_id(id_: str) -> str:
    """Return an address without its domain, or a number without its leading zeros."""
    return id_.partition("@")[0].lstrip("0")
