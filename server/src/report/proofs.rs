//! Proofs in words: the name of each method, its argument, and what stood in the way of a proof.

use itertools::Itertools;
use ordo_engine::Proof;
use ordo_syntax::internal::{
    CommandId, CommandKind, Expr, ExprKind, FileId, Formula, FormulaId, StructureClass, Target,
};

use crate::analysis::Analysis;
use crate::run::{Outcome, Status, Verdict};
use crate::wording::{counted, printable, shortened};

/// Characters of a subformula in a sentence.
const QUOTED: usize = 120;

const SWAPS: &str = "Any two orders are joined by swaps of neighbours, so it is enough that swapping two \
                     neighbours of the order never changes the value.";

/// The name of a proof's method in the JSON.
pub(super) fn method(proof: Proof) -> &'static str {
    match proof {
        Proof::OrderFree => "order-free",
        Proof::Automaton | Proof::Words { abstracted: 0, .. } => "automaton",
        Proof::Words { .. } => "abstraction",
        Proof::Instances { .. } => "instances",
        Proof::Closure { .. } => "closure",
        Proof::SmallModel(_) => "small-model",
        Proof::Composition => "composition",
        _ => "all-orders",
    }
}

/// Why the claim of a `verify` holds, if `verdict` proves it; or the use of the order that kept it from that.
pub(crate) fn argument(analysis: &Analysis, id: CommandId, verdict: &Verdict) -> Option<String> {
    let proof = match verdict.status {
        Status::Answered(Outcome::Proved { proof, .. }) => proof,
        _ => return unjustified_use(analysis, id, verdict),
    };
    match &analysis.program[id].kind {
        CommandKind::Verify { formula, .. } => Some(of_invariance(analysis, *formula, proof)),
        CommandKind::Prove { class, .. } => of_validity(class, proof),
        _ => None,
    }
}

fn of_invariance(analysis: &Analysis, formula: FormulaId, proof: Proof) -> String {
    match proof {
        Proof::OrderFree => "The formula has neither `<` nor `succ`.".into(),
        Proof::Automaton => format!(
            "{SWAPS} The vocabulary is unary, so the ordered models are a regular language, and so are the words \
             that a swap changes. Their automaton accepts no word. Separate code has rechecked each step of its \
             construction."
        ),
        Proof::SmallModel(size) => format!(
            "“True under one order and false under another” has an ∃*∀* prefix, so any counterexample has \
             one of at most {} inside it, and a complete search to that size found none.",
            counted(size, "element")
        ),
        Proof::Composition => format!(
            "The formula reaches the order only through calls of {}, proved invariant on this range, so every \
             call, and hence the whole, has one value under all orders.",
            ordered_callees(analysis, formula)
                .map(|name| format!("`{name}`"))
                .join(" and ")
        ),
        Proof::Instances {
            instances,
            terms,
            is_finite,
            parts,
            ..
        } => format!(
            "{}{SWAPS} Suppose that some swap does. {}",
            first_parts(parts),
            contradiction(instances, terms, is_finite)
        ),
        Proof::Words {
            states,
            abstracted,
            parts,
            ..
        } => format!(
            "{}{SWAPS} {} {}",
            first_parts(parts),
            as_words(abstracted),
            acceptance("that claim", states)
        ),
        _ => {
            "A complete search found no two orders of the structure that disagree on an assignment."
                .into()
        }
    }
}

fn of_validity(class: &StructureClass, proof: Proof) -> Option<String> {
    Some(match proof {
        Proof::Instances { instances, terms, is_finite, parts, .. } => format!(
            "{}Suppose that the sentence fails in some member of the class. {}",
            first_parts(parts),
            contradiction(instances, terms, is_finite)
        ),
        Proof::Words { states, abstracted, parts, .. } => format!(
            "{}{} {}",
            first_parts(parts),
            match (class, abstracted) {
                (StructureClass::Words(_), 0) => "By the theorem of Büchi, Elgot and Trakhtenbrot, the words that satisfy a sentence \
                                                  are a regular language.".to_owned(),
                _ => as_words(abstracted),
            },
            acceptance("the sentence", states)
        ),
        Proof::Closure { states, .. } => format!(
            "Every member of the class is built from single vertices by finitely many kinds of operation, and the \
             sentence has an automaton that follows them, as in Courcelle's theorem. A set of {} covers the \
             single vertices and all that an operation makes of its members, so by induction it covers the whole \
             class. The sentence holds wherever the automaton ends in one of them. Separate code has rechecked \
             that the set is closed and accepting.",
            counted(states, "state")
        ),
        Proof::SmallModel(size) => format!(
            "Any counterexample has one of at most {} inside it, and a complete search to that size found none.",
            counted(size, "element")
        ),
        _ => return None,
    })
}

