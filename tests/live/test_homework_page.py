"""The homework page: what it shows, the work that it shares, and the one file that it gives."""

import io
import json
import re
import zipfile
from pathlib import Path
from urllib.parse import urlencode

import nbformat
import pytest
from playwright.sync_api import expect

from course.book.homework import choose
from course.notebooks.handouts import handout_notebook
from tests.browsing import loopback_only
from tests.classes import Class
from tests.live.in_page import (
    CODING,
    EXPERIMENT,
    OTHER,
    PROOF,
    SET,
    SET_PAGE,
    code_box,
    load,
    press,
    run,
    write,
    written_box,
)
from tests.live.test_answering import filled, photograph
from tests.site.accessibility import breaches
from tests.site.test_pages import complaints_of
from tests.support import BOOK

HOMEWORK = choose(BOOK, "1.1,1.3,2.4")
FIRST, SECOND, THIRD = HOMEWORK.exercises
# What release 0.2.1 stored after a student had worked on set 1. Never change this file.
SAVED_WORK = json.loads(Path(__file__).with_name("saved-work-format1.json").read_bytes())
RESTORE = """async saved => {
    Object.assign(localStorage, saved.localStorage);
    const opening = indexedDB.open("condbern", 1);
    opening.onupgradeneeded = () => {
        const store = opening.result.createObjectStore("work", {keyPath: "key"});
        for (const entry of saved.indexedDB) store.put(entry);
    };
    await new Promise(done => opening.onsuccess = done);
}"""


def open_homework(page, site_url, exercises="1.1,1.3,2.4", **others):
    query = urlencode({"exercises": exercises, **others})
    page.goto(f"{site_url}exercises/homework.html?{query}")
    return page


@pytest.fixture
def student(page):
    """A page that cannot start Python."""
    page.context.route("**/pyodide*", lambda route: route.abort())
    return page


def states(page):
    return expect(page.locator(".homework-state"))


def text_in(box):
    return expect(box.locator("textarea"))


def downloaded(page):
    """Return the name and the bytes of the file."""
    with page.expect_download() as saved:
        press(page, "Download my work")
    return saved.value.suggested_filename, saved.value.path().read_bytes()


def zipped(files, method=zipfile.ZIP_DEFLATED, file=None):
    file = file or io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        archive.comment = b"a comment"
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


class Unseekable(io.BytesIO):
    """A zip that is written to this gives each size after its file, as those of macOS do."""

    def seek(self, *_):
        raise OSError


def test_it_shows_just_the_homework_quietly_and_accessibly_on_a_phone(student, site_url):
    asked, complaints = [], complaints_of(student)
    student.on("request", lambda request: asked.append(request.url))
    student.set_viewport_size({"width": 390, "height": 800})
    title = "<img src=x onerror=alert(1)> $x$ \\(y\\) $& " + "long" * 20
    open_homework(student, site_url, "2.4, 01.1;1.3 1.1", title=title, due="2027-01-15T17:00")
    states(student).to_have_text(["Blank", "Blank", "Code: blank", "Text: blank"])
    student.evaluate("async () => { await MathJax.startup.promise; }")

    article = student.locator("article")
    expect(article.locator("h1")).to_have_text(title)
    assert student.title().startswith(title)
    expect(article).to_contain_text("Due: Friday 15 January 2027, 17:00")
    headings = [re.compile(re.escape(e.name)) for e in HOMEWORK.exercises]
    expect(article.locator("h3")).to_have_text(headings)
    points = [f"{e.auto_points + e.written_points}" for e in HOMEWORK.exercises]
    expect(article.locator(".homework-table td:nth-child(2)")).to_have_text(
        [*points, f"{HOMEWORK.maximum}"]
    )
    expect(article.get_by_text("Set-up code")).to_have_count(2)
    expect(article.get_by_text("What the check does")).to_have_count(3)
    expect(article.locator(".live[data-cell]")).to_have_count(4)
    fetched = [url.rpartition("/")[2] for url in asked if re.search("/exercises/(?!homework)", url)]
    assert sorted(fetched) == [f"{one.path.stem}.ipynb" for one in HOMEWORK.sets]

    student.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert student.evaluate("document.documentElement.scrollWidth") <= 390
    assert article.locator("mjx-container").count() > 0
    assert article.locator(".math:not(:has(mjx-container)), mjx-merror, h1 *").count() == 0
    assert breaches(student) == []
    assert (student.blocked, complaints) == ([], [])

    article.locator("p a.reference.internal[href*='#']:visible").first.hover()
    expect(student.get_by_role("dialog", name="Preview")).to_be_visible()


