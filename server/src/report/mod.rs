//! Verdicts and measures in words, for all faces alike.

mod cases;
mod findings;
mod json;
mod markup;
mod measures;
mod proofs;
mod state;
mod summary;
pub(crate) mod theorems;

pub(crate) use self::findings::{explanation_note, failure_of, fault_of};
pub(crate) use self::json::{bounds, measured, place, result};
pub(crate) use self::markup::{Block, Markup};
pub(crate) use self::measures::{formula_facts, listed, profile_facts, rank, rank_of};
pub(crate) use self::proofs::{argument, unjustified_use};
pub(crate) use self::state::{State, TestOutcome, TestResult, is_test, test_name};
pub(crate) use self::summary::{chain, glimpse};
