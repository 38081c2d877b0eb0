#!/usr/bin/env python3
"""Times loading two million edges from an edge list, beside NetworkX.

Both are whole processes. The output is a Markdown table of CPU times and peak memory.
"""

import argparse
import json
import os
import random
import sys
import tempfile
from pathlib import Path

from peers import Peers, install, options

NETWORKX = "networkx==3.5"
EDGES = 2_000_000
READ = "import networkx, sys; print(len(networkx.read_edgelist(sys.argv[1])))"


def main() -> None:
    chosen = options(argparse.ArgumentParser(description=__doc__))
    print("| names | vertices | Ordo, ms | MiB | NetworkX, ms | MiB | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        peers, path = Peers(chosen, Path(folder)), Path(folder, "edges.txt")
        os.environ["PYTHONPATH"] = str(install(chosen, NETWORKX))
        for prefix, size in [("", 100_000), ("", 1_000_000), ("user", 1_000_000)]:
            draw = random.Random(1).randrange
            with path.open("w", encoding="utf-8") as file:
                for _ in range(EDGES):
                    file.write(f"{prefix}{draw(size)} {prefix}{draw(size)}\n")
            source = f"graph G = load({json.dumps(str(path))}) count x where G |= true"
            own = peers.ordo(source)
            peer = peers.median([sys.executable, "-c", READ, str(path)], int)
            if own.answer != peer.answer:
                sys.exit(f"the sizes differ: {own.answer} and {peer.answer}")
            print(
                f"| `{prefix}123` | {own.answer:,} | {own} | {own.mebibytes} | {peer} "
                f"| {peer.mebibytes} | {peer.seconds / own.seconds:.1f} |"
            )


if __name__ == "__main__":
    main()
