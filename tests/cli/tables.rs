//! Edge lists, CSV and matrices, as people and programs save them.

use super::data::{arcs, assert_refused, load};
use crate::run::assert_contains;

#[test]
fn each_way_of_saving_gives_the_same_edges() {
    for (call, content) in [
        ("g.txt", "# hi\n% ho\n\na\tb\n b  c \n"),
        ("g.txt", "a b 0.5\nb c 2 # heavy"),
        ("g.txt", "a b 0,5\nb c 2,5"),
        ("g.txt", "a b {'weight': 1, 'x': 2}\nb c {}"),
        ("g.txt", "\"a\" \"b\"\n\"b\" c"),
        ("g.txt", "Source Target\na b\nb c"),
        ("g.txt", "a,b\nb,c"),
        ("g.txt", "My own network\n\na b\nb c"),
        ("g.csv", "a b\nb c"),
        ("g.csv", "a,b\nb,c"),
        ("g.csv", "a, b\n\nb, \"c\"\n,\n"),
        ("g.csv", "a,b,\nb,c,"),
        ("g.csv", ",a,b\n,b,c"),
        ("g.csv", "a;b;0,5\nb;c;1,5"),
        ("g.csv", "a,b,x\nb,c,x;y"),
        ("g.csv", "from,to,tags\na,b,x;y\nb,c,y;z"),
        (
            "g.csv",
            "Made in May, 2024\nfrom;to;weight\na;b;0,5\nb;c;1,5",
        ),
        ("g.csv", "a|b\nb|c"),
        ("g.csv", "a\tb\nb\tc"),
        ("g.csv", "sep=:\na:b\nb:c"),
        ("g.csv", "\"Source\",\"Target\"\n\"a\",\"b\"\n\"b\",\"c\""),
        ("g.csv", "#from,to\na,b\nb,c"),
        ("g.csv", "# made today, by hand\na,b\nb,c"),
        ("g.csv", "who,whom,weight\na,b,1\nb,c,2"),
        (
            "g.csv",
            "Id,Target,Source,Type,Label\n0,b,a,Directed,\n1,c,b,Directed,\"two\nlines, \"\"quoted\"\"\"",
        ),
        ("g.csv", ",0,1\n0,a,b\n1,b,c"),
        ("g.csv", "a,b,friend\nb,c,foe"),
        ("g.csv", "Our network\na,b\nb,c"),
        (
            "g.csv",
            "Our network;;\n;;\nSource;Target;Weight\na;b;1\nb;c;1",
        ),
        ("g.csv", "Exported 3 May, 2024\n\nfrom,to\na,b\nb,c"),
        ("g.tsv", "\tsource\ttarget\n0\ta\tb\n1\tb\tc"),
        ("g.csv", ",a,b,c\na,0,1,0\nb,,,2.5\nc,0,0,0"),
        (
            "g.txt",
            "\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 0 0 1\n\"c\" 0 0 0",
        ),
        ("g.adjlist", "a b\nb c\nc"),
        ("g.csv, header = true", "who,whom\na,b\nb,c"),
        (
            "g.csv, source = \"who\", target = \"whom\"",
            "whom,when,who\nb,x,a\nc,y,b",
        ),
        ("g.csv, source = 1, target = 3", "a,knows,b\nb,knows,c"),
        ("g.csv, skip = 2", "7\n1,2\na,b\nb,c"),
        ("g.csv, format = \"matrix\"", "a,b,c\n0,1,0\n0,0,1\n0,0,0"),
        ("g.txt, format = \"edges\"", "a b red\nb c"),
        ("g.txt, separator = \":\"", "a:b\nb:c"),
    ] {
        assert_eq!(arcs(call, content), "a b, b c", "{call}: {content:?}");
    }
}

