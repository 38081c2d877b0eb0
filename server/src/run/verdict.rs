//! The result of a command. It holds names, not positions or structures, so it outlives the edits
//! that do not affect it.

use std::fmt;
use std::time::Duration;

use ordo_engine::{Assignment, Element, Engine, Proof, Row, Structure};
use ordo_syntax::internal::Code;
use serde::Serialize;

use super::explanation::Explanation;
use super::trail::OrderTrail;

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub(crate) status: Status,
    /// Absent for `verify`, and for a command that could not be asked.
    pub(crate) level: Option<Level>,
    /// Whether it is known to be true only because nothing meets the premise of its `forall`.
    pub(crate) is_vacuous: bool,
    /// The engine that answered, and why that one.
    pub(crate) engine: Option<(Engine, String)>,
    /// The time to answer, without building the structure.
    pub(crate) time: Duration,
    /// Use [`current_explanation`](super::explanation::current_explanation), which knows if it is current.
    pub(crate) explanation: Option<Explanation>,
    /// For a `verify invariant` that is only bounded, if that has been looked into.
    pub(crate) unjustified: Option<OrderTrail>,
    /// For a command with an `expect`. If it has a `for` too, each case has its own.
    pub(crate) expected: Option<Expected>,
    /// For a command with a `for`. Its status is then that of the worst case.
    pub(crate) repeated: Option<Repeated>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expected {
    pub(crate) value: String,
    /// `None` if there is no answer to compare with.
    pub(crate) is_met: Option<bool>,
}

#[derive(Clone, Debug)]
pub(crate) struct Repeated {
    pub(crate) variable: String,
    pub(crate) cases: Vec<(Value, Verdict)>,
}

/// A value of the variable after `for`.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Value {
    Number(u64),
    /// Its name, or the text of its source.
    Structure(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Structure(name) => name.fmt(f),
        }
    }
}

impl From<Repeated> for Verdict {
    fn from(repeated: Repeated) -> Self {
        let verdicts = || repeated.cases.iter().map(|(_, verdict)| verdict);
        let severity = |status: &Status| match status {
            Status::Fault(..) => 0,
            Status::Broken => 1,
            Status::OrderDependent(..) => 2,
            Status::Unknown(_) | Status::Unfinished { .. } => 3,
            Status::Answered(_) => 4,
        };
        let worst = repeated
            .cases
            .iter()
            .min_by_key(|it| severity(&it.1.status));
        let status = worst.map_or(Status::Answered(Outcome::Cases), |(value, verdict)| {
            let told = |text| format!("for {} = {value}: {text}", repeated.variable);
            match &verdict.status {
                Status::Answered(_) => Status::Answered(Outcome::Cases),
                Status::Unknown(reason) | Status::Unfinished { reason, .. } => {
                    Status::Unknown(told(reason))
                }
                Status::Fault(code, message) => Status::Fault(*code, told(message)),
                other @ (Status::OrderDependent(..) | Status::Broken) => other.clone(),
            }
        });
        let slowest = verdicts().max_by_key(|it| it.time);
        Self {
            level: verdicts().filter_map(|it| it.level).max(),
            engine: slowest.and_then(|it| it.engine.clone()),
            time: verdicts().map(|it| it.time).sum(),
            repeated: Some(repeated),
            ..status.into()
        }
    }
}

impl Verdict {
    /// Whether it has the value after its `expect`, in every case. `None` if that is not known.
    pub(crate) fn is_met(&self) -> Option<bool> {
        let Some(repeated) = &self.repeated else {
            return self.expected.as_ref()?.is_met;
        };
        let all = || repeated.cases.iter().map(|(_, verdict)| verdict.is_met());
        match all().any(|it| it == Some(false)) {
            true => Some(false),
            false => all().all(|it| it.is_some()).then_some(true),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Status {
    Answered(Outcome),
    Unknown(String),
    /// As unknown, for an optimisation that got somewhere.
    Unfinished {
        reason: String,
        /// The optimum is from the first to the second.
        bounds: [usize; 2],
        best: Witness,
    },
    /// Two orders that give different values, with the name of the structure that they order.
    OrderDependent(String, [Vec<String>; 2]),
    /// The command depends on a fault that is reported elsewhere.
    Broken,
    /// A fault that only running the command reveals.
    Fault(Code, String),
}

impl Status {
    /// Whether the time or the memory ran out.
    pub(crate) fn is_out_of_budget(&self) -> bool {
        matches!(self, Self::Unknown(reason) | Self::Unfinished { reason, .. } if reason.starts_with("out of"))
    }

    /// About the memory that its rows or its witness take.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Answered(Outcome::Rows { rows, .. }) => {
                rows.iter().flatten().map(Datum::bytes).sum()
            }
            Self::Answered(
                Outcome::Truth { witness, .. } | Outcome::Optimum(Some((_, witness))),
            )
            | Self::Unfinished { best: witness, .. } => {
                witness.iter().map(|(_, it)| it.bytes()).sum()
            }
            _ => 0,
        }
    }
}

