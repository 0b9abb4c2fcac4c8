"""An engineer at the editor's page, who has a mouse and a keyboard."""

import io
import re
from contextlib import contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tests.editor.serving import steps_of
from tests.waiting import PATIENCE, until

LAPTOP = {"width": 1366, "height": 680}


class Engineer:
    def __init__(self, browser, client, viewport=LAPTOP):
        self.client, self.faults = client, []
        self.page = page = browser.new_page(reduced_motion="reduce", viewport=viewport)
        page.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", self._hear)
        page.on("request", self._overhear)
        page.goto(client.url)
        self.wait()

    def _hear(self, message):
        """The browser also logs each refusal, which is no fault."""
        if message.type == "error" and "Failed to load resource" not in message.text:
            self.faults.append(message.text)

    def _overhear(self, request):
        if not request.url.startswith((self.client.url, "data:")):
            self.faults.append(request.url)

    def wait(self):
        self.page.wait_for_selector("body[aria-busy=false]")
        if self.page.locator("main").is_visible():
            self.page.wait_for_selector("#view[data-ready]")

    def next_frame(self):
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

    def done(self):
        """Wait for the change in hand, which must not be refused."""
        self.wait()
        assert self.refusal() == ""
        return self.client.state()

    def news(self):
        return "".join(self.page.locator(".notice.news").all_inner_texts())

    def decisions(self):
        self.tab("Decisions")
        return self.page.locator("#statements .title").all_inner_texts()

    def take_back(self, words):
        self.tab("Decisions")
        self.page.locator("#statements li", has_text=words).get_by_text("×", exact=True).click()
        return self.done()

    def drop(self, *files):
        carried = self.page.evaluate_handle(
            """files => {
                const carried = new DataTransfer();
                for (const [name, text] of files) carried.items.add(new File([text], name));
                return carried;
            }""",
            [(file.name, file.read_text()) for file in files],
        )
        self.page.dispatch_event("body", "drop", {"dataTransfer": carried})

    @contextmanager
    def slow_saves(self):
        """No change reaches the server before the block has ended."""
        held = []
        self.page.route("**/change", lambda route: held.append(route), times=1)
        yield
        until(lambda: self.next_frame() or held)
        held[0].continue_()

    def refusal(self):
        return "".join(self.page.locator(".notice.refused").all_inner_texts())

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        return self.done()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def type(self, field, text):
        self.page.locator(field).select_text()
        self.page.locator(field).press_sequentially(text)

    def enter(self, field, text):
        self.type(field, text)
        self.page.locator(field).blur()
        return self.done()

    def tree_row(self, name):
        self.tab("Parts")
        self.type("#search", name)
        whole = re.compile(rf"^(\d+ × )?{re.escape(name)}$")
        return self.page.locator("#tree .name", has_text=whole).first

    def select(self, first, *more):
        self.tree_row(first).click()
        for name in more:
            self.tree_row(name).click(modifiers=["Control"])

    def steps(self, name):
        return [step for step in steps_of(self.client.state()) if step["name"] == name]

    def station_of(self, task):
        stations = self.client.state()["stations"]
        return next(s["id"] for s in stations if any(step["task"] == task for step in s["steps"]))

    def step(self, task, panel="#steps"):
        return self.page.locator(f'{panel} [data-task="{task}"]')

    def take_up(self, element):
        self.next_frame()  # in which the list scrolls to the last selection
        element.evaluate("row => row.scrollIntoView({ block: 'center' })")
        element.hover()
        box = element.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + box["width"] / 2 + 8, box["y"] + box["height"] / 2)
        self.page.wait_for_selector("body.places-known")

    def hold_over(self, element):
        """Over its leading edge, which is the place just before it."""
        self.page.locator("#view").hover(force=True)  # near its edge, a panel would go on scrolling
        self.next_frame()
        element.evaluate("row => row.scrollIntoView({ block: 'center' })")
        box = element.bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 4, box["y"] + box["height"] / 4)
        expect(self.page.locator("#tip")).to_be_visible()

    def let_go(self):
        self.page.mouse.up()
        self.wait()

    def share_of_view(self, colour):
        """How much of the 3D view is clearly "red", "orange", "blue" or "grey"."""
        self.next_frame()
        data = self.page.locator("#view").evaluate(
            "async view => [...new Uint8Array(await (await new Promise(done => view.toBlob(done)))"
            ".arrayBuffer())]"
        )
        red, green, blue = np.array(Image.open(io.BytesIO(bytes(data))).convert("RGB"), int).T
        tests = {
            "red": (red > green + 30) & (abs(green - blue) < 12),
            "orange": (red > green + 30) & (green > blue + 30),
            "blue": blue > red + 30,
            "grey": (red < 240) & (abs(red - blue) < 12),
        }
        return tests[colour].mean()
