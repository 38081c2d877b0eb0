#!/usr/bin/env python3
"""Loads every graph file that FOLDER/INDEX.tsv lists, and compares its counts.

usage: public_files.py ORDO_BINARY FOLDER
"""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

NOT_GRAPHS = ("pace-td", "pace-sol")


def counts(ordo: str, kind: str, arguments: str) -> list[int]:
    source = (
        f"{kind} G = load({arguments})\n"
        "count x where G |= true\n"
        "count edge e where G |= true\n"
    )
    command = [ordo, "check", "--json", "-"]
    run = subprocess.run(
        command, check=False, input=source, capture_output=True, text=True
    )
    if run.returncode != 0:
        sys.exit(f"{arguments}: {run.stdout}")
    return [int(result["value"]) for result in json.loads(run.stdout)["results"]]


def main() -> None:
    ordo, folder = sys.argv[1], Path(sys.argv[2])
    with (folder / "INDEX.tsv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE))
    rows = [row for row in rows if row["format"] not in NOT_GRAPHS]
    for row in rows:
        path, quirks = json.dumps(str(folder / row["file"])), row["quirks"]
        kind = "digraph" if re.search(r"(^|; )directed", quirks) else "graph"
        loops = re.search(r"(\d+) self-loops", quirks) if kind == "graph" else None
        several = re.search(r"(\d+) graphs", quirks)
        calls = (
            [f"{path}, {at}" for at in range(int(several[1]))] if several else [path]
        )
        sizes, edges = zip(*(counts(ordo, kind, call) for call in calls), strict=True)
        least, most = min(edges), max(edges)
        found = (
            f"{least}..{most}" if several else least + (int(loops[1]) if loops else 0)
        )
        expected = ({int(row["vertices"])}, row["distinct_edges_incl_loops"])
        if (set(sizes), str(found)) != expected:
            sys.exit(f"{row['file']}: found {set(sizes)} and {found}, not {expected}")
    print(f"{len(rows)} files have their counts")


if __name__ == "__main__":
    main()
