#!/usr/bin/env python3
"""Times Ordo beside clingo on DIMACS colouring graphs, as whole processes.

Each graph is asked for one colour fewer than its published chromatic number, and for
that number. The output is a Markdown table of CPU times. clingo is installed from PyPI
into a cache folder on first use.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

CLINGO = "clingo==5.8.0"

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


@dataclass(frozen=True)
class Timing:
    """The CPU seconds of a process, and its answer unless it was cut off."""

    seconds: float
    answer: bool | None

    def __str__(self) -> str:
        return f"{'> ' if self.answer is None else ''}{self.seconds * 1e3:,.0f}"


def install_clingo(cache: Path) -> Path:
    """Returns a folder from which clingo can be imported."""
    folder = cache / f"{CLINGO.replace('==', '-')}-{sys.implementation.cache_tag}"
    if not (folder / "clingo").is_dir():
        pip = [sys.executable, "-m", "pip", "install", "--quiet"]
        subprocess.run([*pip, "--target", str(folder), CLINGO], check=True)
    return folder


def ordo_source(graph: Path, colours: int) -> str:
    names = [f"C{number}" for number in range(colours)]
    covered = " | ".join(f"{name}(x)" for name in names)
    proper = " & ".join(f"independent({name})" for name in names)
    return (
        f"graph G = load({json.dumps(str(graph), ensure_ascii=False)})\n"
        "formula independent(X) = forall x y in X. !E(x, y)\n"
        f"check G |= exists {' '.join(names)}. (forall x. {covered}) & {proper}\n"
    )


def clingo_source(graph: Path, colours: int) -> str:
    """Like Ordo's reader, this drops loops and repeated edges."""
    records = [line.split() for line in graph.read_text().splitlines() if line.strip()]
    size = next(int(record[2]) for record in records if record[0] == "p")
    ends = (sorted(map(int, record[1:3])) for record in records if record[0] == "e")
    edges = sorted({(low, high) for low, high in ends if low != high})
    facts = "".join(f"edge({low}, {high}).\n" for low, high in edges)
    return f"#const k = {colours}.\nnode(1..{size}).\n{facts}{ENCODING}"


def ordo_answer(output: str) -> bool:
    return bool(json.loads(output)["results"][0]["value"])


def clingo_answer(output: str) -> bool:
    return {"SATISFIABLE": True, "UNSATISFIABLE": False}[json.loads(output)["Result"]]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(
    command: list[str], read: Callable[[str], bool], runs: int, cutoff: int
) -> Timing:
    """The median of `runs`. A process that reaches the cut-off is not run again."""
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (cutoff, cutoff))
    timings = []
    for _ in range(runs):
        before = children_seconds()
        run = subprocess.run(
            command, capture_output=True, text=True, check=False, preexec_fn=limit
        )
        seconds = children_seconds() - before
        if run.returncode != 0 and seconds > 0.95 * cutoff:
            return Timing(cutoff, None)
        if run.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{run.stdout}{run.stderr}")
        timings.append(Timing(seconds, read(run.stdout)))
    return sorted(timings, key=lambda timing: timing.seconds)[runs // 2]


def arguments() -> argparse.Namespace:
    repository = Path(__file__).resolve().parents[2]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the .col files")
    parser.add_argument("--ordo", type=Path, default=repository / "target/release/ordo")
    parser.add_argument("--cache", type=Path, default=repository / "target/benchmarks")
    parser.add_argument("--runs", type=int, default=5, help="of each process")
    parser.add_argument("--cutoff", type=int, default=20, help="in CPU seconds")
    options = parser.parse_args()
    graphs = [options.data / f"{name}.col" for name in CHROMATIC_NUMBERS]
    for path in [options.ordo, *graphs]:
        if not path.is_file():
            parser.error(f"{path} does not exist")
    if min(options.runs, options.cutoff) < 1:
        parser.error("--runs and --cutoff must be at least 1")
    return options


def main() -> None:
    options = arguments()
    os.environ["PYTHONPATH"] = str(install_clingo(options.cache))
    timed = partial(measure, runs=options.runs, cutoff=options.cutoff)
    rows: list[tuple[Timing, Timing]] = []
    with tempfile.TemporaryDirectory() as folder:
        question, program = Path(folder, "case.ordo"), Path(folder, "case.lp")
        ordo = [str(options.ordo), "check", "--json", "--timeout=1e6", str(question)]
        clingo = [sys.executable, "-m", "clingo", "--outf=2", str(program)]
        program.write_text("")
        start = timed(clingo, clingo_answer)
        print("| graph | colours | colourable | Ordo, ms | clingo, ms |")
        print("|---|--:|---|--:|--:|")
        for name, chromatic in CHROMATIC_NUMBERS.items():
            graph = (options.data / f"{name}.col").resolve()
            for colours, expected in [(chromatic - 1, False), (chromatic, True)]:
                question.write_text(ordo_source(graph, colours), encoding="utf-8")
                program.write_text(clingo_source(graph, colours))
                ours, theirs = timed(ordo, ordo_answer), timed(clingo, clingo_answer)
                if (not expected) in (ours.answer, theirs.answer):
                    sys.exit(f"{name}, {colours} colours: {ours!r} and {theirs!r}")
                rows.append((ours, theirs))
                answer = "yes" if expected else "no"
                print(f"| {name} | {colours} | {answer} | {ours} | {theirs} |")
    finished = [row for row in rows if None not in (row[0].answer, row[1].answer)]
    for label, chosen in [("cases", rows), ("that both finish", finished)]:
        columns = ([timing.seconds for timing in it] for it in zip(*chosen))
        means = (f"{statistics.geometric_mean(it) * 1e3:,.0f}" for it in columns)
        print(f"| geometric mean of {len(chosen)} {label} | | | {' | '.join(means)} |")
    print(f"\nclingo takes {start} ms on an empty program.")


if __name__ == "__main__":
    main()
