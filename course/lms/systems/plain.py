"""Files that no teaching system has named, and a gradebook that is only a roster.

Each student has a file or a folder, and these may be inside folders that hold a class or a section.
Most of this module decides which kind a folder is. `detection` gives it the files that are left
when the other systems have taken theirs.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from course.lms.attribution import Attribution
from course.lms.files import CHECKPOINT_FOLDER, Entry, Ungradable
from course.lms.gradebook import (
    EMAIL,
    ID,
    IDENTITY,
    LATE,
    MAXIMUM_LABEL,
    STATUS,
    Gradebook,
    UploadColumn,
    UploadFormat,
    choose_column,
    columns_called,
    columns_headed,
    copied_column,
    decimal_sign_in,
    has_student_heading,
    label_rows,
    maximum_in,
    not_for_points,
    parse_points,
    read_members,
)
from course.lms.ipynb import read_notebook
from course.lms.names import (
    COURSEWORK,
    SET_NAME,
    are_several_people,
    may_be_a_person,
    name_words,
    original_stem,
    personal_words,
    shared_start,
    stem,
)
from course.lms.spreadsheet import Sheet, as_text
from course.lms.wording import listed
from course.project import CourseError

CLASS_WORD = (
    rf"(?:{COURSEWORK}|all|class|students|submissions|downloads?|late|extensions?|extra|work|by"
    r"|e ?mail(?:ed|s)?|hand ?ins?|on ?time|resubmissions?|sections?|canvas|moodle|inbox|scans|pdfs"
    r"|(?:autumn|fall|winter|spring|summer) ?(?:20)?\d\d)"
)
# A folder with a name such as "hw 1 late" or "section a" holds a class.
CLASS_FOLDER = re.compile(rf"({CLASS_WORD} ?)+(\d\d?|20\d\d| [a-z])?( {CLASS_WORD})*")
# A name such as "monday" or "sec 2" is weaker: with one notebook, the folder may be a student's.
SECTION_FOLDER = re.compile(
    r"(sec|sect|tut(orial)?|recitation|seminar|mon|tues?|wed|thu(rs?)?|fri|[a-z]+[nsri]day)"
    r" ?(\d+|[a-z]\b)?"
)
# A username such as cs12 has the form of a class's name, because initials may spell cs or ps.
USERNAME = re.compile(r"[a-z]{2}\d+")
# What a document or a notebook may be about, and what scanners call their files.
TOPIC_WORD = re.compile(
    r"(proof|written|writing|write|up|hand|scan(ned|ner)?|cam|adobe|doc(ument)?|img|image|photo"
    r"|page|question|report|derivation|calculation|working|theory|text|pdf|file|output|export(ed)?"
    r"|jupyter|lab|colab|python|sampling|sampler|rejection|and|for|the|to|[ap]m"
    r"|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)+s?"
)
BROWSERS_COPY_NUMBER = re.compile(r" ?\(\d+\)$")
HIDDEN_NAME = re.compile(r"\.\S")  # ". Sari" is not hidden: it is a student with no first name
# Files in a class's folder that are nobody's work, with the reason to give for ignoring each.
NOT_WORK = {
    r"index\.html?": "an index of the download",
    r"readme(\.md|\.txt)?": "a note beside the submissions",
    r"condbern-.*\.whl": "the package that was handed out",
    r".*\.(csv|tsv|xlsx?|ods)": "a spreadsheet beside the submissions",
    r"\.\S.*": "a hidden file",
}
DOCUMENTS = (".pdf", ".doc", ".docx", ".odt")
MIN_COPIES = 3  # fewer copies of one notebook are likelier to be one student's drafts
COMMON_SHARE = 1 / 4  # a name that is in more than this share of the folders is not a person's
# Moodle's export of a whole course ends a heading with the way in which its grades are shown.
NOT_POINTS = re.compile(r"\((?P<kind>percentage|letter|%)\)$", re.IGNORECASE)
# A sheet for one assignment may repeat its maximum in a column with such a heading.
MAXIMUM_HEADING = re.compile(r"max(imum)?(points|score|grade|marks?)|outof|pointspossible|scoremax")
DEFAULT_COLUMN = "score"

TAKEN_FOR_A_CLASS = (
    "{} was taken to hold several students; if it is one student's, use --system folders"
)
TAKEN_FOR_A_STUDENT = "{} was taken for one student; if it holds several, move them out"
MAY_HOLD_ANOTHERS_FILE = "{} was taken for one student; if {} is another's, move it out"

FolderPath = tuple[str, ...]


@dataclass
class Folder:
    """A folder that is directly inside a class's. It may be a student's, or hold a class too."""

    path: FolderPath
    entries: list[Entry]  # everything in it, at any depth
    work: list[Entry]  # the notebooks and zips among those
    other_people: list[frozenset[str]]  # words in the work's names that may name someone else
    holds_copies: bool  # whether its work is several different files under one name
    is_wrapper: bool = False  # whether the class's folder has nothing else that matters

    @property
    def name(self) -> str:
        return self.path[-1]


class Decision(NamedTuple):
    """What a folder was taken to be, and what to tell the instructor if that is uncertain."""

    is_class: bool
    warning: str = ""


def attribute(
    entries: list[Entry], class_folders: set[FolderPath], forced: str = ""
) -> list[Attribution]:
    """Say whose each file is. `class_folders` are those that are already known to hold a class.

    `forced` is "files" or "folders" if the instructor has said which of them stands for a student.
    """
    return _keep_namesakes_apart(list(_attribute_class(entries, (), class_folders, forced)))


def as_gradebook(sheet: Sheet, column: str | None) -> Gradebook:
    """Read the sheet as a roster. If it has no such column for the scores, one will be added."""
    maxima = _maxima_in_a_row(sheet)
    title = (column or "").strip() or DEFAULT_COLUMN
    index = len(sheet.names)
    if existing := columns_called(sheet, range(len(sheet.names)), title):
        index = choose_column(sheet, existing, title)
    elif maxima:  # the sheet has columns for assignments, so one of them is meant
        index = choose_column(sheet, list(maxima), column)
    if index < len(sheet.names):
        title = sheet.names[index]
        if has_student_heading([title]):
            raise CourseError(f"{title} says who the students are; choose another --column")
        if shown := NOT_POINTS.search(title):
            raise not_for_points(sheet, f"“{title}” is displayed as {shown['kind']}")
    else:
        title = as_text(title)

    maximum = maxima.get(index) or maximum_in(title) or _maximum_in_a_column(sheet)
    # Spreadsheets put semicolons between columns where the comma is the decimal sign.
    usual_sign = "," if sheet.delimiter == ";" else "."
    upload = UploadFormat(
        before=[_identity_column(sheet, i) for i in columns_headed(sheet, *IDENTITY)],
        delimiter=sheet.delimiter,
        decimal_sign=decimal_sign_in(sheet, maximum, index) or usual_sign,
    )
    members, has_status = read_members(sheet, index), bool(columns_headed(sheet, STATUS, LATE))
    return Gradebook(sheet, "plain", index, title, maximum, members, upload, has_status=has_status)


def _maxima_in_a_row(sheet: Sheet) -> dict[int, str]:
    """Return each column's maximum from a row such as Google Classroom's "Points", if any."""
    labels = label_rows(sheet)
    for row in sheet.body:
        if MAXIMUM_LABEL.fullmatch(labels.get(row.number, "")):
            cells = {index: row.cell(index) for index in range(len(sheet.names))}
            return {index: cell for index, cell in cells.items() if parse_points(cell) is not None}
    return {}


def _maximum_in_a_column(sheet: Sheet) -> str:
    """Return the maximum that a column such as "Max Points" gives for everyone, or ""."""
    columns = columns_headed(sheet, MAXIMUM_HEADING)
    maxima = {row.cell(index) for row in sheet.body for index in columns} - {""}
    return maxima.pop() if len(maxima) == 1 else ""


def _identity_column(sheet: Sheet, index: int) -> UploadColumn:
    """Return a column of ids as it is, or one of names with none that a spreadsheet would run."""
    if index in columns_headed(sheet, ID, EMAIL):
        return copied_column(sheet, index)
    return UploadColumn(sheet.names[index], lambda _, row: as_text(row.cell(index)))


def is_class_name(name: str) -> bool:
    """Return whether a folder or a zip has a name such as `HW1`, `late` or `Section A`."""
    return bool(CLASS_FOLDER.fullmatch(_as_words(name)))


def is_one_of_each_set(entries: list[Entry]) -> bool:
    """Return whether these are different sets' notebooks, as one student gets them from the site.

    All may have the same addition, such as the student's name. JupyterLite adds `exercises_`.
    """
    work = [entry for entry in entries if entry.is_work]
    if len(work) < 2 or not all(SET_NAME.search(entry.parts[-1]) for entry in work):
        return False
    set_names, additions = set(), set()
    for entry in work:
        try:
            set_name = read_notebook(entry.read()).set_name
        except Ungradable:
            return False
        title = original_stem(entry.parts[-1])
        if not set_name or set_name in set_names or set_name not in title:
            return False
        set_names.add(set_name)
        additions.add(title.replace(set_name, "").removeprefix("exercises_"))
    return len(additions) == 1


def _attribute_class(
    entries: list[Entry], path: FolderPath, class_folders: set[FolderPath], forced: str
) -> Iterator[tuple[FolderPath, Attribution]]:
    """Attribute the entries of the class at `path`, each with the path of its owner's class."""
    loose_files, folders = _split_into_folders(entries, path)
    for entry in loose_files:
        yield path, _attribute_loose_file(entry)
    if wrapper := _find_wrapper(folders, loose_files, path, class_folders):
        wrapper.is_wrapper = True

    # A folder of copies is read in the same way as most of the folders beside it.
    with_copies = [folder for folder in folders if folder.holds_copies]
    clearly_students = [f for f in folders if f.work and not (f.other_people or f.holds_copies)]
    copies_are_classes = len(with_copies) > len(clearly_students)

    for folder in folders:
        if folder.name == CHECKPOINT_FOLDER or (HIDDEN_NAME.match(folder.name) and not folder.work):
            why = (
                "Jupyter's checkpoint" if folder.entries[0].is_checkpoint else "in a hidden folder"
            )
            for entry in folder.entries:
                yield path, Attribution(entry, "", ignored=why)
            continue
        if folder.path in class_folders or forced == "files":
            decision = Decision(is_class=True)
        elif forced == "folders":
            decision = Decision(is_class=_wraps_only_folders(folder))
        else:
            decision = _guess_kind(folder, copies_are_classes)

        if decision.is_class:
            for inner_path, file in _attribute_class(
                folder.entries, folder.path, class_folders, forced
            ):
                yield inner_path, replace(file, warning=file.warning or decision.warning)
        else:
            for entry in folder.entries:
                yield path, Attribution(entry, folder.name, warning=decision.warning)


