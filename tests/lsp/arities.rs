//! Data files whose arity takes long to read.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use super::editor::{Editor, capable, eventually};
use crate::folder::Folder;
use crate::run::check_in;

const FILE: &str = "structure S { R = load(\"r.csv.gz\") }
count x y z where S |= R(x, y, z)
graph G = path(2)
count x where G |= true";

/// Two triples after this many blocks of 128 KiB of blank lines, gzipped.
fn padded(blocks: usize) -> Vec<u8> {
    let packed = |content: &[u8]| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(content).unwrap();
        encoder.finish().unwrap()
    };
    [
        packed(&vec![b'\n'; 128 << 10]).repeat(blocks),
        packed(b"1,2,3\n2,3,4\n"),
    ]
    .concat()
}

fn beside(data: Vec<u8>, settings: serde_json::Value, text: &str) -> Editor {
    let mut editor = Editor::start(capable(settings));
    editor.folder.write("r.csv.gz", data);
    editor.open("main.ordo", text);
    editor
}

#[test]
fn requests_and_other_commands_do_not_wait_for_an_arity() {
    let mut editor = beside(padded(1600), json!({}), FILE);
    editor.await_labels(&["… running", "= 2"]);
    assert_eq!(editor.hover("R ="), "```ordo\nrelation R\n```");
    editor.folder.write("r.csv.gz", padded(0));
    editor.save();
    editor.await_labels(&["= 2", "= 2"]);
    assert_eq!(editor.hover("R ="), "```ordo\nrelation R/3\n```");
}

#[test]
fn the_commands_that_wait_for_an_arity_run_when_it_arrives() {
    let mut editor = beside(padded(1), json!({}), FILE);
    editor.await_labels(&["= 2", "= 2"]);
    editor.replace("R(x, y, z)", "R(x, y)");
    eventually(true, || {
        editor.marked().iter().any(|it| it.starts_with("arity"))
    });
}

#[test]
fn an_arity_that_is_out_of_time_is_unknown_and_is_read_again_with_more() {
    let text = FILE.replace("x y z where S |= R(x, y, z)", "x where S |= true");
    let mut editor = beside(padded(1), json!({"timeout": 0.001}), &text);
    eventually(true, || {
        editor.labels().concat().starts_with("? out of time")
    });
    assert_eq!(editor.marked(), [""; 0]);
    editor.configure(json!({"timeout": 60}));
    editor.await_labels(&["= 4", "= 2"]);
}

#[test]
fn an_arity_that_is_out_of_memory_causes_no_error_and_is_read_again_with_more() {
    let text = FILE.replace("x y z where S |= R(x, y, z)", "x where S |= true");
    let mut editor = beside(padded(16), json!({"memory": 1}), &text);
    editor.await_labels(&["? out of memory while building S", "= 2"]);
    assert_eq!(editor.marked(), [""; 0]);
    editor.configure(json!({"memory": 64}));
    editor.await_labels(&["= 4", "= 2"]);
}

#[test]
fn the_command_line_reads_an_arity_within_its_budgets() {
    let folder = Folder::with(&[]);
    folder.write("r.csv.gz", padded(1600));
    for flags in [["--timeout", "0.05"], ["--memory", "16"]] {
        let run = check_in(&folder, FILE, &flags);
        assert_eq!(run.status, 3, "{run:?}");
    }
}
