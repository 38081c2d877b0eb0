//! What is known of the complexity of a query on structures like its own.

use ordo_engine::{Definition, Kind, Logic, OrderUse, Profile, Structure};

const PAPER: &str = "of Model-Checking on Ordered Structures";

/// A theorem for bounded width says little of a structure that is wider than this.
const BOUNDED: usize = 16;

/// A sentence on the theorem that covers `query`, or on why none can. `is_unknown` says that its run gave up.
pub(crate) fn tractability(
    query: &Definition,
    structure: &Structure,
    profile: &Profile,
    is_unknown: bool,
) -> Option<String> {
    let compares_sizes = !matches!(
        query.measures().logic,
        Logic::Fo | Logic::FoTc | Logic::Mso1 | Logic::Mso2 | Logic::Cmso1 | Logic::Cmso2
    );
    if compares_sizes {
        return Some(
            "Comparing two sizes is beyond MSO, so Courcelle's theorem does not cover this.".into(),
        );
    } else if let Some(theorem) = covering(query, structure, profile) {
        let rank = query.measures().quantifier_rank;
        return Some(match is_unknown {
            false => format!("Covered by {theorem}."),
            true => format!(
                "Covered by {theorem}. But the theorem's constant can grow as a tower of exponentials in the \
                 quantifier rank, here {rank}, and in that bound. Unless the structure is huge, that constant is what \
                 stands in the way."
            ),
        });
    }
    let (measures, vocabulary) = (query.measures(), query.vocabulary());
    let has_links =
        vocabulary.has_edge_terms() || vocabulary.relations.iter().any(|(_, arity)| *arity > 1);
    let hard = match measures.order {
        _ if measures.logic != Logic::Fo || !structure.has_fixed_order() || !has_links => {
            return None;
        }
        OrderUse::None => return None,
        OrderUse::Order => "`<` is AW[*]-hard already on matchings".to_owned(),
        OrderUse::Successor => format!(
            "`succ` is AW[*]-hard on star forests, and the degree here reaches {}",
            profile.max_degree
        ),
    };
    Some(format!(
        "The fixed order takes this outside the tractable cases. By Theorem 1 {PAPER}, FO with {hard}."
    ))
}

/// A theorem by which `query` is tractable on a class of structures with these measures.
fn covering(query: &Definition, structure: &Structure, profile: &Profile) -> Option<String> {
    let (measures, vocabulary) = (query.measures(), query.vocabulary());
    let (treewidth, cliquewidth, degree) = (
        profile.treewidth.upper,
        profile.cliquewidth.upper,
        profile.max_degree,
    );
    let own = if structure.kind() == Kind::Poset {
        "Leq"
    } else {
        "E"
    };
    let has_own_links = vocabulary
        .relations
        .iter()
        .all(|(name, arity)| *arity == 1 || **name == *own);
    let fits_cliquewidth = cliquewidth <= BOUNDED
        && matches!(structure.kind(), Kind::Graph | Kind::Digraph | Kind::Poset)
        && !matches!(measures.logic, Logic::Mso2 | Logic::Cmso2)
        && has_own_links
        && (measures.logic == Logic::Fo || !vocabulary.has_edge_terms());
    let fits_treewidth = treewidth <= BOUNDED && !(fits_cliquewidth && 2 * cliquewidth < treewidth);
    let is_local = measures.logic == Logic::Fo && degree <= BOUNDED;
    let reach = profile.colouring[2];
    let is_sparse = measures.logic == Logic::Fo && reach <= 2 * BOUNDED;
    let fits_chains = measures.logic == Logic::Fo
        && has_own_links
        && profile.poset_width.is_some_and(|width| width <= BOUNDED);
    Some(match (measures.order, structure.has_fixed_order()) {
        (_, true) if profile.edges == 0 => {
            "Büchi's theorem: MSO on words is a finite automaton".into()
        }
        (OrderUse::None, _) if fits_treewidth => {
            format!(
                "Courcelle's theorem: CMSO2 takes linear time on bounded treewidth, here at most {treewidth}"
            )
        }
        (OrderUse::None, _) if fits_cliquewidth => format!(
            "the theorem of Courcelle, Makowsky and Rotics: CMSO1 is tractable on bounded clique-width, here at most {cliquewidth}"
        ),
        (OrderUse::None, _) if is_local => {
            format!("Seese's theorem: FO takes linear time on bounded degree, here {degree}")
        }
        (_, false) if fits_treewidth => {
            format!(
                "Theorem 3 {PAPER}: order-invariant MSO2 is tractable on bounded treewidth, here at most {treewidth}"
            )
        }
        (_, false) if fits_cliquewidth => {
            format!(
                "Theorem 4 {PAPER}: order-invariant MSO1 is tractable on bounded clique-width, here at most {cliquewidth}"
            )
        }
        (OrderUse::Successor, _) if is_local => {
            format!(
                "Theorem 2 {PAPER}: FO with a successor is tractable on bounded degree, here {degree}"
            )
        }
        (OrderUse::None, _) if is_sparse => format!(
            "the theorem of Dvořák, Král' and Thomas: FO takes linear time on bounded expansion, here col₃ at most {reach}"
        ),
        (OrderUse::Successor, false) if is_sparse => format!(
            "Theorem 9 {PAPER}: successor-invariant FO is tractable on bounded expansion, here col₃ at most {reach}"
        ),
        (OrderUse::None, _) | (_, false) if fits_chains => format!(
            "Theorem 15 {PAPER}: order-invariant FO is tractable on posets of bounded width, here {}",
            profile.poset_width?
        ),
        _ => return None,
    })
}
