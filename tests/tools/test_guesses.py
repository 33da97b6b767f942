"""Files that invite a wrong guess: each is read right, or gets a note or an error."""

import bz2
import io
import random
import tarfile

import networkx
import pytest


@pytest.mark.parametrize("separator", [",", " ", "\t", ";"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_integers_of_every_length_among_other_rows(varve, separator, end):
    draw = random.Random(1)
    odd = ["0", "00", "007", "-5", "+5", "5x", "1.0", "9" * 19, "12345678:", "/1"]
    keys = [str(draw.randrange(10**digits)) for digits in range(1, 19) for _ in range(9)] + odd
    rows = [(draw.choice(keys), draw.choice(keys), str(10**9 + i)) for i in range(2000)]
    text = "".join(separator.join(row) + end for row in [("src", "dst", "at"), *rows])
    varve.load(text, "--time", "at", "--every", "1000s")
    for revision, count in (("HEAD~1", 1000), ("HEAD", 2000)):
        found = {(row["src"], row["dst"]) for row in varve.rows("export", revision)}
        assert found == {row[:2] for row in rows[:count]}
    bad = varve.write("bad.txt", text + separator.join(["1", "2", "9" * 15]) + end + text[11:])
    assert "line 2002" in varve.error("import", bad, "--time", "at", "--every", "1d")


@pytest.mark.parametrize(
    ("text", "flags", "edges", "said"),
    [
        ("from,to,source\nann,bob,survey\n", [], {("ann", "bob")}, "'source' for a property"),
        ("sender,receiver,target\nann,bob,0\n", [], {("ann", "bob")}, "'target' for a property"),
        ('{"source":"s","to":"b","from":"a"}\n', [], {("a", "b")}, "--src and --dst"),
        ("1,2,a|b|c\n2,3,d|e|f\n", [], {(1, 2), (2, 3)}, ""),
        ("1,2,x;y;5\n2,3,x;y;6\n", [], {(1, 2), (2, 3)}, ""),
        ("a,b,x;y;5\n", [], {("a,b,x", "y")}, "--separator comma"),
        ("user,item,2023\n1,2,5\n3,4,6\n", [], {(1, 2), (3, 4)}, "took the column 'user'"),
        ("node,graph\nann,cy\n", ["--src", 1, "--dst", 2], {("node", "graph"), ("ann", "cy")}, ""),
    ],
)
def test_the_ends(varve, text, flags, edges, said):
    assert said in varve.load(text, *flags)
    assert varve.edges() == edges


def test_a_word_beside_a_number_is_no_header(varve):
    varve("import", "--vertices", varve.write("v.csv", "1,node\n2,switch\n"))
    assert varve.keys() == {1, 2}


@pytest.mark.parametrize("name", ["copy.jsonl", "copy.graphml", "copy/"])
def test_what_looks_like_a_direction_or_lies_past_the_year_9999_comes_back(varve, name):
    varve.load("src,dst,type,until\na,b,DIRECTED,9999-12-31T23:59:59-05:00\n", "--type", "type")
    varve("export", "-o", name)
    varve("--db", "other", "import", name)
    assert varve.json("--db", "other", "export") == [
        {"src": "a", "dst": "b", "type": "DIRECTED", "until": "10000-01-01T04:59:59Z"}
    ]
    assert len({varve.json("--db", db, "show")[0]["fingerprint"] for db in ("other", ".")}) == 1


@pytest.mark.parametrize(
    ("text", "flags", "value"),
    [
        (
            "src,dst,x\n1,2,2004-04-16T09:30:00\n",
            "--types x=timestamp --tz Asia/Tokyo",
            "2004-04-16T00:30:00Z",
        ),
        ('{"src":1,"dst":2,"x":1.234}\n', "--types x=double --decimal comma", 1.234),
    ],
)
def test_declared_types_follow_the_notation(varve, text, flags, value):
    varve.load(text, *flags.split())
    assert varve.json("export")[0]["x"] == value


def test_a_named_weight_keeps_its_name(varve):
    varve.load("1,2,3,4\n", "--columns", "src,dst,,weight")
    assert varve.json("export") == [{"src": 1, "dst": 2, "col3": 3, "weight": 4}]


GEPHI_ROW = '{{"source":1,"target":2,"type":"{}"}}\n'
GRAPHML = "\n".join(networkx.generate_graphml(networkx.path_graph(2)))
MULTILINE = "#-\n# GMT Mon\n# \n" + "\n".join(
    networkx.generate_multiline_adjlist(networkx.path_graph(3))
)


@pytest.mark.parametrize(
    ("text", "flags", "status", "said"),
    [
        ('{"src":1,"dst":2,"amount":5}\n', "--repeats sum", 1, "no column 'weight'"),
        ("src,dst,weight\n1,2,5\n", "--repeats sum --edge-key weight", 1, "no column 'weight'"),
        ("src,dst,amount\n1,2,5\n", "--repeats sum --dry-run", 1, "no column 'weight'"),
        ('{"src":1,"dst":2,"amount":5}\n', "--types amuont=double", 1, "'amount'"),
        (GRAPHML, "--type kind", 1, "no attribute 'kind'"),
        (GEPHI_ROW.format("Directed") * 5000 + GEPHI_ROW.format("Mutual"), "", 1, "line 5001"),
        (MULTILINE, "", 1, "multiline"),
        ("-\nx 3 4 5 6 7\n", "--separator space --no-header", 1, "'-' and '3'"),
        ("1,2,2004 PST\n", "--time 3 --every 1d --time-format %Y%n%Z", 2, "--tz"),
        ("1,2,2004-W16\n", "--time 3 --every 1d --time-format %Y-W%W", 2, "weeks"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(varve, text, flags, status, said):
    assert said in varve.error("import", varve.write("e.txt", text), *flags.split(), status=status)


@pytest.mark.parametrize("row", ["remove,1,2", "update,1,2"])
def test_a_row_that_misses_parallel_edges_gets_a_note(varve, row):
    varve.load("src,dst,km\n1,2,5\n1,2,6\n1,3,7\n")
    assert "or a key" not in varve.load("op,src,dst\nremove,1,3\nremove,1,4\n", "--op", "op")
    assert "'1' and '2' have a type or a key" in varve.load(f"op,src,dst\n{row}\n", "--op", "op")


def test_versions_named_in_another_commands_way(varve):
    varve("init")
    assert varve.rows("log", "--all") == []
    varve.load("1 2\n")
    varve.load("2 3\n")
    count = "MATCH ()-->() RETURN count(*) AS n"
    assert [row["n"] for row in varve.json("query", count, "--all")] == [1, 2]
    assert "exclude" in varve.error("query", count, "--all", "--over", "main", status=2)
    assert "without a flag" in varve.error("run", "wcc", "--at", "main", status=2)
    assert "commas" in varve.error("run", "wcc", "main", "HEAD", status=2)


def test_a_weight_to_sum_may_first_come_late(varve):
    varve.load('{"src":1,"dst":2}\n' * 6000 + '{"src":1,"dst":2,"weight":5}\n', "--repeats", "sum")
    assert [row["weight"] for row in varve.json("export")] == [6005]
    other = varve.write("amounts.jsonl", '{"src":1,"dst":2,"amount":5}\n')
    assert "amounts.jsonl has no" in varve.error("import", "edges.txt", other, "--repeats", "sum")


def test_names_inside_archives(varve):
    with tarfile.open(varve.folder / "all.tar", "w") as archive:
        for name, content in {
            "./p/e.csv": b"1,2\n",
            "./p/.ipynb_checkpoints/e.csv": b"8,9\n",
            "./p/g.adjlist.bz2": bz2.compress(b"3 4 5\n"),
            "./p/g.v": b"6\n",
        }.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    varve("import", "all.tar")
    assert (varve.edges(), varve.keys()) == ({(1, 2), (3, 4), (3, 5)}, {1, 2, 3, 4, 5, 6})


def test_an_export_overwrites_only_an_export(varve):
    varve("import", varve.write("edges.csv", "# mine\n1,2\n"))
    assert "would be overwritten" in varve.error("export", "-o", "./")
    assert (varve.folder / "edges.csv").read_text() == "# mine\n1,2\n"
    assert "another format" in varve.error("export", "-o", "g.graphml", "--format", "csv", status=2)
    assert "GEXF" in varve.error("export", "::HEAD", "-o", "g.gexf", "--vertices", status=2)
