"""The page in headless Chromium. Each cost that it shows is held to the library's on that line."""

import json
import shutil
import subprocess

import matchdist as md
import numpy as np
import pytest
from playwright.sync_api import sync_playwright
from test_all_ways import PROGRAM

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"]
        )


class Visit:
    def __init__(self, browser, folder, modules, scale=(1, 1), width=1280, touch=False, **options):
        self.modules, self.scale, self.faults = modules, scale, []
        md.plot.explore(*modules, scale=scale, **options).save(folder / "pair.html")
        self.page = browser.new_page(viewport={"width": width, "height": 800}, has_touch=touch)
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("console", lambda message: self.faults.append(message.text))
        self.page.on(
            "request",
            lambda request: request.url.endswith("pair.html") or self.faults.append(request),
        )
        self.page.goto((folder / "pair.html").as_uri())

    def line(self):
        """The line that is drawn, once its cost has been checked."""
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        assert not self.faults
        line = json.loads(self.page.get_attribute("#state", "data-line"))
        point, direction = (
            np.multiply(line[field], self.scale) for field in ("point", "direction")
        )
        cost = md.bottleneck_distance(
            *(module.scaled(*self.scale).diagram(point, direction) for module in self.modules)
        )
        assert line["lower"] - 1e-9 <= cost <= line["upper"] + 1e-9
        if line["lower"] == line["upper"]:
            assert float(self.page.inner_text("#cost")) == pytest.approx(cost, rel=1e-5, abs=1e-9)
        else:
            assert self.page.is_visible("#short") and "between" in self.page.inner_text("#cost")
        self.check_marks(line)
        return line

    def check_marks(self, line):
        """Each ring is on a drawn bar of the library's, and the drawn line is this one."""
        self.marks = json.loads(self.page.get_attribute("#state", "data-marks"))
        axis, (point, direction) = self.marks["axis"], (line["point"], line["direction"])
        assert self.marks["onBars"] and len(self.marks["ends"]) == 2
        for x, y in np.subtract(self.marks["ends"], point):
            assert x * direction[1] == pytest.approx(y * direction[0], abs=1e-9)
        scaled = [np.multiply(vector, self.scale) for vector in (point, direction)]
        for module, bar, rings in zip(
            self.modules, self.marks["bars"], self.marks["rings"], strict=True
        ):
            if bar is None:
                continue
            bars = point[axis] + module.scaled(*self.scale).diagram(*scaled) / self.scale[axis]
            wanted = [bar[0], np.inf if bar[1] is None else bar[1]]
            assert np.isclose(bars, wanted, rtol=0, atol=1e-6).all(axis=1).any()
            if rings and rings[0][axis] == pytest.approx(bar[0], abs=1e-9):
                x, y = np.add(rings[0], 1e-6)
                assert module.hilbert_function([x], [y])[0, 0] > 0

    def drag(self, name, *shares):
        box = self.page.locator(name).bounding_box()
        for index, (x, y) in enumerate(shares):
            self.page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
            if index == 0:
                self.page.mouse.down()
        self.page.mouse.up()
        return self.line()


def clouds(count, dim, **options):
    samples = np.random.default_rng(dim).random((2, count, 2))
    return [
        md.Module.from_points(cloud, bifil="delaunay", knn=5, dim=dim, **options)
        for cloud in samples
    ]


def images():
    pixels = np.random.default_rng(0).integers(0, 9, (2, 20, 20, 2))
    return [md.Module.from_image(image, dim=1, keep_data=True) for image in pixels]


PAIRS = {
    "loops": lambda: clouds(400, 1, keep_data=True),
    "components": lambda: clouds(400, 0),
    "ties": images,
    "pruned": lambda: clouds(9000, 0),
}


@pytest.mark.parametrize("pair", PAIRS)
def test_each_cost_is_that_of_the_line(browser, tmp_path, pair):
    modules, random = PAIRS[pair](), np.random.default_rng(0)
    visit = Visit(browser, tmp_path, modules, scale=(0.5, 2))
    witness, seen = visit.line(), set()
    distance = md.matching_distance(*modules, exact=True, scale=(0.5, 2))
    assert witness["lower"] == witness["upper"] == pytest.approx(distance.lower)
    assert visit.page.is_visible("#short") == (pair == "pruned")
    assert visit.page.is_visible("#why") == (pair in ("loops", "ties"))
    for turn in range(8):
        clicked = visit.drag("#heat", random.uniform(0.2, 0.8, 2))
        assert clicked["lower"] == clicked["upper"]
        dragged = visit.drag(f"#module{turn % 2}", *random.uniform(0.2, 0.8, (3, 2)))
        visit.page.keyboard.press(["ArrowLeft", "ArrowUp"][turn % 2])
        seen |= {str(line) for line in (clicked, dragged, visit.line())}
    assert len(seen) >= 22
    visit.page.click("#witness")
    assert visit.line() == witness


