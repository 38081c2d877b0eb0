#!/usr/bin/env python3
"""Times first-order queries on irregular input: beside DuckDB, and as the input grows.

The graphs are the given files, in any format that `load` reads, a generated social
network and a stacked triangulation. Ordo gets each formula as a logician would write it.
DuckDB gets SQL that orients the edges by degree and uses the identities between counts of
patterns. Its renumbering by degree is left out of its time, while Ordo's is not. The output
is Markdown tables of wall-clock times.
"""

import argparse
import json
import os
import statistics
import tempfile
from pathlib import Path
from typing import Any

from generators import narrow_poset, social, stacked, write
from peers import options
from queries import Query, connect, duckdb, ordo, results

GRAPHS = """import "std:graphs"
formula within_three(x, y) = x = y | exists z. E(x, z) & within_two(z, y)
"""
POSETS = 'import "std:posets"\n'

# In `up`, each edge leads to its end of the higher degree, which has the higher number.
TRIANGLES = (
    """SELECT a.x, a.y, b.y AS z FROM up a JOIN up b ON a.x = b.x AND a.y < b.y
       SEMI JOIN up c ON c.x = a.y AND c.y = b.y""",
    """SELECT a.x, a.y, b.y AS z FROM up a JOIN up b ON a.y = b.x
       SEMI JOIN up c ON c.x = a.x AND c.y = b.y""",
)
CLIQUES = """(SELECT count(*) FROM t a JOIN t b ON a.x = b.x AND a.y = b.y AND a.z < b.z
              SEMI JOIN up c ON c.x = a.z AND c.y = b.z)"""
CYCLES = """(SELECT coalesce(sum(ways * (ways - 1) // 2), 0) FROM (
             SELECT count(*) AS ways FROM up a JOIN e b ON b.x = a.x AND b.y < a.y
             GROUP BY a.y, b.y))"""
SIZE = "(SELECT count(*)::HUGEINT FROM degrees)"


def with_triangles(select: str) -> tuple[str, ...]:
    return tuple(f"WITH t AS ({triangles}) {select}" for triangles in TRIANGLES)


COMPARED = [
    Query(
        "triangles",
        "count x y z where G |= x < y < z & E(x, y) & E(y, z) & E(x, z)",
        with_triangles("SELECT count(*) FROM t"),
    ),
    Query(
        "4-cliques",
        "count a b c d where G |= E(a, b) & E(a, c) & E(a, d) & E(b, c) & E(b, d) & E(c, d)",
        with_triangles(f"SELECT 24 * {CLIQUES}"),
    ),
    Query(
        "4-cycles",
        "count a b c d where G |= E(a, b) & E(b, c) & E(c, d) & E(d, a) & a != c & b != d",
        (f"SELECT 8 * {CYCLES}",),
    ),
    Query(
        "induced paths on 4 vertices",
        "count a b c d where G |= E(a, b) & E(b, c) & E(c, d) & distinct(a, b, c, d)"
        " & !E(a, c) & !E(b, d) & !E(a, d)",
        with_triangles(f""", sides AS (SELECT x, y, count(*) AS c FROM (
                SELECT x, y FROM t UNION ALL SELECT x, z FROM t UNION ALL SELECT y, z FROM t)
                GROUP BY ALL)
            SELECT 2 * (
              (SELECT sum((a.d - 1) * (b.d - 1)) FROM up JOIN degrees a ON a.v = x
               JOIN degrees b ON b.v = y)
              + (SELECT coalesce(sum(c * (3 * c - a.d - b.d)), 0) FROM sides
                 JOIN degrees a ON a.v = x JOIN degrees b ON b.v = y)
              - 4 * {CYCLES} - 12 * {CLIQUES})"""),
    ),
    Query(
        "independent triples",
        "count x y z where G |= x < y < z & !E(x, y) & !E(y, z) & !E(x, z)",
        with_triangles(f"""SELECT {SIZE} * ({SIZE} - 1) * ({SIZE} - 2) // 6
            - (SELECT sum(d * ({SIZE} - 1 - d)) // 2 FROM degrees) - (SELECT count(*) FROM t)"""),
    ),
    Query(
        "twins",
        GRAPHS + "count x y where G |= twins(x, y)",
        (
            """WITH lists AS (SELECT x, list(y) AS around FROM e GROUP BY x)
               SELECT sum(alike * (alike - 1)) FROM (
                 SELECT count(*) AS alike FROM lists GROUP BY list_sort(around) UNION ALL
                 SELECT count(*) FROM lists GROUP BY list_sort(list_append(around, x))
                 UNION ALL SELECT count(*) FROM degrees WHERE d = 0)""",
        ),
    ),
    Query(
        "pairs at distance above 2",
        GRAPHS + "count x y where G |= !within_two(x, y)",
        (
            f"""SELECT {SIZE} * ({SIZE} - 1) - 2 * count(*) FROM (FROM up UNION
                SELECT a.y, b.y FROM e a JOIN e b ON a.x = b.x AND a.y < b.y)""",
        ),
    ),
]