#[test]
fn names_and_numbers_are_kept() {
    for (call, content, expected) in [
        (
            "g.txt",
            "Gate 1\tHall\nHall\tGate 2",
            "Gate 1 Hall, Hall Gate 2",
        ),
        (
            "g.txt",
            "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}",
            "(0, 0) (0, 1), (0, 1) (1, 1)",
        ),
        ("g.csv", "#a,#b\n#b,#c", "#a #b, #b #c"),
        (
            "g.csv",
            "Lee, A;Poe, B\nPoe, B;Orr, C",
            "Lee, A Poe, B, Poe, B Orr, C",
        ),
        (
            "g.csv",
            "node1,node2\nnode2,node3",
            "node1 node2, node2 node3",
        ),
        ("g.csv", "v1,v2\nv3,v4", "v1 v2, v3 v4"),
        ("g.csv", "u,v\n1,2\n2,3", "1 2, 2 3"),
        ("g.txt", "u v\n1 2\n2 3", "1 2, 2 3"),
        ("g.txt", "A small graph\n1 2\n2 3", "1 2, 2 3"),
        ("g.txt", "1 2\t5\n2 3\t7", "1 2, 2 3"),
        ("g.txt", "1 2 5\n2 3 7\n3 1 2", "1 2, 2 3, 3 1"),
        ("g.txt", "1.000000e+00 2.0\n2 3", "1 2, 2 3"),
        ("g.txt", "007 7\n7 7.000", "007 7, 7 7.000"),
        (
            "g.txt, format = \"matrix\"",
            "0 1 1\n0 0 0\n1 0 0",
            "0 1, 0 2, 2 0",
        ),
        ("g.csv, header = false", "a,b\nc,d", "a b, c d"),
    ] {
        assert_eq!(arcs(call, content), expected, "{call}: {content:?}");
    }
}

#[test]
fn a_doubt_names_the_option_that_settles_it() {
    for (name, content, message) in [
        (
            "g.csv",
            "who,whom\na,b\nb,c",
            "line 1: is `who, whom` a header? Say `header = true` or `header = false`",
        ),
        ("g.csv", "0,1\na,b\nb,c", "a header?"),
        ("g.csv", "from,to\nto,fro", "a header?"),
        (
            "g.txt",
            "9 2\n1 2\n2 3",
            "numbers of vertices and edges; say `header = true`",
        ),
        (
            "g.txt",
            "0 1 1\n1 0 0\n1 0 0",
            "`format = \"matrix\"` or `format = \"edges\"`",
        ),
        ("g.csv", "0,2,3\n2,0,4\n3,4,0", "adjacency matrix"),
        ("g.csv", "a,b,c\n0,1,0\n0,0,1\n0,0,0", "adjacency matrix"),
        ("g.txt", "a b c", "`source = 1, target = 2`"),
        ("g.csv", "a,knows,b\nb,knows,c", "`source = 1, target = 3`"),
        ("g.csv", "id,x,y\n1,5,6\n2,6,7", "which columns"),
        ("g.txt", "1 2 3\n2 3\n3", "`format = \"adjacency\"`"),
        ("g.txt", "a:b\nb:c", "`separator ="),
    ] {
        assert_refused(name, content, message);
    }
}

#[test]
fn a_table_that_is_cut_short_is_reported() {
    for (call, content, message) in [
        ("g.txt", "a b\nc", "line 2: this row has 1 field"),
        (
            "g.csv",
            "from,to,weight\na,b,1\nb,c",
            "line 3: this row has 2 fields",
        ),
        ("g.csv", "a,b\nb,", "line 2: column 2 is empty"),
        (
            "g.csv",
            "from,to,note\na,b,\"open\nb,c,x",
            "line 2: a quote here is never closed",
        ),
        (
            "g.txt",
            "# Nodes: 3 Edges: 2\n1 2",
            "promises 2 edges, and the file has 1",
        ),
        ("g.csv", ",a,b,c\na,0,1,0\nb,0,0,1", "3 columns and 2 rows"),
    ] {
        assert_refused(call, content, message);
    }
}

/// The vertices of a digraph, then its edges, and then the notes.
fn digraph(call: &str, content: &str) -> (String, String) {
    let run = load(call, content, "digraph A = FILE\nlist x where A |= true");
    let graph = format!("{} / {}", super::data::rows(&run), arcs(call, content));
    (graph, run.messages("note"))
}

