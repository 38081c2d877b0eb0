//! The formats with a grammar of their own: what each gives, and what it refuses.

use super::data::{arcs, assert_refused, load, rows};

fn elements(call: &str, content: &str) -> String {
    rows(&load(
        call,
        content,
        "graph A = FILE\nlist x where A |= true",
    ))
}

#[test]
fn dimacs_and_pace() {
    assert_eq!(
        arcs("g.col", "c hi\np edge 3 1\nn 1 5\ne 01 3\n"),
        "1 3, 3 1"
    );
    assert_eq!(arcs("g.gr", "p sp 3 2\na 1 2 7\na 3 2 1"), "1 2, 3 2");
    assert_eq!(
        arcs("g.gr", "My roads\np tw 3 1\nc between\n2 3\n"),
        "2 3, 3 2"
    );
    for (content, message) in [
        ("c\ne 1 2", "line 2: expected a header"),
        ("", "expected a header"),
        ("p edge many 1", "line 1: expected a header"),
        ("p edge 2 1\r\n\r\ne 1 3", "line 3: `3` is not a vertex"),
        ("p edge 2 1\re 0 1", "line 2: `0` is not a vertex"),
        ("p edge 3 2\ne 1 2\ne 2", "line 3: expected an edge"),
        (
            "p edge 3 2\ne 1 2\n",
            "promises 2 edges, and the file has 1; is it cut short?",
        ),
        ("p edge 2 1\np edge 2 1", "line 2: a second header"),
        ("p cnf 2 1\n1 2 0", "does not hold a graph"),
    ] {
        assert_refused("g.col", content, message);
    }
}

/// The three lines are the examples of the formats' own description.
#[test]
fn graph6_and_its_kin() {
    assert_eq!(
        arcs("g.g6", "DQc"),
        "0 2, 0 4, 1 3, 2 0, 3 1, 3 4, 4 0, 4 3"
    );
    assert_eq!(
        arcs("g.s6", ":Fa@x^"),
        "0 1, 0 2, 1 0, 1 2, 2 0, 2 1, 5 6, 6 5"
    );
    assert_eq!(arcs("g.d6", "&DI?AO?"), "0 2, 0 4, 3 1, 3 4");
    assert_eq!(
        arcs("g.g6", format!("~??~_{}", "?".repeat(325))),
        "0 1, 1 0"
    );
    assert_eq!(elements("g.g6, 1", "A_\nB?\n?"), "0, 1, 2");
    for (call, content, message) in [
        ("g.g6", "A_\nB?", "holds 2 graphs; choose one"),
        ("g.g6, 2", "A_\nB?", "has no number 2"),
        (
            "g.g6, 0",
            "A_\nDQ",
            "line 2: 5 vertices take 2 characters of edges, and the line has 1",
        ),
        ("g.g6", "D Qc", "character 2"),
        ("g.g6", "A~", "bits beyond"),
        ("g.g6", "", "holds no graph"),
    ] {
        assert_refused(call, content, message);
    }
}

#[test]
fn dot() {
    for (body, expected) in [
        (
            "a -> b -> c [label=\"x -> y\", w=1][z=2]; rankdir = LR; node [shape=box]",
            "a b, b c",
        ),
        (
            "a:p:n -> {b c}; subgraph s { d; e } -> a",
            "a b, a c, d a, e a",
        ),
        ("subgraph s { a } subgraph s { b } -> c", "a c, b c"),
        (
            "a, b -> c /* d -> e */ // f -> g\n# 7 \"cpp\"\n",
            "a c, b c",
        ),
        (
            r#""a\"1" -> "b" + "c" -> -1.5 -> <<b>d</b>>"#,
            "-1.5 <b>d</b>, a\"1 bc, bc -1.5",
        ),
        (
            "\"node\" -> \"long\\\nname\" EDGE [a=b] x->y",
            "node longname, x y",
        ),
    ] {
        assert_eq!(
            arcs(
                "g.dot",
                format!("/* hi */ strict DiGraph \"G\" {{ {body} }}")
            ),
            expected
        );
    }
    assert_eq!(
        elements("g.gv, 1", "graph { a } graph { b; c -- d }"),
        "b, c, d"
    );
    for (content, message) in [
        (
            "graph {\na -- b",
            "line 2: the file ends where `}` should come",
        ),
        ("graph { a -> b }", "a `graph` has no `->`"),
        ("graph { a [x=\"y }", "this string has no end"),
        ("graph { a -- }", "expected a node, found `}`"),
        ("graph {} graph {}", "holds 2 graphs"),
    ] {
        assert_refused("g.dot", content, message);
    }
}

