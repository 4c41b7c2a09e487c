"""The report in headless Chromium. It needs `playwright`, `chromium` on the PATH, and the command in $HYBRID."""

import json
import os
import random
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

SAMPLES = Path(__file__).parents[2] / "samples"
HYBRID = os.environ.get("HYBRID", "hybrid")
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))


def run(*arguments):
    return subprocess.run([HYBRID, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def report(browser):
    """Opens a report. No page may raise an error, open a dialog or fetch anything."""
    faults = []

    def open_page(*arguments, **options):
        run("report", *arguments, "-o", "page.html")
        address = Path("page.html").resolve().as_uri()
        page = browser.new_page(**options)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        return page

    yield open_page
    assert not faults


def values(page):
    return [float(output.get_attribute("data-value")) for output in page.locator("output").all()]


def solve(page):
    """The answer of the command that the page shows."""
    words = shlex.split(page.inner_text(".command"))
    assert words[:2] == ["hybrid", "solve"]
    return json.loads(run(*words[1:], "--json"))


def assert_agreement(page, wishes):
    """The page's plan is no better than the solver's, and no worse than the tolerance on the page allows."""
    stated = float(re.search(r"comes within ([\d.]+)%", page.inner_text("form")).group(1)) / 100
    assert stated < 0.1
    meps = float(page.get_attribute("form", "data-meps"))
    cards = page.locator(".criterion").all()
    signs, ranges = ([float(card.get_attribute(f"data-{name}")) for card in cards] for name in ("sign", "range"))
    dice = random.Random(1)
    picked = set()
    for _ in range(wishes):
        for slider in page.locator(".wish [type=range]").all():
            slider.fill(str(dice.randint(0, 200)))
        exact = solve(page)
        terms = [
            (own["weight"] / own["scale"], sign * (value - own["rfp"]), size)
            for own, value, sign, size in zip(exact["criteria"], values(page), signs, ranges, strict=True)
            if own["active"]
        ]

        def achievement(amounts):
            return max(amounts) + meps * sum(amounts)

        loss = achievement([factor * miss for factor, miss, _ in terms]) - exact["objective"]
        # An integer solve may stop within its gap.
        slack = 2e-4 if "integers" in exact else 1e-6
        assert -slack <= loss <= achievement([factor * stated * size for factor, _, size in terms]) + 1e-6
        picked.add(tuple(values(page)))
    assert len(picked) > wishes / 3


@pytest.mark.parametrize(
    "arguments",
    [
        ["power/power.lp"],
        ["mann04", "--weight", "cons=3", "--reserve", "endc=3.2", "--set", "meps=0.05"],
        ["diet", "--set", "absolute"],
        ["flood", "--off", "reserve"],
        ["boilers/boilers.lp"],
        ["valley/valley.lp", "--crit", SAMPLES / "valley/futures.crit"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_the_page_and_the_solver_agree_for_twenty_wishes(report, arguments):
    assert_agreement(report(SAMPLES / arguments[0], *arguments[1:]), 20)


@pytest.mark.skipif("HYBRID_DATA" not in os.environ, reason="it needs the corpora")
def test_a_real_model_fits_in_three_megabytes_and_agrees_too(report):
    run("solve", Path(os.environ["HYBRID_DATA"]) / "real/pypsa_model_energy.lp.gz", "--save", "real.ron")
    page = report("real.ron")
    assert Path("page.html").stat().st_size < 3e6
    assert_agreement(page, 5)


def test_keys_steer_and_everything_follows(report):
    page = report(SAMPLES / "power/power.lp")

    def state():
        ring = page.locator("circle.ring").first
        bar = page.locator(".criterion .bar i").first
        return values(page), page.inner_text(".outcome"), ring.get_attribute("cx"), bar.get_attribute("style")

    first = state()
    assert page.inner_text(".verdict") == "This is the chosen plan."
    chosen = page.locator("#front svg").first.locator("circle[r='6']")
    assert abs(float(first[2]) - float(chosen.get_attribute("cx"))) <= 1.5
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Home")
    assert all(now != before for now, before in zip(state(), first, strict=True)) and values(page)[0] > first[0][0]
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    assert state() == first


def test_a_limit_is_kept_and_the_command_lifts_a_stored_one(report):
    run("solve", SAMPLES / "mann04", "--limit", "cons=2.8", "--save", "work.ron")
    run("solve", "work.ron", "--weight", "traj=9", "--save", "work.ron")
    page = report("work.ron", "--plan", "1")
    cons, _, endc = page.locator(".limit [type=number]").all()
    page.locator(".wish [type=range]").first.fill("0")
    assert values(page)[0] >= 2.8 - 1e-8
    cons.fill("")
    exact = solve(page)["criteria"]
    assert values(page)[0] < 2.7 and exact[0]["value"] < 2.7 and exact[1]["weight"] == 1
    assert solve(report("work.ron", "--no-limit", "cons"))["criteria"][0]["value"] < 2.7
    endc.fill("1000")
    assert "No plan" in page.inner_text(".verdict") and page.locator("circle.ring").first.is_hidden()


def test_a_users_text_stays_text(report):
    text = "</script><img src=x onerror=alert(1)>'$(x)`&amp;"
    Path("m.lp").write_text("min\n x\nst\n need: x + y >= 4\nend")
    Path("m.crit").write_text(
        f'"{text}": min x\n-b: min y\nlabel x: {text}\ndescribe -b: [{text}] {text}\n'.replace("\n-b", '\n"-b"')
    )
    run("solve", "m.lp", "--save", "a b.ron", "--note", text)
    page = report("a b.ron", "--title", text)
    assert page.inner_text("h1") == text and text in page.inner_text(".outcome") and page.locator("img").count() == 0
    assert [own["name"] for own in solve(page)["criteria"]] == [text, "-b"]


def test_it_fits_a_phone_prints_and_reads_without_scripts(report):
    arguments = [SAMPLES / "valley/valley.lp", "--crit", SAMPLES / "valley/futures.crit"]
    page = report(*arguments, viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    before = values(page)
    page.locator(".wish [type=range]").first.tap(position={"x": 5, "y": 15})
    assert values(page) != before
    page.emulate_media(media="print")
    assert page.locator("[type=range]").first.is_hidden() and page.locator("output").first.is_visible()

    plain = report(*arguments, java_script_enabled=False)
    assert plain.locator("form").is_hidden() and plain.locator("#front svg").first.is_visible()
    assert "With scripts switched on" in plain.inner_text("#steering") and "What it rests on" in plain.inner_text(
        "main"
    )
