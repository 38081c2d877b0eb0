//! Seeded random formulas as text, in all spellings, with few names so that they hide each other.

/// Structures of the formulas' vocabulary, the empty one among them, and formulas that they call.
pub(crate) const PRELUDE: &str = "graph Void { Red = {} }
graph Lone { a  Red = {a} }
graph Paw { a -- b -- c -- a  c -- d  Red = {b, d}  order = [c, a, d, b] }
digraph Fork { a -> b  a -> c  c -> c  Red = {} }
formula near(x, y) = E(x, y) | exists z. E(x, z) & E(z, y)
formula inside(x, X) = forall y. E(x, y) -> y in X
formula some = exists x. Red(x)
formula many(k: nat, x) = k > 0 -> exists>=(k - 1) y E(x, y)
";

pub(crate) const STRUCTURES: [&str; 4] = ["Void", "Lone", "Paw", "Fork"];

pub(crate) struct Random(pub(crate) u64);

impl Random {
    /// SplitMix64.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ (mixed >> 31)) as usize % bound
    }

    pub(crate) fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// `scope` has the names of the free variables. `e` is an edge, `F` a set of edges, `i` a number
    /// from 1 to 2, and `v` a family with those indices.
    pub(crate) fn formula(&mut self, scope: &[&'static str], depth: usize) -> String {
        let is_bare = !scope.iter().any(|name| "xyz".contains(name));
        match self.below(10) {
            _ if depth == 0 => self.atom(scope),
            0 if !is_bare => self.atom(scope),
            1 => format!(
                "{}{}",
                self.pick(&["!", "not ", "¬"]),
                self.operand(scope, depth)
            ),
            2..=4 => {
                let sign = self.pick(&["&", "&", "and", "∧", "|", "|", "or", "->", "→", "<->"]);
                let gap = self.pick(&[" ", " ", " ", "\n  ", " /* why */ ", " // why\n"]);
                let count = if sign == "<->" {
                    2
                } else {
                    2 + self.below(4) / 3
                };
                let operands: Vec<_> = (0..count).map(|_| self.operand(scope, depth)).collect();
                operands.join(&format!("{gap}{sign} "))
            }
            _ => self.quantified(scope, depth),
        }
    }

    fn operand(&mut self, scope: &[&'static str], depth: usize) -> String {
        match self.below(4) {
            0 => self.atom(scope),
            _ => format!("({})", self.formula(scope, depth - 1)),
        }
    }

    fn quantified(&mut self, scope: &[&'static str], depth: usize) -> String {
        let plain = self.pick(&["forall ", "exists ", "∀", "∃"]);
        let (name, set) = (
            self.pick(&["x", "y", "z"]),
            self.of(scope, "XY").unwrap_or("Red"),
        );
        let sets = scope.iter().filter(|name| "XYF".contains(*name)).count();
        let (head, names) = match self.below(20) {
            0 => (format!("{plain}y z"), vec!["y", "z"]),
            1 | 2 => (format!("{plain}{name} in {set}"), vec![name]),
            3 => (
                format!(
                    "exists{} {name}",
                    self.pick(&[">=2", "<=1", "=2", "!", ">=0", "<=0"])
                ),
                vec![name],
            ),
            4 if sets < 2 => (format!("{plain}X"), vec!["X"]),
            5 if sets < 2 => (format!("{plain}Y subset {set}"), vec!["Y"]),
            6 => (format!("{plain}edge e"), vec!["e"]),
            7 if sets < 1 => (format!("{plain}edges F"), vec!["F"]),
            8 => (format!("∄{name}"), vec![name]),
            9 | 10 => {
                let (sign, set) = (self.pick(&["in", "∉"]), self.set(scope, depth - 1));
                (format!("{plain}{name} {sign} {set}"), vec![name])
            }
            11 => (
                format!("{}i in 1..2", self.pick(&[plain, plain, "exists! "])),
                vec!["i"],
            ),
            12 => (format!("{plain}v[1..2]"), vec!["v"]),
            _ => (format!("{plain}{name}"), vec![name]),
        };
        let body = self.formula(&[scope, &names].concat(), depth - 1);
        match self.below(6) {
            0 if names.len() == 1 => format!("{head} ({body})"),
            1 if names.len() == 1 => format!("({head})({body})"),
            _ => format!("{head}. {body}"),
        }
    }

    /// A set term.
    fn set(&mut self, scope: &[&'static str], depth: usize) -> String {
        let plain = self.of(scope, "XY").unwrap_or("Red");
        match (self.below(5), self.of(scope, "xyz")) {
            (0, Some(x)) => format!("{{{x}}}"),
            (1, _) => format!("V \\ {plain}"),
            (2, _) => format!(
                "({} {} Red)",
                self.set(scope, depth),
                self.pick(&["∪", "inter"])
            ),
            (3, _) => self.pick(&["V", "∅"]).to_owned(),
            _ => {
                let name = self.pick(&["x", "y"]);
                format!(
                    "{{{name} | {}}}",
                    self.formula(&[scope, &[name]].concat(), depth.min(1))
                )
            }
        }
    }

    fn of(&mut self, scope: &[&'static str], sort: &str) -> Option<&'static str> {
        let names: Vec<_> = scope
            .iter()
            .copied()
            .filter(|name| sort.contains(name))
            .collect();
        (!names.is_empty()).then(|| self.pick(&names))
    }

    fn atom(&mut self, scope: &[&'static str]) -> String {
        let set = self.of(scope, "XY").unwrap_or("Red");
        let (Some(x), Some(y)) = (self.of(scope, "xyz"), self.of(scope, "xyz")) else {
            return self
                .pick(&["true", "⊥", "some", &format!("card({set}) >= 1")])
                .to_owned();
        };
        let number = self.of(scope, "i").unwrap_or("2");
        match self.below(22) {
            14 => format!("{}({x}, {y})", self.pick(&["E*", "E+", "near+"])),
            15 => format!("inside({x}, {})", self.set(scope, 0)),
            16 => format!("{} {} {set}", self.set(scope, 0), self.pick(&["=", "⊊"])),
            17 => format!(
                "|{}| {} |{set}| + {number}",
                self.set(scope, 0),
                self.pick(&["<", "="])
            ),
            18 => format!("many({number}, {x})"),
            19.. if scope.contains(&"v") && number == "i" => {
                "(i < 2 -> E(v[i], v[i + 1]))".to_owned()
            }
            19.. if scope.contains(&"v") => format!("E({x}, v[1])"),
            0 => format!("{x} {} {y}", self.pick(&["=", "!=", "≠"])),
            1 | 2 => format!("{x} {} {set}", self.pick(&["in", "notin", "∈"])),
            3 => format!("Red({x})"),
            4 | 5 => format!("near({x}, {y})"),
            6 => format!("inside({x}, {set})"),
            7 => format!(
                "card({set}) {}",
                self.pick(&["<= 1", "> 1", "= 2", "!= 1", "% 2 = 0"])
            ),
            8 => self
                .pick(&[&format!("{set} subset Red"), &format!("distinct({x}, {y})")])
                .to_owned(),
            9..=11 if scope.contains(&"e") => format!("inc({x}, e)"),
            9..=12 if scope.contains(&"F") => format!("F({x}, {y})"),
            _ => format!("E({x}, {y})"),
        }
    }
}
