"""Runs Ordo and its peers as whole processes, and measures them."""

import argparse
import json
import os
import resource
import signal
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CLINGO = "clingo==5.8.0"
REPOSITORY = Path(__file__).resolve().parents[2]

# The answer of a process from its exit status and its output, or None if it has failed.
Reader = Callable[[int, str], int | None]


@dataclass(frozen=True)
class Timing:
    """The CPU seconds and peak memory of a process, and its answer unless it was cut off."""

    seconds: float
    mebibytes: int
    answer: int | None

    def __str__(self) -> str:
        return f"{'> ' if self.answer is None else ''}{self.seconds * 1e3:,.0f}"


def options(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Parses the command line, with the options that every benchmark has."""
    parser.add_argument("--ordo", type=Path, default=REPOSITORY / "target/release/ordo")
    parser.add_argument("--cache", type=Path, default=REPOSITORY / "target/benchmarks")
    parser.add_argument("--runs", type=int, default=5, help="of each process")
    parser.add_argument("--cutoff", type=int, default=20, help="in seconds")
    parsed = parser.parse_args()
    if not parsed.ordo.is_file():
        parser.error(f"{parsed.ordo} does not exist")
    if min(parsed.runs, parsed.cutoff) < 1:
        parser.error("--runs and --cutoff must be at least 1")
    return parsed


def install(chosen: argparse.Namespace, requirement: str) -> Path:
    """Fetches `NAME==VERSION` from PyPI into the cache on first use, and tells where it is."""
    name = f"{requirement.replace('==', '-')}-{sys.implementation.cache_tag}"
    package: Path = chosen.cache / name
    if not any(package.glob("*.dist-info")):
        pip = [sys.executable, "-m", "pip", "install", "--quiet"]
        subprocess.run([*pip, "--target", str(package), requirement], check=True)
    return package


class Peers:
    """Ordo and the packages in `requirements`, with a folder for their inputs."""

    def __init__(
        self,
        chosen: argparse.Namespace,
        folder: Path,
        requirements: Sequence[str] = (CLINGO,),
    ) -> None:
        self.chosen, self.folder = chosen, folder
        os.environ["PYTHONPATH"] = os.pathsep.join(
            str(install(chosen, it)) for it in requirements
        )

    def ordo(self, source: str) -> Timing:
        """The answer is the value of the first command, with 1 for true."""
        file = self.folder / "case.ordo"
        file.write_text(source, encoding="utf-8")
        command = [str(self.chosen.ordo), "check", "--json", "--timeout=1e6", str(file)]
        return self.median(command, lambda report: int(report["results"][0]["value"]))

    def clingo(self, source: str, *flags: str) -> Timing:
        """The answer is the optimum if there is one, else 1 for satisfiable."""
        file = self.folder / "case.lp"
        file.write_text(source, encoding="utf-8")

        def answer(report: Any) -> int:
            if report["Result"] == "OPTIMUM FOUND":
                return int(report["Models"]["Costs"][0])
            return {"SATISFIABLE": 1, "UNSATISFIABLE": 0}[report["Result"]]

        command = [sys.executable, "-m", "clingo", "--outf=2", *flags, str(file)]
        return self.median(command, answer)

    def median(self, command: list[str], read: Callable[[Any], int]) -> Timing:
        """For a process that prints JSON and exits with 0."""

        def answer(status: int, output: str) -> int | None:
            return read(json.loads(output)) if status == 0 else None

        return self.median_of(command, answer)

    def median_of(self, command: list[str], read: Reader) -> Timing:
        """A process that reaches the cut-off is not run again."""
        timings = []
        for _ in range(self.chosen.runs):
            timings.append(once(command, read, self.chosen.cutoff))
            if timings[-1].answer is None:
                return timings[-1]
        return sorted(timings, key=lambda timing: timing.seconds)[len(timings) // 2]


def once(command: list[str], read: Reader, cutoff: int) -> Timing:
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (cutoff, cutoff))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds, mebibytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10
        output.seek(0)
        if process.returncode == -signal.SIGKILL and seconds > cutoff / 2:
            return Timing(cutoff, mebibytes, None)
        text = output.read().decode()
        answer = read(process.returncode, text)
        if answer is None:
            sys.exit(f"{' '.join(command)} failed:\n{text}")
        return Timing(seconds, mebibytes, answer)


def summary(pairs: list[tuple[Timing, Timing]]) -> list[str]:
    """How many times as fast as its peer Ordo is in the geometric mean, and how often slower.

    A run that was cut off counts with that time. A pair of two such runs is left out.
    """
    ratios = [
        peer.seconds / own.seconds
        for own, peer in pairs
        if own.answer is not None or peer.answer is not None
    ]
    mean = f"{statistics.geometric_mean(ratios):.1f}" if ratios else ""
    return [mean, f"{sum(it < 1 for it in ratios)} of {len(ratios)}"]