def test_the_handle_turns_the_line(browser, tmp_path):
    bars = [md.Module.from_presentation([(0, 0)], [(end, end)], [[0]]) for end in (4, 5)]
    visit = Visit(browser, tmp_path, bars)
    assert visit.line()["direction"] == [1, 1]
    side = visit.page.locator("#module0").bounding_box()["width"]
    handle = (62 + 0.75 * (side - 120)) / side, (8 + 0.25 * (side - 70)) / side
    right, up = visit.drag("#module0", handle, (handle[0], handle[1] + 0.2))["direction"]
    assert 0.2 < up / right < 0.8


def test_names_stay_text_and_a_narrow_window_needs_no_sideways_scrolling(browser, tmp_path):
    names = ["</script><img src=x>", '<!--<script>"data": null /* script */ & ' + "long" * 30]
    visit = Visit(browser, tmp_path, images(), width=340, names=names)
    visit.line()
    assert all(name in visit.page.inner_text("h1") for name in names)
    assert visit.page.locator("img").count() == 0
    assert visit.page.evaluate("document.documentElement.scrollWidth") <= 340


def test_a_notebook_shows_the_page_even_at_an_infinite_distance(browser):
    endless, nothing = (
        md.Module.from_presentation(generators, [], []) for generators in ([(0, 0)], [])
    )
    page = browser.new_page()
    page.set_content(md.plot.explore(endless, nothing)._repr_html_())
    page.frame_locator("iframe").locator("#cost", has_text="∞").wait_for()
    assert not page.frame_locator("iframe").locator("#heat").is_visible()
    assert (
        "never die differ: 1 in a and 0"
        in page.frame_locator("iframe").locator("#remarks").inner_text()
    )
    assert "trust this notebook" in page.inner_text("p")


# For each module, the grades at which its one generator dies.
WITNESSES = {
    "flat": [[(8, 0), (0, 2)], [(8, 0), (0, 2), (3, 1)]],
    "steep": [[(2, 0), (0, 8)], [(2, 0), (0, 8), (1, 3)]],
    "steep of slope 1": [[(4, 0), (0, 9)], [(4, 0), (0, 9), (1, 6)]],
    "limit in x": [[(4, 1)], [(7, 1)]],
    "limit in y": [[(1, 4)], [(1, 7)]],
}


@pytest.mark.parametrize("scale", [(1, 1), (0.3, 2)])
@pytest.mark.parametrize("kind", WITNESSES)
def test_rings_lie_on_bars_and_the_line_survives_every_edge(browser, tmp_path, kind, scale):
    simplices = [[0], [1], [0, 1]]
    grades = ([(0, 0), (0.5, 0.25), np.add(end, (0.5, 0.25))] for end in WITNESSES[kind])
    modules = [md.Module.from_simplices(simplices, at, keep_data=True) for at in grades]
    visit = Visit(browser, tmp_path, modules, scale=scale)
    visit.line()
    assert any(visit.marks["rings"])
    assert ("multiplied by 0.3" in visit.page.inner_text("#remarks")) == (scale[0] != 1)
    for x, y in np.ndindex(3, 3):
        visit.drag("#module1", (0.4, 0.6), (0.7 * x - 0.2, 0.7 * y - 0.2))
    before = visit.line()
    visit.page.click("#module0", button="right")
    assert visit.line() == before


def test_words_and_diagrams_are_in_sight_and_a_swipe_scrolls(browser, tmp_path):
    modules = [module.clipped(0.5, 0.5) for module in clouds(400, 1, keep_data=True)]
    visit = Visit(browser, tmp_path, modules, clip=(0.5, 0.5))
    visit.line()
    assert all(word in visit.page.inner_text("#remarks") for word in ("loops", "clipped"))
    for name in ("#words", "#module0", "#diagrams", "#heat"):
        box = visit.page.locator(name).bounding_box()
        assert box["y"] + box["height"] <= 800
    phone = Visit(browser, tmp_path, modules, width=380, touch=True)
    before, box = phone.line(), phone.page.locator("#module0").bounding_box()
    touch, start = phone.page.context.new_cdp_session(phone.page), min(box["y"] + 250, 780)
    for step, kind in enumerate(["touchStart"] + ["touchMove"] * 8 + ["touchEnd"]):
        points = [{"x": 200, "y": start - 25 * step}] * (kind != "touchEnd")
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert phone.line() == before and phone.page.evaluate("scrollY") > 50


