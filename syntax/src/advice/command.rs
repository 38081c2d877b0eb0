//! Recognises items that ask a question in another way than Ordo's commands do, such as `valid φ` and
//! `check G, H |= φ`, and items that lack their keyword.

use std::ops::Range;

use super::view::View;
use crate::ast::{Command, ItemKind};
use crate::internal::StructureClass;
use crate::lexer::syntax_error;
use crate::token::Kind;
use crate::{Diagnostic, Edit, Keyword, Span, sources};

pub(super) fn recognise(view: &View) -> Option<Diagnostic> {
    let Kind::Keyword(keyword) = view.kind(0) else {
        return missing_keyword(view)
            .or_else(|| foreign_keyword(view))
            .or_else(|| digit_first(view));
    };
    if let Some(finding) = misplaced_expect(view) {
        return Some(finding);
    }
    match keyword {
        Keyword::Check | Keyword::Assert => asserted_command(view)
            .or_else(|| compared_structures(view))
            .or_else(|| subject(view))
            .or_else(|| check_without_structure(view)),
        Keyword::List | Keyword::Count | Keyword::Minimize | Keyword::Maximize => all_models(view)
            .or_else(|| optimised_size(view))
            .or_else(|| subject(view)),
        Keyword::Verify => verified_formula(view),
        Keyword::Find => find(view),
        Keyword::Distinguish => distinguish(view),
        Keyword::Formula | Keyword::Structure(_) => digit_first(view),
        Keyword::Import | Keyword::Relation | Keyword::Constant | Keyword::Assume => None,
    }
}

fn position(view: &View, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
    view.level(0..view.len()).find(|&at| is_wanted(at))
}

/// `G |= φ`, `f(x) := φ` or `{x | G |= φ}`.
fn missing_keyword(view: &View) -> Option<Diagnostic> {
    let message = "a declaration or a command starts with a keyword";
    if view.kind(0) == Kind::OpenBrace {
        let end = view.partner(0)?;
        let bar = (1..end).find(|&at| matches!(view.kind(at), Kind::SuchThat | Kind::Colon))?;
        let names = view.text_of(1..bar).trim_matches(['(', ')']);
        if !(bar..end).any(|at| view.kind(at) == Kind::Models) {
            let help = format!("the members of a set are shown by `list {names} where G |= φ`");
            return Some(view.finding(0..end + 1, message, help));
        }
        let command = format!("list {names} where {}", view.text_of(bar + 1..end));
        return Some(view.rewriting(0..end + 1, message, &command));
    }
    let sign = if view.is_application(0) {
        view.after_primary(1)
    } else {
        1
    };
    let is_source = view.is_application(sign + 1)
        && !view.declarations.formulas.contains(view.text(sign + 1))
        && sources().any(|(name, _)| name == view.text(sign + 1));
    if view.kind(sign) == Kind::Models && view.declarations.formulas.contains(view.text(0)) {
        let help = entailment_help(view.text_of(0..sign), &shown(view, sign + 1..view.len()));
        return Some(view.finding(0..sign + 1, "`|=` follows a structure, not a formula", help));
    }
    let keyword = match (view.kind(0), view.kind(sign), view.kind(sign + 1)) {
        (Kind::Name | Kind::String, Kind::Models, _) => "check",
        (Kind::Name, Kind::EQUAL, Kind::String) => "word",
        (Kind::Name, Kind::EQUAL, _) if is_source => "graph",
        (Kind::Name, Kind::EQUAL, Kind::OpenBrace | Kind::Number) => return None,
        (Kind::Name, Kind::EQUAL, _) => "formula",
        _ => return None,
    };
    let help = format!(
        "write `{keyword} {} …`",
        view.text_of(0..sign + 1).replace(":=", "=")
    );
    let finding = view.finding(0..sign, message, help);
    Some(finding.with_insertion(view.item.span.start, &format!("{keyword} ")))
}

