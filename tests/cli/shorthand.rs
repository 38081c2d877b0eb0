//! Holds set terms, numbers, families and closures to their spelled-out meaning, on every engine.
//!
//! Each random formula is written twice: in the short notation, and with nothing but plain quantifiers,
//! connectives and atoms. Both must have the same satisfying assignments.

use itertools::Itertools;
use serde_json::Value;

use crate::random::{PRELUDE, Random};
use crate::run::check;

/// No structure here has more elements, or more edges.
const MOST: i64 = 4;

const DECLARATIONS: &str = "
digraph Back { a -> b -> a  b -> c -> c  Red = {b} }
formula step(x, y, X) = E(x, y) & y in X
formula ends(x, edges F) = exists e in F. inc(x, e)
formula passed(x, X) = !inside(x, X \\ {x}) | step+(x, x, X ∪ Red)
formula spelled(x, X) = (exists y. E(x, y) & !(y in X & y != x))
  | forall W. (forall y. E(x, y) & (y in X | Red(y)) -> y in W)
    & (forall y z. y in W & E(y, z) & (z in X | Red(z)) -> z in W) -> x in W
";

/// In the short notation, and spelled out.
type Both = (String, String);

/// A set. In the second text, `#` stands for the member.
type Set = Both;

/// The values of two sides, given the sizes of two sets.
type Values<'a> = Box<dyn Fn(i64, i64) -> (i64, i64) + 'a>;

struct Writer {
    random: Random,
    names: usize,
    elements: Vec<String>,
    sets: Vec<String>,
    edges: Vec<String>,
    edge_sets: Vec<String>,
}

fn same(text: String) -> Both {
    (text.clone(), text)
}

fn at(set: &Set, member: &str) -> String {
    format!("({})", set.1.replace('#', member))
}

impl Writer {
    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn of(&mut self, names: fn(&Self) -> &Vec<String>) -> Option<String> {
        let count = names(self).len();
        let index = self.random.below(count.max(1));
        names(self).get(index).cloned()
    }

    fn element(&mut self) -> String {
        self.of(|it| &it.elements).unwrap()
    }

    fn under(
        &mut self,
        names: fn(&mut Self) -> &mut Vec<String>,
        name: &str,
        depth: usize,
    ) -> Both {
        names(self).push(name.to_owned());
        let body = self.formula(depth);
        names(self).pop();
        body
    }

    fn set(&mut self, of_edges: bool, depth: usize) -> Set {
        let (variable, listed) = match of_edges {
            true => (self.of(|it| &it.edge_sets), self.of(|it| &it.edges)),
            false => (
                self.of(|it| &it.sets).or(Some("Red".into())),
                Some(self.element()),
            ),
        };
        match (
            self.random.below(if depth == 0 { 5 } else { 10 }),
            variable,
            listed,
        ) {
            (0 | 1, Some(set), _) => (set.clone(), format!("# in {set}")),
            (1..=3, _, Some(first)) if of_edges => (format!("{{{first}}}"), format!("# = {first}")),
            (2 | 3, _, Some(first)) => {
                let second = self.element();
                (
                    format!("{{{first}, {second}}}"),
                    format!("# = {first} | # = {second}"),
                )
            }
            (5 | 6, ..) => {
                let name = self.fresh(if of_edges { "f" } else { "c" });
                let body = match of_edges {
                    true => self.under(|it| &mut it.edges, &name, depth - 1),
                    false => self.under(|it| &mut it.elements, &name, depth - 1),
                };
                let (word, bar) = (
                    if of_edges { "edge " } else { "" },
                    self.random.pick(&["|", ":"]),
                );
                let spelled = format!("exists {word}{name}. {name} = # & ({})", body.1);
                (format!("{{{word}{name} {bar} {}}}", body.0), spelled)
            }
            (7.., ..) => {
                let (left, mut right) =
                    (self.set(of_edges, depth - 1), self.set(of_edges, depth - 1));
                if self.random.below(6) == 0 {
                    right = ("∅".into(), "false".into());
                }
                let signs = [
                    ("∩", "&"),
                    ("inter", "&"),
                    ("∪", "|"),
                    ("union", "|"),
                    ("\\", "& !"),
                    ("minus", "& !"),
                ];
                let (sign, connective) = signs[self.random.below(signs.len())];
                (
                    format!("({} {sign} {})", left.0, right.0),
                    format!("({}) {connective}({})", left.1, right.1),
                )
            }
            _ => (if of_edges { "E" } else { "V" }.into(), "true".into()),
        }
    }

