#!/usr/bin/env python3
"""Times `ordo filter` beside `nauty-pickg -T0` on all graphs of 9 vertices.

Both read a file and write the graphs that they take. The output is a Markdown table of
wall-clock times.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from peers import options

SENTENCES = """
formula triangle_free = !exists x y z. E(x, y) & E(y, z) & E(z, x)
formula connected = forall X. (exists x. x in X) & (exists y. y notin X)
  -> exists x y. x in X & y notin X & E(x, y)
formula connected_by_paths = forall x y. forall X.
  x in X & (forall u v. u in X & E(u, v) -> v in X) -> y in X
formula independent(X) = forall x y in X. !E(x, y)
formula three_colourable = exists R G B. (forall x. R(x) | G(x) | B(x))
  & independent(R) & independent(G) & independent(B)
formula three_colourable_by_edges = exists R G B. (forall x. R(x) | G(x) | B(x))
  & forall x y. E(x, y) -> !(R(x) & R(y) | G(x) & G(y) | B(x) & B(y))
"""
NAMES = [
    "triangle_free",
    "connected",
    "connected_by_paths",
    "three_colourable",
    "three_colourable_by_edges",
]


def measure(command: list[str], graphs: Path, runs: int) -> tuple[float, int]:
    """The median milliseconds, and the lines of the output."""
    times = []
    for _ in range(runs):
        with graphs.open("rb") as source, tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            subprocess.run(command, stdin=source, stdout=output, check=True)
            times.append((time.perf_counter() - start) * 1e3)
            output.seek(0, os.SEEK_SET)
            lines = output.read().count(b"\n")
    return statistics.median(times), lines


def main() -> None:
    chosen = options(argparse.ArgumentParser(description=__doc__))
    with tempfile.TemporaryDirectory() as folder:
        graphs, file = Path(folder, "graphs.g6"), Path(folder, "sentences.ordo")
        generator = "nauty-geng -q 9 | nauty-ranlabg -q -S1 | shuf"
        graphs.write_bytes(subprocess.check_output(generator, shell=True))
        file.write_text(SENTENCES, encoding="utf-8")
        peer, taken = measure(["nauty-pickg", "-q", "-T0"], graphs, chosen.runs)
        print("| sentence | graphs taken | ms | times nauty's |\n|---|--:|--:|--:|")
        print(f"| `nauty-pickg -T0` | {taken:,} | {peer:.0f} | 1 |")
        for name in NAMES:
            command = [str(chosen.ordo), "filter", str(file), name]
            own, taken = measure(command, graphs, chosen.runs)
            print(f"| `{name}` | {taken:,} | {own:.0f} | {own / peer:.1f} |")


if __name__ == "__main__":
    main()
