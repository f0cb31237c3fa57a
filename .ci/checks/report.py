"""Uses the reports and the animation in headless Chromium, and keeps screenshots.

usage: report.py VOLTPLAN SCREENSHOT_FOLDER
"""

import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from selenium.webdriver import ActionChains, Chrome, ChromeOptions, ChromeService, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

CONFIGS = Path(__file__).resolve().parents[2] / "configs"
NAME = "<script>"
SWEEP = """
[sweep]
"voltage.islands" = [0, 2, 4]
"weights.power" = [0.3, 5]
"search.seed" = [12345]
"""
LARGE = 5000


class Page:
    """A file in the browser."""

    def __init__(self, browser: Chrome, file: Path, screenshots: Path) -> None:
        self.browser = browser
        self.screenshots = screenshots
        browser.get(file.as_uri())
        self.settle()

    def script(self, source: str, *arguments: object) -> Any:
        return self.browser.execute_script(source, *arguments)

    def settle(self) -> None:
        """Waits until the page has drawn what it was asked to."""
        self.script("return new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    def press(self, *keys: str) -> None:
        ActionChains(self.browser).send_keys(*keys).perform()
        self.settle()

    def click(self, target: WebElement) -> None:
        target.click()
        self.settle()

    def touch(self, *steps: list[tuple[float, float]]) -> None:
        """Puts fingers down at the first places, moves them through the others, and lifts them."""
        for index, places in enumerate([*steps, []]):
            kind = "touchStart" if index == 0 else "touchMove" if places else "touchEnd"
            points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
            event = {"type": kind, "touchPoints": points}
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", event)
            self.settle()

    def middle(self, target: WebElement) -> tuple[float, float]:
        """Its place in the window."""
        box = self.script("return arguments[0].getBoundingClientRect()", target)
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def texts(self, selector: str) -> list[str]:
        source = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return [text.strip() for text in self.script(source, selector)]

    def one(self, selector: str) -> WebElement:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector: str) -> list[WebElement]:
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def labelled(self, selector: str, text: str) -> WebElement:
        return next(e for e in self.all(selector) if e.text.strip() == text)

    def hover(self, target: WebElement) -> list[str]:
        """The lines of the card that the pointer calls up."""
        ActionChains(self.browser).move_to_element(target).perform()
        return self.one("#card").text.splitlines()

    def check_sorting(self, table: str, heading: str) -> None:
        button = self.labelled(f"{table} th button", heading)
        column = self.all(f"{table} th button").index(button) + 1
        for descending in (False, True):
            button.click()
            cells = self.all(f"{table} td:nth-child({column})")
            values = [float(cell.get_attribute("data-value") or "") for cell in cells]
            assert len(set(values)) > 1, values
            assert values == sorted(values, reverse=descending), values

    def keep(self, name: str) -> None:
        """Takes a screenshot, and checks that nothing went wrong so far."""
        assert self.browser.save_screenshot(self.screenshots / f"{name}.png")
        log = self.browser.execute("getLog", {"type": "browser"})["value"]
        assert not log, log
        assert len(self.all("script")) <= 1


def check_pointer(page: Page, result: Path) -> None:
    blocks = json.loads(result.read_text())["blocks"]
    index = [block["name"] for block in blocks].index(NAME)
    block = page.all("#blocks > rect")[index]
    card = page.hover(block)
    assert card[:3] == [NAME, "Voltage (V)", str(blocks[index]["voltage"])], card
    assert "Mean power (mW)" in card, card
    page.keep("run")

    assert not page.one("#nets").is_displayed()
    page.click(page.labelled("#layers label", "Nets"))
    assert page.one("#nets").is_displayed()
    width, tag = block.rect["width"], page.one("#tags rect").rect["width"]
    page.click(page.one("#zoom-in"))
    assert abs(block.rect["width"] / width - 2) < 0.05
    assert abs(page.one("#tags rect").rect["width"] - tag) < 1
    left = block.rect["x"]
    ActionChains(page.browser).drag_and_drop_by_offset(page.one("#floorplan svg"), 50, 0).perform()
    page.settle()
    assert abs(block.rect["x"] - left - 50) < 2
    assert not page.texts("#selection strong"), "a drag is no click"
    page.keep("run-zoomed")
    page.click(page.one("#zoom-fit"))

    page.check_sorting("#block-table", "Mean power (mW)")
    page.click(block)
    assert page.texts("#selection strong") == page.texts("tr.chosen td:first-child") == [NAME]


