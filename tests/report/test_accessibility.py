"""Every kind of page under axe-core's rules, on a laptop and on a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("pencil", 1280),
        ("pencil", 360),
        ("failing", 360),
        ("contour", 1280),
        ("sweep", 1280),
        ("curves", 360),
        ("compare", 1280),
    ],
)
def test_axe_finds_no_violation(page_path, open_page, name, width):
    options = {"resultTypes": ["violations"], "preload": False}
    violations = Axe().run(open_page(page_path(name), width), options=options).response["violations"]
    assert {each["id"]: [node["html"][:120] for node in each["nodes"][:3]] for each in violations} == {}
