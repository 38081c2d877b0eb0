//! A table is read rightly or refused, and the options that its error suggests then read it.

use itertools::Itertools;
use serde_json::json;

use super::data::{load, rows};

const EDGES: &str = "digraph A = FILE\nlist x y where A |= E(x, y)";

/// The edges, or else the options that the error suggests.
fn outcome(call: &str, content: &str) -> Result<String, Vec<String>> {
    let run = load(call, content, EDGES);
    if run.status == 0 {
        return Ok(rows(&run));
    }
    assert_eq!(run.codes(), json!(["load"]), "{call}: {content:?}");
    let message = run.messages("error");
    let spans = message.split('`').skip(1).step_by(2);
    Err(spans
        .filter(|it| it.contains(" = "))
        .map(String::from)
        .collect())
}

/// The edges that the file gives with each suggestion, or without any if it is read at once.
fn readings(name: &str, content: &str) -> Vec<String> {
    match outcome(name, content) {
        Ok(edges) => vec![edges],
        Err(suggestions) => suggestions
            .iter()
            .map(|options| {
                outcome(&format!("{name}, {options}"), content)
                    .unwrap_or_else(|_| panic!("`{options}` does not read {content:?}"))
            })
            .collect(),
    }
}

#[test]
fn each_suggestion_gives_a_meaning_that_the_file_can_have() {
    const LISTS: &[&str] = &["1 2, 1 3, 2 3, 2 4, 3 4"];
    for (name, content, meanings) in [
        ("g.csv", "who,whom\na,b", &["a b", "a b, who whom"][..]),
        ("g.csv", "a,knows,b\nb,knows,c", &["a b, b c"]),
        ("g.txt", "1 pp 2\n2 pp 3", &["1 2, 2 3"]),
        ("g.txt", "link 1 2\nlink 2 3", &["1 2, 2 3"]),
        (
            "g.txt",
            "\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"",
            &["a b, b c"],
        ),
        ("g.csv", "id,x,y\n1,5,6\n2,6,7", &["5 6, 6 7"]),
        ("g.csv", "0,1,2\n0,1,0\n0,0,1\n0,0,0", &["0 1, 1 2"]),
        ("g.csv", ",x,y\na,1,0\nb,0,1\nc,1,0", &["a x, b y, c x"]),
        ("g.csv", "who,x,y,z\na,1,0,1\nb,0,1,0", &["a x, a z, b y"]),
        ("g.txt", "1 2 3\n2 3\n3", &["1 2, 1 3, 2 3"]),
        ("g.txt", "a b 0.5\nb c\nc d 2", &["a b, b c, c d"]),
        ("g.txt", "a:b\nb:c", &["a b, b c"]),
        ("g.txt", "4 2\n1 2\n2 3", &["1 2, 2 3", "1 2, 2 3, 4 2"]),
        ("g.txt", "a b\n#c a", &["#c a, a b", "a b"]),
        ("g.txt", "7 8 9 10\n1 2\n2 3", &["1 2, 2 3"]),
        (
            "g.txt",
            "# a\nb 1\n# c\nd 2",
            &["a b, b a, c d, d c", "b 1, d 2"],
        ),
        (
            "g.txt",
            "1 2 3\n2 1 3\n3 1 2",
            &["1 2, 1 3, 2 1, 2 3, 3 1, 3 2", "1 2, 2 1, 3 1"],
        ),
        ("g.tsv", "1\t2 3\n2\t3 4\n3\t4", LISTS),
        ("g.txt", "1\t2,3\n2\t3,4\n3\t4", LISTS),
        ("g.csv", "1,2;3\n2,3;4\n3,4", LISTS),
        ("g.csv", "node,neighbors\n1,\"2,3\"\n2,\"3,4\"\n3,4", LISTS),
        ("g.txt", "1:2,3\n2:3,4\n3:4", LISTS),
        ("g.txt", "1 2,3\n2 3,4\n3 4", LISTS),
        ("g.txt", "1 -> 2 3\n2 -> 3 4\n3 -> 4", LISTS),
        (
            "g.tsv",
            "1\t2 7\n2\t3 8",
            &["1 2, 1 7, 2 3, 2 8", "1 2, 2 3"],
        ),
        (
            "g.txt",
            "1 -> 2 7\n2 -> 3 8",
            &["1 2, 1 7, 2 3, 2 8", "1 2, 2 3"],
        ),
        ("g.txt", "5 1\n1 2\n2 1", &["1 2, 2 1", "1 2, 2 1, 5 1"]),
        ("g.csv", "from,to\na,b\nd,NA", &["a b, d NA"]),
        ("g.txt", "0,0 0,1\n0,1 1,1", &["0,0 0,1, 0,1 1,1"]),
        ("g.txt", "1\t2\n#N/A\t2", &["#N/A 2, 1 2"]),
        // No option helps these.
        ("g.txt", "[1, 2, 3]\n[2, 3, 4]", &[]),
        ("g.txt", "[(1, 2), (2, 3)]", &[]),
        ("g.txt", "edge(1,2).\nedge(2,3).\nred(1,3).", &[]),
        ("g.txt", "4 4 0\n2 3\n3 4", &[]),
        ("g.csv", "1,2\n2,3\nsource,target\n3,4", &[]),
        ("g.txt", "a -> b, c\nb -> c, d", &[]),
        ("g.txt", "a b\nb c\nc", &[]),
        ("g.txt", "Al Li Bo {}\nBo Cy {}", &[]),
        ("g.txt", "Al Li Bo Poe\nBo Poe Cy Wu", &[]),
        ("g.csv", ",a,b,c\na,0,1,0\nb,0,0,1", &[]),
    ] {
        assert_eq!(readings(name, content), meanings, "{content:?}");
    }
}

