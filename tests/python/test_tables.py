"""Tables in and out, through Arrow."""

import gc
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import varvedb

NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)
LONG = "a text of over twelve bytes, é"
PRODUCERS = {
    "pyarrow": lambda table: table,
    "batches": lambda table: pa.RecordBatchReader.from_batches(table.schema, table.to_batches(7)),
    "pandas": lambda table: table.to_pandas(),
    "polars": pl.from_arrow,
    "duckdb": duckdb.from_arrow,
    "duckdb query": lambda table: duckdb.connect().from_arrow(table).filter("true"),
}


@pytest.mark.parametrize("producer", PRODUCERS)
def test_a_frame_makes_the_history_that_its_csv_makes(db, varve, producer):
    random = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            "source": [
                f"user number {i}" if i % 3 else str(i) for i in random.integers(0, 30, 500)
            ],
            "target": random.integers(0, 30, 500),
            "at": pd.to_datetime(1.7e9 + random.integers(0, 900_000, 500), unit="s"),
            "weight": random.integers(1, 9, 500) / 4,
        }
    )
    frame.to_csv(varve.folder / "rows.csv", index=False)
    varve(
        "--db",
        "text",
        "import",
        "rows.csv",
        "--time",
        "at",
        "--every",
        "1d",
        "--window",
        "3d",
        "--repeats",
        "sum",
        "--tz",
        "Asia/Tokyo",
    )
    summary = db.import_data(
        PRODUCERS[producer](pa.table(frame)),
        time="at",
        every="1d",
        window="3d",
        repeats="sum",
        tz="Asia/Tokyo",
    )
    text = varvedb.open(varve.folder / "text")
    assert (summary.rows, summary.versions) == (500, len(text.log()))
    for back in range(summary.versions):
        ours, theirs = (each.snapshot(f"HEAD~{back}").version for each in (db, text))
        assert (ours.time, ours.fingerprint) == (theirs.time, theirs.fingerprint)


