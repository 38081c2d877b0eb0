//! Recognises LaTeX, and converts it.
//!
//! `$\forall x\, \exists^{\geq 2} y\, E(x_{1}, y)$` becomes `∀x ∃≥2 y E(x_1, y)`. The conversion goes sign
//! by sign and keeps every bracket, so it decides no scope. A sign that Ordo lacks, such as `\subset`,
//! becomes its Unicode character, and is then a finding of its own.

use super::view::{Declarations, View, before};
use crate::lexer::{LINE_BREAKS, syntax_error};
use crate::token::Kind;
use crate::{Diagnostic, Edit, Span};

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    /// A sign with a space on each side.
    Infix(&'static str),
    /// A sign with no space after it.
    Prefix(&'static str),
    /// A sign or a letter that keeps the spaces around it.
    Plain(&'static str),
    Space,
    /// The size of the next bracket, or the like.
    Nothing,
    /// A font. Its argument stays.
    Font,
    /// It goes, with its argument.
    Environment,
    /// `\not`
    Negation,
    /// `\pmod`
    Modulus,
}

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ kappa κ lambda λ \
    mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Sigma Σ \
    Phi Φ Psi Ψ ell ℓ";

fn meaning(command: &str) -> Option<Meaning> {
    use Meaning::{Infix, Plain, Prefix};
    Some(match command {
        "forall" => Prefix("∀"),
        "exists" => Prefix("∃"),
        "nexists" => Prefix("∄"),
        "neg" | "lnot" => Prefix("¬"),
        "wedge" | "land" | "&" => Infix("∧"),
        "vee" | "lor" => Infix("∨"),
        "to" | "rightarrow" | "Rightarrow" | "longrightarrow" | "Longrightarrow" | "implies" => {
            Infix("→")
        }
        "iff" | "leftrightarrow" | "Leftrightarrow" | "longleftrightarrow"
        | "Longleftrightarrow" => Infix("↔"),
        "leftarrow" | "Leftarrow" | "impliedby" => Infix("←"),
        "oplus" | "veebar" => Infix("⊕"),
        "models" | "vDash" => Infix("⊨"),
        "nvDash" | "nmodels" => Infix("⊭"),
        "ne" | "neq" => Infix("≠"),
        "le" | "leq" | "leqslant" => Infix("≤"),
        "ge" | "geq" | "geqslant" => Infix("≥"),
        "lt" => Infix("<"),
        "gt" => Infix(">"),
        "in" => Infix("∈"),
        "notin" => Infix("∉"),
        "ni" => Infix("∋"),
        "subseteq" => Infix("⊆"),
        "subsetneq" | "varsubsetneq" => Infix("⊊"),
        "subset" => Infix("⊂"),
        "nsubseteq" => Infix("⊈"),
        "supseteq" => Infix("⊇"),
        "supsetneq" => Infix("⊋"),
        "supset" => Infix("⊃"),
        "cap" => Infix("∩"),
        "cup" => Infix("∪"),
        "setminus" | "smallsetminus" | "backslash" => Infix("\\"),
        "triangle" | "bigtriangleup" => Infix("△"),
        "sim" => Infix("~"),
        "nsim" => Infix("≁"),
        "equiv" => Infix("≡"),
        "cong" | "simeq" => Infix("≅"),
        "preceq" => Infix("⪯"),
        "prec" => Infix("≺"),
        "mid" => Infix("|"),
        "coloneqq" => Infix("="),
        "cdot" | "times" => Infix("*"),
        "mod" | "bmod" => Infix("mod"),
        "bigwedge" => Plain("⋀"),
        "bigvee" => Plain("⋁"),
        "bigcup" => Plain("⋃"),
        "bigcap" => Plain("⋂"),
        "top" => Plain("⊤"),
        "bot" => Plain("⊥"),
        "emptyset" | "varnothing" => Plain("∅"),
        "{" | "lbrace" => Prefix("{"),
        "}" | "rbrace" => Plain("}"),
        "lvert" => Prefix("|"),
        "vert" | "rvert" => Plain("|"),
        "colon" => Plain(":"),
        "ldotp" => Plain("."),
        "ast" | "star" => Plain("*"),
        "prime" => Plain("'"),
        "dots" | "ldots" | "cdots" => Plain("…"),
        "deg" => Plain("deg"),
        "min" => Plain("min"),
        "max" => Plain("max"),
        "_" => Plain("_"),
        "#" => Plain("#"),
        "," | ";" | ":" | "\\" | "quad" | "qquad" | "enspace" | "thinspace" => Meaning::Space,
        "!" | "left" | "right" | "middle" | "displaystyle" | "textstyle" | "limits"
        | "nolimits" | "nonumber" => Meaning::Nothing,
        "mathrm" | "mathit" | "mathsf" | "mathbf" | "mathtt" | "mathcal" | "mathfrak" | "text"
        | "textrm" | "textit" | "textsf" | "texttt" | "textsc" | "textbf" | "mbox" | "mathop"
        | "mathrel" | "operatorname" | "ensuremath" => Meaning::Font,
        "begin" | "end" | "label" | "hspace" => Meaning::Environment,
        "not" => Meaning::Negation,
        "pmod" => Meaning::Modulus,
        _ if matches!(
            command.trim_end_matches(['l', 'r', 'm']),
            "big" | "Big" | "bigg" | "Bigg"
        ) =>
        {
            Meaning::Nothing
        }
        _ => {
            let mut words = GREEK.split_whitespace();
            words.position(|it| it == command.trim_start_matches("var"))?;
            Plain(words.next().filter(|_| command.is_ascii())?)
        }
    })
}

/// The name of the command whose backslash comes just before `text`: its letters, or one character.
fn command_name(text: &str) -> &str {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let first = text.chars().next().map_or(0, char::len_utf8);
    &text[..letters.max(first)]
}

pub(super) fn recognise(view: &View) -> Option<Diagnostic> {
    let sign = (0..view.len()).find_map(|at| latex_at(view, at))?;
    let span = view.item.span;
    let written = &view.source[span.range()];
    let convert = |tilde| Converter::new(written, tilde, view.declarations).run();
    let error = syntax_error(sign, "this is LaTeX, which Ordo does not read");
    let converted = match convert(" ") {
        Ok(converted) => converted,
        Err(command) => {
            return Some(error.with_help(format!(
                "write signs such as `∀`, `∧` and `∈`, or `forall`, `&` and `in`; `\\{command}` has no counterpart"
            )));
        }
    };
    // `⋀_{i<j}` stays as it is, so the fault is not its subscript.
    if converted.split_whitespace().eq(written.split_whitespace()) {
        return None;
    }
    let edit = |text: &str| vec![Edit::new(span, text)];
    let shown = converted.split_whitespace().collect::<Vec<_>>().join(" ");
    let error = error.with_help(format!("without LaTeX, it is `{shown}`"));
    Some(match convert("~").ok().filter(|it| *it != converted) {
        Some(with_tilde) => error
            .with_help(
                "in LaTeX `~` is a space, but typed as plain text it is negation or adjacency",
            )
            .with_fix("Convert from LaTeX, with `~` as a space", edit(&converted))
            .with_fix("Convert from LaTeX, with `~` as a sign", edit(&with_tilde)),
        None => error.with_fix("Convert from LaTeX", edit(&converted)),
    })
}

/// What shows that the token at `at` is LaTeX. `V \ X`, `V\X`, `V\{x}` and `V\(A ∪ B)` do not.
fn latex_at(view: &View, at: usize) -> Option<Span> {
    let span = view.span(at);
    let after = &view.source[span.end..view.item.span.end];
    let with = |length: usize| Span::new(span.start, span.end + length);
    match view.text(at) {
        "$" => Some(span),
        "\\" => {
            let name = command_name(after);
            let is_difference = view.primary_before(at).is_some()
                && !view.is_binder(before(at))
                && (name == "{" || meaning(name).is_none() || view.is_variable(at + 1));
            let is_command = !name.trim().is_empty() && !is_difference;
            is_command.then(|| with(name.len()))
        }
        "^" if view.is_attached(at) => {
            let counts = view.kind(before(at)) == Kind::Exists;
            (counts || after.starts_with(['{', '*', '+'])).then_some(span)
        }
        name if name.ends_with('_') && after.starts_with('{') && view.is_in_formula(at) => {
            Some(Span::new(span.end - 1, span.end + 1))
        }
        _ => None,
    }
}

struct Converter<'a> {
    rest: &'a str,
    /// What `~` becomes.
    tilde: &'a str,
    declarations: &'a Declarations<'a>,
    /// Whether `\(` and `\[` start mathematics. Otherwise their backslash is a difference.
    has_delimiters: bool,
    /// Likewise, whether `\{` is a brace.
    has_braces: bool,
    output: String,
    /// What each open `{` ends with.
    closers: Vec<&'static str>,
    /// Whether a space at the end of the output would be out of place.
    is_closed: bool,
}

impl<'a> Converter<'a> {
    fn new(text: &'a str, tilde: &'a str, declarations: &'a Declarations<'a>) -> Self {
        Self {
            rest: text,
            tilde,
            declarations,
            has_delimiters: text.contains("\\)") || text.contains("\\]"),
            has_braces: text.contains("\\}"),
            output: String::new(),
            closers: Vec::new(),
            is_closed: true,
        }
    }

    /// The converted text, or a command that has no counterpart.
    fn run(mut self) -> Result<String, &'a str> {
        while let Some(first) = self.rest.chars().next() {
            let verbatim = self.verbatim_length();
            let taken = self.take(verbatim.unwrap_or(first.len_utf8()));
            match first {
                _ if verbatim.is_some() => self.put(taken),
                '$' => {}
                '\\' => self.command()?,
                '~' if self.tilde == " " => self.space(),
                ' ' | '\t' => self.space(),
                '_' | '^' => self.script(taken),
                '{' => self.open("{", "}"),
                '}' => match self.closers.pop().unwrap_or("}") {
                    " " => self.space(),
                    closer => self.put(closer),
                },
                _ => self.put(taken),
            }
        }
        Ok(self.output.trim_end().to_owned())
    }

    /// The length of the string, comment or indentation that is next.
    fn verbatim_length(&self) -> Option<usize> {
        let rest = self.rest;
        let until = |end: Option<usize>| Some(end.unwrap_or(rest.len()));
        if let Some(inside) = rest.strip_prefix('"') {
            let mut is_escaped = false;
            let end = inside.find(|c| {
                let was_escaped = is_escaped;
                is_escaped = c == '\\' && !was_escaped;
                c == '"' && !was_escaped
            });
            until(end.map(|end| end + 2))
        } else if rest.starts_with("//") {
            until(rest.find(LINE_BREAKS))
        } else if let Some(inside) = rest.strip_prefix("/*") {
            until(inside.find("*/").map(|end| end + 4))
        } else if rest.starts_with(LINE_BREAKS) {
            until(rest.find(|c: char| !c.is_whitespace()))
        } else {
            None
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes `sign` if it is next, perhaps after spaces.
    fn eat(&mut self, sign: &str) -> bool {
        let after = self.rest.trim_start_matches(' ').strip_prefix(sign);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn put(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        let closes_up = text.starts_with([')', ']', '}', ',', '\n', '\r'])
            || text == "."
            || text == "(" && self.output.ends_with("* ");
        if closes_up && self.output.ends_with(' ') {
            self.output.pop();
        }
        self.output += text;
        self.is_closed = text.ends_with(['(', '[']);
    }

    fn space(&mut self) {
        if !self.is_closed && !self.output.ends_with(char::is_whitespace) {
            self.output.push(' ');
        }
    }

    fn open(&mut self, opener: &str, closer: &'static str) {
        self.put(opener);
        self.closers.push(closer);
    }

    fn is_after_quantifier(&self) -> bool {
        let last = self.output.trim_end();
        last.ends_with(['∀', '∃', '∄']) || last.ends_with("exists") || last.ends_with("forall")
    }

    fn script(&mut self, sign: &str) {
        let stays = self.output.ends_with(['⋀', '⋁', '⋃', '⋂']);
        let is_closure = ["*", "+", "\\ast", "\\star", "\\prime"].iter().any(|it| {
            let inside = self.rest.trim_start_matches(['{', ' ']);
            sign == "^" && inside.starts_with(it)
        });
        let has_group = self.rest.starts_with('{');
        if self.is_after_quantifier() {
            if self.eat("{") {
                self.closers.push(" ");
            }
            if self.output.ends_with(char::is_alphabetic) && sign == "_" {
                self.space();
            }
        } else if is_closure {
            if self.eat("{") {
                self.closers.push("");
            }
        } else if sign == "_" && has_group && !stays && self.is_simple_subscript() {
            self.take(1);
            self.open("_", "");
        } else {
            self.put(sign);
        }
    }

    /// Whether the group that is next can be part of a name, as in `x_{12}` and `P_{\mathrm{a}}`.
    fn is_simple_subscript(&self) -> bool {
        let mut inside = self.rest.chars().take_while(|&c| c != '}');
        inside.all(|c| c.is_alphanumeric() || matches!(c, '{' | '\\'))
    }

    fn command(&mut self) -> Result<(), &'a str> {
        let name = command_name(self.rest);
        let is_delimiter = matches!(name, "(" | ")" | "[" | "]") && self.has_delimiters;
        let known = match name {
            _ if is_delimiter => Some(Meaning::Nothing),
            "{" if !self.has_braces => None,
            _ if name.trim().is_empty() && !self.is_between_sets() => {
                self.space();
                return Ok(());
            }
            _ => meaning(name),
        };
        let Some(meaning) = known else {
            let is_command = name.starts_with(|c: char| c.is_ascii_lowercase())
                || name.len() > 1 && !self.is_between_sets();
            if is_command && !self.declarations.has(name) {
                return Err(name);
            }
            self.put("\\");
            return Ok(());
        };
        self.take(name.len());
        self.put_meaning(name, meaning)
    }

    fn put_meaning(&mut self, name: &'a str, meaning: Meaning) -> Result<(), &'a str> {
        match meaning {
            Meaning::Infix(sign) if self.is_after_quantifier() => {
                self.put(sign);
                self.is_closed = true;
            }
            Meaning::Infix(sign) => {
                self.space();
                self.put(sign);
                self.space();
            }
            Meaning::Prefix(sign) => {
                self.put(sign);
                self.is_closed = true;
            }
            Meaning::Plain(letter) => {
                if name == "rvert" && self.output.ends_with(' ') {
                    self.output.pop();
                }
                let spelt = name.trim_start_matches("var");
                let is_spelt = letter.starts_with(char::is_alphabetic)
                    && !self.output.ends_with("formula ")
                    && self.declarations.has(spelt)
                    && !self.declarations.has(letter);
                self.put(if is_spelt { spelt } else { letter });
            }
            Meaning::Space => self.space(),
            Meaning::Nothing => {
                // `\left.` is a bracket that is not drawn.
                if matches!(name, "left" | "right") {
                    self.eat(".");
                }
            }
            Meaning::Font => {
                // In `\exists x \mathrm{leaf}(x)` the change of font parts two names.
                if self.output.ends_with(char::is_alphanumeric) {
                    self.space();
                }
                if self.eat("{") {
                    self.closers.push("");
                }
            }
            Meaning::Environment => {
                self.take(self.rest.find('}').ok_or(name)? + 1);
            }
            Meaning::Modulus if self.eat("{") => {
                self.space();
                self.open("(mod ", ")");
            }
            Meaning::Modulus => self.put_meaning(name, Meaning::Infix("mod"))?,
            Meaning::Negation => {
                let negations = [
                    ("=", Meaning::Infix("≠")),
                    ("\\in", Meaning::Infix("∉")),
                    ("\\exists", Meaning::Prefix("∄")),
                    ("\\subseteq", Meaning::Infix("⊈")),
                    ("\\sim", Meaning::Infix("≁")),
                    ("\\equiv", Meaning::Infix("≢")),
                    ("\\models", Meaning::Infix("⊭")),
                ];
                let negated = negations.into_iter().find(|(sign, _)| self.eat(sign));
                self.put_meaning(name, negated.ok_or(name)?.1)?;
            }
        }
        Ok(())
    }

    /// Whether the backslash just taken stands between two sets, as in `V \ X`. In `x\ E(x, x)` it
    /// is a space.
    fn is_between_sets(&self) -> bool {
        let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'');
        let left = self.output.trim_end();
        let last_name = &left[left.trim_end_matches(is_name).len()..];
        let is_bound = left[..left.len() - last_name.len()].ends_with(['∀', '∃', '∄']);
        let right = self.rest.trim_start();
        let is_applied = right.trim_start_matches(is_name).starts_with(['(', '^']);
        let is_set = right.starts_with(char::is_uppercase) && !is_applied
            || right.starts_with('{')
            || right.starts_with("\\{");
        (last_name.starts_with(char::is_uppercase) && !is_bound || left.ends_with(['}', ')']))
            && is_set
    }
}
