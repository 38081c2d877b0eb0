//! The parameters of what is being applied at the cursor.

use ordo_syntax::internal::{Sort, Target};

use super::context::{Context, context_at};
use crate::analysis::Analysis;
use crate::formulas::parameters;

pub(crate) struct Signature {
    pub(crate) name: String,
    /// Each with the sorts that it takes.
    pub(crate) parameters: Vec<(String, &'static [Sort])>,
    pub(crate) doc: Option<String>,
    /// The parameter at the cursor, which may be one too many.
    pub(crate) active: usize,
}

pub(super) const SETS: &[Sort] = &[Sort::Set, Sort::EdgeSet];
pub(super) const ANY: &[Sort] = &[Sort::Element, Sort::Set, Sort::Edge, Sort::EdgeSet];

pub(super) fn only(sort: Sort) -> &'static [Sort] {
    match sort {
        Sort::Element => &[Sort::Element],
        Sort::Set => &[Sort::Set],
        Sort::Edge => &[Sort::Edge],
        Sort::EdgeSet => &[Sort::EdgeSet],
        Sort::Number => &[Sort::Number],
        Sort::Structure => &[Sort::Structure],
    }
}

pub(crate) fn signature_at(analysis: &Analysis, offset: usize) -> Option<Signature> {
    signature_in(analysis, &context_at(analysis, offset)?)
}

pub(super) fn signature_in(analysis: &Analysis, context: &Context) -> Option<Signature> {
    let bracket = context
        .brackets
        .iter()
        .rfind(|bracket| bracket.sign == "(")?;
    let (name, element) = (bracket.callee?, only(Sort::Element));
    let named = |names: &[&str], sorts: &'static [Sort]| {
        names
            .iter()
            .map(|&name| (name.to_owned(), sorts))
            .collect::<Vec<_>>()
    };
    let (mut doc, mut active) = (None, bracket.commas);
    let parameters = match (name, context.variable(name)) {
        _ if context.is_at_source() => {
            let (_, usage) = ordo_syntax::internal::sources().find(|(own, _)| *own == name)?;
            let list = usage[name.len()..].trim_matches(['(', ')']);
            named(
                &list
                    .split(", ")
                    .filter(|it| !it.is_empty())
                    .collect::<Vec<_>>(),
                &[],
            )
        }
        (_, Some(Sort::Set)) => named(&["x"], element),
        ("succ", _) | (_, Some(Sort::EdgeSet)) => named(&["x", "y"], element),
        (_, Some(_)) => return None,
        ("inc", _) => [named(&["x"], element), named(&["edge e"], only(Sort::Edge))].concat(),
        ("card", _) => named(&["X"], SETS),
        ("distinct", _) => named(&["a", "b", "…"], ANY),
        _ => match analysis.declarations().find(|(own, _)| *own == name)?.1 {
            Target::Formula(id) => {
                doc.clone_from(&analysis.program[id].doc);
                let formula = &analysis.program[id];
                let sorts = formula.params.iter().map(|it| only(it.sort));
                parameters(&analysis.program, formula)
                    .into_iter()
                    .zip(sorts)
                    .collect()
            }
            Target::Relation(id) => (1..=analysis.program[id].arity.min(64))
                .map(|at| (format!("x{at}"), element))
                .collect(),
            _ => return None,
        },
    };
    if parameters.last().is_some_and(|(name, _)| name == "…") {
        active = active.min(parameters.len() - 1);
    }
    Some(Signature {
        name: name.to_owned(),
        parameters,
        doc,
        active,
    })
}
