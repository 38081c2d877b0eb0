#!/usr/bin/env python3
"""Times `verify` beside MONA on words, and beside E on first-order claims, as whole processes.

It needs Debian's `mona` and `eprover`. MONA gets a program that is written by hand for each
claim, and E gets what `ordo export` writes. The output is two Markdown tables of CPU times.
Answers that differ are an error; on words that includes the length of a counterexample.
"""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from peers import REPOSITORY, Peers, Timing, options, summary

FIRST_ORDER = REPOSITORY / "tests/cases/proofs/first-order.ordo"

# An answer is PROVED, or the size of a smallest counterexample, or REFUTED if that is not known.
PROVED, REFUTED = 0, -1

ORDO_PRELUDE = """import "std:words"
formula sum(X, Y, Z) = exists C. (forall x. first(x) -> x notin C)
  & (forall x y. succ(x, y) -> (y in C <-> x in X & x in Y | x in C & (x in X | x in Y)))
  & forall x. x in Z <-> ((x in X <-> x in Y) <-> x in C)
"""

# The same definitions as in std:words.
MONA_PRELUDE = """m2l-str;
pred first(var1 x) = ~ex1 y: y < x;
pred last(var1 x) = ~ex1 y: x < y;
pred next(var1 x, var1 y) = y = x + 1;
pred starts_with(var2 S) = ex1 x: x in S & first(x);
pred ends_with(var2 S) = ex1 x: x in S & last(x);
pred only(var2 S) = all1 x: x in S;
pred factor(var2 S, var2 T) = ex1 x, y: x in S & next(x, y) & y in T;
pred subword(var2 S, var2 T) = ex1 x, y: x in S & x < y & y in T;
pred odd_places(var2 X) = (all1 x: first(x) => x in X)
  & all1 x, y: next(x, y) => (x in X <=> y notin X);
pred even() = ex2 X: odd_places(X) & all1 x: last(x) => x notin X;
pred alternates(var2 S, var2 T) = even()
  & ex2 X: odd_places(X) & X sub S & all1 x: x in X | x in T;
pred sum(var2 X, var2 Y, var2 Z) = ex2 C: (all1 x: first(x) => x notin C)
  & (all1 x, y: next(x, y) => (y in C <=> (x in X & x in Y | x in C & (x in X | x in Y))))
  & all1 x: x in Z <=> ((x in X <=> x in Y) <=> x in C);
"""

# What the sets A and B of positions must satisfy to be the letters a and b of a word.
ALPHABETS = {
    'words("ab")': "all1 x: x in A <=> x notin B",
    "words": "all1 x: x notin A | x notin B",
}


def divisible(modulus: int) -> str:
    """That the size of X is a multiple of `modulus`: the sets R hold the bits of a running count."""
    bits = range((modulus - 1).bit_length())

    def count(at: str, value: int) -> str:
        signs = ["in" if value % modulus >> bit & 1 else "notin" for bit in bits]
        return " & ".join(f"{at} {sign} R{bit}" for bit, sign in enumerate(signs))

    def after(at: str, value: int) -> str:
        more, same = count(at, value + 1), count(at, value)
        return f"({at} in X => {more}) & ({at} notin X => {same})"

    steps = " & ".join(
        f"({count('x', it)} => {after('y', it)})" for it in range(modulus)
    )
    return (
        f"(ex2 {', '.join(f'R{bit}' for bit in bits)}:"
        f" (all1 x: first(x) => {after('x', 0)})"
        f" & (all1 x, y: next(x, y) => {steps})"
        f" & (all1 x: last(x) => {count('x', 0)}))"
    )


# A name, the class, and the sentence for Ordo and for MONA.
WORDS = [
    (
        "a…b has ab",
        'words("ab")',
        "starts_with(P_a) & ends_with(P_b) -> factor(P_a, P_b)",
        "starts_with(A) & ends_with(B) => factor(A, B)",
    ),
    (
        "subword is factor",
        'words("ab")',
        "subword(P_a, P_b) <-> factor(P_a, P_b)",
        "subword(A, B) <=> factor(A, B)",
    ),
    (
        "(ab)* is star-free",
        'words("ab")',
        "alternates(P_a, P_b) <-> starts_with(P_a) & ends_with(P_b) & !factor(P_a, P_a) & !factor(P_b, P_b)",
        "alternates(A, B) <=> starts_with(A) & ends_with(B) & ~factor(A, A) & ~factor(B, B)",
    ),
    (
        "even length",
        'words("ab")',
        "even <-> exists X. card(X) % 2 = 0 & only(X)",
        f"even() <=> ex2 X: {divisible(2)} & only(X)",
    ),
    (
        "induction",
        'words("ab")',
        "forall X. (exists x in X. first(x)) & (forall x y. succ(x, y) & x in X -> y in X) -> only(X)",
        "all2 X: (ex1 x: x in X & first(x)) & (all1 x, y: next(x, y) & x in X => y in X) => only(X)",
    ),
    (
        "addition commutes",
        'words("ab")',
        "forall X Y Z. sum(X, Y, Z) <-> sum(Y, X, Z)",
        "all2 X, Y, Z: sum(X, Y, Z) <=> sum(Y, X, Z)",
    ),
    (
        "addition associates",
        'words("ab")',
        "forall A B C Z. (exists U. sum(A, B, U) & sum(U, C, Z)) <-> exists U. sum(B, C, U) & sum(A, U, Z)",
        "all2 K, L, M, Z: (ex2 U: sum(K, L, U) & sum(U, M, Z)) <=> ex2 U: sum(L, M, U) & sum(K, U, Z)",
    ),
    (
        "a… ends with a",
        'words("ab")',
        "starts_with(P_a) -> ends_with(P_a)",
        "starts_with(A) => ends_with(A)",
    ),
    (
        "no multiple of 30",
        'words("ab")',
        "!exists X. only(X) & card(X) % 2 = 0 & card(X) % 3 = 0 & card(X) % 5 = 0",
        f"~ex2 X: only(X) & {divisible(2)} & {divisible(3)} & {divisible(5)}",
    ),
    (
        "subword is factor, three letters",
        "words",
        "subword(P_a, P_b) <-> factor(P_a, P_b)",
        "subword(A, B) <=> factor(A, B)",
    ),
]