def _split_into_folders(entries: list[Entry], path: FolderPath) -> tuple[list[Entry], list[Folder]]:
    """Return the files that are directly in the folder at `path`, and the folders that are."""
    depth = len(path)
    loose_files = []
    contents: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if len(entry.folders) > depth:
            contents[entry.folders[depth]].append(entry)
        elif not entry.is_folder:
            loose_files.append(entry)
    work = {name: [entry for entry in inside if entry.is_work] for name, inside in contents.items()}
    other_people = _other_people(work, depth + 1)
    folders = [
        Folder(
            path=(*path, name),
            entries=inside,
            work=work[name],
            other_people=other_people[name],
            holds_copies=_are_copies(work[name], depth + 1),
        )
        for name, inside in contents.items()
    ]
    return loose_files, folders


def _attribute_loose_file(entry: Entry) -> Attribution:
    name = entry.parts[-1]
    if not entry.is_work:
        for pattern, reason in NOT_WORK.items():
            if re.fullmatch(pattern, name, re.IGNORECASE):
                return Attribution(entry, "", ignored=reason)
    return Attribution(entry, stem(name) or name)


def _find_wrapper(
    folders: list[Folder],
    loose_files: list[Entry],
    path: FolderPath,
    class_folders: set[FolderPath],
) -> Folder | None:
    """Return the one folder that holds all of a class's work, as unzipping often leaves it."""
    if len(folders) == 1 and not loose_files and not class_folders:
        return folders[0]
    with_work = [folder for folder in folders if folder.work]
    has_loose_work = any(entry.is_work for entry in loose_files)
    has_a_systems_files = any(
        len(other) > len(path) and other[: len(path)] == path for other in class_folders
    )
    if len(with_work) == 1 and not has_loose_work and not has_a_systems_files:
        return with_work[0]
    return None


