//! Recognises what lies outside Ordo's logics: function symbols, counting terms and fixed points.
//!
//! `deg(x) >= 2` uses a name with arguments as a term. The well-known functions of graphs have a
//! reading as a set, such as `|{y | E(x, y)}| >= 2`.

use std::ops::Range;

use super::view::{View, before};
use crate::token::Kind;
use crate::{Comparison, Diagnostic, Edit, Inequality};

pub(super) fn recognise(view: &View, at: usize) -> Option<Diagnostic> {
    fixed_point(view, at)
        .or_else(|| counting_term(view, at))
        .or_else(|| application(view, at))
}

fn application(view: &View, at: usize) -> Option<Diagnostic> {
    let args = view.members(at + 1).filter(|_| view.is_application(at))?;
    let end = view.after_primary(at + 1);
    if !is_term(view, at..end, &args) {
        return None;
    }
    let name = view.text(at);
    let message = format!(
        "`{}` is used as a term, but Ordo has no function symbols",
        view.text_of(at..end)
    );
    let texts: Vec<_> = args.iter().map(|it| view.text_of(it.clone())).collect();
    let neighbours = |x: &str| {
        let y = view.fresh(&["y", "z", "w"]);
        format!("{{{y} | E({x}, {y})}}")
    };
    let is_free = !view.declarations.has(name) && !view.is_variable(at);
    let stem = name.split('_').next().filter(|_| is_free);
    let rewriting = |text: &str| view.rewriting(at..end, &message, text);
    Some(match (stem.unwrap_or_default(), &texts[..]) {
        ("V" | "E", [structure]) if view.is_capital(at + 2) => {
            let subject = (0..at).find(|&it| view.kind(it) == Kind::Models);
            let help = format!("a formula speaks of one structure, whose elements are `V` and whose edges are `E`; write `{name}` alone");
            match subject.is_none_or(|it| view.text(before(it)) == *structure) {
                true => rewriting(name).with_help(help),
                false => view.finding(at..end, &message, help),
            }
        }
        ("deg" | "degree" | "d" | "outdeg", [x]) if stem == Some(name) || name.ends_with("_G") => {
            rewriting(&format!("|{}|", neighbours(x)))
        }
        ("N" | "Γ" | "neighbours" | "neighbors", [x]) if view.is_element(at + 2) => {
            rewriting(&neighbours(x))
        }
        ("size" | "len" | "Card", [set]) if view.is_set(at + 2) => rewriting(&format!("|{set}|")),
        ("dist" | "distance" | "d", [x, y]) => distance(view, at..end, [x, y], message),
        ("min" | "max", _) => view.finding(
            at..end,
            message,
            "say that x is the least member of X with `first_in(x, X)`, or the greatest with `last_in(x, X)`; both are in `std:orders`",
        ),
        _ => other_function(view, at..end, &texts, message),
    })
}

/// Whether the application in `run` stands where only a term can.
fn is_term(view: &View, run: Range<usize>, args: &[Range<usize>]) -> bool {
    let (previous, next) = (before(run.start), view.kind(run.end));
    let holds_terms = (run.start + 2..run.end - 1).all(|at| {
        view.kind(at).starts_term()
            || view.kind(at).is_closer()
            || view.kind(at) == Kind::Comma
            || view.is_operator(at)
    });
    // `∀x ∈ X(P(x))` and `∀x ∈ X(p)` are valid: the parentheses hold the quantifier's body.
    let is_bound = |at: usize| {
        let start = view.term_before(at + 1).unwrap_or(at);
        view.kind(before(start)).starts_bound()
            && (view.primary_before(before(start))).is_some_and(|it| view.is_binder(it))
    };
    if !holds_terms || args.is_empty() || view.is_operator(run.start) {
        return false;
    } else if is_bound(run.start) {
        let is_argument = |it: &Range<usize>| {
            it.len() == 1 && (view.is_element(it.start) || view.is_capital(it.start))
        };
        return args.iter().all(is_argument) && (next == Kind::Dot || next.starts_formula());
    }
    let is_argument = view.enclosing(run.start).is_some_and(|opener| {
        let head = before(opener);
        view.kind(opener) == Kind::OpenBar
            || view.kind(head) == Kind::Card
            || view.is_application(head) && !is_bound(head) && !view.is_operator(head)
    });
    let is_operator = |at| view.is_operator(at) && view.kind(at) != Kind::Percent;
    let is_remainder = next == Kind::Percent && view.kind(run.end + 1) == Kind::Number;
    let is_compared = !view.starts_formula(run.start) && view.kind(previous).is_infix()
        || next.is_infix()
        || view.text(run.end) == "mod";
    !is_predicate(view, run.start)
        && (is_argument
            || is_compared
            || is_remainder
            || is_operator(previous)
            || is_operator(run.end))
}