fn foreign_keyword(view: &View) -> Option<Diagnostic> {
    let (word, rest) = (view.text(0), 1..view.len());
    let message = format!("Ordo has no command `{word}`");
    match word {
        "valid" | "prove" | "tautology" | "theorem" | "lemma" => {
            Some(validity(view, 0..1, message, 1))
        }
        "equivalent" | "equiv" => Some(validity(view, 0..1, message, 0)),
        "sat" | "satisfiable" | "satisfy" | "solve" | "model" => {
            let help = format!(
                "`find graph up to 6 |= {}` searches for a model; if it finds none, a larger one may still exist",
                shown(view, rest)
            );
            Some(view.finding(0..1, message, help))
        }
        "function" | "fun" | "func" => {
            let name = if view.kind(1) == Kind::Name {
                view.text(1)
            } else {
                "f"
            };
            let arity = view
                .text(3)
                .parse::<u32>()
                .ok()
                .filter(|_| view.kind(2) == Kind::Slash);
            let help = format!(
                "declare `relation {name}/{}`, whose last argument is the value; an abbreviation for a formula is declared with `formula`",
                u64::from(arity.unwrap_or(1)) + 1
            );
            Some(view.finding(0..1, "Ordo has no function symbols", help))
        }
        "for" => leading_for(view),
        _ => None,
    }
}

/// The text of a formula for a help, or `φ` if it is long or absent.
fn shown(view: &View, run: Range<usize>) -> String {
    let text = view.text_of(run);
    match text.is_empty() || text.len() > 60 || text.contains('\n') {
        true => "φ".to_owned(),
        false => text.replace(" implies ", " -> ").replace(" iff ", " <-> "),
    }
}

/// The finding at `run` for a claim that a formula holds in all structures, which begins at `start`. Its
/// reading is a `verify`.
fn validity(view: &View, run: Range<usize>, message: String, start: usize) -> Diagnostic {
    let on = position(view, |at| view.text(at) == "on");
    let end = on.unwrap_or(view.len());
    let start = start + usize::from(view.text(start) == "valid");
    let (formula, written) = match view.text(start) {
        "equivalent" | "equiv" => {
            let names = (start + 1..end).filter(|&at| view.kind(at) == Kind::Name);
            match names.map(|at| view.text(at)).collect::<Vec<_>>()[..] {
                [left, right] => {
                    let formula = format!("{left} <-> {right}");
                    (formula.clone(), formula)
                }
                _ => ("φ <-> ψ".to_owned(), String::new()),
            }
        }
        _ => (shown(view, start..end), view.text_of(start..end).to_owned()),
    };
    let class = on.map_or("on graphs", |on| view.text_of(on..view.len()));
    let help =
        format!("`verify {formula} {class}` looks for a proof, and for a smallest counterexample");
    let finding = view.finding(run, message, help);
    if written.is_empty() {
        return finding;
    }
    let command = view.edit(0..view.len(), &format!("verify {written} {class}"));
    finding.with_fix(format!("Write `verify {formula} {class}`"), vec![command])
}

/// What to do in place of `premise |= conclusion`.
pub(crate) fn entailment_help(premise: &str, conclusion: &str) -> String {
    format!(
        "to test whether one formula entails another, write `verify {premise} -> ({conclusion}) on structures`, or name a smaller class such as `graphs`"
    )
}

/// `check |= φ` or `check φ <-> ψ`.
fn check_without_structure(view: &View) -> Option<Diagnostic> {
    let has_models = position(view, |at| view.kind(at) == Kind::Models).is_some();
    let is_formula = view.declarations.formulas.contains(view.text(1))
        || view.kind(1).is_quantifier()
        || view.kind(1) == Kind::Not;
    let start = match view.kind(1) {
        Kind::Models if view.len() > 2 => 2,
        _ if is_formula && !has_models => 1,
        _ => return None,
    };
    let message = format!("`{}` needs a structure", view.text(0));
    let end = position(view, |at| view.text(at) == "on").unwrap_or(view.len());
    let help = format!(
        "name one, as in `{} G |= φ`; for all graphs, write `verify {} on graphs`",
        view.text(0),
        shown(view, start..end)
    );
    Some(view.finding(0..2, message, help))
}

