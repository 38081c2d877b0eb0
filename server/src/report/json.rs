//! Verdicts and measures as JSON. Scripts rely on the fields: add to them, and change none.

use ordo_engine::{Interval, Measures, OrderUse};
use ordo_syntax::internal::{CommandId, FileId, Span};
use serde_json::{Map, Value, json};

use super::proofs::method;
use crate::analysis::Analysis;
use crate::files::lines::Unit;
use crate::run::{
    Datum, Explanation, Outcome, Status, Verdict, Witness, current_explanation, place_of_step,
};

/// An entry of the list `results`.
pub(crate) fn result(analysis: &Analysis, id: CommandId, verdict: &Verdict) -> Value {
    let mut entry = plain_result(analysis, id, verdict);
    if let Some(explanation) = current_explanation(analysis, id, verdict) {
        entry["explanation"] = explained(analysis, id, explanation);
    }
    entry
}

/// Without its explanation.
fn plain_result(analysis: &Analysis, id: CommandId, verdict: &Verdict) -> Value {
    let command = analysis.command(id);
    let mut entry = place(analysis, command.file, command.span);
    entry["command"] = json!(command.keyword.as_str());
    match &verdict.status {
        Status::Answered(outcome) => {
            entry["status"] = json!("ok");
            extend(&mut entry, answer(outcome));
        }
        Status::Unknown(reason) => {
            extend(&mut entry, json!({"status": "unknown", "reason": reason}))
        }
        Status::Unfinished {
            reason,
            bounds: [lower, upper],
            best,
        } => extend(
            &mut entry,
            json!({
                "status": "unknown",
                "reason": reason,
                "lower": lower,
                "upper": upper,
                "witness": object(best),
            }),
        ),
        Status::OrderDependent(_, orders) => extend(
            &mut entry,
            json!({"status": "order-dependent", "orders": orders}),
        ),
        Status::Broken | Status::Fault(..) => entry["status"] = json!("error"),
    }
    if let Some(repeated) = &verdict.repeated {
        let cases = repeated.cases.iter().map(|(value, verdict)| {
            let mut case = plain_result(analysis, id, verdict);
            case["for"] = json!(value);
            case
        });
        let cases: Vec<Value> = cases.collect();
        if entry["status"] == "ok" {
            entry["value"] = cases.iter().map(|case| case["value"].clone()).collect();
        }
        entry["cases"] = cases.into();
    }
    if verdict.is_vacuous {
        entry["vacuous"] = json!(true);
    }
    if command.expectation.is_some() {
        entry["met"] = json!(verdict.is_met());
    }
    if let Some(level) = verdict.level {
        entry["invariance"] = json!(level.name());
    }
    entry["engine"] = json!(
        verdict
            .engine
            .as_ref()
            .map(|(engine, _)| engine.to_string())
    );
    entry["millis"] = json!(verdict.time.as_micros() as f64 / 1e3);
    entry
}

/// `entry` with the name and measures of a formula. A sketch has no rank.
pub(crate) fn measured(
    mut entry: Value,
    name: &str,
    measures: &Measures,
    is_sketch: bool,
) -> Value {
    let has_rank = !is_sketch;
    entry["name"] = json!(name);
    entry["rank"] = json!(has_rank.then_some(measures.quantifier_rank));
    if let Some(plain) = measures.plain_rank.filter(|_| has_rank) {
        entry["plain_rank"] = json!(plain);
    }
    entry["logic"] = json!(measures.logic.to_string());
    entry["order"] = json!(match measures.order {
        OrderUse::None => "none",
        OrderUse::Successor => "successor",
        OrderUse::Order => "order",
    });
    entry
}

fn answer(outcome: &Outcome) -> Value {
    match outcome {
        Outcome::Truth { holds, witness } if witness.is_empty() => json!({"value": holds}),
        Outcome::Truth { holds, witness } => json!({"value": holds, "witness": object(witness)}),
        Outcome::Rows {
            rows, truncated, ..
        } => json!({"value": rows, "truncated": truncated}),
        Outcome::Count(count) => json!({"value": count}),
        Outcome::Optimum(Some((size, witness))) => {
            json!({"value": size, "witness": object(witness)})
        }
        Outcome::Cases => json!({}),
        Outcome::Optimum(None) => json!({"value": null}),
        Outcome::Proved { proof, .. } => json!({"value": "proved", "method": method(*proof)}),
        Outcome::Bounded(bound) => json!({"value": "bounded", "method": "search", "bound": bound}),
        Outcome::Refuted(refutation) => json!({
            "value": "refuted",
            "method": "counterexample",
            "size": refutation.found.structure.size(),
            "structure": refutation.found.source,
            "orders": refutation.orders,
            "witness": object(&refutation.witness),
        }),
        Outcome::Counterexample(it) => {
            let mut entry = json!({
                "value": "refuted",
                "method": "counterexample",
                "size": it.found.structure.size(),
                "structure": it.found.source,
                "witness": object(&it.witness),
            });
            if let Some(order) = &it.order {
                entry["order"] = json!(order);
            }
            if let Some((side, _)) = &it.true_side {
                entry["true_side"] = json!(side);
            }
            entry
        }
        Outcome::Model(found) => {
            json!({"value": found.structure.size(), "structure": found.source})
        }
        Outcome::Distinguished {
            rank,
            formula,
            first_move,
        } => {
            let first_move = first_move.as_ref().map(
                |(side, element)| json!({"side": (["left", "right"][*side]), "element": element}),
            );
            json!({"value": rank, "formula": formula, "first_move": first_move})
        }
        Outcome::NoModel { bound } | Outcome::Alike { bound } => {
            json!({"value": null, "bound": bound})
        }
    }
}

fn explained(analysis: &Analysis, id: CommandId, explanation: &Explanation) -> Value {
    let steps = explanation.steps.iter().map(|step| {
        let location = place_of_step(analysis, id, step);
        let mut entry = place(analysis, location.file, location.span);
        let given: Map<_, _> = step.given.iter().map(|(name, value)| (name.clone(), json!(Datum::clone(value)))).collect();
        extend(&mut entry, json!({"depth": step.depth, "formula": step.formula, "given": given, "value": step.holds, "message": step.message}));
        if let Some(cases) = &step.cases {
            entry["cases"] = json!({"variables": cases.variables, "condition": cases.condition, "rows": cases.rows, "truncated": cases.truncated});
        }
        entry
    });
    json!({"steps": steps.collect::<Value>(), "remarks": explanation.remarks})
}

fn object(witness: &Witness) -> Map<String, Value> {
    witness
        .iter()
        .map(|(name, value)| (name.clone(), json!(value)))
        .collect()
}

fn extend(entry: &mut Value, more: Value) {
    if let (Value::Object(entry), Value::Object(more)) = (entry, more) {
        entry.extend(more);
    }
}

pub(crate) fn place(analysis: &Analysis, file: FileId, span: Span) -> Value {
    let start = analysis.text(file).place(span.start, Unit::Character);
    let path = analysis.file(file).path.to_string_lossy();
    json!({"file": path, "line": start.line + 1, "column": start.column + 1})
}

pub(crate) fn bounds(Interval { lower, upper }: Interval) -> Value {
    json!({"lower": lower, "upper": upper})
}
