//! What `load` reads, and what it refuses.

use itertools::Itertools;
use serde_json::json;

use crate::folder::Folder;
use crate::run::{Run, assert_contains, check, check_in};

const EDGES: &str = "list x y where A |= E(x, y)";

/// Runs `source` beside one data file, for which `FILE` stands.
fn load(name: &str, content: impl AsRef<[u8]>, source: &str) -> Run {
    let folder = Folder::with(&[]);
    folder.write(name, content);
    check_in(
        &folder,
        &source.replace("FILE", &format!("load(\"{name}\")")),
        &[],
    )
}

/// The rows of the first result, such as `1 2, 2 3`.
fn rows(run: &Run) -> String {
    let rows: Vec<Vec<String>> =
        serde_json::from_value(run.values()[0].clone()).unwrap_or_else(|_| panic!("{run:?}"));
    rows.iter().map(|row| row.join(" ")).sorted().join(", ")
}

fn arcs(name: &str, content: impl AsRef<[u8]>) -> String {
    rows(&load(name, content, &format!("digraph A = FILE\n{EDGES}")))
}

#[test]
fn each_format_gives_its_edges() {
    assert_eq!(
        arcs("g.col", "c hi\np edge 3 1\nn 1 5\ne 01 3\n"),
        "1 3, 3 1"
    );
    assert_eq!(arcs("g.gr", "p sp 3 2\na 1 2 7\na 3 2 1"), "1 2, 3 2");
    assert_eq!(arcs("g.gr", "p tw 3 1\nc between\n2 3\n"), "2 3, 3 2");
    assert_eq!(arcs("g.txt", "p edge 2 1\ne 1 2\n"), "1 2, 2 1");
    assert_eq!(
        arcs("g.txt", "# hi\n% ho\n\ncat\tdog\n p  q \n"),
        "cat dog, p q"
    );
    assert_eq!(arcs("g.txt", "a b 0.5\nb c 2 # heavy"), "a b, b c");
    assert_eq!(
        arcs("g.txt", "a\tb\t{'weight': 1}\nb\tc\t# so so"),
        "a b, b c"
    );
}

#[test]
fn elements_come_in_the_order_of_the_format() {
    let source = "graph A = FILE { order = natural }\nlist x y where A |= succ(x, y)";
    assert_eq!(rows(&load("g.gr", "p tw 3 1\n3 1", source)), "1 2, 2 3");
    assert_eq!(rows(&load("g.txt", "3 1\n2 1", source)), "1 2, 3 1");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    for (name, text, expected) in [
        ("g.txt", "é b\nb c\n", "b c, é b"),
        ("g.col", "p edge 2 1\ne 1 2\n", "1 2, 2 1"),
    ] {
        let marked = format!("\u{feff}{text}");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
        let variants: [Vec<u8>; 5] = [
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
        ];
        for content in variants {
            assert_eq!(arcs(name, content), expected);
        }
    }
}

#[test]
fn a_note_says_what_was_dropped_or_doubtful() {
    for (content, note) in [
        ("a a\na b\nb a", "1 loop and 1 repeated or reversed edge"),
        ("p sp 2 1\na 1 2 9", "the directions"),
        ("p tw 3 1\n1 2\n2 3", "promises 1 edge, and the file has 2"),
        ("a b 7", "were ignored"),
        ("", "has no edges"),
    ] {
        let run = load("g.txt", content, "graph A = FILE");
        assert_contains(&run.messages("note"), note);
        assert_eq!(run.status, 0);
    }
}

