//! The widths of a structure: measured in the background when first asked for, and put in words
//! together with the theorems that they bring into play.

use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use ordo_engine::{Cancel, Definition, Interval, Kind, Logic, OrderUse, Profile, Structure};

use super::wording::counted;
use super::{Settings, guarded};

/// How long a hover waits for the measures. A small structure has them by then.
const PATIENCE: Duration = Duration::from_millis(25);

/// The measures of so few elements take no time, and are always waited for.
const TINY: usize = 16;

/// A theorem for bounded width says little of a structure that is wider than this.
const BOUNDED: usize = 16;

/// The profile, or why there is none.
type Outcome = Result<Profile, String>;

/// Dropping it stops the work.
#[derive(Default)]
pub(super) struct Measuring {
    outcome: OnceLock<Arc<OnceLock<Outcome>>>,
    cancel: Cancel,
}

impl Measuring {
    /// `None` while the work goes on. Every call must pass the same structure.
    pub(super) fn profile(&self, structure: &Structure) -> Option<&Outcome> {
        let patience = if structure.size() <= TINY {
            Duration::MAX
        } else {
            PATIENCE
        };
        let start = || {
            let (outcome, (done, ended)) = (Arc::new(OnceLock::new()), mpsc::channel::<()>());
            let (slot, structure, budget) = (
                outcome.clone(),
                structure.clone(),
                Settings::DEFAULT.budget(&self.cancel),
            );
            let measure = move || {
                slot.get_or_init(|| {
                    guarded(|| structure.profile(&budget))?.map_err(|error| error.to_string())
                });
                drop(done);
            };
            if let Err(error) = thread::Builder::new().spawn(measure) {
                outcome.get_or_init(|| Err(error.to_string()));
            }
            let _ = ended.recv_timeout(patience);
            outcome
        };
        self.outcome.get_or_init(start).get()
    }
}

impl Drop for Measuring {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

/// A line for each measure.
pub(crate) fn facts(profile: &Profile) -> [String; 4] {
    let bounds = |Interval { lower, upper }| match lower == upper {
        true => upper.to_string(),
        false => format!("at least {lower}, at most {upper} (bounds)"),
    };
    [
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
    ]
}

/// A theorem by which `query` is tractable on a class of structures with these measures.
pub(super) fn theorem(
    query: &Definition,
    structure: &Structure,
    profile: &Profile,
) -> Option<String> {
    const PAPER: &str = "of Model-Checking on Ordered Structures";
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
    let fits_cliquewidth = cliquewidth <= BOUNDED
        && matches!(structure.kind(), Kind::Graph | Kind::Digraph | Kind::Poset)
        && !matches!(measures.logic, Logic::Mso2 | Logic::Cmso2)
        && vocabulary
            .relations
            .iter()
            .all(|(name, arity)| *arity == 1 || **name == *own)
        && (measures.logic == Logic::Fo || !vocabulary.has_edge_terms());
    let fits_treewidth = treewidth <= BOUNDED && !(fits_cliquewidth && 2 * cliquewidth < treewidth);
    let is_local = measures.logic == Logic::Fo && degree <= BOUNDED;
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
        _ => return None,
    })
}
