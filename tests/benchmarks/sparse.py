#!/usr/bin/env python3
"""Times first-order queries on a million elements: beside DuckDB, and as the structure grows.

Ordo gets each formula as a logician would write it, and DuckDB the best SQL that we
found. Both have the graph in memory by then. The output is three Markdown tables of
wall-clock times.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from peers import options
from queries import Query, connect, duckdb, ordo

SIDE = 1000


COMPARED = [
    Query(
        "a triangle",
        "check G |= exists x y z. E(x, y) & E(y, z) & E(z, x)",
        (
            """SELECT EXISTS (SELECT 1 FROM up a JOIN up b ON a.y = b.x
           JOIN up c ON c.x = a.x AND c.y = b.y)""",
        ),
    ),
    Query(
        "every edge on a 4-cycle",
        "check G |= forall x y. E(x, y) -> exists u v."
        " distinct(x, y, u, v) & E(y, u) & E(u, v) & E(v, x)",
        (
            """WITH wedge AS (SELECT a.x AS one, a.y AS middle, b.y AS other
                          FROM e a JOIN e b ON a.y = b.x AND a.x < b.y),
           side AS (SELECT * FROM wedge SEMI JOIN
                    (SELECT one, other FROM wedge GROUP BY ALL HAVING count(*) > 1)
                    USING (one, other))
           SELECT count(*) = (SELECT count(*) FROM up) FROM (
             SELECT least(one, middle), greatest(one, middle) FROM side
             UNION SELECT least(other, middle), greatest(other, middle) FROM side)""",
        ),
    ),
    Query(
        "no twins",
        "check G |= forall x y. x != y -> exists z. !(E(x, z) <-> E(y, z))",
        (
            """SELECT count(*) = count(DISTINCT around)
           FROM (SELECT list_sort(list(y)) AS around FROM e GROUP BY x)""",
        ),
    ),
    Query(
        "vertices of degree 3",
        "count x where G |= exists=3 y. E(x, y)",
        ("SELECT count(*) FROM (SELECT x FROM e GROUP BY x HAVING count(*) = 3)",),
    ),
]

GROWING = [
    Query("twins", "count x y where G |= x != y & forall z. E(x, z) <-> E(y, z)"),
    Query(
        "pairs at distance above 2",
        "count x y where G |= x != y & !E(x, y) & !exists z. E(x, z) & E(z, y)",
    ),
    Query(
        "independent triples",
        "count x y z where G |= distinct(x, y, z) & !E(x, y) & !E(y, z) & !E(x, z)",
    ),
    Query(
        "4-cycles",
        "count x y u v where G |= distinct(x, y, u, v)"
        " & E(x, y) & E(y, u) & E(u, v) & E(v, x)",
    ),
    Query(
        "a successor",
        "formula f = forall x. exists y. succ(x, y) | succ(y, x)\n"
        "assume invariant f\ncheck G |= f",
    ),
]

SHAPES = {
    "grid": ("grid(316, 316)", "grid(1000, 1000)"),
    "ternary tree": ("tree(3, 100000)", "tree(3, 1000000)"),
    "tree of depth 2": ("tree(316, 100000)", "tree(1000, 1000000)"),
    "grid with a hub": tuple(f"join(empty(1), grid({n}, {n}))" for n in (316, 1000)),
}


def duckdb_grid(chosen: argparse.Namespace, threads: int) -> Any:
    """`up` has each edge from its smaller end, and `e` has it both ways."""
    database = connect(chosen, threads)
    database.execute(f"""
        CREATE TABLE up AS SELECT x::INT AS x, y::INT AS y FROM (
          SELECT i AS x, i + 1 AS y FROM range({SIDE**2}) t(i) WHERE (i + 1) % {SIDE} > 0
          UNION ALL SELECT i, i + {SIDE} FROM range({SIDE**2 - SIDE}) t(i)) ORDER BY ALL;
        CREATE TABLE e AS FROM up UNION ALL SELECT y, x FROM up ORDER BY ALL""")
    return database


def beside_duckdb(chosen: argparse.Namespace) -> None:
    cores = sorted(os.sched_getaffinity(0))
    print("| query | cores | Ordo, ms | DuckDB, ms | ratio |\n|---|--:|--:|--:|--:|")
    for used in sorted({1, len(cores)}):
        os.sched_setaffinity(0, cores[:used])
        database = duckdb_grid(chosen, used)
        for query in COMPARED:
            ours = ordo(chosen, f"grid({SIDE}, {SIDE})", query.command)
            theirs = duckdb(chosen, database, query, ours.answer)
            cells = (
                f"{ours.query_ms:,.0f} | {theirs:,.0f} | {theirs / ours.query_ms:.1f}"
            )
            print(f"| {query.name} | {used} | {cells} |", flush=True)


def growth(chosen: argparse.Namespace) -> None:
    print(f"\n| ms at 10⁵ / 10⁶ elements | {' | '.join(SHAPES)} |")
    print("|---|" + "--:|" * len(SHAPES))
    for query in GROWING:
        cells = []
        for sources in SHAPES.values():
            small, large = (ordo(chosen, it, query.command).query_ms for it in sources)
            cells.append(f"{small:,.0f} / {large:,.0f}")
        print(f"| {query.name} | {' | '.join(cells)} |", flush=True)


def successor(chosen: argparse.Namespace, file: Path) -> None:
    size = SIDE**2
    pairs = [(at, at + 1) for at in range(1, size) if at % SIDE]
    pairs += [(at, at + SIDE) for at in range(1, size - SIDE + 1)]
    lines = [f"p tw {size} {len(pairs)}", *(f"{a} {b}" for a, b in sorted(pairs))]
    file.write_text("\n".join(lines))
    source = f"load({json.dumps(str(file))})"
    loading = ordo(chosen, source, "check G |= true").process_ms
    asked = "formula f = exists x y. succ(x, y)\nassume invariant f\ncheck G |= f"
    building = ordo(chosen, source, asked).query_ms
    print("\n| loading the grid, ms | building its successor, ms |\n|--:|--:|")
    print(f"| {loading:,.0f} | {building:,.0f} |")


def main() -> None:
    chosen = options(argparse.ArgumentParser(description=__doc__))
    beside_duckdb(chosen)
    growth(chosen)
    with tempfile.TemporaryDirectory() as folder:
        successor(chosen, Path(folder) / "grid.gr")


if __name__ == "__main__":
    main()
