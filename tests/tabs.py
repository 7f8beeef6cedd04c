"""A tab of Chromium or of Firefox behind one interface, and the built book behind a server."""

import contextlib
import functools
import http.server
import threading
import time

from figures import drag
from marionette_driver.keys import Keys

SUB_PATH = "/courses/radio/"


class Tab:
    """What a test does with the page, given `js(body, *args)`, which runs an async function."""

    def until(self, condition):
        for _ in range(4000):
            if self.js(f"return Boolean({condition})"):
                return
            time.sleep(0.05)
        raise TimeoutError(condition)

    def text(self, selector):
        return self.js("return document.querySelector(args[0]).innerText", selector)

    def settle(self):
        self.until("!document.querySelector('[aria-busy=true]')")

    def press(self, name, within="[data-playground]"):
        self.js(
            """[...document.querySelectorAll(`${args[1]} button`)]
                 .find((button) => button.innerText.startsWith(args[0])).click()""",
            name,
            within,
        )

    def set(self, label, value):
        self.js(
            """const control = document.querySelector(`form [aria-label="${args[0]}"]`);
            control.value = args[1];
            for (const type of ["input", "change"])
              control.dispatchEvent(new Event(type, { bubbles: true }));""",
            label,
            value,
        )

    def reveal(self, selector):
        show = "scrollIntoView({ behavior: 'instant', block: 'center' })"
        self.js(f"document.querySelector(args[0]).{show}", selector)


class ChromiumTab(Tab):
    def __init__(self, page):
        self.page, self.open, self.reload = page, page.goto, page.reload

    def js(self, body, *args):
        return self.page.evaluate(f"async (args) => {{ {body} }}", list(args))

    def drag(self, selector, right, down):
        self.reveal(selector)
        drag(self.page, self.page.locator(selector).first, right, down)

    def click(self, selector):
        self.page.locator(selector).first.click()

    def choose_files(self, *paths):
        self.page.set_input_files("[type=file]", paths)

    def retype(self, selector, text):
        self.page.locator(selector).press("Control+a")
        self.page.keyboard.insert_text(text)


class FirefoxTab(Tab):
    def __init__(self, driver):
        self.driver, self.open, self.reload = driver, driver.navigate, driver.refresh
        driver.switch_to_frame()
        driver.navigate("about:blank")

    def js(self, body, *args):
        script = f"return (async (args) => {{ {body} }})(arguments)"
        return self.driver.execute_script(script, list(args), sandbox=None)

    def find(self, selector):
        self.reveal(selector)
        return self.driver.find_element("css selector", selector)

    def drag(self, selector, right, down):
        mouse = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(0, 0, origin=self.find(selector)).pointer_down()
        mouse.pointer_move(right, down, origin="pointer").pointer_up().perform()

    def click(self, selector):
        self.find(selector).click()

    def choose_files(self, *paths):
        self.find("[type=file]").send_keys("\n".join(map(str, paths)))

    def retype(self, selector, text):
        self.find(selector).click()
        keys = self.driver.actions.sequence("key", "keyboard")
        keys.key_down(Keys.CONTROL).send_keys("a").key_up(Keys.CONTROL).perform()
        paste = """const paste = new Event("paste", { bubbles: true, cancelable: true });
            paste.clipboardData = { getData: () => args[0] };
            document.activeElement.dispatchEvent(paste);"""
        self.js(paste, text)


@contextlib.contextmanager
def served(folder):
    """Serve a folder under a sub-path. Yield the server, with its `address` and `requests`."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            if not self.path.startswith(SUB_PATH) or server.refuses(self.path):
                return self.send_error(404)
            self.path = self.path.removeprefix(SUB_PATH[:-1])
            return super().do_GET()

        def end_headers(self):  # so that a browser reports any request that would go elsewhere
            self.send_header("Content-Security-Policy", f"{POLICY}; report-uri /outside")
            super().end_headers()

        def do_POST(self):
            server.outside.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(204)
            self.end_headers()

        def log_message(self, *_):
            pass

    handler = functools.partial(Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.address = f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        server.requests, server.outside, server.refuses = [], [], lambda path: False
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


POLICY = "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'"


class Cell:
    """A cell of the page in a tab, found by some words of its code."""

    def __init__(self, tab, words=None, identifier=None):
        find = """return [...document.querySelectorAll("[data-cell]")]
            .find((cell) => cell.querySelector("pre").textContent.includes(args[0])).dataset.cell"""
        self.tab = tab
        self.selector = f"[data-cell='{identifier or tab.js(find, words)}']"
        unfold = "for (const fold of document.querySelectorAll('.cell details, .solution'))"
        tab.js(f"{unfold} fold.open = true")

    @property
    def output(self):
        return self.tab.text(f"{self.selector} [data-output]").strip()

    @property
    def text(self):
        return self.tab.text(self.selector)

    def write(self, code):
        editor = f"{self.selector} [role=textbox]"
        if not self.tab.js("return Boolean(document.querySelector(args[0]))", editor):
            self.tab.click(f"{self.selector} .cell_input pre")
            self.tab.until(f'document.querySelector("{editor}")')
        self.tab.retype(editor, code)
        return self

    def press(self, name):
        self.tab.press(name, self.selector)

    def run(self):
        self.press("Run")
        self.tab.settle()
        return self.output