#[track_caller]
pub(super) fn assert_read(cases: &[(&str, &str, &str, &str)]) {
    for &(call, content, expected, note) in cases {
        let (graph, notes) = digraph(call, content);
        assert_eq!(graph, expected, "{call}: {content:?}");
        assert_eq!(notes.is_empty(), note.is_empty(), "{content:?}: {notes}");
        assert_contains(&notes, note);
    }
}

#[test]
fn konect_has_sides_directions_and_counts() {
    assert_read(&[
        (
            "out.a",
            "% bip unweighted\n% 3 3 3\n1 2\n2 3\n3 1",
            "1, 2, 3, 4, 5, 6 / 1 5, 2 6, 3 4",
            "renumbered 4 to 6",
        ),
        (
            "out.a",
            "% bip positive\n1\t1\t5\t99\n2\t1 ",
            "1, 2, 3 / 1 3, 2 3",
            "weights and times",
        ),
        (
            "out.a",
            "% sym unweighted\n% 1 3 3\n1 2",
            "1, 2, 3 / 1 2, 2 1",
            "adds 1 in no edge",
        ),
        ("a.edges", "%asym unweighted\n2,1", "1, 2 / 2 1", ""),
        ("g.txt", "% sym links\na b", "a, b / a b", ""),
    ]);
    for (content, message) in [
        ("% sym unweighted\n% 5 4 4\n1 2\n2 3", "promises 5 edges"),
        ("% bip unweighted\n% 1 2 2\n3 1", "this side 1 to 2"),
        ("% asym dynamic\n1 2 +1 5\n1 2 -1 6", "removes an edge"),
    ] {
        assert_refused("out.a", content, message);
    }
}

#[test]
fn a_name_may_start_like_a_comment() {
    assert_read(&[
        (
            "g.txt",
            "# our tags\nann #a\n#a #b",
            "#a, #b, ann / #a #b, ann #a",
            "",
        ),
        ("g.txt", "of %\n% the", "%, of, the / % the, of %", ""),
        (
            "g.csv",
            "from,to\n#_a,b\n%,b\n#,b",
            "#, #_a, %, b / # b, #_a b, % b",
            "",
        ),
        ("g.csv", "#,from,to\n1,a,b", "a, b / a b", "were ignored"),
        (
            "g.txt",
            "1 2\n#2 3\n3 1",
            "1, 2, 3 / 1 2, 3 1",
            "`#2 3` on line 2",
        ),
        (
            "g.txt",
            "#my graph\na b",
            "a, b / a b",
            "`#my graph` on line 1",
        ),
        ("g.txt", "#from to\na b", "a, b / a b", ""),
        (
            "g.adjlist",
            "a b #c\n#c b",
            "#c, a, b / #c b, a #c, a b",
            "",
        ),
    ]);
}

#[test]
fn a_quote_joins_only_what_it_encloses() {
    assert_read(&[
        (
            "g.tsv",
            "from\tto\tnote\na\tb\t\"x\nb\tc\ty\"",
            "a, b, c / a b, b c",
            "ordinary character",
        ),
        (
            "g.tsv",
            "from\tto\tnote\na\tb\t\"x\ny\"\nb\tc\tz",
            "a, b, c / a b, b c",
            "were ignored",
        ),
        (
            "g.tsv",
            "from\tto\n\"a\tb\"\nc\tc",
            "\"a, b\", c / \"a b\", c c",
            "ordinary character",
        ),
        (
            "g.tsv",
            "from\tto\n\"a\" b\ta b",
            "\"a\" b, a b / \"a\" b a b",
            "",
        ),
        (
            "g.csv",
            "from,to,note\na,b,\"x\nb,c,y\"",
            "a, b / a b",
            "part of a quoted cell",
        ),
        ("g.txt", "\"a \\\"b\\\"\" c", "a \"b\", c / a \"b\" c", ""),
        (
            "g.csv",
            "(0, 0),(0, 1)\n(0, 1),(0, 0)",
            "(0, 0), (0, 1) / (0, 0) (0, 1), (0, 1) (0, 0)",
            "",
        ),
    ]);
}

