"""Links from other sites keep working: every page and anchor of a release is still there."""

import json
import re
from pathlib import Path

import pytest

# From the sites of 0.2.0 and 0.3.0, without the anchors that Sphinx numbers by itself.
RELEASED = json.loads(Path(__file__).with_name("released-anchors.json").read_bytes())


@pytest.mark.parametrize("page", RELEASED)
def test_a_released_page_keeps_its_anchors(site, page):
    anchors = set(re.findall(r'\bid="([^"]+)"', (site / page).read_text(encoding="utf-8")))
    lost = set(RELEASED[page].split()) - anchors
    assert not lost, "put `% formerly: The old heading` under a heading that has changed"
