"""Prints each day's leader, with nothing installed but the package."""

import sys

import varvedb

with varvedb.create(sys.argv[2]) as db:
    db.import_data(sys.argv[1], time=3, every="1d")
    print(*db.run("pagerank", "::main", top=1)["vertex"])
    assert db.diff("HEAD~2", stat=True)["added"] == [2, 7]
