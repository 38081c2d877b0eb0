//! What `load` does whatever the format: encodings, options, limits, relations and words.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use itertools::Itertools;
use serde_json::json;

use crate::folder::Folder;
use crate::run::{Run, assert_contains, check, check_in, ordo};

const EDGES: &str = "list x y where A |= E(x, y)";

/// Runs `source` beside one data file, for which `FILE` stands. Options may follow its name after a comma.
pub(super) fn load(call: &str, content: impl AsRef<[u8]>, source: &str) -> Run {
    let (folder, (name, options)) = (
        Folder::with(&[]),
        call.split_at(call.find(',').unwrap_or(call.len())),
    );
    folder.write(name, content);
    check_in(
        &folder,
        &source.replace("FILE", &format!("load(\"{name}\"{options})")),
        &[],
    )
}

/// The rows of the first result, such as `1 2, 2 3`.
pub(super) fn rows(run: &Run) -> String {
    let rows: Vec<Vec<String>> = serde_json::from_value(run.values()[0].clone())
        .unwrap_or_else(|_| panic!("{}", run.stdout));
    rows.iter().map(|row| row.join(" ")).sorted().join(", ")
}

pub(super) fn arcs(name: &str, content: impl AsRef<[u8]>) -> String {
    rows(&load(name, content, &format!("digraph A = FILE\n{EDGES}")))
}

/// The notes on loading a `graph`, a line each.
pub(super) fn notes(call: &str, content: impl AsRef<[u8]>) -> String {
    load(call, content, "graph A = FILE").messages("note")
}

/// Expects one `load` error, on the call, and that other commands still run.
#[track_caller]
pub(super) fn assert_refused(call: &str, content: impl AsRef<[u8]>, message: &str) {
    let run = load(
        call,
        content,
        "graph A = FILE\ngraph B {}\ncheck A |= true\ncheck B |= true",
    );
    assert!(
        run.messages("error").contains(message),
        "{call}: {message:?} is not in {}",
        run.stdout
    );
    assert_eq!(
        [
            run.codes(),
            run.column("diagnostics", "column"),
            run.values()
        ],
        [json!(["load"]), json!([11]), json!([null, true])]
    );
}

pub(super) fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn elements_come_in_the_order_of_the_format() {
    let source = "graph A = FILE { order = natural }\nlist x y where A |= succ(x, y)";
    assert_eq!(rows(&load("g.gr", "p tw 3 1\n3 1", source)), "1 2, 2 3");
    assert_eq!(rows(&load("g.txt", "3 1\n2 1", source)), "1 2, 3 1");
    assert_eq!(
        rows(&load(
            "g.gml",
            "graph [ node [ id 10 ] node [ id 9 ] ]",
            source
        )),
        "9 10"
    );
    assert_eq!(rows(&load("g.dot", "graph { 10; 9 }", source)), "10 9");
}

#[test]
fn encodings_line_ends_packing_and_endings_make_no_difference() {
    for (name, text, expected) in [
        ("g.txt", "é b\nb c\n", "b c, é b"),
        ("g.csv", "Source,Target\n\"é, €\",b\n", "é, € b"),
        ("g.col", "p edge 2 1\ne 1 2\n", "1 2, 2 1"),
        ("g.g6", ">>graph6<<A_\n", "0 1, 1 0"),
        ("g.dot", "digraph {\n// é\né -> b\n}\n", "é b"),
        (
            "g.gml",
            "# é\ngraph [\ndirected 1 node [ id 1 ]\nedge [ source 1 target 1 ] ]\n",
            "1 1",
        ),
        (
            "g.graphml",
            "<graphml>\n<graph edgedefault='directed'><edge source='é' target='b'/></graph></graphml>\n",
            "é b",
        ),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n",
            "2 1",
        ),
    ] {
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let variants: [Vec<u8>; 10] = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            marked.clone().into(),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \n\n").into(),
            text.trim_end().into(),
            gzipped(marked.as_bytes()),
        ];
        for content in variants {
            assert_eq!(arcs(name, &content), expected, "{content:?}");
        }
        for name in [&name.to_uppercase(), "no-ending", "g.dat"] {
            assert_eq!(arcs(name, text), expected, "{name}");
        }
        assert_eq!(
            arcs(&format!("{name}.GZ"), gzipped(text.as_bytes())),
            expected
        );
    }
    assert_eq!(
        arcs("g.txt, encoding = \"shift_jis\"", b"\x93\xfa \x96\x7b"),
        "日 本"
    );
}