/// `verify valid φ`, `verify equivalent φ ψ`, `verify G |= φ` or `verify φ for all graphs`.
fn verified_formula(view: &View) -> Option<Diagnostic> {
    if !matches!(view.item.kind, ItemKind::Command(_, Command::Prove { .. })) {
        return None;
    }
    let (word, next) = (view.text(1), view.kind(2));
    let precedes_formula = next == Kind::Name
        && !matches!(view.text(2), "on" | "union" | "inter" | "minus")
        || next.is_quantifier();
    if matches!(word, "valid" | "equivalent" | "equiv") && precedes_formula {
        let message = format!("`verify` takes the sentence itself, without `{word}`");
        return Some(validity(view, 1..2, message, 1));
    }
    let on = position(view, |at| view.text(at) == "on");
    if let Some(sign) = position(view, |at| view.kind(at) == Kind::Models) {
        let (left, right) = (
            view.text_of(1..sign),
            sign + 1..on.unwrap_or(view.len()).max(sign + 1),
        );
        let help = match view.declarations.formulas.contains(word) {
            true => entailment_help(left, &shown(view, right)),
            false => "to ask about one structure, write `assert G |= φ`".to_owned(),
        };
        return Some(view.finding(
            sign..sign + 1,
            "`verify` takes a sentence and a class, and no `|=`",
            help,
        ));
    }
    let is_class = |at: usize| at > 1 && StructureClass::NAMES.contains(&view.text(at));
    let class = view.level(0..view.len()).filter(|&at| is_class(at)).last();
    let class = class.filter(|_| on.is_none())?;
    let is_filler = |&at: &usize| matches!(view.text(at), "in" | "over" | "for" | "all");
    let start = (2..class)
        .rev()
        .take_while(is_filler)
        .last()
        .unwrap_or(class);
    let clause = format!("on {}", view.text(class));
    Some(view.rewriting(
        start..class + 1,
        "the class of a `verify` follows `on`",
        &clause,
    ))
}

/// `for n in 3..8 check cycle(n) |= φ`
fn leading_for(view: &View) -> Option<Diagnostic> {
    if !matches!(view.kind(2), Kind::In | Kind::EQUAL) {
        return None;
    }
    let is_separator = matches!(view.text(view.len() - 1), ":" | "." | "," | "do");
    let clause = view.text_of(0..view.len() - usize::from(is_separator));
    let finding = |span: Span| {
        syntax_error(span, "`for` comes at the end of its command")
            .with_help(format!("write `check … |= φ {clause}`"))
    };
    let Some(command) = view.continuation else {
        return Some(finding(view.item.span));
    };
    let own = Span::new(view.item.span.start, command.span.start);
    let edits = vec![
        Edit::new(own, ""),
        Edit::new(Span::at(command.span.end), format!(" {clause}")),
    ];
    Some(finding(own.to(command.span)).with_fix("Move `for` to the end", edits))
}

/// `… expect true for n in 3..8`
fn misplaced_expect(view: &View) -> Option<Diagnostic> {
    let clause = |word| position(view, |at| view.text(at) == word && view.starts_clause(at));
    let (expect, repetition) = (clause("expect")?, clause("for")?);
    (expect < repetition).then(|| {
        let clauses = [repetition..view.len(), expect..repetition].map(|run| view.text_of(run));
        view.rewriting(
            expect..view.len(),
            "`expect` comes last, after `for`",
            &clauses.join(" "),
        )
    })
}

/// `assert count …` or `assert find …`.
fn asserted_command(view: &View) -> Option<Diagnostic> {
    let command = view.continuation.filter(|_| view.len() == 1)?;
    let ItemKind::Command(keyword, _) = command.kind else {
        return None;
    };
    let example = match keyword {
        Keyword::Find => "`expect none`, or with the size of the smallest model, as in `expect 4`",
        Keyword::List | Keyword::Count | Keyword::Minimize | Keyword::Maximize => {
            "its value, as in `expect 2`"
        }
        _ => return None,
    };
    let span = view.item.span.to(command.span);
    let message = format!(
        "`{}` takes a structure and a formula, not another command",
        view.text(0)
    );
    let finding = syntax_error(span, message).with_help(format!(
        "to test the result of `{}`, write it alone and end it with {example}",
        keyword.as_str()
    ));
    let written = &view.source[command.span.range()];
    let compared = written
        .rsplit_once('=')
        .map(|(left, value)| (left.trim_end_matches(['=', ' ']), value.trim()));
    Some(match compared {
        // `= 2` after an atom that ends with `)` belongs to no formula. After `card(X)` it would.
        Some((left, value))
            if value.parse::<u64>().is_ok() && left.ends_with(')') && command.faulty =>
        {
            let edit = Edit::new(span, format!("{left} expect {value}"));
            finding.with_fix(format!("Write `expect {value}`"), vec![edit])
        }
        _ => finding,
    })
}