#[test]
fn graphml() {
    let wrapped = |body: &str| {
        format!("<?xml version='1.0'?>\n<graphml xmlns='x'><key id='k'/>{body}</graphml>")
    };
    let mixed = "<graph edgedefault='undirected'><node id='a&amp;'><data><node id='no'/></data>\
                 <graph><node id='in'/></graph></node><!-- <node id='nor'/> -->\
                 <edge source='a&amp;' target='b'/><edge source='b' target='&#233;' directed='true'/></graph>";
    assert_eq!(arcs("g.graphml", wrapped(mixed)), "a& b, b a&, b é");
    assert_eq!(elements("g.xml", &wrapped(mixed)), "a&, b, in, é");
    let latin = b"<?xml version='1.0' encoding='iso-8859-2'?><graphml><graph><edge source='\xb1' target='\xb1' directed='1'/></graph></graphml>";
    assert_eq!(arcs("g.graphml", latin), "ą ą");
    let outside = "<!DOCTYPE graphml [<!ENTITY e SYSTEM 'main.ordo'>]><graphml><graph><node id='&e;'/></graph></graphml>";
    for (content, message) in [
        (outside.to_owned(), "unrecognized entity"),
        (wrapped(mixed).replace("</graphml>", ""), "is it cut short?"),
        (
            wrapped("<graph><edge source='a'/></graph>"),
            "line 2: this `edge` has no `target`",
        ),
        (wrapped("<graph><hyperedge/></graph>"), "no hyperedges"),
        (wrapped("<graph/><graph/>"), "holds 2 graphs"),
        ("<gexf/>".to_owned(), "found `gexf`"),
    ] {
        assert_refused("g.graphml", content, message);
    }
}

#[test]
fn gml() {
    let nodes = "node [ id 1 label \"] a\" graphics [ id 7 ] ] node[id 2]";
    assert_eq!(
        arcs(
            "g.gml",
            format!("Creator \"x\"\ngraph\n[ edge [ target 1 source 2 ] {nodes} directed 1 ]")
        ),
        "2 1"
    );
    assert_eq!(
        arcs(
            "g.gml",
            format!("graph [ {nodes} edge [ source 1 target 2 weight -INF ] ]")
        ),
        "1 2, 2 1"
    );
    for (content, message) in [
        (format!("graph [ {nodes}"), "is it cut short?"),
        (
            format!("graph [ {nodes}\nedge [ source 1 target 3 ] ]"),
            "line 2: no node has the id `3`",
        ),
        (
            format!("graph [ {nodes} node [ id 01 ] ]"),
            "a second node has the id `1`",
        ),
        ("graph [ node [ label \"a\" ] ]".to_owned(), "has no `id`"),
    ] {
        assert_refused("g.gml", content, message);
    }
}

#[test]
fn matrix_market() {
    let file = |rest: &str| format!("%%MatrixMarket matrix {rest}");
    assert_eq!(
        arcs(
            "g.mtx",
            file("coordinate real symmetric\n% hi\n3 3 2\n2 1 .5\n3 3 1e3")
        ),
        "1 2, 2 1, 3 3"
    );
    assert_eq!(
        arcs("g.mtx", file("array integer general\n2 2\n0\n7\n0\n0")),
        "2 1"
    );
    assert_eq!(
        arcs("g.mtx", file("array real skew-symmetric\n3 3\n0\n1\n0")),
        "1 3, 3 1"
    );
    for (rest, message) in [
        ("coordinate pattern general\n2 3 0", "the matrix is 2 × 3"),
        (
            "coordinate pattern general\n2 2 2\n1 2",
            "line 2: the header promises 2 values, and the file has 1",
        ),
        (
            "coordinate real general\n2 2 1\n1 2",
            "line 3: expected an entry",
        ),
        (
            "coordinate pattern general\n2 2 1\n0 1",
            "`0` is not a vertex",
        ),
        ("coordinate", "expected a first line"),
    ] {
        assert_refused("g.mtx", file(rest), message);
    }
}
