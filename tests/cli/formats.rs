//! The formats with a grammar of their own: what each gives, and what it refuses.

use super::data::{arcs, assert_refused, load, notes, rows};
use crate::run::assert_contains;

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
        ("<svg/>".to_owned(), "found `svg`"),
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
        ("graph [ edge [ source 1 ] ]".to_owned(), "has no `target`"),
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

#[test]
fn dimacs_may_count_each_edge_twice() {
    let content = "p edge 3 4\ne 2 1\ne 3 2\n";
    assert_eq!(arcs("g.col", content), "1 2, 2 1, 2 3, 3 2");
    assert_contains(&notes("g.col", content), "count each edge twice");
    // Neither is a whole file: one lists both directions, and PACE never counts twice.
    assert_refused("g.col", "p edge 3 4\ne 2 1\ne 1 2\n", "is it cut short?");
    assert_refused("g.gr", "p tw 3 4\n2 1\n3 2\n", "is it cut short?");
}

#[test]
fn dimacs_lines_that_are_no_edges_get_a_note_each() {
    let content = "p edge 3 1\nd 2 L2\nv 1 0\nv 2 3 1\nx SEED 7\nn 1 5\ne 1 2\n";
    assert_eq!(arcs("g.col", content), "1 2, 2 1");
    assert_eq!(notes("g.col", content).matches("` lines").count(), 4);
}

#[test]
fn pace_crossing_minimisation() {
    for content in ["p ocr 2 2 1\n1 3\n", "p ocr 2 2 1 1\n1\n3\n2\n4\n1 3\n"] {
        assert_eq!(arcs("g.gr", content), "1 3, 3 1");
        assert_eq!(elements("g.gr", content), "1, 2, 3, 4");
    }
    assert_refused("g.gr", "p ocr 2 2 2\n1 3\n4", "line 3: expected an edge");
}

#[test]
fn steiner_trees() {
    let pace = "SECTION Graph\nNodes 4\nEdges 1\nE 1 2 1\nEND\n\nSECTION Terminals\nTerminals 1\nT 1\nEND\n\
                SECTION Tree Decomposition\ns td 2 2 4\nb 1 1 2\n1 2\nEND\nEOF\n";
    assert_eq!(arcs("g.gr", pace), "1 2, 2 1");
    assert_eq!(elements("g", pace), "1, 2, 3, 4");
    assert_contains(&notes("g.gr", pace), "`Terminals` was ignored");
    let steinlib = "33D32945 STP File, STP Format Version 1.0\nSection Comment\nName \"x\"\nEnd\n\
                    Section Graph\nNodes 2\nArcs 1\nA 2 1 5\nEnd\nEOF";
    assert_eq!(arcs("g.stp", steinlib), "2 1");
    assert_refused(
        "g.gr",
        pace.replace("Edges 1", "Edges 2"),
        "promises 2 edges",
    );
    assert_refused("g.gr", &pace[..38], "has no `END`");
}

#[test]
fn tsplib() {
    let file = |format: &str, rest: &str| {
        format!(
            "NAME: g\nTYPE : HCP\nDIMENSION : 4\nEDGE_DATA_FORMAT : {format}\nEDGE_DATA_SECTION\n{rest}"
        )
    };
    for content in [
        file("EDGE_LIST", " 1 2\n 1 3\n-1\nEOF\n"),
        file("EDGE_LIST", "1 2 1\n3\n-1\nFIXED_EDGES :\n1 2\n-1\n"),
        file("ADJ_LIST", "1 2\n3 -1\n4 -1\n-1\nEOF"),
    ] {
        assert_eq!(arcs("g.hcp", &content), "1 2, 1 3, 2 1, 3 1");
        assert_eq!(elements("g", &content), "1, 2, 3, 4");
    }
    for (content, message) in [
        (file("EDGE_LIST", "1 2\n"), "is the file cut short?"),
        (
            file("EDGE_LIST", "1 2\n3\n-1"),
            "line 8: `-1` is not a vertex",
        ),
        (file("ADJ_LIST", "1 2\nEOF"), "not complete"),
        (
            "NAME: t\nDIMENSION: 1\nNODE_COORD_SECTION\n1 0 0\nEOF".into(),
            "lists no edges",
        ),
    ] {
        assert_refused("g.hcp", content, message);
    }
}

