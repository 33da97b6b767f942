"""Reading delimited text, and imports without times."""

import gzip
import random

import pytest

WEIGHTED = "src,dst,weight\n1,2,5\n2,3,7\n"


@pytest.mark.parametrize(
    "text",
    [
        "1 2 5\n2 3 7",
        "  1\t2  5 \r\n\r\n2 3\t7\r\n",
        "1,2,5\r2,3,7\r",
        "% sym\n%1 2\n1 2 5\n# between\n2 3 7\n",
        "\ufeffSource;Target;Weight\n1;2;5\n;;\n2;3;7\n",
        "weight|to|from\n5|2|1\n7|3|2\n",
        '"a", "b", "weight",\n"1", "2", "5",\n2, 3, 7,\n',
        "#source\ttarget\tweight\n1\t2\t5\n2\t3\t7\n",
        "Edges of 2004,,\n\nsrc,dst,weight\n1,2,5\n2,3,7\n",
        WEIGHTED.encode("utf-16"),
        b"\xfe\xff" + WEIGHTED.encode("utf-16-be"),
        gzip.compress(b"1 2 5\n", mtime=0) + gzip.compress(b"2 3 7\n", mtime=0),
    ],
)
def test_layouts_are_worked_out(varve, text):
    varve.load(text)
    assert varve("export").stdout == WEIGHTED


def test_utf_16_characters_may_straddle_reads(varve):
    keys = {f"😀{i}é" for i in range(20_000)}
    varve.load("".join(f"{key},1\n" for key in keys).encode("utf-16"))
    assert varve.keys() == {1, *keys}


def test_flags_override_guesses(varve):
    flags = ["--columns", "weight,x,y", "--src", "y", "--dst", 2, "--separator", ":"]
    varve("import", "-", *flags, stdin="5:2:1\n7:3:2\n")
    assert varve("export").stdout == WEIGHTED
    assert "--header" in varve.load("who,whom\nann,bob\n", "--db", "guessed")
    varve.load("who,whom\nann,bob\n", "--header", "--db", "told")
    assert varve.edges("--db", "told") == {("ann", "bob")}
    varve.load("from,to\nann,bob\n", "--no-header", "--db", "data")
    assert len(varve.edges("--db", "data")) == 2


def test_keys_stay_as_typed(varve):
    keys = ["007", "+7", "7.0", "18446744073709551615", "#tag", "Jon Snow", "é"]
    varve.load("".join(f"{key},7\n" for key in keys))
    assert varve.keys() == {7, *keys}


def test_columns_without_a_header_get_names(varve):
    assert "--time 3 --every 1d" in varve.load("1 2 1082040961 x 0.5 9\n")
    assert varve.json("export") == [
        {"src": 1, "dst": 2, "time": 1082040961, "col4": "x", "weight": 0.5, "col6": 9}
    ]


@pytest.mark.parametrize(
    ("repeats", "weights"),
    [(None, [1, 2]), ("last", [2]), ("sum", [4]), ("count", [3]), ("keep", [1, 1, 2])],
)
def test_repeats(varve, repeats, weights):
    summary = varve.load("a b 1\na b 1\na b 2\n", *(["--repeats", repeats] if repeats else []))
    assert sorted(row["weight"] for row in varve.json("export")) == weights
    assert ("2 parallel edges" in summary) == (repeats is None)


def test_parallel_keys_do_not_depend_on_row_order(varve):
    varve.load("a b 1\nb a 2\nc d 3\n", "--undirected")
    assert "0 versions" in varve.load("d c 3\na b 2\nb a 1\n")
    assert [row["key"] is None for row in varve.json("export")] == [False, False, True]


def test_types_and_edge_keys(varve):
    flags = ["--type", "kind", "--edge-key", "id"]
    varve.load("src,dst,kind,id,n\na,b,PAYS,1,5\na,b,PAYS,2,5\na,b,,,6\n", *flags)
    assert varve("export").stdout == "src,dst,type,key,n\na,b,,,6\na,b,PAYS,1,5\na,b,PAYS,2,5\n"
    clash = varve.write("clash.csv", "src,dst,kind,id,n\na,b,PAYS,1,5\na,b,PAYS,1,6\n")
    assert "with the key '1'" in varve.error("import", clash, *flags)


def test_operations(varve):
    varve.load("a b 1\nb c 2\n")
    summary = varve.load("D a b\nu b c 9\n- x y\n+1 c d 3\nADD e f 1\nremove e f\n", "--op", 1)
    assert "1 removal found no such edge" in summary
    assert varve("export").stdout == "src,dst,weight\nb,c,9\nc,d,3\n"
    assert varve.keys() == set("abcdef")


def test_replace_makes_a_version_of_each_file_that_differs(varve):
    texts = {"g-2020-03-01.txt": "b c\n", "g-2020-01-01.txt": "a b\n", "g-2020-02-01.txt": "a b\n"}
    varve("import", *(varve.write(name, text) for name, text in texts.items()), "--replace")
    assert [version["time"][:10] for version in varve.history()] == ["2020-01-01", "2020-03-01"]
    assert varve.keys() == {"b", "c"}
    assert "g-2020-01-01.txt: the time" in varve.error("import", "g-2020-01-01.txt", "--replace")


