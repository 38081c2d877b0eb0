#!/usr/bin/env python3
"""Times Ordo beside clingo on DIMACS colouring graphs, as whole processes.

Each graph is asked for one colour fewer than its published chromatic number, and for
that number. Ordo gets the formula spelled out, and as `colourable(k)`. The output is a
Markdown table of CPU times.
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from peers import Peers, Timing, options

CHROMATIC_NUMBERS = {
    "myciel3": 4,
    "myciel4": 5,
    "queen5_5": 5,
    "1-FullIns_3": 4,
    "mug88_1": 4,
    "le450_5a": 5,
    "myciel5": 6,
    "queen6_6": 7,
    "miles250": 8,
    "anna": 11,
    "huck": 11,
    "homer": 13,
}

ENCODING = """\
{ colour(X, 1..k) } = 1 :- node(X).
:- edge(X, Y), colour(X, C), colour(Y, C).
#show colour/2.
"""


def ordo_sources(graph: Path, colours: int) -> tuple[str, str]:
    """The question spelled out, and with a family of sets."""
    names = [f"C{number}" for number in range(colours)]
    covered = " | ".join(f"{name}(x)" for name in names)
    proper = " & ".join(f"independent({name})" for name in names)
    start = (
        'import "std:graphs"\n'
        f"graph G = load({json.dumps(str(graph), ensure_ascii=False)})\n"
    )
    return (
        f"{start}check G |= exists {' '.join(names)}. (forall x. {covered}) & {proper}",
        f"{start}check G |= colourable({colours})",
    )


def clingo_source(graph: Path, colours: int) -> str:
    """Like Ordo's reader, this drops loops and repeated edges."""
    records = [line.split() for line in graph.read_text().splitlines() if line.strip()]
    size = next(int(record[2]) for record in records if record[0] == "p")
    ends = (sorted(map(int, record[1:3])) for record in records if record[0] == "e")
    edges = sorted({(low, high) for low, high in ends if low != high})
    facts = "".join(f"edge({low}, {high}).\n" for low, high in edges)
    return f"#const k = {colours}.\nnode(1..{size}).\n{facts}{ENCODING}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the .col files")
    given = options(parser)
    for name in CHROMATIC_NUMBERS:
        if not (given.data / f"{name}.col").is_file():
            parser.error(f"{given.data} has no {name}.col")
    rows: list[list[Timing]] = []
    with tempfile.TemporaryDirectory() as folder:
        peers = Peers(given, Path(folder))
        start = peers.clingo("")
        print("| graph | colours | colourable | spelled out | family | clingo |")
        print("|---|--:|---|--:|--:|--:|")
        for name, chromatic in CHROMATIC_NUMBERS.items():
            graph = (given.data / f"{name}.col").resolve()
            for colours, expected in [(chromatic - 1, False), (chromatic, True)]:
                row = [peers.ordo(it) for it in ordo_sources(graph, colours)]
                row.append(peers.clingo(clingo_source(graph, colours)))
                if any(it.answer == (not expected) for it in row):
                    sys.exit(f"{name}, {colours} colours: {row!r}")
                rows.append(row)
                cells = [name, colours, "yes" if expected else "no", *row]
                print(f"| {' | '.join(map(str, cells))} |")
    finished = [row for row in rows if all(it.answer is not None for it in row)]
    for label, chosen in [("cases", rows), ("that all finish", finished)]:
        columns = ([timing.seconds for timing in it] for it in zip(*chosen))
        means = (f"{statistics.geometric_mean(it) * 1e3:,.0f}" for it in columns)
        print(f"| geometric mean of {len(chosen)} {label} | | | {' | '.join(means)} |")
    print(f"\nclingo takes {start} ms on an empty program.")


if __name__ == "__main__":
    main()
