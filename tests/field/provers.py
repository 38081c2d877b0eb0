#!/usr/bin/env python3
"""Holds Ordo's first-order proofs to the prover E, through `ordo export`.

E must confirm each claim that Ordo proves by instances, and must prove none that Ordo refutes.
A claim in TOO_HARD takes E too long, and E must only not contradict it.

usage: provers.py ORDO_BINARY
"""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

CASES = Path(__file__).resolve().parents[1] / "cases/proofs"
FILES = [CASES / "first-order.ordo", CASES / "exported.ordo"]

# E's CPU seconds for a claim that it should prove, and for one that it should not.
PATIENCE = {"proved": 60, "refuted": 1}

# How such claims start. Ramsey's R(3, 3) = 6 is a large case distinction, which E does not finish in a minute.
TOO_HARD = ("verify (exists>=6 x. true) -> exists x y z. distinct(x, y, z)",)

PROVED = {"Theorem", "Unsatisfiable", "ContradictoryAxioms"}


def status_in_e(ordo: str, file: Path, line: int, seconds: int) -> str:
    export = [ordo, "export", str(file), "--line", str(line), "--to", "tptp"]
    problem = subprocess.run(export, check=True, stdout=subprocess.PIPE).stdout
    prover = ["eprover", "--auto", "--silent", f"--soft-cpu-limit={seconds}"]
    run = subprocess.run(prover, input=problem, capture_output=True, check=False)
    status = re.search(r"SZS status (\w+)", run.stdout.decode())
    if status is None:
        sys.exit(f"{file}:{line}: E gave no answer:\n{run.stderr.decode()}")
    return status[1]


def main() -> None:
    ordo = sys.argv[1]
    compared: Counter[str] = Counter()
    for file in FILES:
        check = [ordo, "check", "--json", str(file)]
        report = subprocess.run(check, check=False, stdout=subprocess.PIPE).stdout
        lines = file.read_text(encoding="utf-8").splitlines()
        for result in json.loads(report)["results"]:
            if result.get("method") not in {"instances", "counterexample"}:
                continue
            value, line = result["value"], result["line"]
            is_hard = lines[line - 1].startswith(TOO_HARD)
            status = status_in_e(ordo, file, line, 1 if is_hard else PATIENCE[value])
            if is_hard and status == "ResourceOut":
                print(f"{file.name}:{line} is too hard for E")
            elif (status in PROVED) == (value == "proved"):
                compared[value] += 1
            else:
                sys.exit(f"{file}:{line}: Ordo says {value}, and E says {status}")
    if compared.keys() != PATIENCE.keys():
        sys.exit(f"too little was compared: {dict(compared)}")
    print(
        f"E confirms {compared['proved']} proofs,"
        f" and proves none of {compared['refuted']} refuted claims"
    )


if __name__ == "__main__":
    main()
