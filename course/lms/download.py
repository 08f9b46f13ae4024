"""Open a download, and find its students. This is where `grade` enters `lms`.

Every file ends up in one student's submission, or in the list of ignored files with a reason.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from course.lms.class_zips import open_class_zips, replace_by_contents
from course.lms.detection import AttributionsBySystem, attribute_files
from course.lms.files import Listing
from course.lms.grouping import group_by_student
from course.lms.listing import inside_folder, open_listing, refuse_too_many_files, single_file
from course.lms.names import may_be_a_person, name_words, personal_words, stem
from course.lms.submission import Submission
from course.lms.systems import SYSTEMS, brightspace, canvas, moodle, plain
from course.lms.wording import listed
from course.project import CourseError

MAX_NESTED_ZIPS = 3
MAX_NAMES_WITHOUT_ID = 20  # to show in a warning


@dataclass
class Download:
    """The students in a download, in alphabetical order, and what else was in it."""

    system: str  # a key of `SYSTEMS`
    submissions: list[Submission]
    ignored: list[tuple[str, str]]  # each path and the reason; a path that ends in / is a folder
    warnings: list[str]


@contextlib.contextmanager
def open_download(
    source: Path, skip: Path, *, system: str | None = None, zip_encoding: str | None = None
) -> Iterator[Download]:
    """Provide the download in `source`. Its files can be read until the `with` block ends.

    Nothing under `skip` is looked at. `system` and `zip_encoding` are guessed unless given.
    """
    if system is not None and system not in SYSTEMS:
        raise CourseError(f"there is no system called {system}; choose from {', '.join(SYSTEMS)}")
    with contextlib.ExitStack() as open_files:
        listing = open_files.enter_context(open_listing(source, skip, zip_encoding))
        opened_zips: set[tuple[str, ...]] = set()
        attributions = attribute_files(listing, system, opened_zips)
        for _ in range(MAX_NESTED_ZIPS):
            class_zips = open_class_zips(attributions, system, zip_encoding, open_files)
            if not class_zips:
                break
            for entry, contents in class_zips.items():
                replace_by_contents(listing, entry, contents)
                opened_zips.add(entry.parts)
            refuse_too_many_files(listing, source)
            attributions = attribute_files(listing, system, opened_zips)

        if own_listing := _as_one_students(source, listing, attributions, system):
            listing = own_listing
            attributions = attribute_files(listing, system, set())
        if system and SYSTEMS[system].is_teaching_system and system not in attributions:
            raise CourseError(f"no file in {source} is named as {SYSTEMS[system].title} names them")
        download = _make_download(listing, attributions, system)
        if not download.submissions:
            message = f"there are no submissions in {source}"
            if download.ignored:
                message += ", only " + listed(f"{path} ({why})" for path, why in download.ignored)
            raise CourseError(message)
        yield download


def _as_one_students(
    source: Path, listing: Listing, attributions: AttributionsBySystem, forced: str | None
) -> Listing | None:
    """If `source` is one student's work, and no file in it says whose, list it under its name."""
    is_folder = source.is_dir()
    folder = source.resolve().name if is_folder else source.resolve().parent.name
    if is_folder:
        whole, title = inside_folder(listing, folder), folder
    else:
        whole, title = single_file(source), stem(source.name)
    if moodle.SUBMISSION.fullmatch(folder) or brightspace.ATTEMPT.fullmatch(folder):
        return whole if is_folder else inside_folder(whole, folder)

    if forced or len(attributions) > 1 or not (is_folder or source.suffix.lower() == ".zip"):
        return None
    work = [file for file in attributions["plain"] if file.entry.is_work]
    owners = {file.name for file in work}
    is_one_of_each_set = plain.is_one_of_each_set([file.entry for file in work])
    if len(owners) != 1 and not is_one_of_each_set:
        return None
    is_named_by_a_system = len(attribute_files(whole, None, set())) > 1
    is_named_after_a_person = may_be_a_person(title) and not plain.is_class_name(title)
    title_words = set(name_words(title))
    names_nobody_else = all(
        words <= title_words and not owner.isdecimal()  # a number may be a student's id
        for owner, words in personal_words(owners).items()
    )
    if is_named_by_a_system:
        return whole
    # The sets' notebooks belong together under any name, or each would become a student.
    if names_nobody_else and (is_named_after_a_person or is_one_of_each_set):
        return whole
    return None


def _make_download(
    listing: Listing, attributions: AttributionsBySystem, forced: str | None
) -> Download:
    main_system = forced or next(iter(attributions))
    ignored, warnings = list(listing.ignored.items()), list(listing.warnings)
    outsiders = []  # the students whose files the main system did not name
    for system, own in attributions.items():
        for file in own:
            if file.warning:
                warnings.append(file.warning)
            if file.ignored and not file.entry.is_folder:
                ignored.append((file.entry.name, file.ignored))
            if file.name and system != main_system:
                outsiders.append(file.name)

    submissions, grouping_warnings = group_by_student(attributions)
    warnings += grouping_warnings
    if outsiders and SYSTEMS[main_system].is_teaching_system:
        warnings.append(
            f"these have no id from {SYSTEMS[main_system].title}, so each is a separate student: "
            + listed(outsiders, MAX_NAMES_WITHOUT_ID)
        )
    if not forced:
        warnings += canvas.warn_of_similar_names(attributions["plain"])
    return Download(main_system, submissions, sorted(ignored), list(dict.fromkeys(warnings)))