def test_no_line_costs_more_than_the_distance(browser, tmp_path):
    visit = Visit(browser, tmp_path, clouds(9000, 0)[:1] * 2)
    assert visit.page.is_visible("#short") and visit.drag("#module0", (0.4, 0.5))["upper"] == 0


def test_every_cell_on_the_rim_of_the_heat_map_can_be_clicked_and_so_can_its_ring(
    browser, tmp_path
):
    visit = Visit(browser, tmp_path, clouds(60, 1))
    witness = visit.line()
    side = visit.page.evaluate("JSON.parse(document.getElementById('data').text).data.heat.side")
    box = visit.page.locator("#heat").bounding_box()
    (left, right), (bottom, top) = visit.marks["heat"]["box"]
    ring = visit.marks["heat"]["ring"]
    rim = [cell for cell in np.ndindex(side, side) if {0, side - 1} & set(cell)]
    for column, row in rim:
        x = left + (column + 0.5) / side * (right - left)
        y = bottom + (row + 0.5) / side * (top - bottom)
        visit.page.mouse.click(box["x"] + x, box["y"] + y)
        if visit.line() == witness:
            assert np.hypot(x - ring[0], y - ring[1]) < 9
        else:
            assert visit.marks["heat"]["cross"] == pytest.approx([x, y], abs=0.5)
    visit.page.mouse.click(box["x"] + ring[0] + 3, box["y"] + ring[1] + 3)
    assert visit.line() == witness


@pytest.mark.parametrize("grip", ["line", "handle"])
def test_a_finger_on_the_line_moves_it_and_not_the_page(browser, tmp_path, grip):
    modules = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5)]
    phone = Visit(browser, tmp_path, modules, width=380, touch=True)
    before = phone.line()
    box = phone.page.locator("#module0").bounding_box()
    x, y = np.add(phone.marks["grips"][grip], (box["x"], box["y"]))
    touch = phone.page.context.new_cdp_session(phone.page)
    for step, kind in enumerate(["touchStart"] + ["touchMove"] * 6 + ["touchEnd"]):
        points = [] if kind == "touchEnd" else [{"x": x, "y": y + 8 * step}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    after = phone.line()
    assert after != before and (after["direction"] == before["direction"]) == (grip == "line")
    assert phone.page.locator("#module0").bounding_box() == box


def shown(browser, folder, points, *options):
    """The page for one input, its data, and a function that gives what is drawn."""
    np.savetxt(folder / "in.csv", points, delimiter=",")
    command = [PROGRAM, "show", folder / "in.csv", "--plot", folder / "one.html", *options]
    subprocess.run(command, check=True, capture_output=True)
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.goto((folder / "one.html").as_uri())

    def drawn():
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        assert not faults
        marks, line = (page.get_attribute("#state", f"data-{name}") for name in ("marks", "line"))
        return json.loads(marks) | json.loads(line)

    return page, json.loads(page.inner_text("#data"))["data"], drawn


def test_the_page_for_one_input_picks_features_and_follows_the_line(browser, tmp_path):
    points = np.random.default_rng(0).random((300, 2))
    page, data, drawn = shown(browser, tmp_path, points)
    assert not page.is_visible("#module1") and not page.is_visible("#cost")
    for index in reversed(range(len(data["features"]))):
        page.locator("#features input").nth(index).click()
        assert drawn()["picked"] == pytest.approx(data["features"][index]["bar"])
        assert page.inner_text("#where") == "Where the feature is"
    box = page.locator("#module0").bounding_box()
    before = drawn()
    page.mouse.click(box["x"] + box["width"] - 40, box["y"] + 100)
    assert drawn() == before
    page.mouse.click(box["x"] + 0.4 * box["width"], box["y"] + 0.6 * box["height"])
    now = drawn()
    assert now["point"] != before["point"] and now["direction"][0] == 0
    loops = md.Module.from_points(points, bifil="delaunay", knn=15, dim=1)
    longest = [[bar.birth, bar.death] for bar in loops.longest(5, x=now["point"][0])]
    np.testing.assert_allclose(now["bars"], longest)


def test_a_loop_across_a_periodic_side_is_drawn_whole(browser, tmp_path):
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)]) % 10 + 30
    page, data, drawn = shown(browser, tmp_path, points, "--period", "10", "-d", "1")
    drawn()
    [scene] = data["features"][0]["scenes"]
    assert "periodic" in page.inner_text("#scenes") and "through (3" in page.inner_text("#features")
    _, meetings = np.unique(scene["outline"], axis=0, return_counts=True)
    assert set(meetings) == {2} and np.ptp(scene["window"]) < 15
    radii = np.hypot(*np.subtract([scene["death"], *scene["outline"]], 0.5).T)
    assert radii[0] < radii[1:].min()
