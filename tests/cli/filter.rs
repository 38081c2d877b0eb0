//! `ordo filter`. The tests with nauty and GNU parallel are in `tests/field/census.py`.

use std::io::{BufRead, BufReader, Write};

use crate::folder::Folder;
use crate::run::{Run, assert_contains, command, ordo};

const FILE: &str = "import \"std:graphs\"
import \"std:orders\"
relation Red/1
formula red = exists x. Red(x)
formula rising = exists x y. x < y & E(x, y)
formula chained = forall x y. succ(x, y) -> E(x, y)
verify invariant chained on graphs
formula broken = nothing
graph Input {}";

fn filter(arguments: &[&str], input: &str) -> Run {
    ordo(
        Folder::with(&[("a.ordo", FILE)]).path(),
        &[&["filter", "a.ordo"], arguments].concat(),
        input,
    )
}

/// All 1,024 labelled graphs on five vertices.
pub(super) fn labelled() -> Vec<String> {
    let sextet = |bits: u32| char::from(63 + (bits & 63) as u8);
    (0..1024)
        .map(|bits| format!("D{}{}\n", sextet(bits >> 4), sextet(bits << 2)))
        .collect()
}

#[test]
fn lines_are_copied_in_their_order_on_any_number_of_threads() {
    let input = labelled().concat().repeat(9);
    let one = filter(&["connected", "--threads", "1"], &input);
    assert_eq!(
        (one.status, one.stdout.lines().count(), one.stderr.as_str()),
        (0, 9 * 728, "")
    );
    assert_eq!(
        filter(&["connected", "--threads", "5"], &input).stdout,
        one.stdout
    );
    let others = filter(&["connected", "--invert"], &labelled().concat()).stdout;
    assert_eq!(
        one.stdout,
        input
            .lines()
            .filter(|line| !others.contains(line))
            .map(|line| format!("{line}\n"))
            .collect::<String>()
    );
    assert_eq!(
        filter(&["connected", "--invert", "--count"], &input).stdout,
        "2664\n"
    );
}

#[test]
fn a_sentence_is_named_with_its_numbers() {
    let count = |name| filter(&[name, "--count"], &labelled().concat()).stdout;
    assert_eq!(count("colourable(3)"), "958\n");
    assert_eq!(count("has_clique( 3 )"), "636\n");
}

#[test]
fn sizes_forms_and_line_ends_may_be_mixed() {
    let large = format!("~?@c{}", "~".repeat(825));
    let input = format!("\u{feff}>>graph6<<Bw\r\n\r\n?\r:Fa@x^\n{large}\n:B_\n>>sparse6<<:Bd\nBg");
    let run = filter(&["triangle"], &input);
    assert_eq!(
        (run.status, run.stdout),
        (0, format!("Bw\n:Fa@x^\n{large}\n"))
    );
    assert_contains(
        &run.stderr,
        "loops or repeated edges were dropped from 1 graph",
    );
}

#[test]
fn a_bad_line_or_an_undecided_graph_is_never_counted() {
    for flags in [&["triangle"][..], &["triangle_free", "--invert"]] {
        let run = filter(flags, "Bw\nB\n\nno graph\n&B???\nBw\n:~~~~~~~~");
        assert_eq!((run.status, run.stdout.as_str()), (2, "Bw\nBw\n"));
        for part in [
            "line 2: not a graph",
            "line 4: ",
            "line 5: not a graph: this is digraph6",
            "line 7: not a graph: this is past the limit",
            "4 bad lines",
        ] {
            assert_contains(&run.stderr, part);
        }
    }
    let run = filter(
        &["planar", "--invert", "--count", "--timeout", "0.000001"],
        &format!("~?@c{}", "~".repeat(825)),
    );
    assert_eq!((run.status, run.stdout.as_str()), (3, "0\n"));
    assert_contains(&run.stderr, "line 1: undecided: out of time");
}

#[test]
fn the_sentence_must_suit_a_graph_without_an_order() {
    for (name, status, message) in [
        ("even", 0, ""),
        ("rising", 0, "its invariance is unchecked"),
        ("chained", 1, "depends on the order"),
        ("red", 2, "uses `Red`"),
        ("leaf", 2, "has parameters"),
        ("colourable", 2, "needs its numbers, as in `colourable(3)`"),
        ("colourable(3, 4)", 2, "takes 1 number"),
        ("colourable(-1)", 2, "takes 1 number"),
        ("triangle(3)", 2, "takes 0 numbers"),
        ("colourable(100000000)", 2, "1024 variables"),
        ("Input", 2, "is a structure"),
        ("broken", 2, "has an error"),
        ("absent", 2, "there is no formula"),
    ] {
        let run = filter(&[name], "");
        assert_contains(&run.stderr, message);
        assert_eq!(
            (run.status, run.stderr.is_empty()),
            (status, message.is_empty()),
            "{name}"
        );
    }
}

#[test]
fn it_streams_and_ends_quietly_on_a_closed_pipe() {
    let folder = Folder::with(&[]);
    let mut child = command(folder.path(), &["filter", "std:graphs", "triangle"])
        .spawn()
        .unwrap();
    let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"Bw\n").unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut line)
        .unwrap();
    while input.write_all(b"Bw\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (line.as_str(), output.status.code(), &output.stderr[..]),
        ("Bw\n", Some(0), &b""[..])
    );
}