def check_keyboard(page: Page) -> None:
    page.press("/", NAME[:5].upper(), Keys.ENTER)
    assert page.texts("#selection strong") == page.texts("#block-table td:first-child") == [NAME]
    nets = tomllib.loads((CONFIGS / "demo.toml").read_text())["nets"]
    ends = {name: net["pins"] if isinstance(net, dict) else net for name, net in nets.items()}
    own = {name: pins for name, pins in ends.items() if "l3" in pins}
    connected = {pin for pins in own.values() for pin in pins} - {"l3"}
    listed = [page.texts(f"#selection .listing:nth-of-type({at}) > *") for at in lists(page)]
    assert {text.split()[0] for text in listed[0]} == connected, listed
    assert listed[1], "a block of a full die has blocks beside it"
    assert set(listed[2]) == set(own), listed
    assert (page.one("#selected-nets").get_attribute("d") or "").count("M") == len(connected)
    page.keep("run-selected")

    page.one("#selection button").send_keys(Keys.ENTER)
    assert page.texts("#selection strong") == [listed[0][0].split()[0]]
    page.one("#floorplan").send_keys("0")
    page.settle()
    block = page.one("#blocks > rect")
    width = block.rect["width"]
    page.press("+")
    assert abs(block.rect["width"] / width - 2) < 0.05
    left = block.rect["x"]
    page.press(Keys.ARROW_RIGHT, Keys.ESCAPE)
    assert block.rect["x"] < left - 50
    assert not page.texts("#selection strong")


def lists(page: Page) -> range:
    """The places of the selection's three lists among its `div`s."""
    last = len(page.all("#selection > div"))
    return range(last - 2, last + 1)


def check_touch(page: Page) -> None:
    """On a phone."""
    phone = {"width": 390, "height": 844, "deviceScaleFactor": 2, "mobile": True}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    page.script("document.getElementById('floorplan').scrollIntoView()")
    page.settle()
    assert page.script("return document.documentElement.scrollWidth") <= 390
    block = page.one("#blocks > rect")
    page.touch([page.middle(block)])
    assert page.texts("#selection strong") == page.texts("#block-table td:first-child")[:1]
    width = block.rect["width"]
    x, y = page.middle(page.one("#floorplan"))
    page.touch(*[[(x - reach, y), (x + reach, y)] for reach in (30, 50, 70, 90)])
    assert abs(block.rect["width"] / width - 3) < 0.3, block.rect["width"] / width
    top = page.middle(block)[1]
    page.touch(*[[(x, y + down)] for down in (0, 20, 40)])
    assert abs(page.middle(block)[1] - top - 40) < 3
    page.keep("phone")
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def check_analyses(page: Page) -> None:
    assert page.one(".verdict.bad").text == "power grid fails"
    assert page.texts("h2")[0] == "Verdict"
    assert page.texts("#verdict-table td")[:2] == ["FAILS", "Power grid"]
    assert "Switching noise" in page.texts("#verdict-table td")
    for name in ("Static drop at 1.0 V (mV)", "Peak drop at 1.0 V (mV)", "Power density (W/mm²)"):
        Select(page.one("#view")).select_by_visible_text(name)
        assert len(page.all("#drawing .heat:not(.off)")) == 1
        assert name in page.one("#legend").text and "Supplies" not in page.one("#legend").text
        check_every_block_takes_the_pointer(page)
        page.keep("layer-" + name.split()[0].lower())


def check_every_block_takes_the_pointer(page: Page) -> None:
    source = """return [...document.querySelectorAll('#blocks > rect')].filter((block) => {
        const { x, y, width, height } = block.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) !== block;
    }).length"""
    assert page.script(source) == 0


def check_timed_run(page: Page) -> None:
    # The critical path runs through the middle of its blocks.
    check_every_block_takes_the_pointer(page)
    card = page.hover(page.one("#blocks > rect"))
    assert float(card[card.index("Slack (ps)") + 1].replace(",", "")) >= 0, card
    page.keep("timed")


def check_stack(page: Page) -> None:
    # Two dies are drawn smaller to fit the page, and their names must not shrink with them.
    names = page.all(".die-names text")
    assert [name.text for name in names] == ["Die 0, at the pads", "Die 1, at the heat sink"]
    assert all(name.rect["height"] >= 12 for name in names)
    check_every_block_takes_the_pointer(page)
    page.keep("stack")


def write_large_placement(folder: Path) -> None:
    """Blocks in rows, each on a net with two others, so that no search is needed."""
    names = [f"block_{index}" for index in range(LARGE)]
    blocks = [f"{name} = {{ width = 9, height = 7 }}" for name in names]
    nets = [f"n{at} = {[names[at - back] for back in (0, 1, 70)]}" for at in range(70, LARGE)]
    places = [f"{name} {at % 70 * 9} {at // 70 * 7}" for at, name in enumerate(names)]
    (folder / "large.toml").write_text("\n".join(["[blocks]", *blocks, "[nets]", *nets]))
    (folder / "large.pl").write_text("\n".join(["UCLA pl 1.0", *places]))


