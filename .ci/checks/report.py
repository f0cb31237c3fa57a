"""Uses the reports and the animation in headless Chromium, and keeps screenshots.

usage: report.py VOLTPLAN SCREENSHOT_FOLDER
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from selenium.webdriver import ActionChains, Chrome, ChromeOptions, ChromeService
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

CONFIGS = Path(__file__).resolve().parents[2] / "configs"
NAME = "<script>"
SWEEP = """
[sweep]
"voltage.islands" = [0, 2, 4]
"search.seed" = [1, 2]
"""


class Page:
    """A file in the browser."""

    def __init__(self, browser: Chrome, file: Path, screenshots: Path) -> None:
        self.browser = browser
        self.screenshots = screenshots
        browser.get(file.as_uri())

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

    def check_sorting(self, heading: str) -> None:
        button = self.labelled("th button", heading)
        column = self.all("th button").index(button) + 1
        for descending in (False, True):
            button.click()
            cells = self.all(f"td:nth-child({column})")
            values = [float(cell.get_attribute("data-value") or "") for cell in cells]
            assert len(set(values)) > 1, values
            assert values == sorted(values, reverse=descending), values

    def keep(self, name: str) -> None:
        """Takes a screenshot, and checks that nothing went wrong so far."""
        assert self.browser.save_screenshot(self.screenshots / f"{name}.png")
        log = self.browser.execute("getLog", {"type": "browser"})["value"]
        assert not log, log
        assert len(self.all("script")) <= 1


def check_run(page: Page, result: Path) -> None:
    blocks = json.loads(result.read_text())["blocks"]
    index = [block["name"] for block in blocks].index(NAME)
    block = page.all("#blocks > rect")[index]
    card = page.hover(block)
    assert card[:3] == [NAME, "voltage", f"{blocks[index]['voltage']:g}"], card
    assert "power" in card, card
    page.keep("run")

    assert not page.one("#nets").is_displayed()
    page.labelled("#layers label", "Nets").click()
    assert page.one("#nets").is_displayed()
    width = block.rect["width"]
    page.one("#zoom-in").click()
    assert abs(block.rect["width"] / width - 2) < 0.05
    left = block.rect["x"]
    ActionChains(page.browser).drag_and_drop_by_offset(page.one("#floorplan svg"), 50, 0).perform()
    assert abs(block.rect["x"] - left - 50) < 2
    page.keep("run-zoomed")
    page.one("#zoom-fit").click()

    page.check_sorting("power")
    assert page.hover(block)[0] == NAME


def check_timed_run(page: Page) -> None:
    # The critical path runs through the middle of its blocks, and takes the pointer there.
    cards = [page.hover(block) for block in page.all("#blocks > rect")]
    slacks = [card[card.index("slack") + 1] for card in cards if "slack" in card]
    assert len(slacks) > len(cards) / 2, cards
    assert all(float(slack.replace(",", "")) >= 0 for slack in slacks), slacks
    page.keep("timed")


def check_sweep(page: Page) -> None:
    points = page.all("#pareto circle")
    assert len(points) == 6, len(points)
    pictures = set()
    for point in points:
        name = page.hover(point)[0]
        assert page.one("#shown-name").text == name
        assert page.one("#shown").get_property("naturalWidth")
        pictures.add(page.one("#shown").get_attribute("src"))
    assert len(pictures) >= 3, len(pictures)
    page.check_sorting("hpwl")
    page.hover(points[-1])
    page.keep("sweep")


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
        (folder / "islands.toml").write_text(design + SWEEP)
        for name, command in {
            "run": ["run", "soc.toml", "--animate"],
            "timed": ["run", str(CONFIGS / "demo-timed.toml")],
            "sweep": ["sweep", "islands.toml"],
        }.items():
            options = ["--out", name, "--quiet", "--set", "search.effort=0.05"]
            subprocess.run([voltplan, *command, *options], cwd=folder, check=True)

        run = folder / "run"
        check_run(Page(browser, run / "report.html", screenshots), run / "result.json")
        check_animation(Page(browser, run / "animation.svg", screenshots))
        check_timed_run(Page(browser, folder / "timed" / "report.html", screenshots))
        check_sweep(Page(browser, folder / "sweep" / "report.html", screenshots))
    print(f"the reports work; screenshots are in {screenshots}")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()), Path(sys.argv[2]))