@pytest.mark.parametrize(
    ("kind", "value", "stored"),
    [
        (pa.bool_(), True, True),
        *((kind, -7, -7) for kind in (pa.int8(), pa.int16(), pa.int32(), pa.int64())),
        *((kind, 200, 200) for kind in (pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64())),
        (pa.uint32(), 2**32 - 1, 2**32 - 1),
        (pa.float16(), np.float16(-1.5), -1.5),
        (pa.float32(), 0.25, 0.25),
        (pa.decimal128(20, 2), Decimal("-12.30"), -12.3),
        (pa.decimal128(30, 0), Decimal(2**62), 2**62),
        *(
            (kind, text, text)
            for kind in (pa.string(), pa.large_string(), pa.string_view())
            for text in ("007", "", LONG)
        ),
        (pa.dictionary(pa.int8(), pa.string()), "x", "x"),
        *((pa.timestamp(unit, "Europe/Paris"), NOON, NOON) for unit in ("s", "ms", "us", "ns")),
        (
            pa.timestamp("ms"),
            datetime(1969, 1, 1, 0, 0, 0, 5000),
            datetime(1969, 1, 1, 0, 0, 0, 5000, UTC),
        ),
        *(
            (kind, date(1960, 2, 3), datetime(1960, 2, 3, tzinfo=UTC))
            for kind in (pa.date32(), pa.date64())
        ),
        *(
            (kind, [1, 2], [1, 2])
            for kind in (pa.list_(pa.int32()), pa.large_list(pa.int64()), pa.list_(pa.int8(), 2))
        ),
        (pa.null(), None, None),
    ],
)
def test_each_arrow_type_arrives_and_leaves(db, kind, value, stored):
    cells = pa.array([value, value, None, value], kind)
    db.import_data(pa.table({"src": [0, 1, 2, 3], "dst": [9] * 4, "p": cells}).slice(1))
    found = [db.snapshot().edge(v, 9).properties.get("p") for v in (1, 2, 3)]
    assert repr(found) == repr([stored, None, stored])
    edges = db.query("MATCH (a)-[e]->() RETURN e.p AS p ORDER BY key(a)")
    edges.to_arrow().validate(full=True)
    assert (
        edges["p"] == edges.to_arrow()["p"].to_pylist() == edges.to_polars()["p"].to_list() == found
    )


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"dst": [1.0, 2.0]}, {}, "'dst' cannot hold vertex keys"),
        ({"dst": ["a", None]}, {}, "row 1: in the column 'dst', the vertex key is missing"),
        ({"p": [b"a", b"b"]}, {}, "'p' cannot be stored, since it holds bytes"),
        ({"p": [timedelta(1)] * 2}, {}, "holds durations"),
        ({"p": [{"a": 1}] * 2}, {}, "holds nested values"),
        ({"p": [[1], [None]]}, {}, "row 1: .* holds a list or an absent value"),
        ({"p": pa.array([1, 2**63], pa.uint64())}, {}, "row 1: .* does not fit"),
        ({"p": [Decimal("0.1234567890123456789")] * 2}, {}, "row 0: .* more digits"),
        ({"t": [NOON, None]}, {"time": "t", "every": "1d"}, "row 1: .* the time is missing"),
        (
            {"t": ["2024-01-01", "soon"]},
            {"time": "t", "every": "1d"},
            "row 1: .*'soon' is not a time",
        ),
        ({"t": ["01/02/2024"] * 2}, {"time": "t", "every": "1d"}, "day against month"),
        ({"op": ["add", "undo"]}, {"op": "op"}, "'undo' is not an operation"),
        ({"weight": ["a", "b"]}, {"repeats": "sum"}, "no column 'weight' of numbers"),
        ({}, {"src": "sorce"}, "no column 'sorce'"),
        ({}, {"types": {"p": "text"}}, "are for files"),
    ],
)
def test_a_table_that_cannot_be_stored_says_where(db, columns, options, message):
    with pytest.raises(varvedb.InputError, match=message):
        db.import_data(pa.table({"src": [1, 2], "dst": [3, 4]} | columns), **options)
    assert db.status().head is None


def test_keys_indexes_and_skipped_rows(db):
    frame = pd.DataFrame(
        {"from": np.array([2**64 - 1, 7, 8, 9], "uint64"), "to": ["007", "7", "x", None]}
    )
    summary = db.import_data(frame.iloc[[3, 0, 1]], skip_bad=True)
    assert list(db.snapshot().edges()) == [
        {"src": 7, "dst": 7},
        {"src": str(2**64 - 1), "dst": "007"},
    ]
    assert "row 0" in summary.skipped[0]


def test_a_producer_that_fails_changes_nothing(db):
    def batches():
        yield pa.record_batch({"src": [1], "dst": [2]})
        raise OSError("the share went away")

    with pytest.raises(varvedb.InputError, match="the share went away"):
        db.import_data(pa.RecordBatchReader.from_batches(next(batches()).schema, batches()))
    assert db.status().head is None


def test_a_snapshot_goes_through_parquet_whole(db, tmp_path):
    with db.transaction("Everything") as tx:
        tx.add_vertex("ann", {"born": NOON, "key": "k", "tags": ["a", "b"]}, labels=["A", "B;C"])
        tx.add_vertex(5)
        tx.add_edge(
            "ann", 7, {"src": 2**62 + 1, "fine": pd.Timestamp(1_000_000_001)}, type="PAYS", key="1"
        )
        tx.add_edge("ann", 7, {"ok": False})
    pq.write_table(db.snapshot().edges().to_arrow(), tmp_path / "edges.parquet")
    copy = varvedb.create(tmp_path / "copy")
    copy.import_data(
        pl.read_parquet(tmp_path / "edges.parquet"),
        vertices=db.snapshot().vertices(),
        type="type",
        edge_key="key",
    )
    assert copy.snapshot().version.fingerprint == tx.committed.fingerprint
    assert db.snapshot().edges().to_pandas()["property:src"].dropna().tolist() == [2**62 + 1]


