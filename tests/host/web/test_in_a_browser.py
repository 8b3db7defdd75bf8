"""The page in real Chromium, in front of `pvpeak track --web` and a simulated board."""

import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
SIZES = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 360, "height": 740}}
PATIENCE_MS = 90_000
TRACES = "[...(document.getElementById('power-chart').data ?? [])]"
POINT = f"{TRACES}.find(trace => trace.name == 'Now')?.y[0]"
NO_CHARTS = {"body": "window.Plotly = { react() {} };", "content_type": "text/javascript"}

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium: apt install chromium")
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


@pytest.fixture
def visit(browser):
    """Open a URL. The page keeps its console's `errors`, and its `requested` URLs."""

    def open_page(url, charts=True):
        page = browser.new_page(viewport=SIZES["desktop"], has_touch=True)
        if not charts:  # their script takes seconds to load
            page.route("**/plotly.js", lambda route: route.fulfill(**NO_CHARTS))
        page.set_default_timeout(PATIENCE_MS)
        page.errors, page.requested = [], []
        page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.on("request", lambda request: page.requested.append(request.url))
        page.goto(url)
        return page

    yield open_page
    for context in browser.contexts:
        context.close()


def wait_until(page, expression):
    # `wait_for_function` evaluates text inside the page, which the page's own policy forbids.
    for _ in range(PATIENCE_MS // 100):
        if value := page.evaluate(expression):
            return value
        page.wait_for_timeout(100)
    raise AssertionError(f"never true: {expression}")


def press(page, button, message):
    page.get_by_role("button", name=button).click()
    expect(page.get_by_role("status")).to_contain_text(message)


def use_each_button(page):
    press(page, "Sweep", "Swept")
    wait_until(page, f"{TRACES}.some(trace => trace.name == 'Sweep')")
    press(page, "Calibrate", "Stored a model")
    wait_until(page, f"{TRACES}.some(trace => trace.name == 'Model')")
    expect(page.locator("#readings")).to_contain_text(re.compile(r"Battery1\d\.\d\d V"))
    press(page, "Stop", "Stopped")
    expect(page.locator("#state")).to_have_text("Stopped")
    wait_until(page, f"{POINT} < 1")
    press(page, "Start", "Started")
    expect(page.locator("#state")).to_contain_text("Charging")
    wait_until(page, f"{POINT} > 20")


def test_the_page_follows_a_board_obeys_its_buttons_and_outlives_its_cable(start, visit):
    options = ("serve", "--rig=charger", "--weather=steady", "--speed=12")
    board, port = start(*options, "--tcp=0")
    _, url = start("track", "--port", port, "--web", "--listen=0")
    page = visit(url)

    for size in SIZES.values():
        page.set_viewport_size(size)
        wait_until(page, f"{POINT} > 20")
        use_each_button(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        board.kill()
        expect(page.get_by_role("alert")).to_contain_text("The board is not answering")
        expect(page.get_by_role("button", name="Sweep")).to_be_disabled()
        board, _ = start(*options, f"--tcp={urlsplit(port).port}")
        expect(page.get_by_role("alert")).to_be_hidden()
        expect(page.get_by_role("button", name="Sweep")).to_be_enabled()

    assert page.errors == []
    assert [request for request in page.requested if not request.startswith(url)] == []


def test_the_page_outlives_its_server(start, visit):
    options = ("track", "--port=sim://", "--web")
    server, url = start(*options, "--listen=0")
    page = visit(url, charts=False)
    expect(page.locator("#board")).to_have_text("simulator")
    server.kill()
    expect(page.get_by_role("alert")).to_contain_text("pvpeak track is not answering")
    start(*options, f"--listen={urlsplit(url).port}")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_the_buttons_wait_for_the_token_and_markup_stays_text(serve, visit):
    served = serve(public=True)
    served.run(1)
    address = f"http://127.0.0.1:{served.url.port}/"
    page = visit(address, charts=False)
    expect(page.get_by_role("status")).to_contain_text("whole address")
    expect(page.get_by_role("button", name="Stop")).to_be_disabled()
    page.goto(f"{address}#{served.url.fragment}")
    press(page, "Stop", "Stopping")
    assert served.run(1).state == "stopped"

    markup = "<b id=injected>bold</b>"
    texts = dict.fromkeys(("board", "state", "reason", "message", "lifetime"), markup)
    texts |= {"readings": [[markup, markup]], "days": [[markup], [markup]]}
    page.route("**/api/*", lambda route: route.fulfill(json=route.fetch().json() | texts))
    for place in ("#board", "#state", "#reason", "#message", "#lifetime", "dd", "td"):
        expect(page.locator(place).first).to_have_text(markup)
    assert page.locator("#injected").count() == 0
    page.unroute_all(behavior="ignoreErrors")