#[test]
fn r_and_pandas_name_their_rows() {
    let (path, rows) = ("a, b, c / a b, b c", "taken to name the rows");
    assert_read(&[
        (
            "g.txt",
            "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"",
            path,
            rows,
        ),
        ("g.txt", "from\tto\n4\ta\tb\n9\tb\tc", path, rows),
        ("g.txt", "  who whom\n0   a    b\n1   b    c", path, rows),
        (
            "g.txt",
            "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 1",
            "1, 2 / 1 2, 2 1",
            rows,
        ),
        (
            "g.txt, source = \"to\", target = \"from\"",
            "\"from\" \"to\"\n\"1\" \"b\" \"a\"",
            "a, b / a b",
            "",
        ),
        (
            "g.txt",
            "1e+05 7\n7 100000",
            "100000, 7 / 100000 7, 7 100000",
            "`1e+05` is `100000`",
        ),
        ("g.txt", "7 1e5", "1e5, 7 / 7 1e5", ""),
        (
            "g.csv",
            "from,to\na,b\nfrom,to\nb,c",
            path,
            "the header comes again",
        ),
        (
            "g.csv",
            "from,to\nZA,NA",
            "NA, ZA / ZA NA",
            "not as a missing value",
        ),
    ]);
}

#[test]
fn a_matrix_may_have_labels_on_either_side() {
    let path = "a, b, c / a b, b c";
    assert_read(&[
        ("g.csv", ",a,b,c\nb,0,0,1\na,0,1,0\nc,0,0,0", path, ""),
        (
            "g.csv",
            ",a,b,c\na,NA,2,0\nb,0,NA,1\nc,0,0,NA",
            path,
            "3 cells without a finite value",
        ),
        (
            "g.csv",
            "\"\",\"V1\",\"V2\"\n\"1\",0,1\n\"2\",0,0",
            "1, 2 / 1 2",
            "names of the rows",
        ),
        (
            "g.csv",
            ",a.b,c\na b,0,1\nc,0,0",
            "a b, c / a b c",
            "names of the rows",
        ),
        (
            "g.csv, format = \"matrix\"",
            "a,0,1,0\nb,0,0,1\nc,0,0,0",
            path,
            "",
        ),
        (
            "g.csv, format = \"matrix\"",
            ",a,b,c\n0,0,1,0\n1,0,0,1\n2,0,0,0",
            path,
            "titles of the columns",
        ),
        (
            "g.csv, format = \"two-mode\"",
            ",x,y,z\na,1,0,1\nb,0,0,0",
            "a, b, x, y, z / a x, a z",
            "",
        ),
        (
            "g.txt, format = \"two-mode\"",
            "0 1",
            "column 1, column 2, row 1 / row 1 column 2",
            "two sides",
        ),
    ]);
}

#[test]
fn a_matrix_with_a_faulty_cell_is_no_edge_list() {
    assert_refused("g.csv", ",a,b\na,0,1\nb,?,0", "line 3: expected a number");
}

#[test]
fn colons_and_arrows_are_no_names() {
    let path = "a, b, c / a b, b c";
    assert_read(&[
        (
            "g.txt",
            "1: 2 3\n2: 3\n4:",
            "1, 2, 3, 4 / 1 2, 1 3, 2 3",
            "",
        ),
        ("g.txt", "1: [2, 3]\n2: []", "1, 2, 3 / 1 2, 1 3", ""),
        (
            "g.txt",
            "a b: c, d e\nc: a b",
            "a b, c, d e / a b c, a b d e, c a b",
            "",
        ),
        ("g.txt", "1 -- 2\n3", "1, 2, 3 / 1 2, 2 1", ""),
        ("g.txt", "a -> b -> c;", path, ""),
        ("g.txt", "a -> b [w=1];\nb -> c", path, "in brackets"),
        ("g.txt", "a->b\nc<-b", path, ""),
        ("g.txt", "a--b c\nc d", "a--b, c, d / a--b c, c d", ""),
    ]);
    assert_refused("g.txt", "a -> b\nb -> c d", "line 2: expected one name");
    let late = format!("{}1: 2", "1 2\n".repeat(200));
    assert_refused("g.txt", late, "line 201: `1:` does not look like");
    let late = format!("{}a b c", "a b 1\n".repeat(200));
    assert_refused("g.txt", late, "line 201: which columns");
}

