"""Imports with --time, against a replay of the events that follows the manual word for word."""

import datetime
import random
import zoneinfo

import pytest

HEADER = "src,dst,time,op,weight,note\n"
EVERY = 10


def random_events(seed, with_removals):
    chance = random.Random(seed)
    ops = ["add"] * 5 + (["remove", "remove", "update"] if with_removals else [])
    return [
        (
            chance.randrange(6),
            chance.randrange(6),
            chance.choice([0, 0, 150]) + chance.randrange(-30, 70),
            chance.choice(ops),
            chance.randrange(1, 4),
            chance.choice(["", "", "x", "y"]),
        )
        for _ in range(70)
    ]


def as_text(events):
    return HEADER + "".join(",".join(map(str, event)) + "\n" for event in events)


def replay(events, end, window, repeats, undirected):
    vertices, edges = set(), {}
    for a, b, time, op, weight, note in sorted(events, key=lambda event: event[2]):
        edge = (min(a, b), max(a, b)) if undirected else (a, b)
        if time >= end or (window and time < end - window):
            continue
        if op == "remove":
            edges.pop(edge, None)
            continue
        vertices |= {a, b}
        before, old_note = edges.get(edge, (0, None))
        totals = {"last": weight, "count": before + 1, "sum": before * (op == "add") + weight}
        edges[edge] = (totals[repeats], note or old_note)
    return vertices, edges


def stored(varve, revision):
    rows = varve.json("export", revision)
    edges = {(row["src"], row["dst"]): (row["weight"], row.get("note")) for row in rows}
    return varve.keys(revision), edges


def seconds(version):
    return int(datetime.datetime.fromisoformat(version["time"]).timestamp())


