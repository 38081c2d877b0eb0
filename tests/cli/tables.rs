//! Edge lists, CSV and matrices, as people and programs save them.

use super::data::{arcs, assert_refused};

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
        ("g.csv", "a,knows,b\nb,knows,c", "`source = 1, target = 2`"),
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