def check_large(page: Page) -> None:
    """What the browser has to lay out does not grow with the design."""
    assert not page.all("#names text")
    assert len(page.all("#block-table tbody tr")) == 200
    page.press("/", "block_4321", Keys.ENTER)
    names = page.texts("#names text")
    assert "block_4321" in names and len(names) < 500, names
    assert "Adjacent to 4" in page.texts("#selection h3")
    page.keep("large")
    block = page.one("#blocks > rect:nth-child(4322)")
    width = block.rect["width"]
    page.click(page.one("#zoom-in"))
    assert abs(block.rect["width"] / width - 2) < 0.05
    WebDriverWait(page.browser, 60).until(lambda _: len(page.all("#names text")) < len(names) / 2)
    assert abs(block.rect["width"] / width - 2) < 0.05
    page.one("#search").send_keys(Keys.BACKSPACE * 10)
    page.click(page.labelled("#block-table th button", "Block"))
    page.click(page.labelled("#block-table th button", "Block"))
    assert page.texts("#block-table td:first-child")[0] == f"block_{LARGE - 1}"


def check_sweep(page: Page) -> None:
    assert page.one("h1").text == "soc: islands"
    assert {"12345", "Power saving (%)"} <= set(page.texts("#run-table :is(td, th)"))
    assert len(page.all("#pareto polyline")) == 3
    points = page.all("#pareto circle")
    assert len(points) == 6, len(points)
    pictures = set()
    for point in points:
        point.send_keys(Keys.ENTER)
        assert page.one("#shown-name").text == point.get_attribute("aria-label")
        pictures.add(page.one("#shown").get_attribute("src"))
    assert len(pictures) >= 3, len(pictures)
    page.check_sorting("#run-table", "Wirelength (mm)")

    name = page.all("#run-table td button")[1].text
    page.click(page.all("#run-table td button")[1])
    for point in points:
        assert page.hover(point)
    assert page.one("#shown-name").text == name
    assert page.one("#shown").get_property("naturalWidth")
    assert page.one("#shown").rect["width"] > 900
    page.keep("sweep")
    page.click(page.one("#shown-report"))
    assert page.browser.current_url.endswith(f"/runs/{name}/report.html")
    assert page.one("h1").text == "soc"
    page.browser.back()
    assert page.one("#shown-name").text == name


def check_animation(page: Page) -> None:
    places = set()
    for seconds in (0.5, 14):
        page.browser.execute_script(
            "document.rootElement.pauseAnimations();"
            "document.rootElement.setCurrentTime(arguments[0])",
            seconds,
        )
        page.keep(f"animation-{seconds}")
        places.add(tuple(block.rect["x"] for block in page.all("rect")))
    assert len(places) == 2


def open_browser() -> Chrome:
    options = ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    # Chromium's sandbox does not start as root. The pages are our own.
    for flag in ("headless", "no-sandbox", "window-size=1200,2000", "disable-component-update"):
        options.add_argument(f"--{flag}")
    # The pages must need no network.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    return Chrome(options, ChromeService(shutil.which("chromedriver")))


def main(voltplan: str, screenshots: Path) -> None:
    screenshots.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, open_browser() as browser:
        folder = Path(scratch)
        design = (CONFIGS / "demo.toml").read_text()
        design = design.replace('"l3"', f'"{NAME}"').replace("\nl3 =", f'\n"{NAME}" =')
        (folder / "soc.toml").write_text(design)
        (folder / "islands.toml").write_text('[design]\npath = "soc.toml"' + SWEEP)
        for name, command in {
            "run": ["run", "soc.toml", "--animate"],
            "timed": ["run", str(CONFIGS / "demo-timed.toml"), "--set", "technology.time_unit=ps"],
            "stack": ["run", str(CONFIGS / "demo-stack.toml")],
            "sweep": ["sweep", "islands.toml"],
        }.items():
            options = ["--out", name, "--quiet", "--set", "search.effort=0.05"]
            subprocess.run([voltplan, *command, *options], cwd=folder, check=True)

        write_large_placement(folder)
        for line, status in {
            "decap run --out analysed --set technology.noise_limit=0.5": 0,
            "grid analysed --set technology.drop_limit=0.001": 1,
            "check large.pl --config large.toml --out large": 0,
        }.items():
            done = subprocess.run([voltplan, *line.split(), "--quiet"], cwd=folder, check=False)
            assert done.returncode == status, line

        def report(name: str) -> Page:
            return Page(browser, folder / name / "report.html", screenshots)

        check_pointer(report("run"), folder / "run" / "result.json")
        check_analyses(report("analysed"))
        check_keyboard(report("run"))
        check_timed_run(report("timed"))
        check_stack(report("stack"))
        check_large(report("large"))
        check_sweep(report("sweep"))
        check_animation(Page(browser, folder / "run" / "animation.svg", screenshots))
        check_touch(report("run"))
    print(f"the reports work; screenshots are in {screenshots}")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()), Path(sys.argv[2]))
