//! `ordo order`: an order that keeps a structure tractable, with its certificate.

use std::io;
use std::process::ExitCode;

use itertools::Itertools;
use ordo_engine::{Budget, Element, Operation, SparseOrder, Structure};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::subject::{Findings, Subject};
use crate::formats::decomposition;
use crate::report::bounds;
use crate::run::{Named, Unavailable};
use crate::wording::{counted, element, printable};

#[derive(clap::Args)]
pub(crate) struct Order {
    #[command(flatten)]
    subject: Subject,
    /// What the order must keep small
    #[arg(long, value_name = "M", value_enum)]
    method: Method,
}

#[derive(Clone, Copy, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Method {
    /// The successor edges keep the generalised colouring numbers bounded
    Sparse,
    /// First-order logic defines the successor from a walk along a tree of degree 3
    Walk,
    /// The successor edges add at most 2 to the width of a tree decomposition
    Treewidth,
    /// The order at most doubles the labels of a clique-width expression
    Cliquewidth,
    /// The chains of a minimum cover of a poset, one after another
    Chains,
}

/// An order with its certificate. Elements are named only as they are written, since there may be
/// millions.
struct Certified {
    order: Vec<Element>,
    /// Completes "From …".
    summary: String,
    lists: Vec<(&'static str, List)>,
    /// An object with the other fields.
    facts: Value,
    /// The lines of its decomposition, if those are asked for.
    td: Option<Vec<String>>,
}

enum List {
    Elements(Vec<Element>),
    Pairs(Vec<(Element, Element)>),
    Groups(Vec<Vec<Element>>),
}

impl Order {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        self.subject.report(|named, budget| {
            let name = &self.subject.name;
            let Named::Structure(_, structure) = named else {
                let why = format!("`{name}` is a formula, and only a structure has an order");
                return Err(Unavailable::Missing(why));
            };
            let mut found = match self.method {
                Method::Treewidth => by_treewidth(&structure, self.subject.td, budget)?,
                _ if self.subject.td => {
                    return Err(Unavailable::Missing(
                        "only `--method treewidth` has a tree decomposition".into(),
                    ));
                }
                Method::Sparse => by_sparsity(&structure, structure.sparse_order(budget)?, budget)?,
                Method::Walk => by_walk(&structure, budget)?,
                Method::Cliquewidth => by_cliquewidth(&structure, budget)?,
                Method::Chains => by_chains(name, &structure, budget)?,
            };
            found.facts["method"] = json!(self.method);
            Ok(Report { structure, found })
        })
    }
}

fn by_sparsity(
    structure: &Structure,
    found: SparseOrder,
    budget: &Budget,
) -> Result<Certified, Unavailable> {
    let reaches = structure.reach(&found.sparsity_order, budget)?;
    Ok(Certified {
        order: found.order,
        summary: format!(
            "a tree of degree at most 3, built along an order with col₂ at most {}",
            reaches[1].colouring.upper
        ),
        lists: vec![
            ("sparsity_order", List::Elements(found.sparsity_order)),
            ("spanning", List::Pairs(found.spanning)),
            ("tree", List::Pairs(found.tree)),
        ],
        facts: json!({
            "colouring": reaches.map(|reach| reach.colouring.upper),
            "admissibility": reaches.map(|reach| bounds(reach.admissibility)),
        }),
        td: None,
    })
}

fn by_walk(structure: &Structure, budget: &Budget) -> Result<Certified, Unavailable> {
    let walked = structure.walk_order(budget)?;
    let mut found = by_sparsity(structure, walked.construction, budget)?;
    found.summary = format!(
        "a walk with {} on {}",
        counted(walked.walk.len(), "visit"),
        found.summary
    );
    found.lists.push(("walk", List::Elements(walked.walk)));
    found.facts["source"] = walked.source.into();
    Ok(found)
}