/// Whether the application at `at` is known to be a formula. A binary relation may be meant as a function.
pub(super) fn is_predicate(view: &View, at: usize) -> bool {
    let (name, declared) = (view.text(at), view.declarations);
    let count = view.members(at + 1).map_or(0, |args| args.len());
    let is_binary =
        matches!(name, "E" | "Leq" | "succ") || declared.binary_relations.contains(name);
    match is_binary {
        true => count == 2,
        false => {
            declared.formulas.contains(name)
                || view.is_capital(at) && (view.is_variable(at) || declared.has(name))
        }
    }
}

/// `dist(x, y) <= 2` is `within(2, x, y)`.
fn distance(view: &View, run: Range<usize>, [x, y]: [&str; 2], message: String) -> Diagnostic {
    let within = |bound: &str| format!("within({bound}, {x}, {y})");
    let reading = || {
        let (Kind::Compare(sign), end) = (view.kind(run.end), view.after_term(run.end + 1)) else {
            return None;
        };
        let is_number = view.kind(run.end + 1) == Kind::Number || view.is_number(run.end + 1);
        if !is_number || !view.may_start_atom(run.start) || view.kind(end).is_infix() {
            return None;
        }
        let bound = view.text_of(run.end + 1..end);
        let less = || {
            Some(within(
                &bound.parse::<u64>().ok()?.checked_sub(1)?.to_string(),
            ))
        };
        let text = match sign {
            Comparison::Inequality(Inequality::LessEqual) => within(bound),
            Comparison::Inequality(Inequality::Greater) => format!("!{}", within(bound)),
            Comparison::Inequality(Inequality::Less) => less()?,
            Comparison::Inequality(Inequality::GreaterEqual) => format!("!{}", less()?),
            Comparison::Equal => format!("({} & !{})", within(bound), less()?),
            Comparison::NotEqual => format!("(!{} | {})", within(bound), less()?),
        };
        Some((end, text))
    };
    match reading() {
        Some((end, text)) if view.declarations.has_from_library("within") => {
            view.rewriting(run.start..end, message, &text)
        }
        Some((_, text)) => {
            let help = format!("after `import \"std:graphs\"`, write `{text}`");
            view.finding(run, message, help)
        }
        None => {
            let help = format!(
                "`{}` from `std:graphs` says that the distance is at most 2",
                within("2")
            );
            view.finding(run, message, help)
        }
    }
}

/// Any other function is written as the relation between its arguments and its value.
fn other_function(view: &View, run: Range<usize>, args: &[&str], message: String) -> Diagnostic {
    let name = view.text(run.start);
    let is_relation = name == "succ" || view.declarations.binary_relations.contains(name);
    let is_simple = run.len() == 4 && view.is_element(run.start + 2);
    let sign = |at| match view.kind(at) {
        Kind::EQUAL => Some(""),
        Kind::NOT_EQUAL => Some("!"),
        _ => None,
    };
    let on_the_left = sign(run.end).map(|sign| (sign, run.end + 1, run.start..run.end + 2));
    let on_the_right = (sign(before(run.start)).filter(|_| !view.starts_formula(run.start)))
        .map(|sign| (sign, before(run.start - 1), before(run.start - 1)..run.end));
    if let Some((negation, value, atom)) = on_the_left.or(on_the_right)
        && is_relation
        && is_simple
        && view.is_element(value)
        && view.may_start_atom(atom.start)
        && !view.is_operator(atom.end)
    {
        let text = format!("{negation}{name}({}, {})", args[0], view.text(value));
        return view.rewriting(atom, message, &text);
    }
    let x = if run.len() == 2 * args.len() + 2 {
        args.join(", ")
    } else {
        "x".to_owned()
    };
    let y = view.fresh(&["y", "z", "w"]);
    let help = match view.is_variable(run.start) {
        true => "a quantifier binds elements, edges and sets of them, but no function; to choose a neighbour for each x, write `forall x. exists y. E(x, y) & …`".to_owned(),
        false => format!(
            "use a relation: `{name}({x}, {y})` says that the value is {y}, and `exists {y}. {name}({x}, {y}) & …` speaks of the value"
        ),
    };
    view.finding(run, message, help)
}

