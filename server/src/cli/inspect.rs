//! `ordo inspect`: the measures of a structure or a formula.

use std::io;
use std::process::ExitCode;

use ordo_engine::{Budget, Definition, Structure};
use ordo_syntax::internal::{Formula, Program};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::subject::{Findings, Subject};
use crate::formats::decomposition;
use crate::formulas::{self, Notation};
use crate::report::{bounds, formula_facts, measured, profile_facts};
use crate::run::{Named, Unavailable};
use crate::wording::counted;

#[derive(clap::Args)]
pub(crate) struct Inspect {
    #[command(flatten)]
    subject: Subject,
}

#[derive(Serialize)]
#[serde(transparent)]
struct Measures {
    json: Value,
    #[serde(skip)]
    lines: Vec<String>,
}

impl Findings for Measures {
    fn lines(&self) -> Vec<String> {
        self.lines.clone()
    }
}

impl Inspect {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        self.subject.report(|named, budget| match named {
            Named::Formula { .. } if self.subject.td => Err(Unavailable::Missing(format!(
                "`{}` is a formula, and only a structure has a tree decomposition",
                self.subject.name
            ))),
            Named::Structure(_, structure) if self.subject.td => {
                let found = structure.decomposition(budget)?;
                Ok(Measures {
                    json: Value::Null,
                    lines: decomposition::lines(&structure, &found.bags, &found.tree),
                })
            }
            Named::Formula {
                program,
                formula,
                definition,
                is_sketch,
            } => Ok(of_formula(program, formula, &definition, is_sketch)),
            Named::Structure(_, structure) => of_structure(&self.subject.name, &structure, budget),
        })
    }
}

fn of_formula(
    program: &Program,
    formula: &Formula,
    definition: &Definition,
    is_sketch: bool,
) -> Measures {
    let (measures, vocabulary) = (definition.measures(), definition.vocabulary());
    let mut json = measured(json!({}), &formula.name, &measures, is_sketch);
    let is_fixed = !is_sketch;
    json["alternation_depth"] = json!(is_fixed.then_some(measures.alternation_depth));
    json["latex"] = formulas::declaration(program, formula, Notation::Latex).into();
    json["variables"] = json!(is_fixed.then_some(measures.variables));
    json["parameters"] = formula
        .params
        .iter()
        .map(|parameter| parameter.name.clone())
        .collect();
    let relations = vocabulary
        .relations
        .iter()
        .map(|(name, arity)| (name.to_string(), json!(arity)));
    json["relations"] = Value::Object(relations.collect::<Map<_, _>>());
    json["constants"] = vocabulary
        .constants
        .iter()
        .map(ToString::to_string)
        .collect();
    Measures {
        json,
        lines: headed(
            format!("formula {}", formula.name),
            formula_facts(program, formula, definition, is_sketch),
        ),
    }
}

fn of_structure(
    name: &str,
    structure: &Structure,
    budget: &Budget,
) -> Result<Measures, Unavailable> {
    let profile = structure.profile(budget)?;
    let mut json = json!({
        "name": name,
        "kind": structure.kind().to_string(),
        "elements": structure.size(),
        "edges": profile.edges,
        "components": profile.components,
        "max_degree": profile.max_degree,
        "degeneracy": profile.degeneracy,
        "treewidth": bounds(profile.treewidth),
        "cliquewidth": bounds(profile.cliquewidth),
        "colouring": profile.colouring,
    });
    if let Some(width) = profile.poset_width {
        json["poset_width"] = width.into();
    }
    let facts = [counted(structure.size(), "element")]
        .into_iter()
        .chain(profile_facts(&profile));
    Ok(Measures {
        json,
        lines: headed(format!("{} {name}", structure.kind()), facts),
    })
}

fn headed(heading: String, facts: impl IntoIterator<Item = String>) -> Vec<String> {
    [heading]
        .into_iter()
        .chain(facts.into_iter().map(|fact| format!("  {fact}")))
        .collect()
}
