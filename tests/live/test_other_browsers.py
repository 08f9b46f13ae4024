"""A student's short journey, in Firefox and in WebKit, which is Safari's engine."""

import zipfile

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests import other_browsers
from tests.live.in_page import CODING, PROOF, TIMEOUT, marks
from tests.support import BOOK

SECOND_SET = BOOK.exercise_set("02").exercises[0]
HOMEWORK = f"{CODING.number},{PROOF.number},{SECOND_SET.number}"
WRITING = "Accept if u<p, since $x^2 > 0$."
# WebDriver cannot type a long text faithfully into an editor that indents each new line.
PASTE = """const [area, text] = arguments;
area.focus();
area.select();
document.execCommand("insertText", false, text);"""
WATCH_ERRORS = (
    "window.errors = []; addEventListener('error', (event) => errors.push(event.message))"
)


class Tab:
    """A browser's window. Every step waits until the page is ready for it."""

    def __init__(self, driver):
        self.driver = driver

    def open(self, address):
        self.driver.get(address)
        self.driver.execute_script(WATCH_ERRORS)

    def until(self, condition):
        return WebDriverWait(self.driver, TIMEOUT / 1000, 0.2).until(lambda _: condition())

    def find(self, selector):
        element = self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))
        scroll = "arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})"
        self.driver.execute_script(scroll, element)
        return element

    def value(self, selector, name):
        """Return a property of an element, which may be replaced at any moment."""
        script = "return document.querySelector(arguments[0])?.[arguments[1]] ?? ''"
        return self.driver.execute_script(script, selector, name)

    def paste(self, box, text):
        area = self.find(f"{box} textarea")
        area.click()
        self.until(lambda: not area.get_property("readOnly"))
        self.driver.execute_script(PASTE, area, text)
        assert area.get_property("value") == text

    def verdict(self, box):
        """Wait for the run to end, and return its state and its words."""
        self.find(f"{box} .live-main[aria-disabled=false]")
        shown = self.find(f"{box} .live-verdict[data-state]:not([data-state=''])")
        return shown.get_attribute("data-state"), shown.get_property("textContent")


def move_a_slider_and_drag_a_figure(tab, site_url):
    tab.open(f"{site_url}chapters/intro.html")
    slider = tab.find(".explore input[type=range]")
    first_frame = tab.value(".explore img", "src")
    slider.send_keys(Keys.ARROW_RIGHT)
    tab.until(lambda: tab.value(".explore img", "src") != first_frame)
    tab.until(lambda: tab.value(".explore img", "naturalWidth"))

    handle = tab.find(".live-figure .lf-handle")
    before = handle.get_attribute("aria-valuetext")
    ActionChains(tab.driver).drag_and_drop_by_offset(handle, -25, 10).perform()
    tab.until(lambda: handle.get_attribute("aria-valuetext") != before)
    assert tab.driver.execute_script("return errors") == []


@pytest.mark.parametrize("name", ["firefox", "webkit"])
def test_a_students_journey(pyodide_dir, site_url, tmp_path, name):
    code, writing = (
        f".live[data-cell={cell}]" for cell in (f"{CODING.id}_answer", f"{PROOF.id}_written")
    )
    address = f"{site_url}exercises/homework.html?exercises={HOMEWORK}"
    start_browser = getattr(other_browsers, name)
    downloads = tmp_path / "downloads"
    downloads.mkdir()
    with start_browser(downloads) as driver:
        tab = Tab(driver)
        move_a_slider_and_drag_a_figure(tab, site_url)

        tab.open(address)
        tab.paste(writing, WRITING)
        tab.paste(code, "print('started')\nwhile True:\n    pass")
        tab.find(f"{code} .live-main").click()
        tab.until(lambda: "started" in tab.value(f"{code} .cell_output:has(pre)", "textContent"))
        tab.find(f"{code} .live-stop").click()
        assert tab.verdict(code)[0] == "stopped"

        tab.paste(code, CODING.answer.replace(">=", ">"))
        tab.find(f"{code} .live-main").click()
        tab.find(f"{code} .live-verdict[data-state=failed]")
        tab.until(lambda: tab.value(f"{code} .cell_output img", "naturalWidth"))
        tab.verdict(code)
        tab.paste(code, CODING.answer)
        tab.find(f"{code} .live-main").click()
        state, words = tab.verdict(code)
        assert state == "passed", words
        assert tab.driver.execute_script("return errors") == []

        driver.refresh()
        tab.find(f"{code} .live-verdict[data-state=passed]")
        assert tab.value(f"{writing} textarea", "value") == WRITING
        tab.find(".live-hand-in .live-main").click()
        (work,) = tab.until(lambda: list(filter(zipfile.is_zipfile, downloads.glob("*.zip"))))
        (tmp_path / "class").mkdir()
        work = work.rename(tmp_path / "class" / "ada.zip")

    with start_browser(downloads) as driver:  # It has none of the first one's storage.
        tab = Tab(driver)
        tab.open(address)
        assert tab.value(f"{writing} textarea", "value") == ""
        tab.find(".live-hand-in input[type=file]").send_keys(str(work))
        tab.find(f"{code} .live-verdict[data-state=passed]")
        assert tab.value(f"{code} textarea", "value") == CODING.answer
        assert tab.value(f"{writing} textarea", "value") == WRITING
    assert marks(tmp_path, HOMEWORK) == {"ada": CODING.auto_points}