#[test]
fn an_ordo_file_gets_the_same_care() {
    let (text, folder) = (
        "graph G { é }\rcheck G |= ¬exists x. x = \"é\"\r",
        Folder::with(&[]),
    );
    let legacy = encoding_rs::WINDOWS_1252.encode(text).0;
    let utf16 = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    for content in [legacy.to_vec(), utf16, gzipped(text.as_bytes())] {
        folder.write("A.ORDO", content);
        assert_eq!(
            ordo(folder.path(), &["check", "--json", "."], "").values(),
            json!([false])
        );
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
        ("1\t2\n#REF!\t2\n2\t3", "line 2 has `#REF!`"),
        ("who whom\na b\nb c", "`who whom` was read as data"),
        ("Friends\na b\nb c", "taken for a title"),
    ] {
        let run = load("g.txt", content, "graph A = FILE");
        assert_contains(&run.messages("note"), note);
        assert_eq!(run.status, 0);
    }
}

#[test]
fn what_is_no_text_and_a_wrong_option_are_refused() {
    let packed = gzipped("a b\n".repeat(99).as_bytes());
    for (call, content, message) in [
        ("g.txt", &b"\xc3\xa9 b\nc \xe9"[..], "line 2 is not UTF-8"),
        ("g.txt", b"a b\nc\0d", "line 2 is not text"),
        ("g.txt", b"\xff\xfea\0b", "not valid UTF-16LE"),
        ("g.xlsx", b"PK\x03\x04", "save it as CSV"),
        ("g.gz", &packed[..packed.len() - 5], "is it cut short?"),
        ("g.json", b"{\"nodes\": []}", "this is JSON"),
        ("g.gdf", b"nodedef>name", "a GDF file"),
        ("g.txt, 1", b"a b", "has no number 1"),
        (
            "g.txt, heading = true",
            b"a b",
            "there is no option `heading`",
        ),
        ("g.txt, header = 2", b"a b", "takes `true` or `false`"),
        ("g.txt, format = \"pdf\"", b"a b", "\"graphml\""),
        ("g.txt, skip = 1, skip = 2", b"a b", "given twice"),
        ("g.txt, source = 1", b"a b", "go together"),
        ("g.dot, header = true", b"graph {}", "an option for tables"),
    ] {
        assert_refused(call, content, message);
    }
}

#[test]
fn a_packed_file_is_measured_before_it_is_kept() {
    let bomb = gzipped(&[b' '; 1 << 20]).repeat(33);
    let run = load("g.ordo", bomb, "import \"g.ordo\"");
    assert_contains(&run.messages("error"), "past the limit of 32 MiB");
    assert_eq!(run.codes(), json!(["limit"]));
}

#[test]
fn imports_have_a_greatest_depth() {
    let folder = Folder::with(&[]);
    (0..1001)
        .for_each(|it| folder.write(&format!("{it}.ordo"), format!("import \"{}.ordo\"", it + 1)));
    folder.write("1001.ordo", "");
    assert_eq!(check_in(&folder, "import \"2.ordo\"", &[]).status, 0);
    assert_contains(
        &check_in(&folder, "import \"1.ordo\"", &[]).messages("error"),
        "limit of 1000 imports",
    );
}