def _wraps_only_folders(folder: Folder) -> bool:
    """Return whether it is a wrapper with several notebooks, which are all in folders inside it."""
    all_in_folders = all(len(entry.folders) > len(folder.path) for entry in folder.work)
    return folder.is_wrapper and len(folder.work) > 1 and all_in_folders


def _guess_kind(folder: Folder, copies_are_classes: bool) -> Decision:
    """Decide whether a folder holds a class or one student. The strongest evidence comes first."""
    shown_path = "/".join(folder.path)
    may_be_username = (
        USERNAME.fullmatch(folder.name) and len(folder.work) == 1 and not folder.other_people
    )
    is_flat = all(entry.folders == folder.path for entry in folder.work)
    if is_flat and not folder.other_people and is_one_of_each_set(folder.work):
        return Decision(is_class=False)  # one student's sets, even in a folder such as "homework"
    if is_class_name(folder.name) and (folder.is_wrapper or not may_be_username):
        return Decision(is_class=True)
    if folder.is_wrapper and _has_students_folders(folder):
        return Decision(is_class=True)
    if is_one_of_each_set(folder.work):
        return Decision(is_class=False)
    if are_several_people(folder.other_people):
        warning = "" if folder.is_wrapper else TAKEN_FOR_A_CLASS.format(shown_path)
        return Decision(is_class=True, warning=warning)
    may_be_section = folder.is_wrapper or SECTION_FOLDER.fullmatch(_as_words(folder.name))
    if may_be_section and _are_different_files(folder.work):
        return Decision(is_class=True, warning=TAKEN_FOR_A_CLASS.format(shown_path))
    if folder.holds_copies:
        warning = TAKEN_FOR_A_CLASS if copies_are_classes else TAKEN_FOR_A_STUDENT
        return Decision(is_class=copies_are_classes, warning=warning.format(shown_path))
    if document := _anothers_document(folder):
        return Decision(is_class=False, warning=MAY_HOLD_ANOTHERS_FILE.format(shown_path, document))
    return Decision(is_class=False)


