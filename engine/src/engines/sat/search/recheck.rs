//! A second SAT solver, short enough to be read, which confirms that clauses have no model.
//!
//! It shares no code with CaDiCaL. It adds only clauses that it has derived by resolution, so its answer "no model"
//! is right whichever variables it picks. A literal is twice its variable, plus 1 if it is negated.

use crate::resources::{Budget, Exhausted};

/// The conflicts between two restarts.
const RESTART: usize = 200;

#[derive(Default)]
struct Search {
    /// The first two literals of a clause are watched: if one is false, the other is true.
    clauses: Vec<Vec<usize>>,
    watchers: Vec<Vec<usize>>,
    is_true: Vec<bool>,
    /// The true literals, each with the clause that forced it unless it was decided.
    trail: Vec<(usize, Option<usize>)>,
    /// How many literals of the trail have been propagated.
    done: usize,
    /// For each variable: its place on the trail, and the last conflict that it took part in.
    places: Vec<usize>,
    stamps: Vec<usize>,
}

/// Whether `clauses`, in CaDiCaL's numbering, have no model.
pub(super) fn is_contradiction(clauses: &[Vec<i32>], budget: &Budget) -> Result<bool, Exhausted> {
    let variables = 1 + clauses
        .iter()
        .flatten()
        .map(|it| it.unsigned_abs() as usize)
        .max()
        .unwrap_or(0);
    let (memory, mut meter) = (budget.reserve(128 * variables)?, budget.meter());
    let mut search = Search {
        watchers: vec![Vec::new(); 2 * variables],
        is_true: vec![false; 2 * variables],
        places: vec![0; variables],
        stamps: vec![0; variables],
        ..Search::default()
    };
    // Variable 0 is false, and fills up the clauses that have fewer than two literals.
    search.assign(1, None);
    for clause in clauses {
        memory.grow(64 + 8 * clause.len())?;
        meter.spend(16 + 8 * clause.len())?;
        let mut own: Vec<usize> = clause
            .iter()
            .map(|it| 2 * it.unsigned_abs() as usize + usize::from(*it < 0))
            .collect();
        own.sort_unstable();
        own.dedup();
        if own.is_empty() {
            return Ok(true);
        }
        search.add(own);
    }
    let mut phases = vec![0; variables];
    for conflicts in 1.. {
        let conflict = loop {
            if let Some(clause) = search.propagate(&mut |steps| meter.spend(steps))? {
                break clause;
            }
            meter.spend(variables)?;
            let open =
                (0..variables).filter(|it| !search.is_true[2 * it] && !search.is_true[2 * it + 1]);
            let Some(variable) = open.max_by_key(|&it| search.stamps[it]) else {
                return Ok(false);
            };
            search.assign(2 * variable + phases[variable], None);
        };
        meter.spend(4 * search.trail.len())?;
        search
            .trail
            .iter()
            .for_each(|it| phases[it.0 / 2] = it.0 % 2);
        let learnt = search.resolve(conflict, conflicts);
        if learnt.is_empty() {
            break;
        }
        memory.grow(64 + 8 * learnt.len())?;
        search.learn(learnt, conflicts % RESTART == 0);
    }
    Ok(true)
}

impl Search {
    fn assign(&mut self, literal: usize, reason: Option<usize>) {
        self.is_true[literal] = true;
        self.places[literal / 2] = self.trail.len();
        self.trail.push((literal, reason));
    }

    fn add(&mut self, mut clause: Vec<usize>) {
        clause.resize(clause.len().max(2), 0);
        clause[..2]
            .iter()
            .for_each(|&it| self.watchers[it].push(self.clauses.len()));
        self.clauses.push(clause);
    }

