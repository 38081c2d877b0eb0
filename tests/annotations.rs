//! Holds a report to the annotations that end the first lines of a file's items.
//!
//! | annotation | says |
//! |---|---|
//! | `//= VALUE` | the result is this JSON value, or one of several joined by ` or `; rows and sets may come in any order |
//! | `//= {"key": VALUE}` | the result, or the measures of a formula, have these fields |
//! | `//! CODE` | a diagnostic with this code starts on the line |
//!
//! Every error and every `unchecked-invariance` warning needs its annotation.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::run::check;

/// Where `report` differs from the annotations in `source`, the text of `file`.
pub(crate) fn disagreements(file: &str, source: &str, report: &Value) -> Vec<String> {
    let own = |list: &str| {
        let entries = report[list].as_array().unwrap().iter();
        entries.filter(|entry| entry["file"] == file).collect_vec()
    };
    let entries = [own("results"), own("formulas")].concat();
    let (mut unclaimed, mut faults) = (own("diagnostics"), Vec::new());
    for (line, text) in (1..).zip(source.lines()) {
        for comment in text.split("//").skip(1).map(str::trim_end) {
            if let Some(code) = comment.strip_prefix("! ") {
                let before = unclaimed.len();
                unclaimed.retain(|found| found["line"] != line || found["code"] != code);
                if unclaimed.len() == before {
                    faults.push(format!("{file}:{line}: no `{code}` diagnostic"));
                }
            } else if let Some(expected) = comment.strip_prefix("= ") {
                let entry = entries.iter().find(|entry| entry["line"] == line);
                let entry = entry.map_or(&Value::Null, |entry| entry);
                if !expected.split(" or ").any(|one| meets(entry, one)) {
                    faults.push(format!("{file}:{line}: expected {expected}, got {entry}"));
                }
            }
        }
    }
    unclaimed
        .retain(|found| found["severity"] == "error" || found["code"] == "unchecked-invariance");
    faults.extend(
        unclaimed
            .iter()
            .map(|found| format!("{file}:{}: unexpected {found}", found["line"])),
    );
    faults
}

fn meets(entry: &Value, expected: &str) -> bool {
    let fields = match serde_json::from_str(expected).unwrap() {
        fields @ Value::Object(_) => fields,
        value => json!({"status": "ok", "value": value}),
    };
    let mut fields = fields.as_object().unwrap().iter();
    fields.all(|(key, wanted)| entry.get(key).is_some_and(|got| rows(got) == rows(wanted)))
}

/// Sorts the rows and what is inside their cells. The cells keep their order.
fn rows(value: &Value) -> Value {
    let row = |row: &Value| match row {
        Value::Array(cells) => cells.iter().map(unordered).collect(),
        other => other.clone(),
    };
    sorted(value, row)
}

fn unordered(value: &Value) -> Value {
    sorted(value, unordered)
}

fn sorted(value: &Value, member: impl Fn(&Value) -> Value) -> Value {
    match value {
        Value::Array(all) => all
            .iter()
            .map(member)
            .sorted_by_key(Value::to_string)
            .collect(),
        other => other.clone(),
    }
}

#[test]
fn each_kind_of_disagreement_is_found() {
    let source = r#"graph G = path(2)  //= true
        check G |= true  //= false
        check G |= true  //! sort
        check G |= nothing
        list x y where G |= x = 0 & y = 1  //= [["1", "0"]]
        list x where G |= true  //= 7 or [["1"], ["0"]]"#;
    let faults = disagreements("main.ordo", source, &check(source, &[]).report());
    let lines = faults.iter().map(|fault| fault.split(':').nth(1).unwrap());
    assert_eq!(lines.sorted().join(" "), "1 2 3 4 5");
}
