#!/usr/bin/env python3
"""Writes the packed files that the tests read, into the current folder."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

EDGES = b"a b\nb c\n"
FOLDER = {"d/": b"", "d/._g.txt": b"x", "d/.DS_Store": b"x", "d/g.txt": EDGES}
LONG = "long" * 30


def write_zip(name: str, files: dict[str, bytes], method: int) -> None:
    with zipfile.ZipFile(name, "w") as archive:
        archive.comment = b"a comment"
        for path, content in files.items():
            archive.writestr(zipfile.ZipInfo(path), content, method)


def tar(files: dict[str, bytes], layout: int) -> bytes:
    buffer = io.BytesIO()
    with tarfile.TarFile(fileobj=buffer, mode="w", format=layout) as archive:
        for path, content in files.items():
            entry = tarfile.TarInfo(path)
            entry.size = len(content)
            entry.type = tarfile.DIRTYPE if path.endswith("/") else tarfile.REGTYPE
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def main() -> None:
    gnu = tar({f"{LONG}/g.adjlist": b"a b c\n"}, tarfile.GNU_FORMAT)
    pax = tar({f"{LONG}/._g.txt": b"x", **FOLDER}, tarfile.PAX_FORMAT)
    two = {"nodes.csv": b"a\n", "edges.csv": EDGES}
    for name, content in {
        "g.txt.xz": lzma.compress(EDGES),
        "g.txt.bz2": bz2.compress(EDGES),
        "streams.xz": lzma.compress(EDGES[:4], preset=0)
        + lzma.compress(EDGES[4:], preset=9),
        "streams.bz2": bz2.compress(EDGES[:4]) + bz2.compress(EDGES[4:]),
        "blank.xz": lzma.compress(b"\n" * (16 << 20), preset=9),
        "gnu.tar.xz": lzma.compress(gnu),
        "pax.tar.gz": gzip.compress(pax, mtime=0),
        "two.tar.bz2": bz2.compress(tar(two, tarfile.USTAR_FORMAT)),
    }.items():
        Path(name).write_bytes(content)
    write_zip("folder.zip", {**FOLDER, "__MACOSX/d/g": b"x"}, zipfile.ZIP_DEFLATED)
    write_zip("bzip2.zip", {"g.txt": EDGES}, zipfile.ZIP_BZIP2)
    write_zip("two.zip", two, zipfile.ZIP_STORED)
    write_zip("sheet.zip", {"[Content_Types].xml": b"", **two}, zipfile.ZIP_STORED)
    # With this limit, every size and offset goes into the fields of Zip64.
    vars(zipfile)["ZIP64_LIMIT"] = 0
    write_zip("zip64.zip", {"d/": b"", "d/g.txt": EDGES}, zipfile.ZIP_STORED)


if __name__ == "__main__":
    main()