    /// `then` with a set variable that is equal to `set`.
    fn with_variable(
        &mut self,
        set: &Set,
        of_edges: bool,
        then: impl FnOnce(&str) -> String,
    ) -> String {
        let (name, member) = (self.fresh("S"), self.fresh("m"));
        let (words, word) = if of_edges {
            ("edges ", "edge ")
        } else {
            ("", "")
        };
        let is_equal = format!(
            "forall {word}{member}. {member} in {name} <-> {}",
            at(set, &member)
        );
        format!("exists {words}{name}. ({is_equal}) & ({})", then(&name))
    }

    /// The closure of the relation that `step` gives for two names.
    fn closure(&mut self, head: &str, rest: &str, step: impl Fn(&str, &str) -> String) -> Both {
        let (from, to, sign) = (
            self.element(),
            self.element(),
            self.random.pick(&["*", "+"]),
        );
        let (set, a, b) = (self.fresh("W"), self.fresh("a"), self.fresh("b"));
        let start = match sign {
            "*" => format!("{from} in {set}"),
            _ => format!("(forall {b}. ({}) -> {b} in {set})", step(&from, &b)),
        };
        let is_closed = format!(
            "forall {a} {b}. {a} in {set} & ({}) -> {b} in {set}",
            step(&a, &b)
        );
        (
            format!("{head}{sign}({from}, {to}{rest})"),
            format!("forall {set}. {start} & ({is_closed}) -> {to} in {set}"),
        )
    }

    fn sizes(&mut self, depth: usize) -> Both {
        let sorts = [0, 0].map(|_| self.random.below(4) == 0);
        let sets = sorts.map(|of_edges| self.set(of_edges, depth));
        let [a, b, c] = [4, 3, 5].map(|bound| self.random.below(bound) as i64);
        let mut sign = self.random.pick(&["=", "!=", "<", "<=", ">", ">="]);
        let (left, right) = (&sets[0].0, &sets[1].0);
        let (sides, values): (_, Values) = match self.random.below(6) {
            0 => (
                (format!("{a} * |{left}| + {b}"), c.to_string()),
                Box::new(|x, _| (a * x + b, c)),
            ),
            1 => (
                (format!("{c} - card({left}) * {b}"), a.to_string()),
                Box::new(|x, _| (c - x * b, a)),
            ),
            2 => (
                (
                    format!("|{left}|"),
                    format!("(|{right}| - {b}) / {}", a + 1),
                ),
                Box::new(|x, y| (x, (y - b).div_euclid(a + 1))),
            ),
            3 => {
                sign = self.random.pick(&["=", "!="]);
                let sum = format!("(|{left}| - {b} * |{right}| + {c}) % {}", a + 1);
                (
                    (sum, b.to_string()),
                    Box::new(|x, y| ((x - b * y + c).rem_euclid(a + 1), b)),
                )
            }
            _ => (
                (format!("{a} * |{left}|"), format!("|{right}| + {b}")),
                Box::new(|x, y| (a * x, y + b)),
            ),
        };
        let holds = |&(x, y): &(i64, i64)| {
            let (left, right) = values(x, y);
            sign.contains('<') && left < right
                || sign.contains('>') && left > right
                || if sign == "!=" {
                    left != right
                } else {
                    sign.contains('=') && left == right
                }
        };
        let members = [self.fresh("n"), self.fresh("n")];
        let is = |side: usize, size: i64| {
            let word = if sorts[side] { "edge " } else { "" };
            format!(
                "(exists={size} {word}{}. {})",
                members[side],
                at(&sets[side], &members[side])
            )
        };
        let rows = (0..=MOST).map(|x| {
            let fitting = (0..=MOST).filter(|&y| holds(&(x, y))).map(|y| is(1, y));
            format!(
                "{} & ({})",
                is(0, x),
                ["false".into()].into_iter().chain(fitting).join(" | ")
            )
        });
        (
            format!("{} {sign} {}", sides.0, sides.1),
            rows.collect_vec().join(" | "),
        )
    }

