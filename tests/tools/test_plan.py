"""`varve plan`, and the files that it reads."""

import csv
import json
import random

import pytest
from hosts import isolated, needs_isolation

MACHINES = "type,memory_gib,on_demand_price\nsmall,4,0.1\nlarge,16,0.4\n"
PRICES = "type,time,price\nsmall,2024-01-01,0.03\nlarge,2024-01-01,0.1\n"


def flags(varve, machines=MACHINES, prices=PRICES):
    return [
        "plan",
        "--machines",
        varve.write("m.csv", machines),
        "--prices",
        varve.write("p.csv", prices),
    ]


def entry(kind, hour, price, zone="a", product="Linux/UNIX"):
    time = f"2024-01-{1 + hour // 24:02}T{hour % 24:02}:00:00.000Z"
    return {
        "Timestamp": time,
        "ProductDescription": product,
        "InstanceType": kind,
        "SpotPrice": f"{price:.6f}",
        "AvailabilityZone": zone,
    }


def test_the_plan_says_what_to_rent_and_what_a_loss_needs(varve):
    rows = varve.json(*flags(varve), "--size", "20GiB")
    assert sorted((r["type"], r["market"], r["parts"], r["price"], r["if_lost"]) for r in rows) == [
        ("large", "spot", 4, 0.1, "new machine"),
        ("small", "spot", 1, 0.03, "new machine"),
    ]
    said = varve(*flags(varve), "--size", "20GiB").stderr
    assert "0.1300 an hour" in said
    assert "74.0% under 0.5000" in said
    assert "taken never to be interrupted" in said
    risky = varve.json(*flags(varve), "--size", "20GiB", "--interruption-rate", 300)
    assert {row["market"] for row in risky} == {"on-demand"}


def test_prices_come_in_pages_in_any_order_and_mixed(varve):
    draw = random.Random(1)
    ours = [
        entry(kind, hour, cost * draw.uniform(1, 2))
        for kind, cost in [("small", 0.02), ("large", 0.08)]
        for hour in range(200)
    ]
    others = [
        entry("small", hour, 0.001, **how)
        for hour in range(9)
        for how in ({"zone": "b"}, {"product": "Windows"})
    ]
    mixed = draw.sample(ours + others + ours[:5], len(ours) + len(others) + 5)
    pages = [
        json.dumps({"SpotPriceHistory": mixed[i::3], "NextToken": token}, indent=4)
        for i, token in enumerate(["x", "", None])
    ]
    table = "\n".join(",".join(row) for row in [ours[0].keys(), *(each.values() for each in ours)])
    job = ["--size", "16GiB", "--market", "auction", "--simulate"]
    expected = varve(*flags(varve, prices=table), *job).stdout
    assert (
        varve(
            *flags(varve, prices=pages[0] + "\n" + pages[1]),
            varve.write("3.json", pages[2]),
            "--zone",
            "a",
            *job,
        ).stdout
        == expected
    )
    assert varve(*flags(varve, prices="".join(pages)), *job).stdout != expected


@pytest.mark.parametrize(
    ("files", "more", "message"),
    [
        ({"machines": MACHINES + "huge,64,1\n"}, [], "no price of 'huge'"),
        ({"machines": MACHINES + "small,8,1\n"}, [], "m.csv, line 4: 'small' is listed twice"),
        ({"machines": MACHINES + 'x,"1,952",1\n'}, [], "line 4: '1,952' cannot be the memory_gib"),
        ({"machines": MACHINES + "--x,1,1\n"}, [], "cannot name a type"),
        ({"machines": "type,ram\nsmall,4\n"}, [], "no header with the column memory_gib"),
        (
            {"prices": PRICES + "small,yesterday,1\n"},
            [],
            "p.csv, line 4: 'yesterday' is not a time",
        ),
        ({"prices": PRICES + "small,2024-01-02,nan\n"}, [], "'nan' cannot be"),
        (
            {"prices": json.dumps([entry("small", 0, 1), entry("large", 0, -1)])},
            [],
            "p.csv, entry 2: '-1.000000'",
        ),
        (
            {"prices": json.dumps({"SpotPriceHistory": [entry("small", 0, 1)] * 9})[:-40]},
            [],
            "cut short",
        ),
        (
            {"prices": json.dumps([entry("small", 0, 1, product="Windows")])},
            [],
            "it has prices for 'Windows' in 'a'",
        ),
        ({"prices": "// Saved\n" + json.dumps([entry("small", 0, 1)])}, [], "neither JSON nor"),
        ({}, ["--max-parts", 1], "a part of 20 GiB fits no machine"),
        ({}, ["--simulate"], "no hour to simulate"),
    ],
)
def test_what_cannot_be_planned_says_why(varve, files, more, message):
    assert message in varve.error(*flags(varve, **files), "--size", "20GiB", *more)