def test_vertices_merge_into_those_there(varve):
    varve.load("1 2\n", "--vertices", varve.write("a.csv", "name,id\nAnn,1\nZoe,9\n"))
    varve("import", "--vertices", varve.write("b.csv", "age,who\n30,1\n"), "--key", "who")
    assert varve("export", "--vertices").stdout == "key,age,name\n1,30,Ann\n2,,\n9,,Zoe\n"


def test_awkward_text_comes_back_whole(varve):
    texts = ["=1+1", "'=1", "''=x", "@ann", "@f(x)", "-3x", "\t!", " a ", 'q"', "l\nm", "#c", "\\N"]
    quoted = ['"' + text.replace('"', '""') + '"' for text in texts]
    varve.load("src,dst,=p\n" + "".join(f"{cell},1,{cell}\n" for cell in quoted), "--raw")
    assert {row["=p"] for row in varve.json("export")} == set(texts)
    cells = {row["src"] for row in varve.rows("export")}
    assert cells - set(texts) == {"'=1+1", "''=1", "'''=x", "'@f(x)", "'\t!"}
    assert {row["src"] for row in varve.rows("export", "--raw")} == set(texts)
    for name in ("out.csv", "out.tsv"):
        varve("export", "-o", name)
        varve("import", name, "--db", f"{name}.db")
        assert varve.json("export", "--db", f"{name}.db") == varve.json("export")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("1 2\n3\n", [], "bad.txt, line 2: '3' has 1 field, not 2"),
        ("1,2\n3,4\n\n5,6,7\n", [], "line 4: '5,6,7' has 3 fields, not 2"),
        ("a,b\nc,\n", [], "line 2: column 2 of 'c,' has no vertex key"),
        ('a,b\nc,"d\ne,f\n', [], "line 2: a quote is never closed"),
        ('a,b\n"c"d,e\n', [], "line 2: text follows a closing quote"),
        (b"\xc3\xa9,b\nc,caf\xe9\n", [], "line 2: 'caf\\xe9' in column 2 is not UTF-8"),
        ("1 2 5\n1 2 soon\n", ["--time", 3, "--every", "1d"], "line 2: 'soon' in column 3"),
        ("1 2 5\n1 2 6\n1 2 1082040961000\n", ["--time", 3, "--every", "1d"], "line 3"),
        ("a 1 2\nx 1 2\n", ["--op", 1], "line 2: 'x' in column 1 is not an operation"),
        ("src,dst,weight\na,b,lots\n", ["--repeats", "sum"], "line 2: 'lots' in column 3"),
        ("a b\n", ["--repeats", "sum"], "no column 'weight'"),
        ("src,dst\na,b\n", ["--type", "kind"], "no column 'kind'"),
        ("1 2\n", ["--dst", 5], "no column '5'"),
        ("", [], "there are no rows"),
        ("1 2\n".encode("utf-16")[:-1], [], "not valid UTF-16"),
        (b"PK\x03\x04rest", [], "cannot be unpacked"),
        (gzip.compress(b"1 2\n" * 1000, mtime=0)[:-9], [], "cut short"),
        (gzip.compress(b"1 2\n", mtime=0) + b"2 3\n", [], "other bytes follow the gzip data"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(varve, text, flags, message):
    good, bad = varve.write("good.txt", "7 8\n"), varve.write("bad.txt", text)
    assert message in varve.error("import", bad, *flags)
    assert not (varve.folder / ".varve").exists()
    varve("import", good)
    before = varve("status").stdout
    varve.error("import", bad, *flags)
    assert varve("status").stdout == before


def test_skip_bad_lists_what_it_drops(varve):
    summary = varve.load("1 2\n3\n4 5\n6 7 8\n", "--skip-bad")
    assert "line 2: '3'" in summary
    assert "line 4: '6 7 8'" in summary
    assert "2 skipped" in summary
    assert varve.keys() == {1, 2, 4, 5}


def test_dry_run_shows_the_layout_and_creates_nothing(varve):
    path = varve.write("e.csv", "from,to,when,km\na,b,2004-04-16,1.5\n")
    shown = varve("import", path, "--time", "when", "--every", "1d", "--dry-run").stdout
    for part in ("1 row", "with a header", "time, as ISO 8601", "property 'km', double", "'1.5'"):
        assert part in shown
    assert not (varve.folder / ".varve").exists()


@pytest.mark.parametrize("flags", [[], ["--undirected"]])
@pytest.mark.parametrize("command", [["import"], ["stream", "--no-follow", "--batch", 7]])
def test_a_plain_edge_that_is_there_already_is_not_added_again(varve, flags, command):
    rows = random.Random(1)
    edges = set()
    for i in range(8):
        batch = [(rows.randrange(12), rows.randrange(12)) for _ in range(30)]
        varve(*command, varve.write(f"{i}.txt", "".join(f"{a} {b}\n" for a, b in batch)), *flags)
        edges |= {tuple(sorted(edge)) if flags else edge for edge in batch}
        assert [(row["src"], row["dst"]) for row in varve.json("export")] == sorted(edges)
    varve("verify")