    fn atom(&mut self, depth: usize) -> Both {
        let (x, y, of_edges) = (self.element(), self.element(), self.random.below(4) == 0);
        match self.random.below(13) {
            0 => same(format!("E({x}, {y})")),
            1 => {
                let set = self.set(false, depth);
                (format!("{x} ∈ {}", set.0), at(&set, &x))
            }
            2 | 3 => {
                let (left, right, z) = (
                    self.set(of_edges, depth),
                    self.set(of_edges, depth),
                    self.fresh("z"),
                );
                let word = if of_edges { "edge " } else { "" };
                let all = |sign| {
                    format!(
                        "(forall {word}{z}. {} {sign} {})",
                        at(&left, &z),
                        at(&right, &z)
                    )
                };
                let (sign, spelled) = match self.random.below(4) {
                    0 => ("⊆", all("->")),
                    1 => ("⊊", format!("{} & !{}", all("->"), all("<->"))),
                    2 => ("=", all("<->")),
                    _ => ("≠", format!("!{}", all("<->"))),
                };
                (format!("{} {sign} {}", left.0, right.0), spelled)
            }
            4 | 5 => self.sizes(depth.min(1)),
            6 => {
                let (set, (short, long)) = (
                    self.set(false, depth),
                    [("inside", "inside"), ("passed", "spelled")][self.random.below(2)],
                );
                (
                    format!("{short}({x}, {})", set.0),
                    self.with_variable(&set, false, |it| format!("{long}({x}, {it})")),
                )
            }
            7 => {
                let set = self.set(true, depth);
                match self.random.below(2) {
                    0 => (
                        format!("ends({x}, {})", set.0),
                        self.with_variable(&set, true, |it| format!("ends({x}, {it})")),
                    ),
                    _ => (
                        format!("{}({x}, {y})", set.0),
                        self.with_variable(&set, true, |it| format!("{it}({x}, {y})")),
                    ),
                }
            }
            8 => {
                let name = self.random.pick(&["E", "near"]);
                self.closure(name, "", |a, b| format!("{name}({a}, {b})"))
            }
            9 => {
                let set = self.set(false, depth.min(1));
                self.closure("step", &format!(", {}", set.0), |a, b| {
                    format!("E({a}, {b}) & {}", at(&set, b))
                })
            }
            10 => {
                let (set, name) = (self.set(true, depth.min(1)), self.fresh("L"));
                let (short, spelled) = self.closure(&set.0, "", |a, b| format!("{name}({a}, {b})"));
                (
                    short,
                    self.with_variable(&set, true, |it| {
                        spelled.replace(&format!("{name}("), &format!("{it}("))
                    }),
                )
            }
            11 => {
                let count = self.random.below(3);
                (
                    format!("many({count} * 1 + 1, {x})"),
                    format!("exists>={count} w. E({x}, w)"),
                )
            }
            _ => match self.of(|it| &it.edges) {
                Some(edge) => same(format!("inc({x}, {edge})")),
                None => same(format!("{x} = {y}")),
            },
        }
    }

    /// A family of elements, and a quantifier over its indices.
    fn family(&mut self, depth: usize) -> Both {
        let (name, index, last) = (self.fresh("v"), self.fresh("i"), self.random.below(3));
        let member = format!("{name}[{index}]");
        let body = self.under(|it| &mut it.elements, &member, depth);
        let (outer, inner) = (
            self.random.pick(&["exists", "forall"]),
            self.random.pick(&["exists", "forall", "exists!"]),
        );
        let link = format!("{index} < {last} & E({member}, {name}[{index} + 1])");
        let cases = (1..=last).map(|at| {
            let link = if at < last {
                format!("E({name}_{at}, {name}_{})", at + 1)
            } else {
                "false".into()
            };
            format!(
                "({link} | ({}))",
                body.1.replace(&member, &format!("{name}_{at}"))
            )
        });
        let spelled = match (inner, &cases.collect_vec()[..]) {
            (_, []) => (inner == "forall").to_string(),
            ("exists!", [first, second]) => format!("{first} <-> !{second}"),
            (_, all) => all.join(if inner == "forall" { " & " } else { " | " }),
        };
        let prefix = (1..=last)
            .map(|at| format!("{outer} {name}_{at}. "))
            .join("");
        (
            format!(
                "{outer} {name}[1..{last}]. {inner} {index} in 1..{last}. {link} | ({})",
                body.0
            ),
            prefix + &spelled,
        )
    }