/// `#X`, or `#z. φ`.
fn counting_term(view: &View, at: usize) -> Option<Diagnostic> {
    if view.text(at) != "#" {
        return None;
    }
    let message = "Ordo does not count with `#`";
    if view.is_set(at + 1) {
        let end = view.after_primary(at + 1);
        let size = format!("|{}|", view.text_of(at + 1..end));
        return Some(view.rewriting(at..end, message, &size));
    }
    let has_body = view.kind(at + 1) == Kind::Name && view.kind(at + 2) == Kind::Dot;
    let body = at + 3;
    let end = view.after_primary(body + usize::from(view.is_application(body)));
    let is_compared = view.kind(end).is_infix() || end == view.end_of_scope(at);
    if has_body && is_compared && view.kind(end - 1) == Kind::CloseParen {
        let size = format!("|{{{} | {}}}|", view.text(at + 1), view.text_of(body..end));
        return Some(view.rewriting(at..end, message, &size));
    }
    let help = "the number of z that satisfy φ is `|{z | φ}|`; a comment starts with `//`";
    Some(view.finding(at..at + 1, message, help))
}

/// `[lfp R, x. φ](y)` or `[TC u v. E(u, v)](x, y)`, with or without the square brackets.
fn fixed_point(view: &View, at: usize) -> Option<Diagnostic> {
    let has_bracket = view.kind(at) == Kind::OpenBracket;
    let word = at + usize::from(has_bracket);
    let name = view.text(word).split('_').next()?.to_lowercase();
    let binds = matches!(
        view.kind(word + 1),
        Kind::Name | Kind::OpenBracket | Kind::OpenBrace
    );
    let is_known = view.is_variable(word) || view.declarations.has(view.text(word));
    if !(has_bracket || binds) || is_known {
        return None;
    }
    let run = at..view.after_primary(at);
    match name.as_str() {
        "lfp" | "gfp" | "ifp" | "pfp" | "μ" | "ν" => Some(view.finding(
            run,
            "Ordo has no fixed-point operators",
            "for what can be reached in one or more steps, write `E+(x, y)`; a least fixed point that is a set holds what every closed set holds, as in `forall X. closed(X) -> x in X`",
        )),
        "tc" | "dtc" => {
            let finding = |run| view.finding(
                run,
                format!("Ordo has no operator `{}`", view.text(word)),
                "write `E+(x, y)` for one or more steps, and `E*(x, y)` if no step will do too; in the place of `E` may stand a formula with two parameters",
            );
            let step = closed_relation(view, word, run.end).filter(|_| has_bracket && name == "tc");
            let Some(step) = step else {
                return Some(finding(run));
            };
            Some(["+", "*"].into_iter().fold(finding(run.clone()), |finding, sign| {
                let closure = format!("{step}{sign}");
                let edit = Edit::new(view.span_of(run.clone()), &closure);
                finding.with_fix(format!("Write `{closure}`"), vec![edit])
            }))
        }
        _ => None,
    }
}

/// The R of `TC u v. R(u, v)]`, which starts at `word` and ends before `end`.
fn closed_relation<'a>(view: &View<'a>, word: usize, end: usize) -> Option<&'a str> {
    let names = (word + 1..end).filter(|&at| view.kind(at) == Kind::Name);
    let names: Vec<_> = names.map(|at| view.text(at)).collect();
    let is_plain = |at| {
        let kind = view.kind(at);
        matches!(kind, Kind::Name | Kind::Comma | Kind::Dot) || kind.is_opener() || kind.is_closer()
    };
    match names[..] {
        [u, v, step, from, to] if (u, v) == (from, to) && (word..end).all(is_plain) => Some(step),
        _ => None,
    }
}
