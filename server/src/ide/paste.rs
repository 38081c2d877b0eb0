//! The edit that puts a found model, a counterexample or a distinguishing sentence into the file, below its command.

use itertools::Itertools;
use ordo_syntax::internal::{CommandId, CommandKind, Edit, FileId, Formula, Sort, Span};
use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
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
            let [left, right] = [left, right].map(|id| &analysis.program[id].name);
            let lines = vec![
                format!("formula {name} = {formula}"),
                format!("assert {left} |= {name}"),
                format!("assert {right} |= !{name}"),
            ];
            ("sentence", name, lines)
        }
        (Status::Answered(Outcome::Refuted(refutation)), CommandKind::Verify { formula, .. }) => {
            let (name, kind) = (fresh_name(analysis, Found::NAME), refutation.found.kind());
            let copies = COPIES
                .iter()
                .zip(&refutation.orders)
                .map(|(ending, order)| {
                    let order = order.iter().map(|element| literal(element)).join(", ");
                    format!("{kind} {name}{ending} = {name} {{ order = [{order}] }}")
                });
            let call = call(&analysis.program[*formula], &refutation.witness);
            let checks = COPIES.map(|ending| format!("check {name}{ending} |= {call}"));
            let lines = [refutation.found.named(&name)]
                .into_iter()
                .chain(copies)
                .chain(checks)
                .collect();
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

/// `formula` on the values of `witness`. Edges have no literals, so quantifiers pin them down.
fn call(formula: &Formula, witness: &Witness) -> String {
    let (mut prefix, mut arguments) = (String::new(), Vec::new());
    for ((parameter, (_, value)), number) in formula.params.iter().zip(witness).zip(1..) {
        // The variables must not hide the formula.
        let primes = if formula.name.ends_with('\'') {
            ""
        } else {
            "'"
        };
        let (set, edge) = (format!("F{number}{primes}"), format!("e{number}{primes}"));
        let members = match value {
            Datum::Set(members) => &members[..],
            single => std::slice::from_ref(single),
        };
        let mut written = members.iter().map(|member| match member {
            Datum::Element(name) => literal(name),
            Datum::Edge(from, to) => format!("{set}({}, {}) & ", literal(from), literal(to)),
            Datum::Set(_) => String::new(),
        });
        arguments.push(match parameter.sort {
            Sort::Element | Sort::Number | Sort::Structure => written.join(""),
            Sort::Set => format!("{{{}}}", written.join(", ")),
            Sort::Edge => {
                prefix += &format!(
                    "exists edges {set}. {}card({set}) = 1 & exists {edge} in {set}. ",
                    written.join("")
                );
                edge
            }
            Sort::EdgeSet => {
                prefix += &format!(
                    "exists edges {set}. {}card({set}) = {} & ",
                    written.join(""),
                    members.len()
                );
                set
            }
        });
    }
    match arguments.is_empty() {
        true => formula.name.clone(),
        false => format!("{prefix}{}({})", formula.name, arguments.join(", ")),
    }
}