@pytest.mark.parametrize("how", ["whole", "parts", "grown"])
@pytest.mark.parametrize("repeats", ["last", "sum", "count"])
@pytest.mark.parametrize("window", [None, 5, 25])
def test_versions_equal_a_replay(varve, window, repeats, how):
    seed = f"{window} {repeats} {how}"
    undirected = len(seed) % 2 == 0
    events = random_events(seed, with_removals=how != "whole" or repeats != "count")
    flags = ["--time", "time", "--every", f"{EVERY}s", "--op", "op", "--repeats", repeats]
    flags += ["--undirected"] * undirected
    first_flags = [*flags, "--window", f"{window}s"] if window else flags
    cuts = [0, len(events)] if how == "whole" else [0, 20, 21, 45, len(events)]
    if how != "whole":
        events.sort(key=lambda event: event[2])
    for start, stop in zip(cuts, cuts[1:], strict=False):
        text = as_text(events[0 if how == "grown" else start : stop])
        varve.load(text, *(flags if start else first_flags))

    times = [event[2] for event in events]
    ends = range((min(times) // EVERY + 1) * EVERY, max(times) + EVERY + 1, EVERY)
    newest = {seconds(version): version["version"] for version in varve.history()}
    assert set(newest) <= set(ends)
    graph = (set(), {})
    for end in ends:
        previous, graph = graph, stored(varve, newest[end]) if end in newest else graph
        assert graph == replay(events, end, window, repeats, undirected), end
        if how == "whole":
            assert (end in newest) == (graph != previous)


def times_of(varve, *arguments):
    return [version["time"] for version in varve.history(*arguments)]


@pytest.mark.parametrize(
    ("every", "end"),
    [
        ("15m", "2024-02-28T22:45:00Z"),
        ("1d", "2024-02-29T00:00:00Z"),
        ("1w", "2024-03-04T00:00:00Z"),
        ("1mo", "2024-03-01T00:00:00Z"),
        ("3mo", "2024-04-01T00:00:00Z"),
        ("1y", "2025-01-01T00:00:00Z"),
    ],
)
def test_intervals_follow_the_calendar(varve, every, end):
    varve.load("a,b,2024-02-28T23:30:00+01:00\n", "--time", 3, "--every", every)
    assert times_of(varve) == [end]


@pytest.mark.parametrize("zone", ["Europe/Paris", "America/Sao_Paulo", "Asia/Kolkata"])
def test_days_follow_a_zone_through_summer_time(varve, zone):
    events = range(1_508_000_000, 1_522_500_000, 40_001)
    text = "".join(f"{time} 0 {time}\n" for time in events)
    varve.load(text, "--time", 3, "--every", "1d", "--tz", zone)

    def day(time):
        return datetime.datetime.fromtimestamp(time, zoneinfo.ZoneInfo(zone)).date()

    versions = varve.history()
    assert len(versions) == len({day(time) for time in events})
    for version in versions:
        assert day(seconds(version) - 1) != day(seconds(version))
        assert version["edges"] == sum(time < seconds(version) for time in events)


def test_a_window_of_months(varve):
    text = "a b 2023-01-30\nc d 2023-01-27\ne f 2023-03-05\n"
    varve.load(text, "--time", 3, "--every", "1d", "--window", "1mo")
    assert [(version["time"][5:10], version["edges"]) for version in varve.history()] == [
        ("01-28", 1),
        ("01-31", 2),
        ("02-28", 1),
        ("03-01", 0),
        ("03-06", 1),
    ]


@pytest.mark.parametrize(
    ("time", "guess"),
    [
        ("1082073599.999999999", "Unix seconds"),
        ("1082073599999", "Unix milliseconds"),
        ("1082073599999999", "Unix microseconds"),
        ("1082073599999999999", "Unix nanoseconds"),
        ("20040415", "YYYYMMDD"),
    ],
)
def test_the_guessed_unit_is_shown(varve, time, guess):
    assert guess in varve.load(f"1 2 {time}\n", "--time", 3, "--every", "1d")
    assert times_of(varve) == ["2004-04-16T00:00:00Z"]


def test_a_given_unit_wins_and_fractions_order_events(varve):
    text = "1 2 1500.5 late\n1 2 1500.25 early\n"
    varve.load(text, "--time", 3, "--every", "1s", "--time-unit", "ms")
    assert times_of(varve) == ["1970-01-01T00:00:02Z"]
    assert varve("export").stdout == "src,dst,col4\n1,2,late\n"


def test_late_events_are_refused_or_folded(varve):
    flags = ["--time", 3, "--every", "10s"]
    varve.load("a b 25\n", *flags)
    late = varve.write("late.txt", "# header\nc d 45\n\ne f 3\n")
    assert "late.txt, line 4: the event at 1970-01-01T00:00:03Z is late" in varve.error(
        "import", late, *flags
    )
    assert len(varve.history()) == 1
    varve("import", late, *flags, "--late", "fold")
    assert [(seconds(v), v["edges"]) for v in varve.history()] == [(30, 1), (50, 3)]


def test_the_same_file_again_makes_no_version(varve):
    for _ in range(2):
        summary = varve.load("a b 5\na b 15\n", "--time", 3, "--every", "10s", "--repeats", "count")
    assert "2 rows had been imported before" in summary
    assert "0 versions" in summary
    assert varve("export").stdout == "src,dst,weight\na,b,2\n"


def test_kept_repeats_are_parallel_edges_that_expire(varve):
    flags = ["--time", 3, "--every", "10s", "--repeats", "keep", "--window", "20s"]
    varve.load("a b 1\na b 1\n", *flags)
    varve.load("a b 1\na b 1\na b 1\na b 12.5\nb c 25\n", *flags)
    assert [version["edges"] for version in varve.history()] == [2, 3, 4, 2]
    assert [row["time"] for row in varve.rows("export")] == [
        "1970-01-01T00:00:12.500Z",
        "1970-01-01T00:00:25Z",
    ]


def test_listed_vertices_come_with_their_events(varve):
    people = varve.write("people.csv", "key,labels,age\na,Person;Admin,30\nc,Person,\nz,Bank,\n")
    flags = ["--time", 3, "--every", "10s", "--window", "10s"]
    assert "1 listed vertex had no event" in varve.load(
        "a b 1\nb c 11\n", *flags, "--vertices", people
    )
    assert varve("export", "--vertices").stdout == "key,labels\nb,\nc,Person\n"
    varve.load("a z 51\n", *flags)
    assert varve("export", "--vertices").stdout == "key,labels,age\na,Admin;Person,30\nz,Bank,\n"


def test_a_window_cannot_change(varve):
    flags = ["import", varve.write("e.txt", "a b 1\n"), "--time", 3, "--every", "1d"]
    varve(*flags, "--window", "7d")
    varve(*flags, "--window", "1w")
    assert "window of 7d, not 8d" in varve.error(*flags, "--window", "8d")
    assert "--repeats" in varve.error(*flags, "--repeats", "count")
    varve(*flags, "--db", "plain")
    assert "without a window" in varve.error(*flags, "--db", "plain", "--window", "7d")
