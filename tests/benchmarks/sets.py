#!/usr/bin/env python3
"""Times Ordo beside HiGHS and Ganak on any graphs, as whole processes.

The questions are a smallest dominating set, vertex cover and feedback vertex set, and the
number of dominating sets. Both sides read the same PACE file, into which each graph is
converted. The output is a Markdown table of CPU times. Answers that differ are an error.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from peers import Peers, Timing, options, summary

REQUIREMENTS = ["highspy==1.16.1", "pyganak==2.9.0"]
RIVALS = Path(__file__).with_name("rivals.py")

COMMANDS = {
    "dominating": "minimize X where G |= dominating(X)",
    "cover": "minimize X where G |= vertex_cover(X)",
    "feedback": "minimize X where G |= feedback_vertex_set(X)",
    "count": "count X where G |= dominating(X)",
}


def declaration(graph: Path) -> str:
    path = json.dumps(str(graph.resolve()), ensure_ascii=False)
    return f'import "std:graphs"\ngraph G = load({path})\n'


def convert(ordo: Path, graph: Path, target: Path) -> int | None:
    """Returns the number of vertices, or None if Ordo reads no graph with an edge there."""
    source = (
        f"{declaration(graph)}list x where G |= true\nlist edge e where G |= true\n"
    )
    command = [str(ordo), "check", "--json", "--limit=100000000", "-"]
    run = subprocess.run(
        command, input=source, capture_output=True, text=True, check=False
    )
    if run.returncode != 0:
        return None
    vertices, edges = (it["value"] for it in json.loads(run.stdout)["results"])
    numbers = {name: number for number, (name,) in enumerate(vertices, 1)}
    lines = [f"{numbers[a]} {numbers[b]}" for ((a, b),) in edges]
    target.write_text("\n".join([f"p tw {len(numbers)} {len(lines)}", *lines, ""]))
    return len(numbers) if lines else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", type=Path, nargs="+", help="files, or folders of them"
    )
    parser.add_argument(
        "--problem", choices=COMMANDS, action="append", help="all by default"
    )
    given = options(parser)
    problems = given.problem or list(COMMANDS)
    files = [
        file
        for path in given.graphs
        for file in (sorted(path.rglob("*")) if path.is_dir() else [path])
        if file.is_file() and file.suffix not in {".sol", ".td", ".tsv"}
    ]
    sys.set_int_max_str_digits(0)
    columns: list[list[tuple[Timing, Timing]]] = [[] for _ in problems]
    with tempfile.TemporaryDirectory() as folder:
        peers, graph = (
            Peers(given, Path(folder), REQUIREMENTS),
            Path(folder) / "graph.gr",
        )
        print(f"| Ordo / peer, ms | vertices | {' | '.join(problems)} |")
        print(f"|---|--:|{'--:|' * len(problems)}")
        for file in files:
            size = convert(given.ordo, file, graph)
            if size is None:
                print(
                    f"{file} is left out: it is no graph with an edge", file=sys.stderr
                )
                continue
            for problem, column in zip(problems, columns):
                own = peers.ordo(declaration(graph) + COMMANDS[problem])
                peer = peers.median(
                    [sys.executable, str(RIVALS), problem, str(graph)], int
                )
                if len({own.answer, peer.answer} - {None}) > 1:
                    sys.exit(
                        f"{file}, {problem}: Ordo has {own.answer}, not {peer.answer}"
                    )
                column.append((own, peer))
            cells = " | ".join("{} / {}".format(*column[-1]) for column in columns)
            print(f"| {file.name.split('.')[0]} | {size:,} | {cells} |", flush=True)
    labels = ["times as fast, geometric mean", "slower in"]
    for label, cells_of_row in zip(labels, zip(*map(summary, columns))):
        print(f"| {label} | | {' | '.join(cells_of_row)} |")


if __name__ == "__main__":
    main()
