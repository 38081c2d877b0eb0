//! The parameters of a definition as inputs, and their values in a model.

use itertools::Itertools;

use super::Grounder;
use super::meaning::Meaning;
use super::structure::GroundStructure;
use crate::engines::sat::circuit::{Bit, Variable};
use crate::logic::{Definition, Sort};
use crate::resources::Exhausted;
use crate::structure::Element;
use crate::value::{Row, Value};

pub(crate) struct Parameters {
    pub(crate) variables: Vec<Variable>,
    pub(crate) meanings: Vec<Meaning>,
    /// For each, whether its inputs describe a value.
    pub(crate) conditions: Vec<Bit>,
}

impl Parameters {
    pub(crate) fn new(grounder: &mut Grounder, definition: &Definition) -> Result<Self, Exhausted> {
        let binders = definition.parameters().iter();
        let both: Vec<_> = binders
            .map(|it| grounder.variable(it.var.sort()))
            .try_collect()?;
        let (variables, meanings): (Vec<_>, _) = both.into_iter().unzip();
        let conditions = variables
            .iter()
            .map(|&it| grounder.is_value(it))
            .try_collect()?;
        Ok(Self {
            variables,
            meanings,
            conditions,
        })
    }

    /// Those of all parameters. They have consecutive numbers.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = Bit> {
        self.variables.iter().flat_map(|it| it.inputs())
    }

    /// The row for which the inputs are as `is_true` says.
    pub(crate) fn row(&self, ground: &GroundStructure, is_true: impl Fn(Bit) -> bool) -> Row {
        let read = |variable: &Variable| {
            let numbers = (0..variable.len()).filter(|&number| is_true(variable.input(number)));
            value(ground, variable.sort, numbers.map(Element::at))
        };
        self.variables.iter().map(read).collect()
    }
}

/// The set with these `numbers`, or the element or edge with the only one.
pub(crate) fn value(
    ground: &GroundStructure,
    sort: Sort,
    numbers: impl IntoIterator<Item = Element>,
) -> Value {
    let mut numbers = numbers.into_iter();
    let mut only = || numbers.next().expect("an element or edge has a number");
    match sort {
        Sort::Element => Value::Element(only()),
        Sort::Edge => {
            let (from, to) = ground.ends(only());
            Value::Edge(from, to)
        }
        Sort::Set => Value::Set(numbers.collect()),
        Sort::EdgeSet => Value::EdgeSet(numbers.map(|edge| ground.ends(edge)).collect()),
    }
}
