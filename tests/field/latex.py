#!/usr/bin/env python3
"""Has pdfLaTeX set the formulas and the TikZ pictures that Ordo writes, with awkward names in them.

A document may load `tikz` and nothing else. It must compile, and no glyph may be missing.

usage: latex.py ORDO_BINARY
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

NAMES = [
    "α",
    "αβ'",
    "Αx₁",
    "x_β",
    "a__b",
    "Erdős",
    "Dvořák",
    "straße",
    "中文",
    "ж",
    "𝑥",
    "ϵ",
]
TEXTS = [
    *NAMES,
    *[
        "a<b",
        "a>b|c",
        "#1 $ % & ^ _ { } ~",
        '\\\\ \\"',
        "--!`",
        "]",
        "^^M",
        "∀ → ✓ 😀",
        "\u0301",
        " ",
    ],
]

QUOTED = [f'"{text}"' for text in TEXTS]
VARIABLES = " & ".join(f"(exists {name}. {name} = {name})" for name in NAMES)
SOURCE = f"""
digraph A {{ {" -> ".join(QUOTED)}  "α" -> "α"  Ωμέγα = {{"α"}}  σ_1 = "a<b"  order = natural }}
check A |= exists X[1..9] ξ edges F. F = E & ξ = "a<b" & forall i in 1..9. X[i] = V
check "a#_ α" |= exists x. true
distinguish cycle(4) star(3) up to 2
check A |= distinct({", ".join(QUOTED)}) & Ωμέγα(σ_1) & {VARIABLES}
formula φ_α(k: nat) = exists X[1..k] x'. x' in X[k / 2] & E*(x', x') & |V \\ X[1]| % 2 = 0
poset P {{ a -> b -> c  a -> d }}
graph Wide {{ {" ".join(f"hub -- WWWWWWWWW{leaf}" for leaf in range(160))} }}
"""

PICTURES = [
    *(["--line", str(line)] for line in (3, 4, 5)),
    *(["A", "--order", method] for method in ("walk", "treewidth", "cliquewidth")),
    ["P", "--order", "chains"],
    ["Wide", "--order", "treewidth"],
]


def ordo(*arguments: str) -> str:
    run = subprocess.run(
        [sys.argv[1], *arguments],
        input=SOURCE.encode(),
        stdout=subprocess.PIPE,
        check=True,
    )
    return run.stdout.decode()


def copied(line: int, character: int) -> str:
    """What "Copy as LaTeX" gives at this zero-based place."""
    uri, place = "untitled:a.ordo", {"line": line, "character": character}
    document = {"uri": uri, "languageId": "ordo", "version": 1, "text": SOURCE}
    start = {
        "capabilities": {"experimental": {"ordoClipboard": True}},
        "initializationOptions": {"run": "manual"},
    }
    command = {
        "command": "ordo.server.latex",
        "arguments": [uri, {"start": place, "end": place}],
    }
    messages: list[dict[str, object]] = [
        {"id": 1, "method": "initialize", "params": start},
        {"method": "textDocument/didOpen", "params": {"textDocument": document}},
        {"id": 2, "method": "workspace/executeCommand", "params": command},
    ]
    with subprocess.Popen(
        [sys.argv[1], "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:
        assert server.stdin and server.stdout
        for message in messages:
            text = json.dumps({"jsonrpc": "2.0", **message})
            server.stdin.write(f"Content-Length: {len(text)}\r\n\r\n{text}".encode())
        server.stdin.flush()
        while True:
            length = int(server.stdout.readline().split()[1])
            reply = json.loads(server.stdout.read(2 + length))
            if reply.get("id") == 2:
                return str(reply["result"])


def main() -> None:
    pictures = [ordo("draw", "-", "--format", "tikz", *what) for what in PICTURES]
    formulas = [f"${copied(line, 12)}$" for line in (2, 5, 6)]
    assert r"a\textless{}b" in formulas[1] and r"\alpha" in formulas[2], formulas
    body = "\n\n".join(pictures + formulas)
    with tempfile.TemporaryDirectory() as folder:
        document = Path(folder) / "all.tex"
        preamble = r"\documentclass{article}\usepackage{tikz}\tracinglostchars=3"
        document.write_text(
            f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n",
            encoding="utf-8",
        )
        command = [
            "pdflatex",
            "-interaction=nonstopmode",
            "-halt-on-error",
            "-no-shell-escape",
            "-draftmode",
            "all.tex",
        ]
        run = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False)
    if run.returncode != 0:
        sys.exit(run.stdout.decode(errors="replace")[-2000:])
    print(f"pdfLaTeX sets {len(pictures)} pictures and {len(formulas)} formulas.")


if __name__ == "__main__":
    main()
