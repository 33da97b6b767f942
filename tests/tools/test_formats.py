"""Other formats and archives: against NetworkX, SciPy, and the counts of the public graphs."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

# "1 2\n", as the zstd command packs it.
ZSTD = bytes.fromhex("28b52ffd0058210000") + b"1 2\n"


def size(varve):
    status = varve.json("status")[0]
    return status["vertices"], status["edges"], status["directed"]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return packed.getvalue()


def tarred(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text))
    return packed.getvalue()


PACKED = {
    "zstd": ZSTD,
    "pzstd": bytes.fromhex("502a4d18040000000d000000") + ZSTD,
    "xz": lzma.compress(b"1 2\n"),
    "bzip2": bz2.compress(b"1 2\n"),
    "zip": zipped({"__MACOSX/._e": "\0", "README.md": "Hello there, all", "../e.txt": "1 2\n"}),
    "tar.gz": gzip.compress(tarred({"g/meta.g": b"name: g", "g/out.g": b"1 2\n"})),
    "tar.xz": lzma.compress(tarred({"e.txt.gz": gzip.compress(b"1 2\n")})),
}


@pytest.mark.parametrize("kind", PACKED)
def test_packed_files(varve, kind):
    assert "error" in varve.error("import", varve.write("cut", PACKED[kind][:-3]))
    varve.load(PACKED[kind])
    assert varve.edges() == {(1, 2)}


@pytest.mark.parametrize("kind", [*PACKED, "tar"])
@pytest.mark.parametrize("around", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_rows_after_packed_data_are_refused(varve, kind, around):
    packed = PACKED.get(kind) or tarred({"e.txt": b"1 2\n"})
    for rows in (b"2 3\n", b"2 3\n" * 100, bytes(300_000) + b"2 3\n"):
        assert "joined" in varve.error("import", varve.write("joined", around(packed + rows)))
    varve.load(around(packed))
    assert varve.edges() == {(1, 2)}


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize("around", [bytes, gzip.compress])
def test_an_archive_is_one_and_whole(varve, pack, around):
    both = pack({"a.txt": b"1 2\n", "b.txt": b"2 3\n"})
    cut = both[: both.index(b"PK\x01\x02") + 8 if pack is zipped else 1024]
    for packed in (pack({"a.txt": b"1 2\n"}) + pack({"b.txt": b"2 3\n"}), cut):
        assert "cannot be unpacked" in varve.error("import", varve.write("bad", around(packed)))
    varve.load(around(both + bytes(1000)))
    assert varve.edges() == {(1, 2), (2, 3)}


@pytest.mark.parametrize("around", [bytes, gzip.compress])
def test_zip64_with_a_comment(varve, monkeypatch, around):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.txt", "1 2\n" * 100_000)
        archive.writestr("b.txt", "2 3\n")
        archive.comment = b"About these rows. " * 500
    assert b"PK\x06\x06" in packed.getvalue()
    assert "unpacked" in varve.error("import", varve.write("two", around(packed.getvalue() * 2)))
    varve.load(around(packed.getvalue()))
    assert varve.edges() == {(1, 2), (2, 3)}


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_packed_streams_follow_each_other(varve, pack):
    draw = random.Random(1).randrange
    edges = {(draw(10**9), draw(10**9)) for _ in range(40_000)}
    first = pack(b"") + pack("".join(f"{u} {v}\n" for u, v in edges).encode())
    second = pack(b"1 2\n")
    for broken in (second[:8], b"?" + second[1:]):
        assert "cannot be unpacked" in varve.error("import", varve.write("bad", first + broken))
    varve("import", varve.write("good", first + second + bytes(8)), "--dry-run")
    varve("import", "good")
    assert varve.edges() == edges | {(1, 2)}


@pytest.mark.parametrize("link", [tarfile.LNKTYPE, tarfile.SYMTYPE])
def test_a_link_in_an_archive_is_named(varve, link):
    member = tarfile.TarInfo("again.txt")
    member.type, member.linkname = link, "e.txt"
    packed = varve.write("linked.tar", member.tobuf() + tarred({"e.txt": b"1 2\n"}))
    assert "passed over 'again.txt'" in varve("import", packed).stderr
    assert varve.edges() == {(1, 2)}


def test_gzip_is_checked_inside_other_packing(varve):
    good = gzip.compress(b"1 2\n")
    for packed, message in [
        (good + b"2 3\n", "other bytes follow the gzip data"),
        (good[:-8] + bytes([good[-8] ^ 1]) + good[-7:], "the gzip data is damaged"),
    ]:
        for outer in (zipped({"e.txt.gz": packed}), lzma.compress(packed), gzip.compress(packed)):
            assert message in varve.error("import", varve.write("outer", outer))
    varve.load(lzma.compress(good + gzip.compress(b"2 3\n")))
    assert varve.edges() == {(1, 2), (2, 3)}


def test_an_archive_of_snapshots(varve):
    varve.load(zipped({"g-2020-02-01.txt": "b c\n", "g-2020-01-01.txt": "a b\n"}), "--replace")
    assert [version["time"][:10] for version in varve.history()] == ["2020-01-01", "2020-02-01"]


def graphml(body, keys=""):
    return (
        f'<?xml version="1.0"?>\n<graphml>{keys}<graph edgedefault="directed">'
        f"\n{body}</graph></graphml>"
    )


MATRIX = "%%MatrixMarket matrix coordinate real general\n"
REFUSED = {
    "is a workbook": zipped({"[Content_Types].xml": "<a/>", "xl/workbook.xml": "<b/>"}),
    "is a Parquet file": b"PAR1\x15\x04\x15",
    "is one JSON array": '[\n {"src": 1, "dst": 2}]',
    "is a GML file": "graph [\n  node [\n",
    "root 'gexf'": '<?xml version="1.0"?><gexf/>',
    "entity 'a' is not expanded": '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>',
    "nested over 256 deep": graphml("<a>" * 300),
    "line 3: there is a hyperedge": graphml("<hyperedge/>"),
    "line 3: the XML is malformed": graphml('<node id="a">'),
    "line 3: 'x' of 'n' is not of its type": graphml(
        '<node id="a"><data key="k">x</data></node>', '<key id="k" attr.name="n" attr.type="int"/>'
    ),
    "line 2: it promises 2 entries": MATRIX + "2 2 2\n1 1 5\n",
    "line 3: '3' in column 2 is not a number from 1 to 2": MATRIX + "2 2 1\n1 3 5\n",
    "it counts 4,000,000,000 vertices": "p sp 4000000000 0\n",
    "line 2: 'n 1 s' is not an arc": "p max 2 0\nn 1 s\n",
    "line 2: '{\"src\":' is not a JSON object": '{"src":1,"dst":2}\n{"src":\n',
    "line 1: '1.5' of 'src' is neither": '{"src":1.5,"dst":2}\n',
    "--input-format adjacency": "1 2 3\n2 3\n",
    "--vertices": "id,name,age\n1,Ann,30\n",
    "bipartite": "% bip unweighted\n1 1\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_refused(varve, message):
    assert message in varve.error("import", varve.write("bad", REFUSED[message]))


def test_json_lines_as_others_write_them(varve):
    rows = (
        '{"from":"007","to":7,"at":"2004-04-16","user":{"age":3},'
        '"big":18446744073709551615,"m":[[1]]}\n'
    )
    varve.load(rows, "--time", "at", "--every", "1d")
    assert varve.json("export") == [
        {"src": "007", "dst": 7, "user.age": 3, "big": "18446744073709551615", "m": "[[1]]"}
    ]


def test_graphml_defaults_and_snapshots(varve):
    keys = '<key id="k" for="node" attr.name="n" attr.type="int"><default>4</default></key>'
    one = varve.write(
        "1.graphml", graphml('<node id="a"/><node id="b"><data key="k"> 5 </data></node>', keys)
    )
    two = varve.write("2.graphml", graphml('<edge source="c" target="d"/>' * 2))
    varve("import", one, two, "--replace")
    assert varve("export", "HEAD~1", "--vertices").stdout == "key,n\na,4\nb,5\n"
    assert size(varve) == (2, 2, True)


def sample_graph(kind):
    graph = kind(
        [(1, "007", {"w": 2.5, "s": 'it\'s "<é>"'}), (1, 1, {"ok": True}), ("=a", 1, {"w": 3})]
    )
    graph.add_node("alone", age=30)
    if graph.is_multigraph():
        graph.add_edge(1, 1, ok=True)
    return nx.relabel_nodes(graph, str)


def edges_of(graph, left_out=()):
    ends = tuple if graph.is_directed() else sorted
    return sorted(
        (ends((a, b)), sorted((k, repr(v)) for k, v in values.items() if k not in left_out))
        for a, b, values in graph.edges(data=True)
    )


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphml_to_and_from_networkx(varve, kind):
    graph = sample_graph(kind)
    nx.write_graphml(graph, varve.folder / "in.graphml")
    varve("import", "in.graphml")
    varve("export", "-o", "out.graphml")
    back = nx.read_graphml(varve.folder / "out.graphml")
    assert type(back) is kind
    assert dict(back.nodes(data=True)) == dict(graph.nodes(data=True))
    assert edges_of(back, ["varve:key"]) == edges_of(graph)
    varve("export", "-o", "out.gexf")
    back = nx.read_gexf(varve.folder / "out.gexf")
    assert (back.number_of_edges(), back.nodes["alone"]["age"]) == (graph.number_of_edges(), 30)


def test_networkx_lists(varve):
    graph = sample_graph(nx.DiGraph)
    nx.write_edgelist(graph, varve.folder / "edges")
    varve("import", "edges")
    varve("export", "-o", "out.graphml")
    assert edges_of(nx.read_graphml(varve.folder / "out.graphml")) == edges_of(graph)
    nx.write_adjlist(graph, varve.folder / "lists")
    varve("import", "lists", "--db", "lists.db")
    assert varve.edges("--db", "lists.db") == varve.edges()
    assert "alone" in varve.keys("--db", "lists.db")


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_matrices_from_scipy(varve, dense, symmetry):
    matrix = np.random.default_rng(1).integers(-1, 2, (6, 6)) * 1.5
    matrix = {"general": matrix, "symmetric": matrix + matrix.T}.get(symmetry, matrix - matrix.T)
    scipy.io.mmwrite(
        varve.folder / "m.mtx",
        matrix if dense else scipy.sparse.coo_matrix(matrix),
        symmetry=symmetry,
    )
    varve("import", "m.mtx", "--directed")
    found = np.zeros((6, 6))
    for row in varve.json("export"):
        found[row["src"] - 1, row["dst"] - 1] += row["weight"]
    assert (found == matrix).all()


@pytest.mark.parametrize(
    ("every", "spells"),
    [("1d", [("1970-01-02", "1970-01-02"), ("1970-01-04", "1970-01-04")]), ("1h", None)],
)
def test_a_timeline(varve, every, spells):
    varve.load("+ a b 0 1\n- a b 86400\n+ a b 172800 2\n", "--op", 1, "--time", 4, "--every", every)
    varve("export", "::HEAD", "-o", "t.gexf")
    edge = nx.read_gexf(varve.folder / "t.gexf").edges["a", "b"]
    assert edge["spells"] == (spells or [(3600, pytest.approx(90000)), (176400, 176400)])
    weights = ElementTree.parse(varve.folder / "t.gexf").iterfind(".//{*}attvalue[@for='weight']")
    assert [weight.get("value") for weight in weights] == ["1", "2"]
    assert ".gexf" in varve.error("export", "::HEAD", "-o", "t.csv", status=2)


def test_dot_keeps_text_as_text(varve):
    varve.load('src,dst,image\n"a""];",b\\,/x\n')
    varve("export", "-o", "g.dot")
    assert (varve.folder / "g.dot").read_text().splitlines()[
        3
    ] == r'  "a\"];" -> "b\\" ["property:image"="/x"];'


def test_a_failed_export_leaves_the_old_file(varve):
    varve.load('"a\x01",b\n')
    varve.write("g.graphml", "old")
    assert "XML cannot hold" in varve.error("export", "-o", "g.graphml")
    assert (varve.folder / "g.graphml").read_text() == "old"
    assert sorted(path.name for path in varve.folder.iterdir()) == [
        ".varve",
        "edges.txt",
        "g.graphml",
    ]


@pytest.mark.parametrize(
    ("files", "flags", "expected"),
    [
        ("air-routes/*.csv", [], (3749, 57645, True)),
        ("asoiaf/*book1*", [], (187, 684, False)),
        ("dimacs-rome99/*", [], (3353, 8870, True)),
        ("graphalytics/example/example-directed.[ev]", [], (10, 17, True)),
        (
            "graphalytics/example/example-directed-input",
            ["--input-format", "adjacency"],
            (10, 17, True),
        ),
        ("graphml/gephi/*", [], (107, 352, False)),
        ("konect/*/out.*", ["--time", 4, "--every", "1w"], (167, 5784, True)),
        ("ldbc-snb-sample", [], (34735, 70842, True)),
        ("matrix-market/karate.mtx", [], (34, 78, False)),
        ("matrix-market/lp_afiro.mtx", [], (78, 102, True)),
        ("matrix-market/west0067.mtx", [], (67, 294, True)),
        ("openflights/routes.dat", ["--src", 3, "--dst", 5], (3425, 67663, True)),
        ("soc-sign-bitcoin/*", [], (5881, 35592, True)),
        ("sociopatterns/*", ["--repeats", "keep"], (180, 45047, True)),
    ],
)
def test_public_graphs_load_and_come_back_whole(varve, data, files, flags, expected):
    varve("import", *sorted(data.glob(files)), *flags)
    assert size(varve) == expected
    for i, name in enumerate(("out/", "out.jsonl", "out.graphml")):
        varve("export", "-o", name)
        varve("import", name, "--db", i)
        assert (
            varve.json("show", "--db", i)[0]["fingerprint"] == varve.json("show")[0]["fingerprint"]
        )


@pytest.mark.parametrize("name", ["gephi/got-network", "networkx/Road", "yed/NotesList"])
def test_public_graphml_as_networkx_reads_it(varve, data, name):
    path = data / "graphml" / f"{name}.graphml"
    varve("import", path)
    graph = nx.read_graphml(path)
    assert size(varve) == (len(graph), graph.number_of_edges(), graph.is_directed())
    labels = {str(row["key"]): row.get("label") for row in varve.json("export", "--vertices")}
    assert labels == {key: label and label.strip() for key, label in graph.nodes(data="label")}


@pytest.mark.parametrize(
    ("files", "hint"),
    [
        ("openflights/routes.dat", "--src"),
        ("openflights/airports.dat", "--vertices"),
        ("p2p-31/p2p-31.e.mutable_delta", "--op 1"),
        ("graphalytics/bfs/dir-input", "--input-format adjacency"),
        ("ldbc-snb-sample/dynamic/forum_hasMember*", "headers.txt"),
        ("ldbc-snb-sample/dynamic/person_0_0.csv", "--vertices"),
        ("asoiaf", "*.csv"),
    ],
)
def test_public_files_that_need_a_flag_say_which(varve, data, files, hint):
    assert hint in varve.error("import", *data.glob(files))