/// `check G ≅ H` or `check G ≡_2 H`.
fn compared_structures(view: &View) -> Option<Diagnostic> {
    let sign = position(view, |at| {
        matches!(view.text(at), "≅" | "≃" | "≡" | "≢" | "≇")
    })?;
    if (0..sign).any(|at| view.kind(at) == Kind::Models)
        || view.declarations.formulas.contains(view.text(1))
    {
        return None;
    }
    let rank = view.text(sign + 1).strip_prefix('_');
    let (left, right) = (
        view.text_of(1..sign),
        view.text_of(sign + 1 + usize::from(rank.is_some())..view.len()),
    );
    let message = format!("`{}` does not compare two structures", view.text(0));
    let command = format!("distinguish {left} {right} up to {}", rank.unwrap_or("4"));
    let help = match rank {
        Some(rank) => format!(
            "`{command}` finds a sentence of rank at most {rank} that tells them apart, or answers none if they agree on all"
        ),
        None => format!(
            "`{command}` searches for a sentence that tells them apart; none up to a rank above their size means that they are isomorphic"
        ),
    };
    Some(view.finding(0..view.len(), message, help))
}

/// What stands before `|=`: several structures, a range in a source, or a negated sign.
fn subject(view: &View) -> Option<Diagnostic> {
    let start = position(view, |at| view.kind(at) == Kind::Where).map_or(1, |at| at + 1);
    let sign = position(view, |at| {
        view.kind(at) == Kind::Models || matches!(view.text(at), "⊭" | "⊬")
    })?;
    let end = view.end_of_scope(sign);
    if view.kind(sign) != Kind::Models {
        let negation = format!("⊨ ¬{}", view.as_operand(sign + 1..end));
        let finding = view.finding(
            sign..sign + 1,
            "Ordo has no sign for “does not satisfy”",
            "negate the formula: `G ⊨ ¬(φ)`",
        );
        return Some(finding.with_fix("Negate the formula", vec![view.edit(sign..end, &negation)]));
    }
    let has_comma = view
        .level(start..sign)
        .any(|at| view.kind(at) == Kind::Comma);
    let (run, name, message) =
        if has_comma && !view.declarations.formulas.contains(view.text(start)) {
            (
                start..sign,
                view.fresh(&["A", "B", "S"]),
                "a command asks about one structure at a time",
            )
        } else {
            let dots = (start..sign)
                .find(|&at| view.kind(at) == Kind::DotDot && view.enclosing(at).is_some())?;
            let range = view.term_before(dots)?..view.after_term(dots + 1);
            (
                range,
                view.fresh(&["n", "m", "k"]),
                "a source takes one number here, not a range",
            )
        };
    let clause = format!("for {name} in {}", view.text_of(run.clone()));
    let help = format!("write `{name}` here, and end the command with `{clause}`");
    let edits = vec![
        view.edit(run.clone(), &name),
        view.append(end, &format!(" {clause}")),
    ];
    Some(
        view.finding(run, message, help)
            .with_fix(format!("Write `{clause}`"), edits),
    )
}

/// `count graph up to 5 |= φ`
fn all_models(view: &View) -> Option<Diagnostic> {
    let kind = view.text(1).trim_end_matches('s');
    let is_kind = matches!(kind, "graph" | "digraph" | "poset" | "structure" | "word");
    (is_kind && matches!(view.text(2), "up" | "of" | "|=" | "⊨")).then(|| {
        view.finding(
            0..view.len(),
            format!("`{}` ranges over the values of variables in one structure, not over structures", view.text(0)),
            format!("`find {kind} up to 5 |= φ` gives one smallest model; `ordo filter` selects the graphs of a graph6 list that satisfy a sentence"),
        )
    })
}

