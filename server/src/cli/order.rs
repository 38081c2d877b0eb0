//! `ordo order`: an order that keeps a structure narrow, with its certificate.

use std::io;
use std::process::ExitCode;

use itertools::Itertools;
use ordo_engine::{Budget, Element, Operation, Structure};
use serde_json::{Value, json};

use super::subject::{Findings, Subject};
use crate::analysis::{Named, Unavailable, counted, element, names};

#[derive(clap::Args)]
pub(crate) struct Order {
    #[command(flatten)]
    subject: Subject,
    /// The width that the order must keep small
    #[arg(long, value_name = "M", value_enum)]
    method: Method,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// The successor edges add at most 2 to the width of a tree decomposition
    Treewidth,
    /// The order at most doubles the labels of a clique-width expression
    Cliquewidth,
}

impl Order {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        self.subject
            .report(|named, budget| match (named, self.method) {
                (Named::Formula(formula, _), _) => Err(Unavailable::Missing(format!(
                    "`{}` is a formula, and only a structure has an order",
                    formula.name
                ))),
                (Named::Structure(structure), Method::Treewidth) => {
                    by_treewidth(&structure, budget)
                }
                (Named::Structure(structure), Method::Cliquewidth) => {
                    by_cliquewidth(&structure, budget)
                }
            })
    }
}

fn by_treewidth(structure: &Structure, budget: &Budget) -> Result<Findings, Unavailable> {
    let found = structure.treewidth_order(budget)?;
    let bags: Value = found.bags.iter().map(|bag| names(structure, bag)).collect();
    let ordered = found
        .bags
        .iter()
        .map(|bag| bag.len() - 1)
        .max()
        .unwrap_or(0);
    let summary = format!(
        "a tree decomposition of width {}; with the successor edges, one of width {ordered} in {}",
        found.width,
        counted(found.bags.len(), "bag")
    );
    let json =
        json!({"method": "treewidth", "width": found.width, "bags": bags, "tree": found.tree});
    Ok(findings(structure, &found.order, json, summary))
}

fn by_cliquewidth(structure: &Structure, budget: &Budget) -> Result<Findings, Unavailable> {
    let found = structure.cliquewidth_order(budget)?;
    let expression = found.expression.iter().map(|operation| match *operation {
        Operation::Node(element, label) => json!(["node", structure.name(element), label]),
        Operation::Union => json!(["union"]),
        Operation::Connect(from, to) => json!(["connect", from, to]),
        Operation::Precede(from, to) => json!(["precede", from, to]),
        Operation::Relabel(from, to) => json!(["relabel", from, to]),
    });
    let (width, ordered) = (found.width, found.ordered_width);
    let summary = format!(
        "a clique-width expression of width {width}; with the order, one of width {ordered}"
    );
    let json = json!({"method": "cliquewidth", "width": width, "ordered_width": ordered, "expression": expression.collect::<Value>()});
    Ok(findings(structure, &found.order, json, summary))
}

fn findings(
    structure: &Structure,
    order: &[Element],
    mut json: Value,
    summary: String,
) -> Findings {
    let order = names(structure, order);
    let statement = format!(
        "order = [{}]",
        order.iter().map(|name| element(name)).join(", ")
    );
    json["order"] = order.into();
    Findings {
        json,
        lines: vec![
            format!("// From {summary}. --json has the certificate."),
            statement,
        ],
    }
}