fn by_treewidth(
    structure: &Structure,
    is_td: bool,
    budget: &Budget,
) -> Result<Certified, Unavailable> {
    let found = structure.treewidth_order(budget)?;
    let ordered = found.bags.iter().map(|bag| bag.len() - 1).max();
    Ok(Certified {
        td: is_td.then(|| decomposition::lines(structure, &found.bags, &found.tree)),
        order: found.order,
        summary: format!(
            "a tree decomposition of width {}; with the successor edges, one of width {} in {}",
            found.width,
            ordered.unwrap_or(0),
            counted(found.bags.len(), "bag")
        ),
        facts: json!({"width": found.width, "tree": found.tree}),
        lists: vec![("bags", List::Groups(found.bags))],
    })
}

fn by_cliquewidth(structure: &Structure, budget: &Budget) -> Result<Certified, Unavailable> {
    let found = structure.cliquewidth_order(budget)?;
    let expression = found.expression.iter().map(|operation| match *operation {
        Operation::Node(element, label) => json!(["node", structure.name(element), label]),
        Operation::Union => json!(["union"]),
        Operation::Connect(from, to) => json!(["connect", from, to]),
        Operation::Precede(from, to) => json!(["precede", from, to]),
        Operation::Relabel(from, to) => json!(["relabel", from, to]),
    });
    let (width, ordered) = (found.width, found.ordered_width);
    Ok(Certified {
        facts: json!({"width": width, "ordered_width": ordered, "expression": expression.collect::<Value>()}),
        order: found.order,
        summary: format!(
            "a clique-width expression of width {width}; with the order, one of width {ordered}"
        ),
        lists: Vec::new(),
        td: None,
    })
}

pub(super) fn chains(
    name: &str,
    structure: &Structure,
    budget: &Budget,
) -> Result<Vec<Vec<Element>>, Unavailable> {
    structure.chain_cover(budget)?.ok_or_else(|| {
        let kind = structure.kind();
        Unavailable::Missing(format!("`{name}` is a {kind}, and only a poset has chains"))
    })
}

fn by_chains(name: &str, structure: &Structure, budget: &Budget) -> Result<Certified, Unavailable> {
    let chains = chains(name, structure, budget)?;
    Ok(Certified {
        order: chains.concat(),
        summary: format!(
            "a cover by {}, and none has fewer",
            counted(chains.len(), "chain")
        ),
        facts: json!({"width": chains.len()}),
        lists: vec![("chains", List::Groups(chains))],
        td: None,
    })
}

struct Report {
    structure: Structure,
    found: Certified,
}

impl Findings for Report {
    fn lines(&self) -> Vec<String> {
        let names = self
            .found
            .order
            .iter()
            .map(|&it| element(&self.structure.name(it)));
        let (summary, order) = (
            &self.found.summary,
            format!("order = [{}]", names.format(", ")),
        );
        match &self.found.td {
            Some(lines) => [&[format!("c {}", printable(&order))], &lines[..]].concat(),
            None => vec![
                format!("// From {summary}. --json has the certificate."),
                order,
            ],
        }
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let name = |&element: &Element| self.structure.name(element);
        let mut map = serializer.serialize_map(None)?;
        for (key, value) in self.found.facts.as_object().into_iter().flatten() {
            map.serialize_entry(key, value)?;
        }
        map.serialize_entry("order", &Lazy(self.found.order.iter().map(name)))?;
        for (key, list) in &self.found.lists {
            match list {
                List::Elements(all) => map.serialize_entry(key, &Lazy(all.iter().map(name))),
                List::Pairs(all) => {
                    map.serialize_entry(key, &Lazy(all.iter().map(|(a, b)| [name(a), name(b)])))
                }
                List::Groups(all) => {
                    map.serialize_entry(key, &Lazy(all.iter().map(|it| Lazy(it.iter().map(name)))))
                }
            }?;
        }
        map.end()
    }
}

/// An array that is never held as a whole.
struct Lazy<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Lazy<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