/// `minimize |X| where`
fn optimised_size(view: &View) -> Option<Diagnostic> {
    let end = position(view, |at| view.kind(at) == Kind::Where)?;
    let is_size = matches!(view.text(0), "minimize" | "maximize")
        && matches!((view.text(1), end), ("|", 4) | ("card", 5));
    let message = format!(
        "`{}` takes the set itself, and measures its size",
        view.text(0)
    );
    is_size.then(|| view.rewriting(1..end, message, view.text(end - 2)))
}

/// `find graph of size 6` or `find tree up to 6`.
fn find(view: &View) -> Option<Diagnostic> {
    let sign = position(view, |at| view.kind(at) == Kind::Models)?;
    let end = view.end_of_scope(sign);
    let restricted = |run: Range<usize>, head: String, condition: &str, message: &str| {
        let help = format!(
            "write `{} {head} |= {condition} & (φ)`",
            view.text_of(0..run.start)
        );
        let text = format!(
            "{head} {} {condition} & {}",
            view.text(sign),
            view.as_operand(sign + 1..end)
        );
        let fix = vec![view.edit(run.start..end, &text)];
        (
            view.finding(run, message, help),
            format!("Ask for `{condition}` in the formula"),
            fix,
        )
    };
    if matches!(view.text(1), "tree" | "forest") && view.text(2) == "up" {
        let head = format!("graph {}", view.text_of(2..sign));
        let message = format!(
            "`{}` is a formula of `std:graphs`, not a kind of structure",
            view.text(1)
        );
        let (finding, title, edits) = restricted(1..2, head, view.text(1), &message);
        return Some(match view.declarations.has_from_library(view.text(1)) {
            true => finding.with_fix(title, edits),
            false => finding,
        });
    }
    let size = (2..sign).find(|&at| view.kind(at) == Kind::Number)?;
    let words = [
        "of", "size", "order", "with", "on", "exactly", "vertices", "elements", "nodes",
    ];
    if sign < 4 || !(2..sign).all(|at| at == size || words.contains(&view.text(at))) {
        return None;
    }
    let size = view.text(size);
    let message = "`find` takes only a greatest size";
    let (finding, title, edits) = restricted(
        2..sign,
        format!("up to {size}"),
        &format!("|V| = {size}"),
        message,
    );
    Some(if view.declarations.has("V") {
        finding
    } else {
        finding.with_fix(title, edits)
    })
}

/// `distinguish G from H`
fn distinguish(view: &View) -> Option<Diagnostic> {
    let word = if view.is_application(1) {
        view.after_primary(2)
    } else {
        2
    };
    let is_separator = matches!(view.text(word), "from" | "and" | "," | "vs")
        && matches!(view.kind(word + 1), Kind::Name | Kind::String)
        && view.text(word + 1) != "up";
    if !is_separator {
        return None;
    }
    let has_bound = position(view, |at| view.text(at) == "up").is_some();
    let bound = if has_bound { "" } else { " up to 4" };
    let command = format!(
        "{} {}{bound}",
        view.text_of(0..word),
        view.text_of(word + 1..view.len())
    );
    let message =
        "`distinguish` takes two structures side by side, and then the greatest rank to try";
    Some(view.rewriting(0..view.len(), message, &command))
}

/// `formula 3col = …`
fn digit_first(view: &View) -> Option<Diagnostic> {
    let is_name = view.kind(1) == Kind::Number && view.kind(2) == Kind::Name && view.is_attached(2);
    let stem = view.text(2).trim_start_matches('_');
    let is_declaration = matches!(
        view.item.kind,
        ItemKind::Formula(_) | ItemKind::Structure(_)
    );
    (is_name && is_declaration).then(|| {
        let name = view.fresh(&[&format!("{stem}{}", view.text(1))]);
        view.rewriting(1..3, "a name cannot start with a digit", &name)
    })
}