#[test]
fn dot_names_and_subgraphs_are_those_of_graphviz() {
    for (body, expected) in [
        (
            "New\u{a0}York -> 東\u{3000}京",
            "New\u{a0}York 東\u{3000}京",
        ),
        (
            "subgraph a { subgraph s { x } } subgraph b { subgraph s { y } -> z }",
            "y z",
        ),
        (
            "subgraph a { subgraph s { x } } subgraph a { subgraph s { y } -> z }",
            "x z, y z",
        ),
        ("{ subgraph s { x } } { subgraph s { y } -> z }", "y z"),
        ("subgraph s { subgraph s { x } y } -> z", "x z, y z"),
    ] {
        assert_eq!(arcs("g.dot", format!("digraph {{ {body} }}")), expected);
    }
    assert_contains(&notes("g.dot", "graph { a\u{a0} -- b }"), "Unicode space");
    assert_refused(
        "g.dot",
        "graph { { subgraph s { x } } subgraph s -- y }",
        "has no body",
    );
}

#[test]
fn graphml_directions_may_be_padded() {
    let file = |default: &str, own: &str| {
        format!(
            "<graphml><graph edgedefault='{default}'>\n<edge source='a' target='b' {own}/><node id='a'/></graph></graphml>"
        )
    };
    assert_eq!(arcs("g.graphml", file(" directed ", "")), "a b");
    assert_eq!(
        arcs("g.graphml", file("undirected", "directed=' True\n'")),
        "a b"
    );
    assert_eq!(
        arcs("g.graphml", file("directed", "directed=' 0 '")),
        "a b, b a"
    );
    assert_refused(
        "g.graphml",
        file("directed", "directed='maybe'"),
        "`maybe` is no value",
    );
    assert_eq!(
        notes("g.graphml", file("undirected", "")),
        "added 1 node that edges name and no `node` declares, the first on line 2"
    );
}

#[test]
fn gexf() {
    let content = "<?xml version='1.0'?><gexf><meta/><graph defaultedgetype='directed'>\
                   <nodes><node id='a' label='Ann'><nodes><node id='b'/></nodes></node><node id='c'/><node id='d'/></nodes>\
                   <edges><edge source='a' target='b' start='1'/><edge source='b' target='c' type='mutual'/></edges></graph></gexf>";
    assert_eq!(arcs("g.gexf", content), "a b, b c, c b");
    assert_eq!(elements("g", content), "a, b, c, d");
    assert_contains(&notes("g.gexf", content), "the times");
    assert_refused(
        "g.gexf",
        content.replace("mutual", "odd"),
        "`odd` is no value for `type`",
    );
}

#[test]
fn a_gml_node_without_an_id_is_an_element_of_its_own() {
    let content = "graph [ node [ label \"1\" ] node [ id 1 ] node [ ] node [ label \"a\" ] edge [ source 1 target \"a\" ] ]";
    assert_eq!(elements("g.gml", content), "1, a, node 1, node 3");
    assert_eq!(arcs("g.gml", content), "1 a, a 1");
    assert_contains(&notes("g.gml", content), "3 nodes without an `id`");
}

#[test]
fn the_sizes_of_a_matrix_may_be_a_comment() {
    let file = |rest: &str| format!("%%MatrixMarket matrix {rest}");
    for (rest, expected) in [
        ("coordinate pattern general\n%4 4 2\n2 2\n3 1", "2 2, 3 1"),
        // The first entry looks like sizes.
        (
            "coordinate integer general\n% 4 4 2\n3 3 7\n3 1 1",
            "3 1, 3 3",
        ),
        ("array integer general\n%2 2\n0\n7\n0\n0", "2 1"),
    ] {
        assert_eq!(arcs("g.mtx", file(rest)), expected);
        assert_contains(&notes("g.mtx", file(rest)), "from the comment on line 2");
    }
    assert_eq!(
        arcs(
            "g.mtx",
            file("coordinate pattern general\n%3 3 2\n3 3 1\n3 1")
        ),
        "3 1"
    );
    assert_refused(
        "g.mtx",
        file("coordinate pattern general\n%4 4 3\n2 1"),
        "is it cut short?",
    );
    assert_refused(
        "g.mtx",
        file("coordinate pattern general\n2 1"),
        "expected the sizes",
    );
}