@pytest.mark.parametrize(
    ("cells", "in_arrow"),
    [
        ([None, 1, "a", None, 2], [None, "1", "a", None, "2"]),
        (["a", 1, "1"], ["a", "1", "1"]),
        (["1", 1], ["1", "1"]),
        ([1, 2.5, None], [1.0, 2.5, None]),
        ([2**53 + 1, 2.5], [str(2**53 + 1), "2.5"]),
        ([True, 1], ["true", "1"]),
        ([None] * 9 + [True, False] * 9, [None] * 9 + [True, False] * 9),
        ([[1], [], None, [2.5, None]], [[1.0], [], None, [2.5, None]]),
        ([{"a": [1]}, None], ['{"a":[1]}', None]),
        ([], []),
    ],
)
def test_mixed_columns_stay_exact_in_python(db, cells, in_arrow):
    table = db.query("UNWIND $cells AS cell RETURN cell", {"cells": cells})
    assert repr(table["cell"]) == repr(cells)
    table.to_arrow().validate(full=True)
    assert repr(table.to_arrow()["cell"].to_pylist()) == repr(in_arrow)


def test_every_consumer_gets_a_run_after_the_database_is_gone(db):
    db.import_data(
        pl.DataFrame({"src": [1, 2], "dst": [2, 3], "at": [2001, 2002]}), time="at", every="1y"
    )
    ranks = db.run("pagerank", "::main")
    assert db.run("degree", "HEAD,HEAD~1,HEAD").to_pandas()["version"].nunique() == 2
    db.close()
    frame = ranks.to_pandas()
    last = frame[frame["time"] == pd.Timestamp("2003", tz="UTC")].set_index("vertex")["value"]
    assert last.to_dict() == pytest.approx(
        nx.pagerank(nx.DiGraph([(1, 2), (2, 3)]), tol=1e-10), abs=1e-5
    )
    assert ranks.to_polars()["value"].to_list() == frame["value"].tolist()
    assert duckdb.sql("SELECT count(*) FROM ranks GROUP BY version ORDER BY 1").fetchall() == [
        (2,),
        (3,),
    ]
    column = ranks.to_arrow()["vertex"]
    del ranks, frame
    gc.collect()
    assert column.to_pylist() == [1, 2, 1, 2, 3]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_and_scipy(tmp_path, kind):
    graph = kind()
    graph.add_node("alone", when=NOON, **{":label": ["A"]})
    for u, v, weight in np.random.default_rng(2).integers(0, 9, (60, 3)):
        graph.add_edge(u, v, weight=weight)
    db = varvedb.create(tmp_path / "db", directed=graph.is_directed())
    db.query("CREATE ({_key: 'old'})")
    first = db.import_networkx(graph, replace=True)
    back = db.snapshot().to_networkx()
    assert type(back) is kind
    assert dict(back.nodes(data=True)) == dict(graph.nodes(data=True))
    assert back.number_of_edges() == graph.number_of_edges()
    matrix, keys = db.snapshot().to_scipy()
    for each in (graph, back):
        assert (matrix.toarray() == nx.to_scipy_sparse_array(each, keys).toarray()).all()
    assert db.import_networkx(back, replace=True).fingerprint == first.fingerprint


def test_a_graph_that_would_be_misread_is_refused(db):
    for graph, message in [
        (nx.DiGraph([(7, "7")]), "both be '7'"),
        (nx.Graph([(1, 2)]), "is directed"),
    ]:
        with pytest.raises(varvedb.InputError, match=message):
            db.import_networkx(graph)
    with pytest.raises(TypeError, match="vertex's key"):
        db.import_networkx(nx.DiGraph([((0, 0), (0, 1))]))