def test_by_keyboard_alone(student, site_url):
    def tab_to(target):
        for _ in range(40):
            student.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail("Tab does not reach it")

    open_homework(student, site_url, f"{PROOF.number}")
    states(student).to_have_text(["Blank"])
    student.keyboard.press("Tab")
    student.keyboard.press("Enter")  # Skip to main content
    tab_to(student.locator(".homework-table a"))
    student.keyboard.press("Enter")
    tab_to(written_box(student, PROOF).locator("textarea"))
    student.keyboard.type("Because.")
    tab_to(student.get_by_role("link", name="Go up to hand in"))
    student.keyboard.press("Enter")
    tab_to(student.get_by_role("button", name="Download my work"))
    expect(student.locator(":focus")).to_have_accessible_description(re.compile("Ready to hand in"))
    with student.expect_download() as saved:
        student.keyboard.press("Enter")
    assert saved.value.suggested_filename == f"homework-{PROOF.number}.ipynb"
    assert "Because." in nbformat.writes(nbformat.read(saved.value.path(), 4))


def test_with_no_exercises_or_wrong_ones_it_says_what_to_do(student, site_url):
    student.goto(f"{site_url}exercises/homework.html?title=Week+2")
    expect(student.locator("article")).to_contain_text("open the link that your instructor gave")
    assert breaches(student) == []
    student.get_by_label("Exercises", exact=True).fill("1.10 1.1 <b>x</b> exam2.1 lab1")
    press(student, "Show them")
    expect(student.locator("article h1")).to_have_text("Week 2")
    expect(student.locator(".homework-problems p")).to_contain_text(
        [
            f"no exercise “1.10”: that set has 1.1 to {SET.exercises[-1].number}.",
            "no set of exercises “<b>x</b>” on this site.",
            "no exercise “exam2.1” on this site.",  # a private exam is like any unknown set
            "The rest of the homework is below.",
        ]
    )
    states(student).to_have_count(1)
    expect(student.locator("article a[href^='lab1-']")).to_be_visible()

    open_homework(student, site_url, ",".join(f"77.{n}" for n in range(3000)))
    expect(student.locator(".homework-problems")).to_contain_text("not have: 2995.")
    expect(student.get_by_role("button", name="Download my work")).to_have_count(0)


def test_it_reads_the_lists_that_assign_reads_and_gives_dates_in_words(browser, site_url):
    with browser.new_context(timezone_id="America/Halifax") as context:
        page = open_homework(loopback_only(context), site_url, "")
        sets = [
            {"number": s.number, "name": s.path.stem, "exercises": [e.number for e in s.exercises]}
            for s in map(BOOK.exercise_set, ["1", "2", "10", "project1"])
        ]
        read = "([list, sets]) => [...homeworkAddress.readChoice(list, sets).exercises]"
        for text in ("1", "01", "10", "1.01;10.1", "project1", "project1.2 2", SET.path.stem):
            numbers = {exercise.number for exercise in choose(BOOK, text).exercises}
            assert set(page.evaluate(read, [text, sets])) == numbers, text

        friday = "Friday 15 January 2027"
        here = "In your time zone (America/Halifax), that is"
        dates = {
            "2027-01-15": friday,
            "2027-01-15T00:05": f"{friday}, 00:05",
            "2027-01-15T02:00Z": f"{friday}, 02:00 UTC. {here} Thursday 14 January 2027, 22:00.",
            "2027-01-15T17:00+01:00": f"{friday}, 17:00 UTC+01:00. {here} {friday}, 12:00.",
            "2027-01-15T17:00 01:00": f"{friday}, 17:00 UTC+01:00. {here} {friday}, 12:00.",
            "2027-01-15T17:00-04:00": f"{friday}, 17:00 UTC-04:00 (your time)",
            "2027-03-14T02:30": "Sunday 14 March 2027, 02:30",  # Halifax skips this hour
        }
        dates |= {text: text for text in ("2027-02-30", "2027-01-15T25:00", "01/02/2027", "soon")}
        in_words = "dates => dates.map(homeworkAddress.dueInWords)"
        assert page.evaluate(in_words, list(dates)) == list(dates.values())