ON_TRIANGULATIONS = [
    *COMPARED,
    Query(
        "pairs at distance above 3", GRAPHS + "count x y where G |= !within_three(x, y)"
    ),
    Query(
        "one neighbourhood in another",
        "count x y where G |= forall z. E(x, z) -> z = y | E(y, z)",
    ),
    Query(
        "5-cycles",
        "count a b c d e where G |= distinct(a, b, c, d, e)"
        " & E(a, b) & E(b, c) & E(c, d) & E(d, e) & E(e, a)",
    ),
]

ON_POSETS = [
    Query("covers", POSETS + "count x y where G |= covered_by(x, y)"),
    Query(
        "pairs with a join", POSETS + "count x y where G |= exists z. is_join(x, y, z)"
    ),
    Query(
        "antichains of three",
        POSETS + "count x y z where G |= x < y < z"
        " & !comparable(x, y) & !comparable(y, z) & !comparable(x, z)",
    ),
    Query(
        "intervals of 5 elements",
        "count x y where G |= exists=5 z. Leq(x, z) & Leq(z, y)",
    ),
    Query(
        "join-irreducible elements",
        POSETS + "count x where G |= forall y z. is_join(y, z, x) -> x = y | x = z",
    ),
]


def loading(file: Path) -> str:
    return f"load({json.dumps(str(file.resolve()))})"


def database_of(chosen: argparse.Namespace, file: Path, folder: Path) -> Any:
    """The graph as Ordo reads it, numbered by degree. `e` has each edge both ways."""
    text = f"graph G = {loading(file)}\nlist x where G |= true\nlist x y where G |= E(x, y)"
    vertices, arcs = (it["value"] for it in results(chosen, text, "--limit=100000000"))
    degrees = dict.fromkeys((name for (name,) in vertices), 0)
    for name, _ in arcs:
        degrees[name] += 1
    numbers = {
        name: at for at, name in enumerate(sorted(degrees, key=degrees.__getitem__))
    }
    table = folder / "arcs.csv"
    table.write_text("\n".join(f"{numbers[a]},{numbers[b]}" for a, b in arcs))
    database = connect(chosen, len(os.sched_getaffinity(0)))
    columns = "header = false, columns = {x: 'INT', y: 'INT'}"
    database.execute(
        f"CREATE TABLE e AS FROM read_csv(?, {columns}) ORDER BY ALL", [str(table)]
    )
    database.execute(f"""
        CREATE TABLE up AS FROM e WHERE x < y;
        CREATE TABLE degrees AS SELECT v::INT AS v, count(x) AS d
          FROM range({len(numbers)}) vertices(v) LEFT JOIN e ON x = v GROUP BY v""")
    return database


def beside_duckdb(
    chosen: argparse.Namespace, files: list[Path], folder: Path, queries: list[Query]
) -> None:
    rows, ratios = {query.name: "" for query in queries}, []
    for file in files:
        database = database_of(chosen, file, folder)
        for query in queries:
            ours = ordo(chosen, loading(file), query.command)
            theirs = duckdb(chosen, database, query, ours.answer)
            rows[query.name] += f" {ours.query_ms:,.0f} / {theirs:,.0f} |"
            ratios.append(theirs / ours.query_ms)
    print(
        f"| Ordo / DuckDB, ms | {' | '.join(it.name.split('.')[0] for it in files)} |"
    )
    print("|---|" + "--:|" * len(files))
    print(*(f"| {name} |{cells}" for name, cells in rows.items()), sep="\n")
    mean = statistics.geometric_mean(ratios)
    print(f"\nThe least ratio is {min(ratios):.1f}, and the geometric mean {mean:.1f}.")


def growth(
    chosen: argparse.Namespace,
    title: str,
    kind: str,
    files: list[Path],
    queries: list[Query],
) -> None:
    print(
        f"\n| {title}, ms | {chosen.size:,} | {10 * chosen.size:,} | ratio |\n|---|--:|--:|--:|"
    )
    for query in queries:
        small, large = (
            ordo(chosen, loading(it), query.command, kind).query_ms for it in files
        )
        print(
            f"| {query.name} | {small:,.0f} | {large:,.0f} | {large / small:.0f} |",
            flush=True,
        )


def on_graphs(
    description: str | None, compared: list[Query], growing: list[Query]
) -> argparse.Namespace:
    """Reads the command line, which it returns, and prints the two tables about graphs."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("graphs", nargs="*", type=Path)
    parser.add_argument(
        "--size", type=int, default=100_000, help="of what is generated"
    )
    chosen = options(parser)
    sizes = [chosen.size, 10 * chosen.size]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        network = write(folder / "social.gr", chosen.size, social(chosen.size))
        planar = [write(folder / f"stacked.{it}.gr", it, stacked(it)) for it in sizes]
        beside_duckdb(chosen, [*chosen.graphs, network, planar[0]], folder, compared)
        growth(chosen, "stacked triangulation", "graph", planar, growing)
    return chosen


def main() -> None:
    chosen = on_graphs(__doc__, COMPARED, ON_TRIANGULATIONS)
    with tempfile.TemporaryDirectory() as name:
        posets = [
            write(Path(name) / f"poset.{it}.gr", it, narrow_poset(it), True)
            for it in (chosen.size, 10 * chosen.size)
        ]
        growth(chosen, "poset of width 3", "poset", posets, ON_POSETS)


if __name__ == "__main__":
    main()
