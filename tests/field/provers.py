#!/usr/bin/env python3
"""Holds Ordo's first-order proofs to the prover E, through `ordo export`.

E must confirm each claim that Ordo proves by instances, and must prove none that Ordo refutes.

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
        for result in json.loads(report)["results"]:
            if result.get("method") not in {"instances", "counterexample"}:
                continue
            value, line = result["value"], result["line"]
            status = status_in_e(ordo, file, line, PATIENCE[value])
            if (status in PROVED) != (value == "proved"):
                sys.exit(f"{file}:{line}: Ordo says {value}, and E says {status}")
            compared[value] += 1
    if compared.keys() != PATIENCE.keys():
        sys.exit(f"too little was compared: {dict(compared)}")
    print(
        f"E confirms {compared['proved']} proofs,"
        f" and proves none of {compared['refuted']} refuted claims"
    )


if __name__ == "__main__":
    main()