/// The sentence about subformulas that were proved invariant before the whole, if there are any.
fn first_parts(parts: usize) -> String {
    match parts {
        0 => String::new(),
        _ => format!(
            "Invariance was first proved for {}, which then counted as free of the order. ",
            counted(parts, "subformula")
        ),
    }
}

fn contradiction(instances: usize, terms: usize, is_finite: bool) -> String {
    let finite = match is_finite {
        true => {
            " Among the axioms are least and greatest elements or induction, which hold since the structure is finite."
        }
        false => "",
    };
    format!(
        "Name a witness for each existential statement, and put those names into the universal statements and the \
         axioms. That gives {} over {}, and the result is contradictory by propositional logic alone.{finite} \
         Separate code has rechecked that each instance follows, and that together they are contradictory.",
        counted(instances, "instance"),
        counted(terms, "term")
    )
}

fn as_words(abstracted: usize) -> String {
    match abstracted {
        0 => "The vocabulary is unary, so a structure in its order is a word.".into(),
        _ => format!(
            "Put an arbitrary unary relation in the place of {}. That only claims more, and makes the vocabulary \
             unary, so that a structure in its order is a word.",
            counted(abstracted, "subformula")
        ),
    }
}

fn acceptance(subject: &str, states: usize) -> String {
    format!(
        "The finite automaton for {subject} accepts every word; the largest automaton on the way has {}. Separate \
         code has rechecked each step of its construction.",
        counted(states, "state")
    )
}

/// The formulas through which a formula reaches the order.
fn ordered_callees(analysis: &Analysis, id: FormulaId) -> impl Iterator<Item = &str> {
    let formula = &analysis.program[id];
    analysis
        .occurrences_in(formula.file, formula.body.span)
        .iter()
        .filter_map(|occurrence| match occurrence.target {
            Target::Formula(callee) => Some(&analysis.program[callee]),
            _ => None,
        })
        .filter(|callee| callee.uses_order)
        .map(|callee| callee.name.as_str())
        .unique()
}

/// Names the use of the order that keeps a `verify invariant` from a proof, if that is known.
pub(crate) fn unjustified_use(
    analysis: &Analysis,
    id: CommandId,
    verdict: &Verdict,
) -> Option<String> {
    let (&CommandKind::Verify { formula, .. }, Some(trail)) =
        (&analysis.program[id].kind, &verdict.unjustified)
    else {
        return None;
    };
    let steps = trail.follow(&analysis.program, formula)?;
    let (&(owner, atom), calls) = steps.split_last()?;
    let code = |owner: &Formula, expr: &Expr| {
        let text = analysis.excerpt(owner.file, expr.span);
        format!("`{}`", printable(&shortened(&text, QUOTED)))
    };
    let placed = |owner: &Formula, expr: &Expr| {
        let place = analysis.file_and_line(owner.file, expr.span);
        format!("{} at {place}", code(owner, expr))
    };
    let quantified = owner
        .body
        .subformulas()
        .filter(|it| matches!(it.kind, ExprKind::Quantified(_)) && it.span.contains(atom.span));
    let around = quantified
        .last()
        .map(|it| format!(", in {}", code(owner, it)));
    let call = calls.iter().rfind(|(owner, _)| owner.file == FileId::ROOT);
    let call = call.or(calls.first());
    let call = call.map(|(owner, call)| format!(" It is reached through {}.", placed(owner, call)));
    Some(format!(
        "This use of the order could not be justified: {}{}.{} No subformula around it was proved invariant.",
        placed(owner, atom),
        around.unwrap_or_default(),
        call.unwrap_or_default()
    ))
}