/// A digraph whose vertices have the `names`, with each edge from a vertex to a later one.
struct Graph {
    names: Vec<String>,
    edges: Vec<(usize, usize)>,
}

impl Graph {
    /// The bits of `choice` pick the edges.
    fn new(names: &str, choice: u64) -> Self {
        let names = names.split(' ').map(String::from).collect_vec();
        let pairs = (0..names.len()).tuple_combinations().enumerate();
        let edges = pairs
            .filter(|(at, _)| choice >> at & 1 == 1)
            .map(|(_, pair)| pair)
            .collect();
        Self { names, edges }
    }

    /// A line for each edge, with its number from 1 for `N` and its ends for `A` and `B`.
    fn list(&self, pattern: &str) -> String {
        let line = |(&(from, to), number): (&(usize, usize), usize)| {
            pattern
                .replace('N', &number.to_string())
                .replace('A', &self.names[from])
                .replace('B', &self.names[to])
        };
        self.edges.iter().zip(1..).map(line).join("\n")
    }

    /// A line for each vertex, from its name, its neighbours and its row of the matrix.
    fn by_vertex(&self, line: impl Fn(&str, &[&str], &[&str]) -> String) -> String {
        let all = 0..self.names.len();
        let lines = all.clone().map(|from| {
            let has = |to: &usize| self.edges.contains(&(from, *to));
            let neighbours = all
                .clone()
                .filter(has)
                .map(|to| &*self.names[to])
                .collect_vec();
            let row = all
                .clone()
                .map(|to| if has(&to) { "1" } else { "0" })
                .collect_vec();
            line(&self.names[from], &neighbours, &row)
        });
        lines.format("\n").to_string()
    }

    /// As R, pandas, NetworkX and people write it.
    fn files(&self) -> Vec<(&'static str, String)> {
        let (titles, size) = (self.names.join(","), self.names.len());
        let multiline = |name: &str, to: &[&str], _: &[&str]| {
            format!(
                "{name} {}{}",
                to.len(),
                to.iter().map(|it| format!("\n{it} {{}}")).join("")
            )
        };
        vec![
            ("g.txt", self.list("A B")),
            ("g.txt", self.list("A B {'weight': N}")),
            ("g.txt", self.list("A -> B")),
            (
                "g.txt",
                format!("{size} {}\n{}", self.edges.len(), self.list("A B")),
            ),
            (
                "g.txt",
                format!("\"V1\" \"V2\"\n{}", self.list("\"N\" \"A\" \"B\"")),
            ),
            ("g.csv", format!(",0,1\n{}", self.list("N,A,B"))),
            ("g.csv", format!("id,u,v\n{}", self.list("N,A,B"))),
            ("g.csv", self.list("A,knows,B")),
            (
                "g.txt",
                format!("{}\n#\n{}", self.names.join("\n"), self.list("A B")),
            ),
            (
                "g.txt",
                self.by_vertex(|name, to, _| format!("{name}: {}", to.join(" "))),
            ),
            (
                "g.txt",
                self.by_vertex(|name, to, _| format!("{name} {}", to.join(" "))),
            ),
            ("g.txt", self.by_vertex(multiline)),
            (
                "g.csv",
                format!("{titles}\n{}", self.by_vertex(|_, _, row| row.join(","))),
            ),
            (
                "g.csv",
                self.by_vertex(|name, _, row| format!("{name},{}", row.join(","))),
            ),
            (
                "g.csv",
                format!(
                    ",{titles}\n{}",
                    self.by_vertex(|name, _, row| format!("{name},{}", row.join(",")))
                ),
            ),
        ]
    }
}

#[test]
fn a_written_graph_comes_back_at_once_or_by_a_suggestion() {
    for (names, choice) in [
        ("0 1 2 3", 0b10_1011),
        ("1 2 3 4 5", 0b10_0101_0111),
        ("0 1 2 3 4 5", 0b001_0110_0101_1101),
        ("ann bo cy di", 0b11_0111),
        ("p q r s t u", 0b101_0010_0011_0011),
    ] {
        let graph = Graph::new(names, choice);
        let expected = graph.list("A B").lines().sorted().join(", ");
        for (name, content) in graph.files() {
            let found = readings(name, &content);
            assert!(found.contains(&expected), "{content:?} gives {found:?}");
        }
    }
}
