//! The measures of a formula and the widths of a structure, in words.

use itertools::Itertools;
use ordo_engine::{Definition, Interval, Measures, OrderUse, Profile};
use ordo_syntax::internal::{Formula, Program};

use crate::formulas;
use crate::wording::counted;

/// A line for each measure.
pub(crate) fn profile_facts(profile: &Profile) -> Vec<String> {
    let bounds = |Interval { lower, upper }| match lower == upper {
        true => upper.to_string(),
        false => format!("at least {lower}, at most {upper} (bounds)"),
    };
    let [first, second, third] = profile.colouring;
    let mut facts = vec![
        format!(
            "Gaifman graph: {}, {}",
            counted(profile.edges, "edge"),
            counted(profile.components, "component")
        ),
        format!(
            "maximum degree {} · degeneracy {}",
            profile.max_degree, profile.degeneracy
        ),
        format!("treewidth: {}", bounds(profile.treewidth)),
        format!("clique-width: {}", bounds(profile.cliquewidth)),
        format!("colouring numbers: col₁ = {first}, col₂ ≤ {second}, col₃ ≤ {third}"),
    ];
    facts.extend(
        profile
            .poset_width
            .map(|width| format!("width as a poset: {width}")),
    );
    facts
}

/// A line for each group of measures.
pub(crate) fn formula_facts(
    program: &Program,
    formula: &Formula,
    definition: &Definition,
    is_sketch: bool,
) -> Vec<String> {
    let (measures, vocabulary) = (definition.measures(), definition.vocabulary());
    let relations = vocabulary
        .relations
        .iter()
        .map(|(name, arity)| format!("{name}/{arity}"));
    let symbols = relations.chain(vocabulary.constants.iter().map(ToString::to_string));
    let order = match measures.order {
        OrderUse::None => "not used",
        OrderUse::Successor => "uses the successor `succ`, and no more of the order",
        OrderUse::Order => "uses the linear order `<`",
    };
    let mut facts = vec![
        format!(
            "logic {}, quantifier rank {}",
            measures.logic,
            if is_sketch {
                rank_of(formula, &measures)
            } else {
                rank(&measures)
            }
        ),
        format!(
            "free variables: {}",
            listed(formulas::parameters(program, formula).into_iter())
        ),
        format!("vocabulary: {}", listed(symbols)),
        format!("order: {order}"),
    ];
    if !is_sketch {
        let (depth, variables) = (
            measures.alternation_depth,
            counted(measures.variables, "variable"),
        );
        facts.insert(1, format!("alternation depth {depth} · {variables}"));
    }
    facts
}

/// As [`rank`], or else `depends on k`.
pub(crate) fn rank_of(formula: &Formula, measures: &Measures) -> String {
    match formula.numbers().map(|it| &it.name).join(", ") {
        numbers if numbers.is_empty() => rank(measures),
        numbers => format!("depends on {numbers}"),
    }
}

/// `3`, or `1 (4 without counting)`.
pub(crate) fn rank(measures: &Measures) -> String {
    let rank = measures.quantifier_rank;
    match measures.plain_rank {
        Some(plain) if plain != rank => format!("{rank} ({plain} without counting)"),
        _ => rank.to_string(),
    }
}

/// Each item as code, or else `none`.
pub(crate) fn listed(items: impl Iterator<Item = String>) -> String {
    let list = items.map(|item| format!("`{item}`")).join(", ");
    if list.is_empty() {
        "none".to_owned()
    } else {
        list
    }
}