def _other_people(work: dict[str, list[Entry]], depth: int) -> dict[str, list[frozenset[str]]]:
    """Return, for each folder, the words in its work's names that may name somebody else."""

    def child_name(entry: Entry) -> str:
        is_in_subfolder = len(entry.folders) > depth
        return entry.parts[depth] if is_in_subfolder else original_stem(entry.parts[depth])

    children = {folder: set(map(child_name, entries)) for folder, entries in work.items()}
    folders_with = Counter(child for own in children.values() for child in own)
    words = personal_words(folders_with)
    common = {child for child, n in folders_with.items() if n > max(1, COMMON_SHARE * len(work))}
    found = {}
    for folder, own in children.items():
        not_the_owners = [words[child] - set(name_words(folder)) for child in own - common]
        found[folder] = [rest for rest in not_the_owners if rest]
    return found


def _anothers_document(folder: Folder) -> str:
    """Return the `bo.pdf` of a folder `Smith` that also holds `ada.ipynb`, or "" if there is none.

    Both files must seem to name someone, and not the folder's owner. That earns only a warning,
    since an ordinary word such as `lemma` may be taken for a name.
    """
    files = [entry for entry in folder.entries if not entry.is_folder]
    words = personal_words(stem(entry.parts[-1]) for entry in files)
    direct = {stem(e.parts[-1]): e for e in files if len(e.folders) == len(folder.path)}
    owner = set(name_words(folder.name))
    if any(words[name] & owner for name, entry in direct.items() if entry.is_work):
        return ""
    if not any(map(_includes_a_name, folder.other_people)):
        return ""
    known = owner.union(*folder.other_people)
    for name, entry in direct.items():
        if entry.suffix in DOCUMENTS and _includes_a_name(words[name]) and not words[name] & known:
            return entry.parts[-1]
    return ""


