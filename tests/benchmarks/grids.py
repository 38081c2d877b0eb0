#!/usr/bin/env python3
"""Times Ordo beside clingo on grids of k x 1000, as whole processes.

Each grid is read from a file, once numbered row by row and once shuffled. The output is
a Markdown table of CPU times, and one of how Ordo's time and memory grow with the length.
"""

import argparse
import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from peers import Peers, Timing, options

DEFINITIONS = """\
graph G = load("grid.gr")
formula independent(X) = forall x y in X. !E(x, y)
formula dominating(X) = forall x. x in X | exists y in X. E(x, y)
formula connected(X) = forall Y subset X.
  (exists x. x in Y) & (forall x in Y. forall y in X. E(x, y) -> y in Y) -> Y = X
"""

SMALLEST_SET = "{ in(X) } :- node(X). #minimize { 1, X : in(X) }. #show in/1.\n"
DOMINATING = """\
link(X, Y) :- edge(X, Y). link(Y, X) :- edge(X, Y).
:- node(X), not in(X), not in(Y) : link(X, Y).
"""
CONNECTED = """\
before(X + 1) :- node(X), in(X). before(X + 1) :- node(X), before(X).
reached(X) :- in(X), not before(X).
reached(Y) :- reached(X), link(X, Y), in(Y).
:- in(X), not reached(X).
"""


@dataclass(frozen=True)
class Problem:
    name: str
    command: str
    encoding: str


DOMINATING_SET = Problem(
    "dominating set",
    "minimize X where G |= dominating(X)",
    SMALLEST_SET + DOMINATING,
)
PROBLEMS = [
    Problem(
        "3-colouring",
        "check G |= exists A B C. (forall x. A(x) | B(x) | C(x))"
        " & independent(A) & independent(B) & independent(C)",
        "{ colour(X, 1..3) } = 1 :- node(X). #show colour/2.\n"
        ":- edge(X, Y), colour(X, C), colour(Y, C).\n",
    ),
    Problem(
        "vertex cover",
        "minimize X where G |= forall x y. E(x, y) -> x in X | y in X",
        SMALLEST_SET + ":- edge(X, Y), not in(X), not in(Y).\n",
    ),
    DOMINATING_SET,
    Problem(
        "connected dominating set",
        "minimize X where G |= dominating(X) & connected(X)",
        SMALLEST_SET + DOMINATING + CONNECTED,
    ),
]


def write_grid(folder: Path, rows: int, columns: int, shuffled: bool) -> str:
    """Writes the grid for Ordo, and returns it as facts for clingo."""
    size = rows * columns
    number = list(range(1, size + 1))
    if shuffled:
        random.Random(size).shuffle(number)
    pairs = [(at - 1, at) for at in range(size) if at % columns]
    pairs += [(at - columns, at) for at in range(columns, size)]
    edges = sorted((number[a], number[b]) for a, b in pairs)
    lines = [f"p tw {size} {len(edges)}", *(f"{a} {b}" for a, b in edges)]
    (folder / "grid.gr").write_text("\n".join(lines))
    return f"node(1..{size}).\n" + "".join(f"edge({a}, {b}).\n" for a, b in edges)


def beside_clingo(peers: Peers, problem: Problem, rows: int, shuffled: bool) -> str:
    facts = write_grid(peers.folder, rows, 1000, shuffled)
    ours = peers.ordo(DEFINITIONS + problem.command)
    theirs = peers.clingo(facts + problem.encoding, "--opt-strategy=usc", "--quiet=1")
    if len({ours.answer, theirs.answer} - {None}) > 1:
        sys.exit(f"{problem.name}, k = {rows}: {ours!r} and {theirs!r}")
    return f"{ours} / {theirs}"


def alone(peers: Peers, columns: int, shuffled: bool) -> Timing:
    write_grid(peers.folder, 6, columns, shuffled)
    return peers.ordo(DEFINITIONS + DOMINATING_SET.command)


def main() -> None:
    chosen = options(argparse.ArgumentParser(description=__doc__))
    numberings = [("plain", False), ("shuffled", True)]
    with tempfile.TemporaryDirectory() as folder:
        peers = Peers(chosen, Path(folder))
        print("| dominating set on | numbering | ms | MiB |\n|---|---|--:|--:|")
        for name, shuffled in numberings:
            for columns in [1000, 10_000]:
                timing = alone(peers, columns, shuffled)
                print(f"| 6 × {columns:,} | {name} | {timing} | {timing.mebibytes} |")
        print("\n| Ordo / clingo, ms | numbering | k = 3 | k = 4 | k = 5 | k = 6 |")
        print("|---|---|--:|--:|--:|--:|")
        for problem in PROBLEMS:
            for name, shuffled in numberings:
                cells = (
                    beside_clingo(peers, problem, k, shuffled) for k in range(3, 7)
                )
                print(f"| {problem.name} | {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
