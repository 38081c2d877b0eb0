"""Times single queries in Ordo and in DuckDB, each with its input in memory."""

import argparse
import importlib
import json
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import Any

from peers import install

DUCKDB = "duckdb==2.0.1"


@dataclass(frozen=True)
class Query:
    name: str
    command: str
    # Ways to ask DuckDB the same. The quickest counts.
    sql: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    answer: int
    query_ms: float
    process_ms: float


def results(chosen: argparse.Namespace, text: str, *flags: str) -> Any:
    """The JSON results of a file, all of whose commands must get an answer."""
    call = [
        str(chosen.ordo),
        "check",
        "--json",
        f"--timeout={chosen.cutoff}",
        *flags,
        "-",
    ]
    done = subprocess.run(call, check=False, input=text, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{text}\nfailed: {done.stdout}{done.stderr}")
    return json.loads(done.stdout)["results"]


def ordo(
    chosen: argparse.Namespace, source: str, command: str, kind: str = "graph"
) -> Run:
    """The medians for one command about `G`, on the engine that `auto` picks."""
    queries, processes = [], []
    for _ in range(chosen.runs):
        start = time.perf_counter()
        result = results(chosen, f"{kind} G = {source}\n{command}")[0]
        processes.append(1e3 * (time.perf_counter() - start))
        queries.append(result["millis"])
    medians = map(statistics.median, (queries, processes))
    return Run(int(result["value"]), *medians)


def connect(chosen: argparse.Namespace, threads: int) -> Any:
    """An empty database in memory."""
    sys.path.insert(0, str(install(chosen, DUCKDB)))
    return importlib.import_module("duckdb").connect(config={"threads": threads})


def duckdb(
    chosen: argparse.Namespace, database: Any, query: Query, expected: int
) -> float:
    """The median milliseconds of the quickest SQL. Each must give the expected answer."""

    def once(sql: str) -> float:
        start = time.perf_counter()
        answer = int(database.execute(sql).fetchone()[0])
        if answer != expected:
            sys.exit(f"{query.name}: {expected} and {answer}")
        return 1e3 * (time.perf_counter() - start)

    first, quickest = min((once(sql), sql) for sql in query.sql)
    return statistics.median([first, *(once(quickest) for _ in range(chosen.runs - 1))])
