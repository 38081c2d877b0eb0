//! Compressed files and archives. `packed/write.py` writes the files.

use std::fs;

use super::data::{arcs, assert_refused};
use crate::folder::repository;

pub(super) fn packed(name: &str) -> Vec<u8> {
    fs::read(repository().join("tests/cli/packed").join(name)).unwrap()
}

const WITH_ONE_FILE: [&str; 8] = [
    "g.txt.xz",
    "g.txt.bz2",
    "streams.xz",
    "streams.bz2",
    "folder.zip",
    "bzip2.zip",
    "zip64.zip",
    "pax.tar.gz",
];

#[test]
fn the_content_tells_the_packing() {
    for name in WITH_ONE_FILE {
        assert_eq!(arcs(name, packed(name)), "a b, b c", "{name}");
        assert_eq!(arcs("g", packed(name)), "a b, b c", "{name}");
    }
}

#[test]
fn the_name_inside_an_archive_tells_the_format() {
    assert_eq!(arcs("g.csv.tar.xz", packed("gnu.tar.xz")), "a b, a c");
}

#[test]
fn several_files_are_listed() {
    for name in ["two.zip", "two.tar.bz2"] {
        assert_refused(name, packed(name), "2 files (`nodes.csv`, `edges.csv`)");
    }
    assert_refused("g.xlsx", packed("sheet.zip"), "save it as CSV");
}

#[test]
fn a_cut_or_damaged_file_is_refused() {
    for name in WITH_ONE_FILE {
        let content = packed(name);
        assert_refused(name, &content[..content.len() - 16], "is it cut short?");
    }
    let mut stored = packed("zip64.zip");
    let edge = stored.windows(3).position(|it| it == b"a b").unwrap();
    stored[edge] = b'c';
    assert_refused("g.zip", stored, "wrong checksum");
}