#[test]
fn metis_has_a_line_for_each_vertex() {
    let graph = "1, 2, 3 / 1 3, 3 1";
    assert_read(&[
        ("g.graph", "% c\n3 1\n3\n\n% c\n1\n", graph, ""),
        ("g.txt", "3 1\n3\n\n1\n", graph, "read as METIS"),
        (
            "g.graph",
            "3 1 001\n3 9\n\n1 9",
            graph,
            "weights were ignored",
        ),
        (
            "g.metis",
            "3 1 111 2\n1 5 6 3 9\n1 5 6\n1 5 6 1 9",
            graph,
            "weights were ignored",
        ),
        ("g.graph", "2 0\n\n\n", "1, 2 / ", ""),
        ("g.graph", "2 0\n0 1", "0, 1, 2 / 0 1, 2 0", ""),
    ]);
    assert_refused("g.graph", "4 3\n2\n1 3\n", "cut short");
    assert_refused("g.metis", "3 1\n2\n\n1\n", "only one of its ends");
}

#[test]
fn counts_above_the_edges_bring_the_isolated_vertices() {
    assert_read(&[
        (
            "g.txt, header = true",
            "4 2\n1 2\n2 3",
            "1, 2, 3, 4 / 1 2, 2 3",
            "1 to 4, which adds 1",
        ),
        (
            "g.txt, header = true",
            "3 1\n0 1",
            "0, 1, 2 / 0 1",
            "0 to 2",
        ),
        (
            "g.txt",
            "3 1\n1 2 0.5",
            "1, 2, 3 / 1 2",
            "taken for the numbers",
        ),
        (
            "g.txt",
            "3\n1\n0 1",
            "0, 1, 2 / 0 1",
            "taken for the numbers",
        ),
        (
            "g.txt",
            "# Nodes: 3 Edges: 1\n5 7",
            "5, 7 / 5 7",
            "counts 3 nodes",
        ),
    ]);
    assert_refused("g.txt, header = true", "4 3\n1 2\n2 3", "promises 3 edges");
}

#[test]
fn lgl_tgf_and_networkx_lists_are_told_by_their_content() {
    const NETWORKX: &str = "#run.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n";
    let lists = |text: &str| format!("{NETWORKX}{text}");
    assert_read(&[
        ("g.lgl", "# a\nb\n# c", "a, b, c / a b, b a", ""),
        (
            "g.txt",
            "# 1\n2 5\n# 2\n3 5",
            "1, 2, 3 / 1 2, 2 1, 2 3, 3 2",
            "read as LGL",
        ),
        ("g.txt", "# edges\n1 5\n2 5", "1, 2, 5 / 1 5, 2 5", ""),
        (
            "g.txt",
            "1 One\n2 Two\n3\n#\n1 2 so",
            "1, 2, 3 / 1 2",
            "labels were ignored",
        ),
        ("g.txt", "1 2\n#\n3 4", "1, 2, 3, 4 / 1 2, 3 4", ""),
        (
            "g.adjlist",
            &lists("a b 1\nc {}\nc 0\nd 0"),
            "a b, c, d / a b c",
            "",
        ),
        ("g.txt", "1 1\n2 {'w': 1}\n2 0", "1, 2 / 1 2", "in braces"),
        (
            "g.txt",
            &lists("0 1 2\n1 2\n2\n3"),
            "0, 1, 2, 3 / 0 1, 0 2, 1 2",
            "",
        ),
        (
            "g.adjlist",
            "a b\tc d\te\nc d\ne",
            "a b, c d, e / a b c d, a b e",
            "",
        ),
    ]);
    for content in [
        lists("Ann Lee Bo\nBo"),
        "Al Li Bo Poe Cy Wu\nBo Poe\nCy Wu".into(),
    ] {
        assert_refused("g.adjlist", content, "seem to contain spaces");
    }
    assert_refused("g.adjlist", lists("0 2\n1 {}"), "lacks 1 neighbour");
    assert_refused("g.tgf", "1\n#\n1 2", "`2` is not among the vertices");
}
