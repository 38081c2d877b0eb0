//! Writes a claim in TPTP's first-order form, for other provers.
//!
//! `∀x ∃y. E(x, y)` becomes `~ (? [X0] : ~ (? [X1] : r_E(X0, X1)))`. A relation has `r_` before its name, a constant `c_`,
//! and a parameter is `p` with its number. The axioms are those that the [prover](super::instances) has. Those for finite
//! structures are left out, unless it needs them.

use std::fmt::Write;

use itertools::Itertools;

use super::instances::{Problem, Strength};
use super::nodes::{Argument, Kind, Nodes, Use};
use super::{Claim, Prover};
use crate::answer::Proof;
use crate::error::Error;
use crate::logic::{Sort, Term};
use crate::resources::{Budget, Meter};

const MOST_BYTES: usize = 1 << 24;

/// The largest count of a quantifier, which is spelled out with an inequality for each pair.
const MOST_COUNTED: u64 = 100;

pub(crate) fn tptp(claim: &Claim, budget: &Budget) -> Result<String, Error> {
    let write = |strength| {
        let problem = Problem::new(claim, strength, budget)?;
        let mut writer = Writer {
            nodes: &problem.nodes,
            text: String::new(),
            meter: budget.meter(),
        };
        for (axiom, number) in problem.roots[1..].iter().zip(1..) {
            writer.statement(&format!("axiom_{number}, axiom"), axiom)?;
        }
        writer.statement("claim, conjecture", &problem.roots[0].clone().signed(false))?;
        Ok(writer.text)
    };
    let basic = write(Strength::Basic)?;
    match Prover::new(claim.clone()).prove(3, 0, budget) {
        Some(Proof::Instances {
            is_finite: true, ..
        }) => write(Strength::Finite),
        _ => Ok(basic),
    }
}

/// Any other sign than an ASCII letter or digit becomes its code, between underscores.
fn escaped(name: &str) -> String {
    let sign = |it: char| {
        if it.is_ascii_alphanumeric() {
            it.to_string()
        } else {
            format!("_{:x}_", u32::from(it))
        }
    };
    name.chars().map(sign).collect()
}

fn name(symbol: &Term) -> String {
    match symbol {
        Term::Var(var) => format!("p{}", var.index()),
        Term::Constant(name) if name.starts_with(' ') => format!("swapped_{}", escaped(&name[1..])),
        Term::Constant(name) => format!("c_{}", escaped(name)),
        Term::Relation(name) => format!("r_{}", escaped(name)),
        Term::Element(name) => format!("e_{}", escaped(name)),
        Term::Set(names) => format!("set_{}", escaped(&names.join(" "))),
        Term::NoEdges => "no_edges".into(),
    }
}

fn not_first_order(what: &str) -> Error {
    Error::Malformed(format!("TPTP's first-order form has no {what}"))
}

struct Writer<'a> {
    nodes: &'a Nodes<'a>,
    text: String,
    meter: Meter<'a>,
}

impl Writer<'_> {
    fn statement(&mut self, head: &str, formula: &Use) -> Result<(), Error> {
        _ = write!(self.text, "fof({head}, ");
        self.formula(formula, &[], 0)?;
        self.text += ").\n";
        Ok(())
    }

    /// The slots around `part` have these names, and `depth` variables are bound.
    fn formula(&mut self, part: &Use, slots: &[String], depth: usize) -> Result<(), Error> {
        self.meter.spend(64)?;
        if self.text.len() > MOST_BYTES {
            return Err(Error::Limit(
                "with its calls written out, the claim has more than 16 MiB".into(),
            ));
        } else if self
            .nodes
            .sorts(part.node)
            .iter()
            .any(|it| it.needs_edges())
        {
            return Err(not_first_order("variables for edges"));
        }
        let value = |argument: &Argument| match *argument {
            Argument::Slot(slot, _) => slots[slot as usize].clone(),
            Argument::Symbol(number) => name(&self.nodes.symbols[number]),
        };
        let own = part.arguments.iter().map(value).collect_vec();
        self.text += if part.sign { "" } else { "~ " };
        let atom = match self.nodes.kind(part.node) {
            Kind::Equal => format!("({} = {})", own[0], own[1]),
            Kind::Less => format!("less({})", own.join(", ")),
            Kind::Member => format!("{}({})", own[1], own[0]),
            Kind::Relation(name) => format!("r_{}({})", escaped(name), own.join(", ")),
            Kind::Closure(..) if self.nodes.sorts(part.node).iter().all(|it| !it.is_set()) => {
                format!("closure_{}({})", part.node, own.join(", "))
            }
            Kind::And(all) if all.is_empty() => "$true".into(),
            Kind::And(all) => return self.connective(" & ", all, &own, depth),
            Kind::Iff(both) => return self.connective(" <=> ", both, &own, depth),
            Kind::AtLeast(count @ ..=MOST_COUNTED, Sort::Element, body) => {
                return self.at_least(*count as usize, body, &own, depth);
            }
            Kind::AtLeast(_, Sort::Element, _) => {
                return Err(Error::Limit(format!(
                    "a quantifier counts beyond {MOST_COUNTED}"
                )));
            }
            Kind::AtLeast(_, Sort::Set, _) | Kind::Closure(..) => {
                return Err(not_first_order("quantifiers over sets"));
            }
            Kind::AtLeast(..) | Kind::Incident | Kind::Linked => {
                return Err(not_first_order("variables for edges"));
            }
            Kind::Sum(..) => return Err(not_first_order("sums or remainders of sizes")),
        };
        self.text += &atom;
        Ok(())
    }

    fn connective(
        &mut self,
        sign: &str,
        all: &[Use],
        slots: &[String],
        depth: usize,
    ) -> Result<(), Error> {
        for (at, part) in all.iter().enumerate() {
            self.text += if at == 0 { "(" } else { sign };
            self.formula(part, slots, depth)?;
        }
        self.text += ")";
        Ok(())
    }

    fn at_least(
        &mut self,
        count: usize,
        body: &Use,
        slots: &[String],
        depth: usize,
    ) -> Result<(), Error> {
        let names = (depth..depth + count)
            .map(|it| format!("X{it}"))
            .collect_vec();
        _ = write!(self.text, "(? [{}] : (", names.join(", "));
        names
            .iter()
            .tuple_combinations()
            .for_each(|(a, b)| _ = write!(self.text, "{a} != {b} & "));
        for (at, name) in names.into_iter().enumerate() {
            self.text += if at == 0 { "" } else { " & " };
            self.formula(body, &[slots, &[name]].concat(), depth + count)?;
        }
        self.text += "))";
        Ok(())
    }
}