#[test]
fn pajek() {
    let labelled = "% hi\n*Network n\n*Vertices 3\n2 \"b c\" 0.1 0.2\n1 a\n3 d\n";
    for (content, expected) in [
        (
            format!("{labelled}*Arcs\n1 2 0.5\n*Edges\n1 3"),
            "a b c, a d, d a",
        ),
        (
            "*vertices 3\n*arcslist\n1 2 3\n*edgeslist\n2 3\n1".into(),
            "1 2, 1 3, 2 3, 3 2",
        ),
        ("*Vertices 2\n*Matrix\n0 0\n2.5 1".into(), "2 1, 2 2"),
        ("*Vertices 3 1\n*Matrix\n0 1".into(), "1 3, 3 1"),
        (
            "*Vertices 2\n1 a\n2 a\n*Arcs :1 \"likes\"\n1 2".into(),
            "1 2",
        ),
        (
            "*Vertices 2\n*Arcs\n2 1\n*Partition p\n*Vertices 2\n1\n1".into(),
            "2 1",
        ),
    ] {
        assert_eq!(arcs("g.net", content), expected);
    }
    assert_eq!(elements("g", labelled), "a, b c, d");
    assert_eq!(
        elements("g.paj, 1", &format!("{labelled}*Network m\n*Vertices 1")),
        "1"
    );
    assert_contains(
        &notes("g.net", "*Vertices 2\n1 a"),
        "called by their numbers",
    );
    for (content, message) in [
        ("*Vertices 2\n*Edges\n1 3", "line 3: `3` is not a vertex"),
        ("*Vertices 2\n*Edges\n1", "line 3: expected an edge"),
        (
            "*Vertices 2\n1 a\n2 b\n1 2",
            "line 4: a second line for vertex 1",
        ),
        ("*Vertices 2\n*Matrix\n0 1 1", "is it cut short?"),
        ("*Vertices 2\n*Links\n1 2", "found `*Links`"),
        ("*Vertices 2\n*Vertices 2", "holds 2 graphs"),
    ] {
        assert_refused("g.net", content, message);
    }
}

#[test]
fn node_link_json() {
    let file = |nodes: &str, source: &str, target: &str| {
        format!(
            r#"{{"links": [{{"source": {source}, "target": {target}, "weight": NaN}}], "nodes": [{nodes}]}}"#
        )
    };
    for (nodes, source, target, expected) in [
        (
            r#"{"id": "\u00e9"}, {"id": "b"}"#,
            r#""é""#,
            r#"{"id": "b"}"#,
            "é b",
        ),
        (r#"{"id": 1}, {"id": 0}"#, "0", "1.0", "0 1"),
        (r#"{"id": [0, 1]}, {"id": 2}"#, "[0, 1]", "2", "(0, 1) 2"),
        (r#"{"name": "a"}, {"name": "b"}"#, "1", "0", "b a"),
        (r#"{"id": "a"}, {"id": "b"}"#, "1", "0", "b a"),
        (r#"{"name": "a"}, {"name": "a"}"#, "1", "0", "1 0"),
    ] {
        assert_eq!(arcs("g.json", file(nodes, source, target)), expected);
    }
    let undirected = r#"{"directed": false, "graph": {"nodes": 1}, "nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "edges": [{"source": 1, "target": 2}]}"#;
    assert_eq!(arcs("g.json", undirected), "1 2, 2 1");
    assert_eq!(elements("g", undirected), "1, 2, 3");
    for (content, message) in [
        (
            file(r#"{"id": 1}, {"id": 2}"#, "0", "1"),
            "no node has the id `0`",
        ),
        (
            file(r#"{"id": 1}, {"id": "1"}"#, "1", "1"),
            "a second node has the id `1`",
        ),
        (file("{}", "0", "1"), "nor a position among 1 node"),
        (
            undirected.replace("edges", "adjacency"),
            "no node-link graph",
        ),
        (undirected.replace("graph", "links"), "a second list"),
        (undirected.replace("}]}", "}"), "is it cut short?"),
    ] {
        assert_refused("g.json", content, message);
    }
}