#[test]
fn an_absurd_header_is_not_believed() {
    for (header, code) in [
        ("p tw 99999999999 0", "limit"),
        ("p tw 999999999999999999999999 0", "limit"),
        ("p tw 2 999999999999999999999999", "load"),
        (
            "%%MatrixMarket matrix array real general\n99999999999 99999999999",
            "limit",
        ),
        (
            "%%MatrixMarket matrix array real general\n49999999 49999999\n1",
            "load",
        ),
        (&"a,".repeat(1_000_001), "limit"),
        (">>sparse6<<:~~~~~~~~", "limit"),
        (">>graph6<<~~~~~~~~", "load"),
        (&format!("graph {}", "{".repeat(300)), "limit"),
    ] {
        assert_eq!(load("g", header, "graph A = FILE").codes(), json!([code]));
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
    for (call, content) in [
        ("r.csv", "a,b,c\nc,b,a"),
        ("r.csv, header = true", "who;with;for\na;b;c\nc;b;a"),
        ("r.csv", ",who,with,for\n0,a,b,c\n1,c,b,a"),
    ] {
        assert_eq!(rows(&load(call, content, source)), "a b c, c b a");
    }
    let pairs = "structure A { R = FILE }\nlist x y where A |= R(x, y)";
    assert_eq!(rows(&load("r.dot", "graph { a -- b }", pairs)), "a b, b a");
    assert_eq!(
        rows(&load("r.csv, source = 3, target = 1", "1,2,3", pairs)),
        "3 1"
    );
}

#[test]
fn a_relation_of_a_graph_names_only_its_elements() {
    let source = "graph A = path(3) { Red = FILE }\nlist x where A |= Red(x)";
    assert_eq!(rows(&load("r.txt", "0\n2", source)), "0, 2");
    assert_eq!(rows(&load("r.csv", "vertex\n0\n2", source)), "0, 2");
    let named = "graph A { \"a b\" c  Red = FILE }\nlist x where A |= Red(x)";
    assert_eq!(rows(&load("r.csv", "a b\nc", named)), "a b, c");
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

#[test]
fn two_spellings_of_a_name_are_one_element_with_the_first() {
    for (first, second) in [
        ("é", "e\u{301}"),
        ("e\u{301}", "é"),
        ("a\u{301}\u{323}", "a\u{323}\u{301}"),
    ] {
        for (name, content) in [
            ("g.csv", format!("from,to\n{first},x\n{second},y")),
            (
                "g.dot",
                format!("digraph {{ {first} -> x; {second} -> y }}"),
            ),
            (
                "g.gml",
                format!(
                    "graph [ directed 1 node [ id \"{first}\" ] node [ id \"x\" ] node [ id \"y\" ] \
                     edge [ source \"{second}\" target \"x\" ] edge [ source \"{first}\" target \"y\" ] ]"
                ),
            ),
        ] {
            assert_eq!(arcs(name, &content), format!("{first} x, {first} y"));
            assert_contains(&notes(name, &content), "two Unicode spellings");
        }
    }
    assert_eq!(notes("g.dot", "graph { e\u{301} -- x; e\u{301} -- y }"), "");
    let source = "graph A { \"e\u{301}\" b  Red = FILE }\nlist x where A |= Red(x)";
    assert_eq!(rows(&load("r.txt", "é", source)), "e\u{301}");
}

#[test]
fn a_fasta_header_is_no_part_of_a_word() {
    let source = "word A = FILE\nlist x where A |= P_C(x)";
    for (call, content, expected) in [
        ("w.fa", ">seq1 Cat gene\nACGT\r\nAC\n", "1, 5"),
        ("w.txt", ";Cat\n>C\nAC GT\n;C\n\nC", "1, 4"),
        ("w.fa, 1", ">one\nCC\n>two\nAC\n>three\nC", "1"),
        ("w.txt, format = \"text\"", ">C\nAC", "1, 3"),
        ("w.txt", ">C\n<C", "1, 3"),
    ] {
        assert_eq!(rows(&load(call, content, source)), expected, "{call}");
    }
    assert_contains(
        &load("w.fa", ">one\nC", source).messages("note"),
        "header `>one`",
    );
    for (content, message) in [
        (">one\nC\n>two\nC", "holds 2 sequences; choose one"),
        ("@one\nAC\n+\nII", "FASTQ"),
    ] {
        assert_contains(&load("w.txt", content, source).messages("error"), message);
    }
}