impl From<Status> for Verdict {
    fn from(status: Status) -> Self {
        Self {
            status,
            level: None,
            is_vacuous: false,
            engine: None,
            time: Duration::ZERO,
            explanation: None,
            unjustified: None,
            expected: None,
            repeated: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Truth {
        holds: bool,
        witness: Witness,
    },
    Rows {
        variables: Vec<String>,
        rows: Vec<Vec<Datum>>,
        truncated: bool,
        /// The number of all rows, in decimal, if it was needed although they are truncated.
        total: Option<String>,
    },
    /// In decimal.
    Count(String),
    Optimum(Option<(u64, Witness)>),
    /// Each case of a `for` has an answer.
    Cases,
    Proved {
        proof: Proof,
        /// Whether the range is a single structure, beyond which nothing is claimed.
        is_on_one: bool,
    },
    Bounded(usize),
    /// A formula is not invariant.
    Refuted(Refutation),
    /// A sentence fails in a member of its class.
    Counterexample(Counterexample),
    Model(Found),
    NoModel {
        bound: usize,
    },
    /// The least rank that tells two structures apart, and a sentence that does.
    Distinguished {
        rank: usize,
        formula: String,
        /// Where Spoiler starts in order to win: 0 or 1 for the structure, and an element.
        first_move: Option<(usize, String)>,
    },
    /// No sentence up to this rank tells them apart.
    Alike {
        bound: usize,
    },
}

impl Outcome {
    /// The value as it is written after `expect`.
    pub(crate) fn as_expected(&self) -> Option<String> {
        Some(match self {
            Self::Truth { holds, .. } => holds.to_string(),
            Self::Rows {
                truncated: true,
                total,
                ..
            } => total.clone()?,
            Self::Rows { rows, .. } => rows.len().to_string(),
            Self::Count(count) => count.clone(),
            Self::Optimum(Some((value, _))) => value.to_string(),
            Self::Model(found) => found.structure.size().to_string(),
            Self::Distinguished { rank, .. } => rank.to_string(),
            Self::Optimum(None) | Self::NoModel { .. } | Self::Alike { .. } => "none".into(),
            Self::Proved { .. } => "proved".into(),
            Self::Bounded(_) => "bounded".into(),
            Self::Refuted(_) | Self::Counterexample(_) => "refuted".into(),
            Self::Cases => return None,
        })
    }

    /// Whether two answers to one question have the same value. Witnesses may differ.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Truth { holds: a, .. }, Self::Truth { holds: b, .. }) => a == b,
            (Self::Rows { rows: a, .. }, Self::Rows { rows: b, .. }) => a == b,
            (Self::Count(a), Self::Count(b)) => a == b,
            (Self::Distinguished { rank: a, .. }, Self::Distinguished { rank: b, .. }) => a == b,
            (Self::Alike { .. }, Self::Alike { .. }) => true,
            (Self::Optimum(a), Self::Optimum(b)) => {
                a.as_ref().map(|(size, _)| size) == b.as_ref().map(|(size, _)| size)
            }
            (
                Self::Truth { .. }
                | Self::Rows { .. }
                | Self::Count(..)
                | Self::Optimum(..)
                | Self::Cases
                | Self::Proved { .. }
                | Self::Bounded(..)
                | Self::Refuted(..)
                | Self::Counterexample(..)
                | Self::Model(..)
                | Self::NoModel { .. }
                | Self::Distinguished { .. }
                | Self::Alike { .. },
                _,
            ) => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Refutation {
    pub(crate) found: Found,
    /// The formula is true under the first and false under the second.
    pub(crate) orders: [Vec<String>; 2],
    pub(crate) witness: Witness,
}

/// A smallest member of a class in which a sentence fails.
#[derive(Clone, Debug)]
pub(crate) struct Counterexample {
    pub(crate) found: Found,
    /// The order under which it fails, if the sentence uses one.
    pub(crate) order: Option<Vec<String>>,
    /// Values for the sentence's opening `forall`.
    pub(crate) witness: Witness,
    /// For `forall x y. φ <-> ψ`: the side that holds, and the same values as the engine has them.
    pub(crate) true_side: Option<(Side, Row)>,
}

/// One operand of `<->`.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Side {
    Left,
    Right,
}

/// A structure that a search produced.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) structure: Box<Structure>,
    /// Its declaration, under the name `Found`.
    pub(crate) source: String,
}

impl Found {
    pub(crate) const NAME: &str = "Found";