#[test]
fn a_fault_names_its_line_and_spares_the_other_commands() {
    let faults: [(&str, &[u8], &str); 21] = [
        ("g.col", b"c\ne 1 2", "line 2: expected a header"),
        ("g.col", b"", "expected a header"),
        ("g.col", b"p edge many 1", "line 1: expected a header"),
        (
            "g.col",
            b"p edge 2 1\r\n\r\ne 1 3",
            "line 3: `3` is not a vertex",
        ),
        ("g.col", b"p edge 2 1\re 0 1", "line 2: `0` is not a vertex"),
        (
            "g.col",
            b"p edge 3 2\ne 1 2\ne 2",
            "line 3: expected an edge",
        ),
        ("g.col", b"p edge 3 2\ne 1 2\n", "is it cut short?"),
        (
            "g.col",
            b"p edge 2 1\np edge 2 1",
            "line 2: a second header",
        ),
        (
            "g.col",
            b"p edge 3 2\ne 1 2\na 2 3",
            "line 3: the file mixes",
        ),
        ("g.txt", b"p cnf 2 1\n1 2 0", "does not hold a graph"),
        ("g.txt", b"a\n", "line 1: expected the two ends"),
        ("g.txt", b"a b\nc", "line 2: this row has 1 field"),
        ("g.txt", b"a b c", "line 1: expected a weight"),
        ("g.txt", b"a,b", "line 1: fields must be separated"),
        ("g.txt", b"a b\nc \"d\"", "line 2: fields must be separated"),
        ("g.txt", b"Gate 1\t2", "line 1: a name between tabs"),
        (
            "g.txt",
            b"Source Target\na b",
            "line 1: `Source Target` looks like a heading",
        ),
        (
            "g.txt",
            b"\nu v\n1 2\n2 3",
            "line 2: `u v` looks like a heading",
        ),
        ("g.txt", b"0 1 1\n1 0 0\n1 0 0", "adjacency matrix"),
        ("g.txt", b"a b\nc \xe9", "line 2 is not UTF-8"),
        ("g.csv", b"a,b", "not supported"),
    ];
    let source = "graph A = FILE\ngraph B {}\ncheck A |= true\ncheck B |= true";
    for (name, content, message) in faults {
        let run = load(name, content, source);
        assert_contains(&run.messages("error"), message);
        assert_eq!(run.codes(), json!(["load"]));
        assert_eq!(run.column("diagnostics", "column"), json!([11]));
        assert_eq!(run.values(), json!([null, true]));
    }
}

#[test]
fn an_absurd_header_is_not_believed() {
    for (header, code) in [
        ("p tw 99999999999 0", "limit"),
        ("p tw 999999999999999999999999 0", "limit"),
        ("p tw 2 999999999999999999999999", "load"),
    ] {
        assert_eq!(
            load("g.gr", header, "graph A = FILE").codes(),
            json!([code])
        );
    }
}

#[cfg(unix)]
#[test]
fn a_folder_or_a_device_is_refused() {
    for (path, cause) in [(".", "it is a folder"), ("/dev/zero", "not a regular file")] {
        let load = format!("load(\"{path}\")");
        let source = format!("import \"{path}\" graph G = {load} structure S {{ R = {load} }}");
        assert_eq!(
            check(&source, &[]).messages("error").matches(cause).count(),
            3
        );
    }
}

#[test]
fn a_relation_takes_its_arity_from_the_file() {
    let source = "structure A { R = FILE }\nlist x y z where A |= R(x, y, z)";
    assert_eq!(rows(&load("r.txt", "a b c\nc b a", source)), "a b c, c b a");
    assert_eq!(load("r.txt", "a b", source).codes(), json!(["arity"]));
}

#[test]
fn a_relation_of_a_graph_names_only_its_elements() {
    let source = "graph A = path(3) { Red = FILE }\nlist x where A |= Red(x)";
    assert_eq!(rows(&load("r.txt", "0\n2", source)), "0, 2");
    let stray = load("r.txt", "0\n7", source);
    assert_eq!(stray.codes(), json!(["unknown-element"]));
    assert_contains(&stray.messages("error"), "line 2");
}

#[test]
fn a_word_has_no_line_breaks() {
    let source = "word A = FILE\nlist x where A |= P_é(x)";
    assert_eq!(rows(&load("w.txt", "\u{feff}aé\r\nbé\n", source)), "1, 3");
}

#[test]
fn a_path_is_relative_to_the_file_that_has_it() {
    let part = "digraph A = load(\"g.txt\")";
    let folder = Folder::with(&[("d/part.ordo", part), ("d/g.txt", "a b"), ("g.txt", "c d")]);
    let run = check_in(&folder, &format!("import \"d/part.ordo\"\n{EDGES}"), &[]);
    assert_eq!(rows(&run), "a b");
}