    fn quantified(&mut self, depth: usize) -> Both {
        let kind = [0, 0, 0, 0, 1, 1, 2, 3][self.random.below(8)];
        let (is_set, of_edges) = (kind >= 2, kind % 2 == 1);
        let (name, word) = (
            self.fresh(if is_set { "X" } else { "x" }),
            ["", "edge ", "", "edges "][kind],
        );
        let (set, member) = (self.set(of_edges, depth.min(1)), self.fresh("z"));
        let member_word = if of_edges { "edge " } else { "" };
        let all = |sign| {
            format!(
                "(forall {member_word}{member}. {member} in {name} {sign} {})",
                at(&set, &member)
            )
        };
        let (bound, guard) = match (self.random.below(3), is_set) {
            (0, _) => (format!("{word}{name}"), "true".to_owned()),
            (1, false) => (format!("{name} ∈ {}", set.0), at(&set, &name)),
            (_, false) => (
                format!("{name} ∉ {}", set.0),
                format!("!{}", at(&set, &name)),
            ),
            (1, true) => (format!("{name} ⊆ {}", set.0), all("->")),
            (_, true) => (
                format!("{name} ⊊ {}", set.0),
                format!("{} & !{}", all("->"), all("<->")),
            ),
        };
        let body = match kind {
            0 => self.under(|it| &mut it.elements, &name, depth),
            1 => self.under(|it| &mut it.edges, &name, depth),
            2 => self.under(|it| &mut it.sets, &name, depth),
            _ => self.under(|it| &mut it.edge_sets, &name, depth),
        };
        let signs = [
            ("∀", "forall", "->"),
            ("∃", "exists", "&"),
            ("∄", "!exists", "&"),
            ("∃≥2 ", "exists>=2", "&"),
        ];
        let (sign, spelled, connective) = signs[self.random.below(if is_set { 3 } else { 4 })];
        let short = match self.random.below(3) {
            0 => format!("({sign}{bound}. {})", body.0),
            1 => format!("({sign}{bound}) ({})", body.0),
            _ => format!("{sign}{bound} ({})", body.0),
        };
        (
            short,
            format!(
                "{spelled} {word}{name}. ({guard}) {connective} ({})",
                body.1
            ),
        )
    }

    fn formula(&mut self, depth: usize) -> Both {
        match self.random.below(8) {
            _ if depth == 0 => self.atom(0),
            0 | 1 => self.atom(depth - 1),
            2 => {
                let (short, spelled) = self.family(depth - 1);
                (format!("({short})"), spelled)
            }
            3 | 4 => {
                // A quantifier without a dot ends before the connective.
                let (left, right) = (self.quantified(depth - 1), self.atom(depth - 1));
                let (sign, spelled) =
                    [("∧", "&"), ("|", "|"), ("⇒", "->"), ("⟺", "<->")][self.random.below(4)];
                (
                    format!("({} {sign} {})", left.0, right.0),
                    format!("({}) {spelled} ({})", left.1, right.1),
                )
            }
            _ => self.quantified(depth - 1),
        }
    }
}

#[test]
fn each_form_has_its_spelled_out_meaning_on_every_engine() {
    let sample = std::env::var("ORDO_SAMPLE").map_or(1, |it| it.parse().unwrap());
    let mut writer = Writer {
        random: Random(5),
        names: 0,
        elements: vec!["u".into(), "t".into()],
        sets: Vec::new(),
        edges: Vec::new(),
        edge_sets: Vec::new(),
    };
    let pairs = (0..150 * sample).map(|_| writer.formula(2)).collect_vec();
    let results = |side: fn(&Both) -> &String, engine| {
        let commands = pairs.iter().zip(["Paw", "Back", "Fork"].iter().cycle());
        let commands =
            commands.map(|(pair, it)| format!("list u t where {it} |= {}\n", side(pair)));
        let run = check(
            &format!("{PRELUDE}{DECLARATIONS}{}", commands.collect::<String>()),
            &["--engine", engine],
        );
        assert_eq!(run.messages("error"), "");
        run.report()["results"].as_array().unwrap().clone()
    };
    let rows = |result: &Value| {
        result["value"]
            .as_array()
            .map(|it| it.iter().map(Value::to_string).sorted().collect_vec())
    };
    let expected = results(|pair| &pair.1, "sat");
    for (engine, percent) in [
        ("reference", 100),
        ("sat", 100),
        ("local", 60),
        ("treewidth", 60),
        ("auto", 100),
    ] {
        let mut answered = 0;
        for ((pair, expected), found) in pairs
            .iter()
            .zip(&expected)
            .zip(results(|pair| &pair.0, engine))
        {
            if !found["reason"]
                .as_str()
                .is_some_and(|it| it.starts_with("not covered"))
            {
                assert_eq!(
                    rows(&found),
                    Some(rows(expected).unwrap()),
                    "{engine}: {}\n{}\n{found}",
                    pair.0,
                    pair.1
                );
                answered += 1;
            }
        }
        assert!(
            100 * answered >= percent * pairs.len(),
            "{engine}: {answered}"
        );
    }
}