def test_the_auction_of_2016(varve, data):
    done = varve(
        "plan",
        "--machines",
        data / "ec2-d2-machines.csv",
        "--prices",
        data / "ec2-spot-2016",
        "--size",
        "488GiB",
        "--market",
        "auction",
        "--simulate",
    )
    rows = {
        row.pop("strategy"): {k: float(v) for k, v in row.items()}
        for row in csv.DictReader(done.stdout.splitlines())
    }
    assert list(rows) == [
        "on-demand",
        "d2.xlarge",
        "d2.2xlarge",
        "d2.4xlarge",
        "d2.8xlarge",
        "best-past",
        "hourglass",
    ]
    # Three quarters of 60 days, of which the last hour is not whole.
    assert rows["on-demand"]["cost"] == pytest.approx(16 * 0.69 * (45 * 24 - 1))
    assert rows["hourglass"]["saving"] >= 0.78
    assert rows["hourglass"]["cost"] <= rows["best-past"]["cost"]
    assert 0 < rows["hourglass"]["evictions"] <= 0.30
    assert "This is a simulation" in done.stderr


def test_the_fixed_market_of_2020(varve, data):
    machines = "type,memory_gib,on_demand_price,interruption_rate\n"
    machines += "m5d.large,8,0.132,5%\nm5d.2xlarge,32,0.528,10%\nc5.2xlarge,16,0.404,20%\n"
    prices = data / "ec2-spot-2020/ec2-all-prices.csv"
    job = [
        "plan",
        "--machines",
        varve.write("m.csv", machines),
        "--prices",
        prices,
        "--size",
        "64GiB",
    ]
    rows = sorted(csv.DictReader(prices.read_text().splitlines()), key=lambda row: row["Timestamp"])
    newest = {
        row["InstanceType"]: float(row["SpotPrice"])
        for row in rows
        if row["ProductDescription"] == "Linux/UNIX"
    }
    cheapest = min(8 * newest["m5d.large"], 2 * newest["m5d.2xlarge"], 4 * newest["c5.2xlarge"])
    assert sum(row["price"] for row in varve.json(*job)) == pytest.approx(cheapest)
    outcomes = varve.json(*job, "--simulate")
    assert outcomes[-1]["saving"] == pytest.approx(1 - cheapest / (8 * 0.132), abs=0.05)


@needs_isolation
def test_heat_is_measured_and_decides_the_cut(varve):
    varve.load("".join(f"hub {i}\n{i} {i + 1}\n" for i in range(40)) + "x y\n")
    varve.load("x z\n")
    alone = isolated(varve)
    heat = {row["vertex"]: row for row in alone.json("heat", "--run", "bfs --source hub")}
    assert {key: row["updates"] for key, row in heat.items() if row["updates"]} == {"x": 1, "z": 2}
    assert max(heat, key=lambda key: heat[key]["messages"]) == "hub"
    assert heat["hub"]["messages"] >= 40 > heat["y"]["messages"]

    cut = ["partition", "--parts", 3, "--method", "hot-cold"]
    measured = varve.write("heat.csv", alone("heat").stdout)
    assert [row["edges"] for row in varve.json(*cut, "--heat", measured)][0] in (41, 42)
    reverse = varve.write(
        "reverse.csv", "vertex,updates,messages\n" + "".join(f"{i},0,9\n" for i in range(41))
    )
    assert varve.json(*cut, "--heat", reverse) != varve.json(*cut, "--heat", measured)
    run = ["run", "wcc", "--all"]
    assert (
        alone(
            *run, "--engine", "csm", "--parts", 3, "--partition", "hot-cold", "--heat", reverse
        ).stdout
        == varve(*run).stdout
    )


@needs_isolation
def test_a_measured_run_is_cut_to_fit(varve):
    varve("generate", "kronecker", "--scale", 12)
    machines = "type,memory_gib,on_demand_price\nsmall,0.02,0.1\nlarge,0.08,0.4\n"
    for goal in ("cost", "balanced"):
        rows = isolated(varve).json(*flags(varve, machines), "--goal", goal)
        assert sum(row["parts"] for row in rows) > 2
        assert all(0 < row["used_gib"] <= row["memory_gib"] for row in rows)
