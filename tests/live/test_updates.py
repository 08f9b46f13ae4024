"""A site that is updated while a browser holds its old pages and scripts."""

import re
import shutil

from playwright.sync_api import expect

from course.live import extension
from tests.live.in_page import CODING, SET_PAGE, code_box

OLD_FOLDER = re.compile(r"/live-[0-9a-f]{12}/")


def test_the_folders_name_changes_with_a_script_and_with_the_package(book, tmp_path, monkeypatch):
    scripts = shutil.copytree(extension.SCRIPTS, tmp_path / "scripts")
    monkeypatch.setattr(extension, "SCRIPTS", scripts)
    names = [extension.folder_name(book), extension.folder_name(book)]
    for file in (scripts / "worker.js", book / "condbern" / "__init__.py"):
        file.write_bytes(file.read_bytes() + b"\n")
        names.append(extension.folder_name(book))
    assert names[0] == names[1] and len(set(names)) == 3


def test_a_page_from_before_an_update_asks_for_a_reload_and_keeps_what_was_typed(page, site_url):
    page.context.route("**/pyodide*", lambda route: route.abort())
    page.goto(site_url + SET_PAGE)
    page.route(OLD_FOLDER, lambda route: route.fulfill(status=404))
    box = code_box(page, CODING)
    box.locator("textarea").fill("first = 1")
    expect(box.get_by_role("alert")).to_contain_text("has been updated")
    box.locator("textarea").fill("second = 2")
    page.unroute(OLD_FOLDER)
    for _ in range(2):
        page.reload()
        box.locator(".live-verdict").wait_for(state="attached")
        expect(box.locator("textarea")).to_have_value("second = 2")
