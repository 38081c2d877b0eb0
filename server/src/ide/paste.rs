//! The edit that puts a found model, a counterexample or a distinguishing sentence into the file, below its command.

use itertools::Itertools;
use ordo_syntax::internal::{CommandId, CommandKind, Edit, FileId, Formula, Sort, Span, Term};
use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::formulas::cased;
use crate::run::{Datum, Found, Outcome, Status, Verdict, Witness};
use crate::wording::{literal, numbered};

/// What the names of a counterexample's two ordered copies end in.
const COPIES: [&str; 2] = ["True", "False"];

/// The title of the action, and its edit.
pub(crate) fn paste_result(
    analysis: &Analysis,
    id: CommandId,
    verdict: &Verdict,
) -> Option<(String, Edit)> {
    let command = &analysis.program[id];
    let (what, name, lines) = match (&verdict.status, &command.kind) {
        (Status::Answered(Outcome::Model(found)), _) => {
            let name = fresh_name(analysis, Found::NAME);
            let lines = vec![found.named(&name)];
            ("model", name, lines)
        }
        (
            Status::Answered(Outcome::Distinguished { formula, .. }),
            &CommandKind::Distinguish { left, right, .. },
        ) => {
            let name = fresh_name(analysis, "difference");
            let [left, right] = [left, right].map(|id| match &analysis.program[id] {
                source if source.is_inline => {
                    &analysis.text(source.file).as_str()[source.span.range()]
                }
                named => &named.name,
            });
            let lines = vec![
                format!("formula {name} = {formula}"),
                format!("assert {left} |= {name}"),
                format!("assert {right} |= !{name}"),
            ];
            ("sentence", name, lines)
        }
        (
            Status::Answered(Outcome::Refuted(refutation)),
            CommandKind::Verify {
                formula, numbers, ..
            },
        ) => {
            let (name, kind) = (fresh_name(analysis, Found::NAME), refutation.found.kind());
            let copies = COPIES
                .iter()
                .zip(&refutation.orders)
                .map(|(ending, order)| {
                    let order = order.iter().map(|element| literal(element)).join(", ");
                    format!("{kind} {name}{ending} = {name} {{ order = [{order}] }}")
                });
            let numbers = numbers
                .iter()
                .map(Term::constant)
                .collect::<Option<Vec<_>>>()?;
            let call = call(&analysis.program[*formula], &numbers, &refutation.witness)?;
            let checks = COPIES.map(|ending| format!("check {name}{ending} |= {call}"));
            let lines = [refutation.found.named(&name)]
                .into_iter()
                .chain(copies)
                .chain(checks)
                .collect();
            ("counterexample", name, lines)
        }
        (Status::Answered(Outcome::Counterexample(it)), CommandKind::Prove { body, .. }) => {
            let (name, text) = (
                fresh_name(analysis, Found::NAME),
                analysis.text(FileId::ROOT),
            );
            let sentences = match body.equivalence() {
                Some(it) if it.prefix.is_empty() => it.sides.to_vec(),
                _ => vec![body],
            };
            let checks = sentences
                .iter()
                .map(|it| format!("check {name} |= {}", &text.as_str()[it.span.range()]));
            let lines = [it.found.named(&name)].into_iter().chain(checks).collect();
            ("counterexample", name, lines)
        }
        _ => return None,
    };
    let text = analysis.text(FileId::ROOT);
    let line_end = text.line_end(command.span.end);
    let rest = text.as_str()[command.span.end..line_end].trim_start();
    let at = if rest.is_empty() || rest.starts_with("//") {
        line_end
    } else {
        command.span.end
    };
    let line_break = text.line_break();
    let pasted = lines
        .iter()
        .map(|line| format!("{line_break}{line}"))
        .join("");
    Some((
        format!("Paste the {what} as `{name}`"),
        Edit::new(Span::at(at), pasted),
    ))
}

/// The stem, or that with 2, 3 and so on: the first that no file declares, nor the names of its copies.
fn fresh_name(analysis: &Analysis, stem: &str) -> String {
    let taken: FxHashSet<&str> = analysis.targets().map(|(name, ..)| name).collect();
    let is_fresh = |name: &String| {
        COPIES
            .iter()
            .chain(&[""])
            .all(|ending| !taken.contains(format!("{name}{ending}").as_str()))
    };
    numbered(stem, is_fresh)
}

/// `formula` on these numbers and the values of `witness`. A family has no literal, so quantifiers bind
/// it and say what its members are.
fn call(formula: &Formula, numbers: &[u64], witness: &Witness) -> Option<String> {
    // The variables must not hide the formula.
    let primes = if formula.name.ends_with('\'') {
        ""
    } else {
        "'"
    };
    let (mut numbers, mut values) = (numbers.iter(), witness.iter().zip(1..));
    let (mut prefix, mut arguments, mut known) = (String::new(), Vec::new(), Vec::new());
    for parameter in &formula.params {
        known.push(match parameter.sort {
            Sort::Number => Some(*numbers.next()?),
            _ => None,
        });
        let mut next = |prefix: &mut String| {
            let ((_, value), number) = values.next()?;
            Some(pinned(
                value,
                parameter.sort,
                &format!("{number}{primes}"),
                prefix,
            ))
        };
        arguments.push(match (known[known.len() - 1], &parameter.indices) {
            (Some(number), _) => number.to_string(),
            (None, None) => next(&mut prefix)?,
            (None, Some(range)) => {
                let indices = range.values(&|depth| *known.get(depth)?).ok()?;
                let (word, name) = cased(&format!("v{}{primes}", known.len()), parameter.sort);
                prefix += &format!(
                    "exists {word}{name}[{}..{}]. ",
                    indices.start(),
                    indices.end()
                );
                for index in indices {
                    let value = next(&mut prefix)?;
                    prefix += &format!("{name}[{index}] = {value} & ");
                }
                name
            }
        });
    }
    Some(match arguments.is_empty() {
        true => formula.name.clone(),
        false => format!("{prefix}{}({})", formula.name, arguments.join(", ")),
    })
}

/// A term for `value`. Edges have no literals, so quantifiers pin them down: those are added to `prefix`,
/// and their variables have this `ending`.
fn pinned(value: &Datum, sort: Sort, ending: &str, prefix: &mut String) -> String {
    let (set, edge) = (format!("F{ending}"), format!("e{ending}"));
    let members = match value {
        Datum::Set(members) => &members[..],
        single => std::slice::from_ref(single),
    };
    let mut written = members.iter().map(|member| match member {
        Datum::Element(name) => literal(name),
        Datum::Edge(from, to) => format!("{set}({}, {}) & ", literal(from), literal(to)),
        Datum::Set(_) => String::new(),
    });
    match sort {
        Sort::Element | Sort::Number | Sort::Structure => written.join(""),
        Sort::Set => format!("{{{}}}", written.join(", ")),
        Sort::Edge => {
            let links = written.join("");
            *prefix +=
                &format!("exists edges {set}. {links}card({set}) = 1 & exists {edge} in {set}. ");
            edge
        }
        Sort::EdgeSet => {
            let (links, size) = (written.join(""), members.len());
            *prefix += &format!("exists edges {set}. {links}card({set}) = {size} & ");
            set
        }
    }
}
