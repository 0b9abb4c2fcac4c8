import pytest

from tests.waiting import PATIENCE


@pytest.fixture
def visit(browser):
    """Opens a folder's page. Afterwards there must have been no error and no other request."""
    faults, pages = [], []

    def open_page(folder, name="index.html", **device):
        url = (folder / name).as_uri()
        page = browser.new_page(reduced_motion="reduce", **device)
        page.set_default_timeout(PATIENCE * 1000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on(
            "request",
            lambda request: (
                not request.url.startswith((folder.as_uri(), "data:"))
                and faults.append(request.url)
            ),
        )
        page.goto(url)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []
