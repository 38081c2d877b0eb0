//! Files that look like an edge list and are none, and edge lists that look like something else.

use super::data::{arcs, assert_refused};
use super::tables::assert_read;

#[test]
fn a_cell_may_hold_a_list_of_neighbours() {
    let (graph, note) = ("1, 2, 3 / 1 2, 1 3, 2 3", "the list of its neighbours");
    assert_read(&[
        (
            "g.csv",
            "node,neighbors\n1,\"[2, 3]\"\n2,[3]\n3,[]",
            graph,
            note,
        ),
        ("g.txt", "1 -> 2, 3\n2 -> 3", graph, note),
        (
            "g.csv",
            "a,\"['b', 'c d']\"\nb,[]",
            "a, b, c d / a b, a c d",
            note,
        ),
    ]);
    let late = format!("{}1\t2 3", "1\t2\n".repeat(200));
    assert_refused("g.tsv", late, "line 201: is `2 3` the name of one vertex?");
}

#[test]
fn a_name_with_spaces_or_brackets_is_no_list() {
    for (name, content, expected) in [
        (
            "g.tsv",
            "from\tto\nNew York\tLos Angeles",
            "New York Los Angeles",
        ),
        ("g.csv", "1,Route 66\n2,Route 66", "1 Route 66, 2 Route 66"),
        ("g.txt", "1 (2, 3)\n2 (3, 4)", "1 (2, 3), 2 (3, 4)"),
        ("g.txt", "f(a) f(b)\nf(b) f(c)", "f(a) f(b), f(b) f(c)"),
        ("g.txt", "1\t2 7\n2\t3 8", "1 2, 2 3"),
        ("g.txt", "1 2 0,5\n2 3 1,5", "1 2, 2 3"),
        ("g.txt", "1 | 2 | 5\n2 | 3 | 7", "1 2, 2 3"),
    ] {
        assert_eq!(arcs(name, content), expected, "{content:?}");
    }
}

#[test]
fn a_line_may_be_a_printed_pair() {
    for content in [
        "(1, 2)\n(2, 3)",
        "[1, 2],\n[2, 3]",
        "{1,2}\n{2,3}",
        "[1 2]\n[2 3]",
        "('1', '2')\n('2', '3')",
        "% facts\nedge(1,2).\nedge(2,3).",
        "1 2;\n2 3;",
    ] {
        assert_eq!(arcs("g.txt", content), "1 2, 2 3", "{content:?}");
    }
}

#[test]
fn a_lone_bracket_is_never_silent() {
    assert_refused(
        "g.csv",
        "from,to\nf(a b,c d)",
        "only one of a pair of brackets",
    );
    assert_read(&[(
        "g.txt",
        "a :)\nb a",
        ":), a, b / a :), b a",
        "brackets do not match",
    )]);
}

#[test]
fn a_header_may_be_made_up_or_come_again() {
    assert_read(&[
        (
            "g.txt",
            "\"V1\" \"V2\"\n\"a\" \"b\"\n\"b\" \"c\"",
            "a, b, c / a b, b c",
            "taken for a header",
        ),
        ("g.txt", "X1 X2\na b", "a, b / a b", "taken for a header"),
        ("g.txt", "X1 X2\nX2 X3", "X1, X2, X3 / X1 X2, X2 X3", ""),
        (
            "g.txt",
            "u v\n1 2\nu v\n2 3",
            "1, 2, 3 / 1 2, 2 3",
            "comes again",
        ),
        (
            "g.txt",
            "a b\nfrom to\nb a",
            "a, b, from, to / a b, b a, from to",
            "line 2 looks like a header",
        ),
    ]);
}

#[test]
fn numbers_that_may_count_something_get_a_note_or_a_question() {
    assert_read(&[
        (
            "g.txt",
            "0 3 4\n1 3 2\n2 0 1\n3 4 2",
            "0, 1, 2, 3, 4 / 0 3, 1 3, 2 0, 3 4",
            "counts upwards",
        ),
        ("g.txt", "3 0", "0, 3 / 3 0", "say `header = true`"),
        ("g.txt, header = true", "3 0", "1, 2, 3 / ", "adds 3"),
        ("g.txt", "4 1\n1 2\n2 3", "1, 2, 3, 4 / 1 2, 2 3, 4 1", ""),
    ]);
    assert_refused(
        "g.csv",
        "2,0,1,0\n0,3,1,0\n1,1,0,4",
        "`format = \"two-mode\"`",
    );
    assert_refused("g.hgr", "3 5\n1 2\n2 3\n4 5", "hypergraph");
}

#[test]
fn pace_2022_lists_each_edge_once() {
    assert_read(&[
        (
            "g.txt",
            "4 4 0\n2 3\n3 4\n\n\n",
            "1, 2, 3, 4 / 1 2, 1 3, 2 3, 2 4",
            "read as directed",
        ),
        (
            "g.gr",
            "% c\n3 2 0\n2\n3\n\n",
            "1, 2, 3 / 1 2, 2 3",
            "read as directed",
        ),
        ("g.graph", "2 1 0\n2\n1\n", "1, 2 / 1 2, 2 1", ""),
    ]);
}

#[test]
fn json_of_vis_graphology_and_cytoscape() {
    for (content, expected) in [
        (
            r#"{"nodes":[{"id":1},{"id":2}],"edges":[{"from":1,"to":2}]}"#,
            "1 2",
        ),
        (
            r#"{"nodes":[{"key":"a"},{"key":"b"}],"edges":[{"source":"a","target":"b"}]}"#,
            "a b",
        ),
        (
            r#"{"options":{"type":"undirected"},"nodes":[{"key":"a"},{"key":"b"}],"edges":[{"source":"a","target":"b"}]}"#,
            "a b, b a",
        ),
        (
            r#"{"nodes":[{"key":"a"},{"key":"b"}],"edges":[{"source":"a","target":"b","undirected":true}]}"#,
            "a b, b a",
        ),
        (
            r#"{"elements":{"nodes":[{"data":{"id":"a"}},{"data":{"id":"b"}}],"edges":[{"data":{"source":"a","target":"b"}}]}}"#,
            "a b",
        ),
    ] {
        assert_eq!(arcs("g.json", content), expected, "{content}");
    }
}