def test_work_that_an_earlier_release_saved_is_there_and_is_shared(student, site_url):
    student.goto(f"{site_url}_static/mark.svg")
    student.evaluate(RESTORE, SAVED_WORK)
    chosen = [CODING, OTHER, PROOF, EXPERIMENT]
    open_homework(student, site_url, ",".join(exercise.number for exercise in chosen))
    found = ["Passed", "Code: failing", "Text: blank", "Written", "Code: has run", "Text: blank"]
    states(student).to_have_text(found)
    expect(student.locator(".homework-done")).to_have_text("2 of 4 done")
    own_page = student.context.new_page()
    own_page.goto(site_url + SET_PAGE)
    for page in (student, own_page):
        text_in(code_box(page, CODING)).to_have_value(re.compile("kept = "))
        expect(code_box(page, CODING).locator(".live-earlier")).to_contain_text("first_try = 1")
        expect(code_box(page, EXPERIMENT).locator(".cell_output").first).to_have_text("42")
        text_in(written_box(page, PROOF)).to_have_value("Zoë says $p^2 < p$.")
        expect(written_box(page, PROOF).locator("img")).to_have_count(1)
        expect(page.locator(".live-unfinished")).to_contain_text(f"Failing: {OTHER.number} (code).")

    write(code_box(own_page, CODING), "edited = 1")
    written_box(own_page, OTHER).locator("input").set_input_files(photograph("red", (3, 2)))
    states(student).to_have_text(["Out of date", found[1], "Text: written", *found[3:]])
    write(written_box(student, PROOF), "From the homework.")
    text_in(written_box(own_page, PROOF)).to_have_value("From the homework.")

    (stamp,) = student.evaluate("Object.keys(localStorage).filter(key => /-format:/.test(key))")
    assert student.evaluate("key => localStorage[key]", stamp) == "1"
    student.evaluate("key => localStorage[key] = 2", stamp)
    student.reload()
    expect(student.locator(".live-hand-in")).to_contain_text("saved by a later release")
    assert student.evaluate("key => localStorage[key]", stamp) == "2"


def test_what_passes_is_downloaded_loaded_and_graded(
    pyodide_dir, page, browser, site_url, tmp_path
):
    # The helper is in an exercise that is not assigned. The other set has one of the same name.
    own_page = page.context.new_page()
    own_page.goto(site_url + SET_PAGE)
    write(code_box(own_page, OTHER), "def same(x):\n    return x")
    write(written_box(own_page, PROOF), "This is for another homework.")
    open_homework(page, site_url)
    write(code_box(page, THIRD), f"{THIRD.answer}\n\ndef same(x):\n    return None")
    states(page).to_have_text(["Blank", "Blank", "Code: not checked", "Text: blank"])
    answer = re.sub(r"return (.*)$", r"return same(\1)", FIRST.answer)
    assert run(code_box(page, FIRST), answer)[0] == "passed"
    assert run(code_box(page, SECOND), f"{SECOND.starter}\n# to do")[0] in ("failed", "error")
    written_box(page, THIRD).locator("input").set_input_files(photograph("red", (30, 20)))
    now = ["Passed", "Failing", "Code: not checked", "Text: written"]
    states(page).to_have_text(now)
    unfinished = "Not finished yet. Failing: 1.3. Not checked: 2.4 (code)."
    expect(page.locator(".live-unfinished")).to_have_text(unfinished)

    page.context.set_offline(True)
    name, work = downloaded(page)
    assert name == f"{HOMEWORK.name}.zip"
    assert b"another homework" not in work
    write(code_box(own_page, OTHER), "def same(x):\n    return 0")
    states(page).to_have_text(["Out of date", *now[1:]])

    with browser.new_context() as another_computer:
        there = open_homework(loopback_only(another_computer), site_url)
        assert f"your code for {OTHER.number}, so that was loaded too" in load(there, work, name)
        states(there).to_have_text(now)
        there.reload()
        states(there).to_have_text(now)
        expect(written_box(there, THIRD).locator("img")).to_have_count(1)
    with browser.new_context() as another_computer:
        there = loopback_only(another_computer)
        there.goto(site_url + SET_PAGE)
        assert "Not for this page, and so not loaded: 02-" in load(there, work, name)
        expect(code_box(there, FIRST).locator(".live-verdict")).to_contain_text("Passed")
    # Code that this page does not show is never replaced.
    assert f"work on {OTHER.number} was not loaded" in load(page, work, name)
    text_in(code_box(own_page, OTHER)).to_have_value("def same(x):\n    return 0")

    with zipfile.ZipFile(io.BytesIO(work)) as archive:
        notebooks = {inner: archive.read(inner) for inner in archive.namelist()}
    for notebook in notebooks.values():
        nbformat.validate(nbformat.reads(notebook.decode(), nbformat.NO_CONVERT))
    states_of_failure = rb'"state": "(failed|error)"'
    forged = {n: re.sub(states_of_failure, b'"state": "passed"', b) for n, b in notebooks.items()}
    assert forged != notebooks
    downloads = {
        "canvas": {f"ada_11_101_{name}": work, f"bob_12_102_{name}": zipped(forged)},
        "moodle": {f"Ada Lovelace_11_assignsubmission_file/{name}": work},
    }
    for system, files in downloads.items():
        course = Class(HOMEWORK, tmp_path / system)
        rows = course.grade(files).values()
        points = FIRST.auto_points + THIRD.auto_points
        assert [(float(row["total"]), row["notes"]) for row in rows] == [(points, "")] * len(files)
        assert course.said == ""