    /// The keyword that its declaration starts with.
    pub(crate) fn kind(&self) -> &str {
        self.source.split(' ').next().unwrap_or_default()
    }

    /// Its declaration under another name.
    pub(crate) fn named(&self, name: &str) -> String {
        self.source.replacen(Self::NAME, name, 1)
    }

    pub(crate) fn new(structure: &Structure) -> Self {
        Self {
            structure: structure.clone().into(),
            source: structure.declaration(Self::NAME),
        }
    }
}

/// Variables with their values, outermost first.
pub(crate) type Witness = Vec<(String, Datum)>;

pub(crate) fn witness(structure: &Structure, assignment: &Assignment) -> Witness {
    let named = assignment
        .iter()
        .map(|(name, value)| (name.to_string(), Datum::new(structure, value)));
    named.collect()
}

pub(crate) fn names(structure: &Structure, elements: &[Element]) -> Vec<String> {
    elements
        .iter()
        .map(|&element| structure.name(element).into_owned())
        .collect()
}

/// A value, with its elements named.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub(crate) enum Datum {
    Element(String),
    Edge(String, String),
    Set(Vec<Datum>),
}

impl Datum {
    fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Element(name) => name.len(),
                Self::Edge(from, to) => from.len() + to.len(),
                Self::Set(members) => members.iter().map(Self::bytes).sum(),
            }
    }

    pub(crate) fn new(structure: &Structure, value: &ordo_engine::Value) -> Self {
        use ordo_engine::Value;
        let name = |element: Element| structure.name(element).into_owned();
        let edge = |&(from, to): &(Element, Element)| Self::Edge(name(from), name(to));
        match value {
            Value::Element(element) => Self::Element(name(*element)),
            Value::Edge(from, to) => edge(&(*from, *to)),
            Value::Set(members) => {
                Self::Set(members.iter().map(|&x| Self::Element(name(x))).collect())
            }
            Value::EdgeSet(members) => Self::Set(members.iter().map(edge).collect()),
        }
    }
}

/// How much is known about the order's irrelevance to a result, from strong to weak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    #[default]
    OrderFree,
    FixedOrder,
    Proved,
    Bounded,
    Assumed,
    Unchecked,
    Refuted,
}

impl Level {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::OrderFree => "order-free",
            Self::FixedOrder => "fixed-order",
            Self::Proved => "proved",
            Self::Bounded => "bounded",
            Self::Assumed => "assumed",
            Self::Unchecked => "unchecked",
            Self::Refuted => "refuted",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::OrderFree => "the order plays no part",
            Self::FixedOrder => "`<` and `succ` mean the structure's own order",
            Self::Proved => "every order gives this result",
            Self::Bounded => "no counterexample up to the bound of a `verify`, and no proof",
            Self::Assumed => "it rests on the author's `assume`",
            Self::Unchecked => {
                "the engine picked an order, and no `verify` or `assume` vouches for that"
            }
            Self::Refuted => {
                "the engine picked an order, and a `verify` shows that orders can disagree"
            }
        }
    }
}
