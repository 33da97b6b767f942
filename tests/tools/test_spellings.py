"""Encodings, headers, numbers and times as people and other programs write them."""

import pytest

DAILY = ["--time", 3, "--every", "1d"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(varve, encoding):
    filler = "".join(f"{i},{i}\n" for i in range(30_000))
    said = varve.load(f"src,dst\n{filler}café,€5\n".encode(encoding))
    assert ("café", "€5") in varve.edges()
    assert ("Windows-1252" in said) == (encoding == "cp1252")


def test_another_alphabet_needs_its_encoding(varve):
    path = varve.write("e.csv", "src,dst\nМосква,Париж\n".encode("cp1251"))
    assert "--encoding" in varve.error("import", path)
    varve("import", path, "--encoding", "windows-1251")
    assert varve.edges() == {("Москва", "Париж")}


def test_line_breaks_in_quotes_across_pieces(varve):
    texts = [f'{i}\n"x",\r\n# {"y" * (i % 97)}' for i in range(40_000)]
    quoted = (text.replace('"', '""') for text in texts)
    varve.load("src,dst,note\n" + "".join(f'{i},0,"{text}"\n' for i, text in enumerate(quoted)))
    assert [row["note"] for row in varve.json("export")] == texts


@pytest.mark.parametrize(
    ("cells", "flags", "values"),
    [
        (["2,5", "1.234,5", "7"], [], [2.5, 1234.5, 7.0]),
        (["1,234", "7"], [], ["1,234", "7"]),
        (["1,234", "7"], ["--decimal", "comma"], [1.234, 7.0]),
        (["1,234", "7.5"], ["--decimal", "point"], [1234.0, 7.5]),
        (["1,2,3", "2,5"], [], ["1,2,3", "2,5"]),
        (["12345", "00501"], [], ["12345", "00501"]),
        (["12345", "00501"], ["--types", "x=integer"], [12345, 501]),
        (["1", "2"], ["--types", "3=text"], ["1", "2"]),
        (["9007199254740993", "0.5"], [], ["9007199254740993", "0.5"]),
        (["\\N", "4"], [], [None, 4]),
    ],
)
def test_a_columns_type(varve, cells, flags, values):
    varve.load("src;dst;x\n" + "".join(f"{i};0;{cell}\n" for i, cell in enumerate(cells)), *flags)
    assert [repr(row["x"]) for row in varve.json("export")] == list(map(repr, values))


@pytest.mark.parametrize(
    ("cell", "flags"),
    [
        *(
            (cell, [])
            for cell in (
                "1082151000",
                "1082151000000000000",
                "1082151000,0",
                "20040416213000",
                "2004-04-16T23:30:00+02:00",
                "2004/4/16 21:30",
                "16.04.2004 21:30:00",
                "4/16/2004 9:30 PM",
                "Apr 16, 2004 9:30:00 pm",
                "16-Apr-04 21:30",
                "April 16th 2004 at 21:30",
                "Fri, 16 Apr 2004 16:30:00 -0500",
                "Fri Apr 16 21:30:00 +0000 2004",
                "16/Apr/2004:21:30:00 +0000",
                "2004-04-16 21:30:00 UTC",
            )
        ),
        ("4/16/04 21:30", ["--time-format", "month-first"]),
        ("04_107 23h30", ["--time-format", "%y_%j %Hh%M", "--tz", "Europe/Paris"]),
    ],
)
def test_times(varve, cell, flags):
    varve.load(f"src|dst|when\na|b|{cell}\n", "--time", "when", "--every", "1s", *flags)
    assert varve.history()[0]["time"] == "2004-04-16T21:30:01Z"


def test_day_against_month_is_settled_by_the_whole_file(varve):
    rows = "1 2 01/02/2004\n" * 6000
    message = varve.error("import", varve.write("e.txt", rows), *DAILY)
    assert "line 1: the date in column 3 is either 2004-02-01" in message
    assert "--time-format" in message
    assert "line 6002 with the month" in varve.error(
        "import", varve.write("e.txt", rows + "1 2 13/02/2004\n1 2 02/13/2004\n"), *DAILY
    )
    assert "month first" in varve.load(rows + "3 4 01/13/2004\n", *DAILY)
    assert [version["time"][:10] for version in varve.history()] == ["2004-01-03", "2004-01-14"]


@pytest.mark.parametrize(
    "cell", ["31/04/2004", "4/16/04", "Apr 16 2004 9:30 EST", "16 Apr", "Apr 16 2004 25:00"]
)
def test_what_is_no_time(varve, cell):
    path = varve.write("e.csv", f"1,2,2004-04-16\n1,2,{cell}\n")
    assert f"line 2: '{cell}' in column 3" in varve.error("import", path, *DAILY)


def test_a_stray_time_is_pointed_out(varve):
    rows = "".join(f"{i} 0 {1082151000 + i * 3600}\n" for i in range(100))
    assert "stray" not in varve.load(rows, *DAILY, "--db", "plain")
    assert "line 101: the stray time 1970-01-01" in varve.load(rows + "1 2 0\n", *DAILY)


def test_neo4j_and_neptune_headers(varve):
    files = [
        varve.write(
            "p.csv", "id:ID(Person),zip:string,:LABEL,tags:int[],x:IGNORE\n1,501,A;B,1;2,9\n"
        ),
        varve.write("f.csv", ":ID(Forum),rdf:type\n1,big\n"),
        varve.write("e.csv", ":START_ID(Person),:END_ID(Forum),:TYPE\n1,1,IN\n"),
        varve.write("n.csv", "~id,~from,~to,~label,km:Double\ne1,a,b,road,5\n"),
    ]
    varve("import", *files)
    assert varve("export").stdout == "src,dst,type,key,km\nPerson:1,Forum:1,IN,,\na,b,road,e1,5.0\n"
    assert varve.json("export", "--vertices")[:2] == [
        {"key": "Forum:1", "labels": [], "id": 1, "rdf:type": "big", "tags": None, "zip": None},
        {
            "key": "Person:1",
            "labels": ["A", "B"],
            "id": 1,
            "rdf:type": None,
            "tags": [1, 2],
            "zip": "501",
        },
    ]
    assert "line 2: 'far' in column 3" in varve.error(
        "import", varve.write("b.csv", "~from,~to,km:int\na,b,far\n")
    )


def test_gephis_type_column(varve):
    undirected = varve.write("u.csv", "Source,Target,Type\nb,a,Undirected\n")
    varve("import", undirected)
    assert varve("export").stdout == "src,dst\na,b\n"
    mixed = varve.write("m.csv", "Source,Target,Type\na,b,Undirected\nb,c,Directed\n")
    assert "line 2 has an undirected edge" in varve.error("import", mixed, "--db", "d")
    varve("import", mixed, "--directed", "--db", "d")
    assert varve.edges("--db", "d") == {("a", "b"), ("b", "a"), ("b", "c")}
    assert "--directed" in varve.error("import", undirected, "--db", "d")


@pytest.mark.parametrize(
    "text",
    [
        "Who wrote to whom\n\na,b,n\n1,2,3\n",
        "sep=;\na;b;n\n1;2;3\n",
        "Edges of the year 2004\nsrc dst n\n1 2 3\n",
        "src,dst,n,\n1,2,3\n",
    ],
)
def test_titles_and_trailing_separators(varve, text):
    varve.load(text)
    assert varve("export").stdout == "src,dst,n\n1,2,3\n"


def test_a_header_without_rows(varve):
    assert "there are no rows" in varve.load("src,dst\n")
    assert varve.history() == []