def _includes_a_name(words: frozenset[str]) -> bool:
    return any(len(w) > 1 and w.isalpha() and not TOPIC_WORD.fullmatch(w) for w in words)


def _are_copies(work: list[Entry], depth: int) -> bool:
    """Return whether they are `hw`, `hw (1)`, `hw (2)` and so on, as a browser saves a class's."""
    titles = {original_stem(entry.parts[depth]) for entry in work}
    return len(work) >= MIN_COPIES and len(titles) == 1 and _are_different_files(work)


def _has_students_folders(folder: Folder) -> bool:
    """Return whether all its work is in subfolders, and one of those may have a person's name."""
    depth = len(folder.path)
    if any(len(entry.folders) == depth for entry in folder.work):
        return False
    deeper = [e for e in folder.entries if len(e.parts) > depth + 1 and not e.is_checkpoint]
    return any(map(may_be_a_person, {entry.parts[depth] for entry in deeper}))


def _are_different_files(entries: list[Entry]) -> bool:
    """Return whether these are anything other than one file, downloaded more than once."""
    if len({original_stem(entry.parts[-1]) for entry in entries}) > 1:
        return True
    try:
        return any(entry.read() != entries[0].read() for entry in entries[1:])
    except Ungradable:
        return True


def _keep_namesakes_apart(found: list[tuple[FolderPath, Attribution]]) -> list[Attribution]:
    """Add its class's path to a name that is in several classes, except in the outermost one."""
    classes_with: dict[str, set[FolderPath]] = defaultdict(set)
    for path, file in found:
        classes_with[file.name].add(path)
    attributions = []
    for path, file in found:
        classes = classes_with[file.name]
        original = BROWSERS_COPY_NUMBER.sub("", file.name)
        if file.name and any(len(other) <= len(path) for other in classes - {path}):
            file = _named_by_path(file, path, classes)
        elif original != file.name and original in classes_with and not file.warning:
            warning = f"{original} and its numbered copies were taken for different students"
            file = replace(file, warning=warning)
        attributions.append(file)
    return attributions


def _named_by_path(file: Attribution, path: FolderPath, classes: set[FolderPath]) -> Attribution:
    full_names = {other: "/".join((*other, file.name)) for other in sorted(classes)}
    name = full_names[path].removeprefix(shared_start(full_names.values(), "/"))
    warning = (
        f"{listed(full_names.values())} may be one student, but were kept apart; "
        "to join them, use one folder"
    )
    return replace(file, name=name, warning=warning)


def _as_words(name: str) -> str:
    """Return `HW_1 (2)` as `hw 1`."""
    return " ".join(name_words(BROWSERS_COPY_NUMBER.sub("", name)))
