"""The report's page, in headless Chromium."""

import contextlib
import csv
import shutil

import pytest
import varvedb
from playwright.sync_api import sync_playwright

DAY = 86_400
MARKUP = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror=window.ran=1>",
    "<!--<script>",
    "\"'&amp;\u2028",
]


@pytest.fixture(scope="module")
def browser():
    # No name resolves, so the browser's own services reach nothing either.
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
    with (
        sync_playwright() as driver,
        contextlib.closing(
            driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        ) as launched,
    ):
        yield launched


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1300, "height": 2400}, offline=True) as context:
        tab, faults = context.new_page(), []
        tab.on("console", lambda message: faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on(
            "request", lambda request: request.is_navigation_request() or faults.append(request.url)
        )
        yield tab
        assert faults == []


def show(page, varve, *arguments):
    said = varve("report", *arguments, "-o", "page.html").stderr
    page.goto((varve.folder / "page.html").as_uri())
    return said


def number(text):
    return float(text.replace(",", ""))


def cells(page, table):
    return [row.split("\t") for row in page.locator(f"#picked .{table} tr").all_inner_texts()[1:]]


def readings(page, section):
    entries = page.locator(
        "section", has=page.get_by_role("heading", name=section, exact=True)
    ).locator(".entry")
    return dict(
        entries.evaluate_all(
            "all => all.map(e => [e.querySelector('span').textContent, e.lastChild.textContent])"
        )
    )


def picked(page):
    return page.locator("#picked code").inner_text()


@pytest.fixture
def messages(varve):
    varve.load(
        "".join(f"{i * 7 % 23} {i * i % 17} {1_700_000_000 + i * DAY // 9}\n" for i in range(180)),
        "--time",
        3,
        "--every",
        "1d",
        "--window",
        "4d",
        "--repeats",
        "count",
    )
    return varve


def test_the_numbers_are_those_of_the_command(page, messages):
    show(page, messages, "--run", "pagerank --top 3", "--run", "wcc", "--vertex", 4)
    for version in messages.history()[:0:-1][::4]:
        name = version["version"]
        assert picked(page) == name[:12]
        stat = messages.rows("diff", f"{name}~1", name, "--stat")
        assert [row[1:] for row in cells(page, "counts")] == [
            [str(version[total]), row["added"], row["removed"], row["changed"]]
            for total, row in zip(["vertices", "edges"], stat, strict=True)
        ]
        [summary] = messages.rows("run", "wcc", name, "--summary")
        assert readings(page, "wcc") == {
            column: summary[column] for column in ("components", "largest")
        }
        ranks = {
            row["vertex"]: float(row["value"]) for row in messages.rows("run", "pagerank", name)
        }
        lines = readings(page, "pagerank --top 3")
        assert ranks[lines.pop("top")] == pytest.approx(max(ranks.values()), abs=1e-5)
        assert number(lines.pop("top_value")) == pytest.approx(max(ranks.values()), abs=1e-5)
        assert len(lines) == 3
        for key, text in lines.items():
            assert (
                text == "–"
                if key not in ranks
                else number(text) == pytest.approx(ranks[key], abs=1e-5)
            )

        changes = {
            (row["change"], row["src"], row["dst"])
            for row in messages.rows("diff", f"{name}~1", name)
            if row["kind"] == "edge"
        }

        def at(key, changes=changes):
            return [
                sum(what == change and key in ends for what, *ends in changes)
                for change in ("add", "remove", "change")
            ]

        busiest = cells(page, "busiest")
        assert [list(map(int, counts)) for _, *counts in busiest] == [
            at(key) for key, *_ in busiest
        ]
        assert sum(at(busiest[0][0])) == max(sum(at(str(key))) for key in range(23))
        assert readings(page, "Following 4") == {
            "its edges": str(sum(4 in edge for edge in messages.edges(name)))
        }
        assert [
            page.locator(f".followed .drawing .{fate}").count() for fate in ("added", "removed")
        ] == at("4")[:2]
        for _ in range(4):
            page.keyboard.press("ArrowLeft")


def test_hovering_picking_and_zooming(page, messages):
    show(page, messages, "--vertex", 4)
    history = messages.history()
    places = page.locator(".followed .node").evaluate_all(
        "all => all.map(n => n.getAttribute('transform') + n.textContent)"
    )
    box = page.locator(".plot").first.bounding_box()
    middle = box["y"] + 50
    page.mouse.move(box["x"] + 56, middle)
    assert readings(page, "Size") == {name: str(history[0][name]) for name in ("edges", "vertices")}
    assert picked(page) == history[-1]["version"][:12]
    page.mouse.click(box["x"] + 56, middle)
    assert picked(page) == history[0]["version"][:12]
    page.get_by_label("The version after").click()
    assert picked(page) == history[1]["version"][:12]
    assert (
        page.locator(".followed .node").evaluate_all(
            "all => all.map(n => n.getAttribute('transform') + n.textContent)"
        )
        == places
    )

    page.mouse.move(box["x"] + 300, middle)
    page.mouse.down()
    page.mouse.move(box["x"] + 500, middle, steps=4)
    page.mouse.up()
    assert page.locator(".marker:visible").count() == 0
    page.get_by_text("Zoom out").click()
    assert page.locator(".marker:visible").count() == page.locator(".plot").count()


def test_branches_tags_and_merges(page, varve):
    varve.load("a b 1\nb c 1\n", "-m", "Roads")
    varve("tag", "v1")
    for branch, edit in [("closed", "remove a b\n"), ("slow", "update b c 9\n")]:
        varve("branch", branch, "v1")
        varve.load("add c d 1\n" + edit, "--op", 1, "--branch", branch, "-m", branch.title())
    varve("merge", "closed", "--no-ff")
    show(page, varve)
    assert sorted(page.locator(".branch").all_inner_texts()) == ["closed", "main", "slow"]
    assert page.locator(".tag").all_inner_texts() == ["v1"]
    assert (page.locator("#branches circle").count(), page.locator("#branches path").count()) == (
        4,
        4,
    )
    page.locator("#branches button", has_text="Slow").click()
    assert cells(page, "values") == [["b → c", "weight", "1", "9"]]
    page.locator("#branches button", has=page.locator(".branch", has_text="closed")).click()
    removed = page.locator("#picked .drawing .removed")
    assert removed.text_content() == "×"
    assert (
        removed.locator(".link").evaluate("line => getComputedStyle(line).strokeDasharray")
        != "none"
    )


def test_markup_stays_text(page, varve):
    with (varve.folder / "edges.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [["src", "dst", MARKUP[1]], *([MARKUP[0], key, key] for key in MARKUP[1:])]
        )
    varve("import", "edges.csv", "--author", MARKUP[1])
    varve(
        "query",
        "MATCH (n {_key: $k}) SET n.note = $k",
        "--param",
        f"k={MARKUP[0]}",
        "-m",
        MARKUP[0],
    )
    show(
        page,
        varve,
        "--run",
        "degree",
        "--run",
        f"bfs --source '{MARKUP[0]}'",
        "--vertex",
        MARKUP[0],
        "--title",
        MARKUP[1],
    )
    assert page.locator("#picked .message").inner_text() == cells(page, "values")[0][3] == MARKUP[0]
    page.keyboard.press("ArrowLeft")
    page.locator(".plot").last.hover()
    assert set(readings(page, "degree")) == {*MARKUP, "max"}
    assert page.title() == f"History of {MARKUP[1]}"
    assert page.evaluate("[window.ran, document.images.length, document.scripts.length]") == [
        None,
        0,
        3,
    ]


def test_a_long_history_is_sampled_and_says_so(page, varve):
    varve.load(
        "".join(f"0 {i} {1_700_000_000 + 60 * i}\n" for i in range(1, 10_501)),
        "--time",
        3,
        "--every",
        "1m",
    )
    said = show(page, varve, "--run", "degree", "--vertex", 0)
    assert (varve.folder / "page.html").stat().st_size < 3_000_000
    for sample in (
        "10,000 of the 10,500 versions",
        "changed most among each 4",
        "of its 10,500 neighbours",
    ):
        assert sample in said
        assert sample in page.locator("#notes").inner_text()
    assert readings(page, "degree")["max"] == "10,500"
    while not page.get_by_text("Go to the nearest").count():
        assert "A sample: 24 of its" in page.locator("#picked").inner_text()
        page.keyboard.press("ArrowLeft")
    page.get_by_text("Go to the nearest").click()
    assert page.locator("#picked .drawing").count() == 1


@pytest.mark.parametrize("width", [360, 1300])
def test_one_empty_version_fits_the_window(page, varve, width):
    varve("init")
    varve.error("report", "-o", "page.html")
    with varvedb.open(varve.folder / ".varve").transaction("Nothing " * 99):
        pass
    page.set_viewport_size({"width": width, "height": 700})
    show(page, varve, "--run", "pagerank")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "no version has the vertex" in varve.error("report", "--vertex", "x", "-o", "other.html")
    assert not (varve.folder / "other.html").exists()


def test_a_notebook_shows_it_inline(page, messages):
    report = varvedb.open(messages.folder / ".varve").report(
        "HEAD~3::HEAD", run=["wcc", {"algorithm": "bfs", "source": 4, "vertex": [1, 2]}], vertex=4
    )
    page.set_content(report._repr_html_())
    assert page.frame_locator("iframe").locator("#position").inner_text() == "4 / 4"
    assert page.frame_locator("iframe").locator("#runs h2").all_inner_texts() == [
        "Following 4",
        "wcc",
        "bfs",
    ]


def test_a_summary_for_a_person_ends_with_sparklines(varve):
    varve.load(
        "".join(f"0 {i} {1_700_000_000 + DAY * i}\n" for i in range(1, 9)),
        "--time",
        3,
        "--every",
        "1d",
    )
    run = ["run", "degree", "--summary"]
    assert varve(*run, "--all", "--format", "table").stdout.endswith(
        "\nmax         ▁▂▃▄▅▆▇█  1 to 8\n"
    )
    assert "▁" not in varve(*run, "--all").stdout + varve(*run, "--format", "table").stdout