Row = tuple[str, Timing, Timing]


def read_ordo(status: int, output: str) -> int | None:
    result = json.loads(output)["results"][0] if status in {0, 1} else {}
    return PROVED if result.get("value") == "proved" else result.get("size")


def read_mona(_: int, output: str) -> int | None:
    if "Formula is valid" in output:
        return PROVED
    length = re.search(r"counter-example of least length \((\d+)\)", output)
    return int(length[1]) if length else None


def read_e(_: int, output: str) -> int | None:
    status = re.search(r"SZS status (\w+)", output)
    answers = {
        "Theorem": PROVED,
        "ContradictoryAxioms": PROVED,
        "CounterSatisfiable": REFUTED,
    }
    return answers.get(status[1]) if status else None


def time_ordo(peers: Peers, source: str) -> Timing:
    file = peers.folder / "case.ordo"
    file.write_text(source, encoding="utf-8")
    command = [str(peers.chosen.ordo), "check", "--json", "--timeout=1e6", str(file)]
    return peers.median_of(command, read_ordo)


def beside_mona(peers: Peers) -> Iterator[Row]:
    for name, words, sentence, program in WORDS:
        own = time_ordo(peers, f"{ORDO_PRELUDE}verify {sentence} on {words}\n")
        file = peers.folder / "case.mona"
        premise = f"(ex1 x: true) & ({ALPHABETS[words]})"
        file.write_text(f"{MONA_PRELUDE}var2 A, B;\n{premise} => ({program});\n")
        yield name, own, peers.median_of(["mona", "-q", str(file)], read_mona)


def beside_e(peers: Peers) -> Iterator[Row]:
    """Each claim of the file has one line, and is run with the declarations alone."""
    lines = FIRST_ORDER.read_text(encoding="utf-8").splitlines()
    head = [line for line in lines if not line.startswith("verify")]
    for number, line in enumerate(lines, 1):
        if not line.startswith("verify"):
            continue
        own = time_ordo(peers, "\n".join([*head, line]))
        file = str(peers.folder / "case.p")
        export = ["export", str(FIRST_ORDER), f"--line={number}", "--to=tptp"]
        subprocess.run([str(peers.chosen.ordo), *export, "-o", file], check=True)
        prover = ["eprover", "--auto", "--silent", file]
        yield f"line {number}", own, peers.median_of(prover, read_e)


def agree(own: int | None, peer: int | None) -> bool:
    return None in {own, peer} or own == peer or (peer == REFUTED and own != PROVED)


def table(peer_name: str, rows: Iterator[Row]) -> None:
    print(f"| claim | answer | Ordo, ms | {peer_name}, ms |\n|---|---|--:|--:|")
    pairs = []
    for name, own, peer in rows:
        if not agree(own.answer, peer.answer):
            sys.exit(f"{name}: Ordo has {own.answer}, and {peer_name} {peer.answer}")
        answers = {None: "", PROVED: "proved"}
        answer = answers.get(own.answer, f"refuted on {own.answer}")
        cells = [
            f"{it.seconds * 1e3:,.1f}" if it.answer is not None else str(it)
            for it in (own, peer)
        ]
        print(f"| {name} | {answer} | {' | '.join(cells)} |", flush=True)
        pairs.append((own, peer))
    means = [
        f"{statistics.geometric_mean(it.seconds for it in column) * 1e3:,.1f}"
        for column in zip(*pairs)
    ]
    print(f"| geometric mean | | {' | '.join(means)} |")
    speed, slower = summary(pairs)
    print(f"\nOrdo is {speed} times as fast as {peer_name}, and slower in {slower}.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    given = options(parser)
    for program in ["mona", "eprover"]:
        if shutil.which(program) is None:
            parser.error(f"{program} is not installed")
    with tempfile.TemporaryDirectory() as folder:
        peers = Peers(given, Path(folder), requirements=[])
        table("MONA", beside_mona(peers))
        table("E", beside_e(peers))


if __name__ == "__main__":
    main()