def test_the_handout_of_sets_that_share_an_id_is_loaded_and_handed_in(student, site_url, tmp_path):
    homework = choose(BOOK, "3.2,7.6,8.4")
    assert len({exercise.id[3:] for exercise in homework.exercises}) == 1, "they must share an id"
    coding = [exercise for exercise in homework.exercises if exercise.auto_points]
    texts = {f"{exercise.id}_answer": exercise.answer for exercise in coding}
    texts |= {f"{e.id}_written": f"My words on {e.number}." for e in homework.written}
    handout = filled(handout_notebook(homework), **texts)
    open_homework(student, site_url, homework.choice)
    said = load(student, nbformat.writes(handout).encode())
    assert "work on 3.2, 7.6, 8.4. " in said and "left out" not in said
    student.reload()
    for exercise in homework.written:
        box = student.get_by_label(f"Written answer {exercise.number}", exact=True)
        expect(box).to_have_value(f"My words on {exercise.number}.")
    ids = student.locator("article [id]").evaluate_all("all => all.map(({id}) => id)")
    assert len(ids) == len(set(ids))

    name, work = downloaded(student)
    course = Class(homework, tmp_path)
    (row,) = course.grade({name: work}).values()
    assert (float(row["total"]), row["notes"]) == (sum(e.auto_points for e in coding), "")
    for exercise in homework.written:
        assert course.page(row).count(f"My words on {exercise.number}.") == 1


def test_zips_as_other_programs_pack_them_and_files_that_are_refused(student, site_url):
    def notebooks(text):
        return {
            f"{one.path.stem}.ipynb": nbformat.writes(
                filled(handout_notebook(choose(BOOK, one.number)), **{f"{e.id}_answer": text})
            ).encode()
            for one, e in zip(HOMEWORK.sets, (FIRST, THIRD), strict=True)
        }

    def both_hold(text):
        for exercise in (FIRST, THIRD):
            text_in(code_box(student, exercise)).to_have_value(text)

    open_homework(student, site_url)
    mac = {"Zoë/": "", "Zoë/.DS_Store": "x", "Zoë/.ipynb_checkpoints/a-checkpoint.ipynb": "x"}
    for name, content in notebooks("mac = 1").items():
        mac |= {f"Zoë/{name}": content, f"__MACOSX/Zoë/._{name}": b"\0\5\26\7"}
    assert "Loaded your work on 1.1, 2.4. " in load(student, zipped(mac, file=Unseekable()))
    both_hold("mac = 1")
    windows = {f"work\\{name.upper()}": text for name, text in notebooks("windows = 1").items()}
    load(student, zipped({**windows, "condbern.whl": "PK"}))
    both_hold("windows = 1")
    unpacked = notebooks("safari = 1").items()
    chosen = [{"name": name, "mimeType": "", "buffer": content} for name, content in unpacked]
    student.get_by_label("Load my work").set_input_files(chosen)
    both_hold("safari = 1")

    good = notebooks("refused = 1")
    first, second = good
    bomb = zipped({first: b" " * 60_000_000})
    understated = bomb.replace((60_000_000).to_bytes(4, "little"), (1000).to_bytes(4, "little"))
    refused = [
        ("damaged or incomplete", zipped(good)[:-200]),
        ("damaged or incomplete", zipped(good, zipfile.ZIP_STORED).replace(b"refused", b"altered")),
        ("damaged or incomplete", understated),
        ("damaged or incomplete", b"PK"),
        (f"{second} cannot be read", zipped({**good, second: good[second][:900]})),
        ("unpacks to over 50 MB", bomb),
        ("holds no notebook", zipped({"scan.pdf": "%PDF"})),
        ("Unpack it", zipped(good, zipfile.ZIP_BZIP2)),
        ("no exercise of this homework", nbformat.writes(handout_notebook(choose(BOOK, "3")))),
    ]
    for reason, content in refused:
        said = load(student, content.encode() if isinstance(content, str) else content, "a.zip")
        assert reason in said and said.endswith("Nothing has changed."), said
    student.get_by_label("Load my work").evaluate("""picker => {
        const choice = new DataTransfer();
        choice.items.add(new File([new Uint8Array(51e6)], "huge.zip"));
        picker.files = choice.files;
        picker.dispatchEvent(new Event("change"));
    }""")
    expect(student.locator(".live-hand-in")).to_contain_text("huge.zip was not loaded: it is over")
    both_hold("safari = 1")


def test_a_milestone_uses_the_earlier_ones(pyodide_dir, page, site_url):
    project = BOOK.exercise_set("project1")
    first, second = project.exercises[:2]
    page.goto(f"{site_url}exercises/{project.path.stem}.html")
    write(code_box(page, first), "mine = 41")
    open_homework(page, site_url, second.number)
    expect(page.get_by_role("link", name="the project's own page")).to_be_visible()
    run(code_box(page, second), "print(mine + 1)")
    expect(code_box(page, second).locator(".cell_output").first).to_have_text("42")