    /// Returns a clause that has become false, if there is one.
    fn propagate(
        &mut self,
        spend: &mut dyn FnMut(usize) -> Result<(), Exhausted>,
    ) -> Result<Option<usize>, Exhausted> {
        while let Some(&(literal, _)) = self.trail.get(self.done) {
            let (fallen, mut at) = (literal ^ 1, 0);
            spend(4 + 4 * self.watchers[fallen].len())?;
            while let Some(&number) = self.watchers[fallen].get(at) {
                let clause = &mut self.clauses[number];
                if clause[0] == fallen {
                    clause.swap(0, 1);
                }
                let (other, is_true) = (clause[0], &self.is_true);
                at += 1;
                if is_true[other] {
                    continue;
                } else if let Some(open) = (2..clause.len()).find(|&it| !is_true[clause[it] ^ 1]) {
                    clause.swap(1, open);
                    self.watchers[clause[1]].push(number);
                    at -= 1;
                    self.watchers[fallen].swap_remove(at);
                } else if is_true[other ^ 1] {
                    return Ok(Some(number));
                } else {
                    self.assign(other, Some(number));
                }
            }
            self.done += 1;
        }
        Ok(None)
    }

    /// The place of the last decision before `end`; 0 if there is none.
    fn decision_before(&self, end: usize) -> usize {
        self.trail[..end]
            .iter()
            .rposition(|it| it.1.is_none())
            .unwrap_or(0)
    }

    /// Resolves the false clause with the reasons on the trail, until one literal is left from the last decision on. That
    /// comes first, and then the latest of the others. Before any decision, nothing is left.
    fn resolve(&mut self, conflict: usize, stamp: usize) -> Vec<usize> {
        let (decision, mut learnt) = (self.decision_before(self.trail.len()), Vec::new());
        let (mut next, mut open) = (Some(conflict), 0);
        for place in (1..self.trail.len()).rev() {
            for &literal in next.take().iter().flat_map(|&it| &self.clauses[it]) {
                let is_new = std::mem::replace(&mut self.stamps[literal / 2], stamp) != stamp;
                open += usize::from(is_new && self.places[literal / 2] >= decision);
            }
            let (literal, reason) = self.trail[place];
            if self.stamps[literal / 2] != stamp {
                continue;
            } else if decision > 0 && (place < decision || open == 1) {
                learnt.push(literal ^ 1);
            } else {
                (next, open) = (reason, open - 1);
            }
        }
        learnt
    }

    /// Takes back the decisions that `learnt` does not need in order to force its first literal, or all of them.
    fn learn(&mut self, learnt: Vec<usize>, restarts: bool) {
        let needed = learnt.get(1).map_or(0, |it| self.places[it / 2]);
        let first_after =
            |place: usize| (place + 1..self.trail.len()).find(|&it| self.trail[it].1.is_none());
        let kept = first_after(if restarts { 0 } else { needed }).unwrap_or(self.trail.len());
        self.trail
            .drain(kept..)
            .for_each(|it| self.is_true[it.0] = false);
        self.done = self.done.min(kept);
        if needed < kept {
            self.assign(learnt[0], Some(self.clauses.len()));
        }
        self.add(learnt);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::engines::sat::{Backend, Effort, Literal};
    use crate::testing::for_all_of;

    #[test]
    fn it_agrees_with_cadical() {
        let literal =
            || (1..=40_i32, any::<bool>()).prop_map(|(it, sign)| if sign { it } else { -it });
        let clause = prop_oneof![40 => vec(literal(), 3), 1 => vec(literal(), 1..3)];
        for_all_of(300, vec(clause, 120..220), |clauses| {
            let budget = &Budget::default();
            let mut solver = Backend::new(budget).unwrap();
            let literals: Vec<Literal> = (0..=40).map(|_| solver.literal().unwrap()).collect();
            for clause in clauses {
                solver
                    .add(
                        clause
                            .iter()
                            .map(|it| literals[it.unsigned_abs() as usize].signed(*it > 0)),
                    )
                    .unwrap();
            }
            let has_model = solver.solve(&[], Effort::Full).unwrap();
            prop_assert_eq!(
                is_contradiction(clauses, budget).ok(),
                has_model.map(|it| !it)
            );
            Ok(())
        });
    }
}
