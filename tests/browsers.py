"""One tab of Chromium or of Firefox, driven alike. Playwright can't drive a stock Firefox, so Marionette does."""

import json
from pathlib import Path

from commands import wait_until

WINDOW = 1366, 768


class Tab:
    """`faults` gathers what scripts raise."""

    def press(self, *keys):
        for key in keys:
            self._press(key)

    def texts(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map((node) => node.innerText)")

    def text(self, selector):
        return self.texts(selector)[0]

    def on(self, selector, expression):
        """The value of an expression in `node`."""
        return self.evaluate(f"((node) => {expression})(document.querySelector({json.dumps(selector)}))")

    def wait_for(self, selector, text=""):
        """Until such a node is shown, with that in it."""
        nodes = f"[...document.querySelectorAll({json.dumps(selector)})]"
        shown = f"{nodes}.some((node) => node.checkVisibility() && node.innerText.includes({json.dumps(text)}))"
        wait_until(lambda: self.faults or self.evaluate(shown))
        assert not self.faults

    def is_in_sight(self, selector):
        """Whether both of its far corners are in the window, and neither is cut off or covered."""
        corners = "[[box.left + 4, box.top + 2], [box.right - 4, box.bottom - 2]]"
        seen = f"{corners}.every((at) => node.contains(document.elementFromPoint(...at)))"
        return self.on(selector, f"{{ const box = node.getBoundingClientRect(); return {seen}; }}")

    def _middle(self, selector):
        box = self.on(selector, "node.getBoundingClientRect().toJSON()")
        return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)


class ChromiumTab(Tab):
    """Its faults include any request for more than the page itself."""

    def __init__(self, browser):
        self._context, self.faults, self._own = browser.new_context(), [], ["file:", "data:", "blob:"]
        self._context.on("weberror", lambda error: self.faults.append(error.error))
        self._context.on("request", self._note_request)
        self.page = self._context.new_page()
        self.evaluate, self.reload, self._press = self.page.evaluate, self.page.reload, self.page.keyboard.press
        self.type, self.close = self.page.keyboard.type, self._context.close
        self.resize(*WINDOW)

    def _note_request(self, request):
        if not request.url.startswith(tuple(self._own)):
            self.faults.append(request.url)

    def open(self, path):
        self.page.goto(Path(path).absolute().as_uri())

    def visit(self, url):
        self._own.append(url)
        self.page.goto(url)

    def choose_files(self, selector, *paths):
        self.page.set_input_files(selector, paths)

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})

    def hold(self, key):
        self.page.keyboard.down(key)
        self.page.keyboard.down(key)
        self.page.keyboard.up(key)

    def click(self, selector, count=1):
        self.page.mouse.click(*self._middle(selector), click_count=count)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        self.page.mouse.up()

    def wheel(self, selector, pixels):
        self.page.mouse.move(*self._middle(selector))
        self.page.mouse.wheel(0, pixels)

    def download(self, action, folder):
        with self.page.expect_download(timeout=120_000) as download:
            action()
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path


class FirefoxTab(Tab):
    def __init__(self, marionette, downloads):
        self._firefox, self._downloads, self.faults = marionette, downloads, []
        self.resize(*WINDOW)

    def evaluate(self, expression):
        return self._firefox.execute_script(f"return ({expression})", sandbox=None)

    def open(self, path):
        self._load(lambda: self._firefox.navigate(Path(path).absolute().as_uri()))

    def visit(self, url):
        self._load(lambda: self._firefox.navigate(url))

    def choose_files(self, selector, *paths):
        self.on(selector, "node.hidden = false")  # Marionette types the paths, so it must reach the input
        field = self._firefox.find_element("css selector", selector)
        field.send_keys("\n".join(str(Path(path).absolute()) for path in paths))
        self.on(selector, "node.hidden = true")

    def reload(self):
        self._load(self._firefox.refresh)

    def close(self):
        self._load(lambda: self._firefox.navigate("about:blank"))

    def _load(self, load):
        self.faults += self.evaluate("window.faults ?? []")
        load()
        self.evaluate("window.faults = [], addEventListener('error', (event) => faults.push(event.message))")

    def resize(self, width, height):
        across, down = self.evaluate("[outerWidth - innerWidth, outerHeight - innerHeight]")
        if self.evaluate("[innerWidth, innerHeight]") != [width, height]:
            self._firefox.set_window_rect(width=width + across, height=height + down)

    def _keys(self):
        return self._firefox.actions.sequence("key", "keyboard")

    def _press(self, chord, downs=1):
        from marionette_driver.keys import Keys

        names = {"Enter": "RETURN", "ArrowDown": "DOWN", "ArrowUp": "UP", "Backspace": "BACK_SPACE"}
        names |= {"ArrowLeft": "LEFT", "ArrowRight": "RIGHT"}
        keys = [key if len(key) == 1 else getattr(Keys, names.get(key, key.upper())) for key in chord.split("+")]
        sequence = self._keys()
        for key in keys * downs:
            sequence.key_down(key)
        for key in reversed(keys):
            sequence.key_up(key)
        sequence.perform()

    def hold(self, key):
        self._press(key, downs=2)

    def type(self, text):
        self._keys().send_keys(text).perform()

    def click(self, selector, count=1):
        sequence = self._firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        sequence.pointer_move(*self._middle(selector))
        for _ in range(count):
            sequence.click()
        sequence.perform()
        self._firefox.actions.release()  # or the next click would add to this one's count

    def drag(self, start, end):
        sequence = self._firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        sequence.pointer_move(*start).pointer_down().pointer_move(*end).pointer_up().perform()

    def wheel(self, selector, pixels):
        self._firefox.actions.sequence("wheel", "wheel").scroll(*self._middle(selector), 0, pixels).perform()

    def download(self, action, folder):
        def finished():
            return [path for path in self._downloads.iterdir() if path.stat().st_size]

        action()
        wait_until(lambda: finished() and not any(self._downloads.glob("*.part")))
        (path,) = finished()
        folder.mkdir(exist_ok=True)
        return path.replace(folder / path.name)
