#!/usr/bin/env python3
"""Holds `ordo filter` to nauty, line by line, and runs it under GNU parallel.

usage: census.py ORDO_BINARY
"""

import shlex
import subprocess
import sys

# A sentence of std:graphs, the graphs, and nauty's way to pick the same ones.
CASES = [
    ("triangle_free", "nauty-geng -q 9", "nauty-pickg -q -T0"),
    ("connected", "nauty-geng -q 9", "nauty-pickg -q -c1:"),
    ("connected", "nauty-geng -qs 8 | nauty-ranlabg -q -S1", "nauty-pickg -q -c1:"),
    ("connected", "nauty-genrang -q -S1 -P1/16 70 300", "nauty-pickg -q -c1:"),
    ("biconnected", "nauty-geng -q 8", "nauty-pickg -q -c2"),
    ("bipartite", "nauty-geng -qs 8", "nauty-pickg -q -b"),
    ("eulerian", "nauty-geng -q 8", "nauty-pickg -q -E -c1:"),
    ("diameter_at_most_two", "nauty-geng -q 8", "nauty-pickg -q -Z0:2"),
    ("triangle", "nauty-genrang -q -g -S1 -P1/20 40 3000", "nauty-pickg -q -T1:"),
    ("planar", "nauty-geng -q 6", "nauty-planarg -q"),
]


def output(command: str) -> bytes:
    shell = ["bash", "-o", "pipefail", "-c", command]
    return subprocess.run(shell, check=True, stdout=subprocess.PIPE).stdout


def main() -> None:
    ordo = f"{shlex.quote(sys.argv[1])} filter std:graphs"
    for name, graphs, peer in CASES:
        expected = output(f"{graphs} | {peer}")
        if not expected or output(f"{graphs} | {ordo} {name}") != expected:
            sys.exit(f"{name} differs from `{peer}` on `{graphs}`")
    part = f"nauty-geng -q 9 {{}}/8 | {ordo} connected --count --threads 1"
    counts = output(f"parallel --halt now,fail=1 {shlex.quote(part)} ::: {{0..7}}")
    if sum(map(int, counts.split())) != int(output("nauty-geng -qc 9 | wc -l")):
        sys.exit(f"the parts do not add up: {counts.split()}")
    print(f"{len(CASES) + 1} censuses agree with nauty")


if __name__ == "__main__":
    main()
