//! Shrinks a program before it is solved.
//!
//! A literal is *needed* if it stands in a row, or if a graph's demand can break when it turns false. It is
//! *safe* if its negation is not needed, so that a solution stays one when it turns true. Each rule but the
//! first two changes some solutions into others that cost no more, and so is only for minimising.
//!
//! | rule | if | then |
//! |---|---|---|
//! | propagation | a row cannot hold without u | u is true |
//! | subsumption | a clause has all literals of another | it is dropped |
//! | domination | v is not needed; or u is safe, costs no more, and is in every clause and on every cycle that v is | v is false |
//! | exchange | `u ∨ v` is a clause, u is safe and costs no more, and each other clause of v has u or a w with the clause `u ∨ w` | u is true |
//! | folding | v is only in `v ∨ a` and `v ∨ b`, and all three are safe and cost 1 | b is a, and v is the negation of a |
//!
//! The rules run in rounds that each take linear time, until a round gains little.

use itertools::Itertools;
use smallvec::SmallVec;

use super::graph::{Edge, Graph, Shape, Vertex};
use super::tuning::Rule;
use super::{Context, Lit, Program, Purpose, Row, holds};
use crate::primitives::{Lists, scatter};
use crate::resources::{Budget, Exhausted, Meter};

/// The comparisons for each term of a program after which a rule is content with what it has.
const EFFORT: usize = 100;

/// For each variable, the literal that replaces it: a constant, itself, or another that replaces itself.
pub(super) type Images = Vec<Lit>;

/// A program that stands for an *original* one.
pub(super) struct Reduced {
    pub(super) program: Program,
    /// The literal for each variable of the original.
    images: Vec<Lit>,
    /// What a solution costs more in the original.
    pub(super) offset: usize,
}

fn image(lit: Lit, images: &[Lit]) -> Lit {
    images[lit.index()].signed_like(lit)
}

impl Program {
    pub(super) fn identity(&self) -> Images {
        (0..self.variables.len()).map(Lit::at).collect()
    }

    /// This program with each variable replaced by its image.
    pub(super) fn substituted(&self, images: &[Lit]) -> Reduced {
        let (mut program, mut numbers) = (Self::new(), self.identity());
        for lit in self.lits().filter(|&lit| image(lit, images) == lit) {
            numbers[lit.index()] = program.add_variable(self.variables[lit.index()]);
        }
        let images = images.iter().map(|&it| image(it, &numbers)).collect_vec();
        let of = |lit| image(lit, &images);
        program.rows.extend(self.rows.iter().filter_map(|row| {
            let terms = row.terms.iter().map(|&(lit, weight)| (of(lit), weight));
            Row::new(terms, row.least, row.home)
        }));
        for graph in &self.graphs {
            let vertex = |it: &Vertex| Vertex {
                is_present: of(it.is_present),
                ..*it
            };
            let edge = |it: &Edge| Edge {
                is_open: of(it.is_open),
                ..*it
            };
            let graph = Graph {
                shape: graph.shape,
                vertices: graph.vertices.iter().map(vertex).collect(),
                edges: graph.edges.iter().map(edge).collect(),
            };
            program.graphs.extend(graph.simplified(&mut program.rows));
        }
        let costly = self.lits().filter(|&lit| self.is_costly(lit)).map(of);
        Reduced {
            offset: (costly.filter(|it| it.is_positive() == it.is_constant())).count(),
            program,
            images,
        }
    }
}

impl Reduced {
    /// The solution of the original for one of this program.
    pub(super) fn lift(&self, values: &[bool]) -> Vec<bool> {
        self.images.iter().map(|&it| holds(it, values)).collect()
    }

    fn substitute(&mut self, images: &[Lit]) {
        let next = self.program.substituted(images);
        (self.images.iter_mut()).for_each(|it| *it = image(*it, &next.images));
        self.program = next.program;
        self.offset += next.offset;
    }

    /// Applies the rules that suit `purpose`.
    pub(super) fn presolved(
        mut self,
        purpose: Purpose,
        context: Context,
    ) -> Result<Self, Exhausted> {
        type Apply = fn(&mut Round) -> Result<(), Exhausted>;
        let rules: [Apply; 4] = [
            |it| it.propagate(),
            |it| it.dominate(),
            |it| it.exchange(),
            |it| it.fold(),
        ];
        let rules = &rules[..if purpose == Purpose::Count { 1 } else { 4 }];
        let (budget, mut before) = (context.budget, usize::MAX);
        let gain = context.tuning().least_gain;
        while self.program.size() < before - before / gain && !self.program.is_refuted() {
            before = self.program.size();
            let mut occurrences = None;
            for (number, rule) in rules.iter().enumerate() {
                budget.meter().spend(1000 + 10 * before)?;
                let rows = occurrences.get_or_insert_with(|| self.program.occurrences());
                let mut round = Round::new(&self.program, rows, budget);
                rule(&mut round)?;
                let Round { images, .. } = round;
                if images != self.program.identity() {
                    self.substitute(&images);
                    occurrences = None;
                }
                if self.program.is_refuted() {
                    break;
                } else if number == 0 {
                    let rows = occurrences.get_or_insert_with(|| self.program.occurrences());
                    if drop_subsumed(&mut self.program, rows, budget)? {
                        occurrences = None;
                    }
                }
            }
        }
        Ok(self)
    }
}

/// Tells whether there were any.
fn drop_subsumed(
    program: &mut Program,
    occurrences: &Lists<(u32, u32)>,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let bit = |lit: Lit| 1_u64 << (scatter(lit.word().into()) % 64);
    // Zero stands for a row that is dropped or no clause.
    let signature =
        |row: &Row| row.lits().map(bit).fold(0, |all, it| all | it) * u64::from(row.is_clause());
    let mut signatures = program.rows.iter().map(signature).collect_vec();
    let (mut meter, mut left) = (budget.meter(), EFFORT * program.size());
    for (at, row) in program.rows.iter().enumerate() {
        let rows = row.lits().map(|lit| &occurrences[lit.word() as usize]);
        let (own, others) = (signatures[at], rows.min_by_key(|it| it.len()));
        let Some(others) = others.filter(|it| own != 0 && it.len() <= left) else {
            continue;
        };
        left -= others.len();
        meter.spend(others.len())?;
        for other in others.iter().map(|it| it.0 as usize) {
            let has = |term| program.rows[other].terms.binary_search(term).is_ok();
            if own & !signatures[other] != 0 || other == at || left == 0 {
                continue;
            }
            let shared = row.terms.iter().take_while(|it| has(*it)).count();
            meter.spend(4 * shared)?;
            left = left.saturating_sub(4 * shared);
            if shared == row.terms.len() {
                budget.note(Rule::DropSubsumed);
                signatures[other] = 0;
            }
        }
    }
    let (before, mut signatures) = (program.rows.len(), signatures.into_iter());
    (program.rows).retain(|row| signatures.next() != Some(0) || !row.is_clause());
    Ok(program.rows.len() < before)
}

/// One pass of one rule. Each replacement is right for the program with all earlier ones made.
struct Round<'a> {
    program: &'a Program,
    occurrences: &'a Lists<(u32, u32)>,
    /// For the word of each literal, how often a graph needs it.
    needs: Vec<u32>,
    images: Images,
    budget: &'a Budget,
    meter: Meter<'a>,
    /// The comparisons that may still be made.
    left: usize,
}

impl<'a> Round<'a> {
    fn new(program: &'a Program, occurrences: &'a Lists<(u32, u32)>, budget: &'a Budget) -> Self {
        let mut needs = vec![0; 2 * program.variables.len()];
        for lit in program.graphs.iter().flat_map(Graph::needs) {
            needs[lit.word() as usize] += 1;
        }
        Self {
            program,
            occurrences,
            needs,
            images: program.identity(),
            budget,
            meter: budget.meter(),
            left: EFFORT * program.size(),
        }
    }

    fn rows(&self, lit: Lit) -> impl ExactSizeIterator<Item = &'a Row> + Clone + use<'a> {
        let (program, occurrences) = (self.program, self.occurrences);
        let rows = occurrences[lit.word() as usize].iter();
        rows.map(|it| &program.rows[it.0 as usize])
    }

    fn graph_needs(&self, lit: Lit) -> u32 {
        self.needs[lit.word() as usize]
    }

    fn is_open(&self, lit: Lit) -> bool {
        !lit.is_constant() && image(lit, &self.images) == lit
    }

    fn is_safe(&self, lit: Lit) -> bool {
        self.rows(!lit).len() == 0 && self.graph_needs(!lit) == 0
    }

    /// Whether a solution may make `other` true in return for making `lit`, a variable, false.
    fn may_replace(&self, other: Lit, lit: Lit) -> bool {
        other.index() != lit.index()
            && self.is_open(other)
            && self.is_safe(other)
            && self.program.is_costly(other) <= self.program.is_costly(lit)
    }

    fn fix(&mut self, lit: Lit, rule: Rule) {
        self.budget.note(rule);
        self.images[lit.index()] = Lit::TRUE.signed_like(lit);
    }

    /// Tells whether the effort allows it.
    fn spend(&mut self, steps: usize) -> Result<bool, Exhausted> {
        self.meter.spend(steps)?;
        self.left = self.left.saturating_sub(steps);
        Ok(self.left > 0)
    }

    fn propagate(&mut self) -> Result<(), Exhausted> {
        let rows = &self.program.rows;
        let mut slacks = rows.iter().map(Row::slack).collect_vec();
        let heaviest = |row: &Row| row.terms.iter().map(|it| i64::from(it.1)).max();
        let mut heaviest = rows.iter().map(heaviest).collect_vec();
        let mut pending = (0..rows.len()).collect_vec();
        while let Some(at) = pending.pop() {
            self.meter.tick()?;
            // A row that fails shows when the images are put in.
            if Some(slacks[at]) >= heaviest[at] || slacks[at] < 0 {
                continue;
            }
            self.meter.spend(rows[at].terms.len())?;
            heaviest[at] = None;
            for &(lit, weight) in &rows[at].terms {
                if !self.is_open(lit) {
                    continue;
                } else if i64::from(weight) <= slacks[at] {
                    heaviest[at] = heaviest[at].max(Some(weight.into()));
                    continue;
                }
                self.fix(lit, Rule::Propagate);
                for &(row, weight) in &self.occurrences[(!lit).word() as usize] {
                    slacks[row as usize] -= i64::from(weight);
                    pending.push(row as usize);
                }
            }
        }
        Ok(())
    }

    /// For each variable whose truth removes a vertex, literals that remove one on all its cycles.
    fn detours(&self) -> Vec<SmallVec<[Lit; 2]>> {
        let mut detours = vec![SmallVec::new(); self.program.variables.len()];
        for graph in &self.program.graphs {
            let (sides, degree): (&[&[usize]], _) = match graph.shape {
                Shape::Connected => continue,
                Shape::Forest => (&[&[0, 1]], 2),
                Shape::Acyclic => (&[&[0], &[1]], 1),
            };
            for edges in sides.iter().map(|sides| graph.edges_at(sides)) {
                for (at, vertex) in graph.vertices.iter().enumerate() {
                    if !vertex.is_present.is_positive() && edges[at].len() == degree {
                        let absent = |it: &Edge| !graph.vertices[it.other(at)].is_present;
                        detours[vertex.is_present.index()].extend(edges[at].iter().map(absent));
                    }
                }
            }
        }
        detours
    }

    fn dominate(&mut self) -> Result<(), Exhausted> {
        let detours = self.detours();
        for lit in self.program.lits() {
            let rows = self.rows(lit);
            self.meter.spend(1 + rows.len())?;
            if self.is_safe(!lit) {
                self.fix(!lit, Rule::FixUnneeded);
                continue;
            } else if self.is_safe(lit) && !self.program.is_costly(lit) {
                self.fix(lit, Rule::FixUnneeded);
                continue;
            } else if !rows.clone().all(Row::is_clause) {
                continue;
            }
            let shortest = rows.clone().min_by_key(|row| row.terms.len());
            let (rule, others): (_, Box<dyn Iterator<Item = Lit>>) =
                match (self.graph_needs(lit), shortest) {
                    (0, Some(row)) => (Rule::Dominate, Box::new(row.lits())),
                    (1, _) => (
                        Rule::DominateOnCycles,
                        Box::new(detours[lit.index()].iter().copied()),
                    ),
                    _ => continue,
                };
            for other in others {
                let has = |row: &&Row| row.terms.binary_search(&(other, 1)).is_ok();
                let is_possible = self.left > 0
                    && self.may_replace(other, lit)
                    && self.rows(other).len() >= rows.len();
                let shared = is_possible.then(|| rows.clone().take_while(has).count());
                if shared == Some(rows.len()) {
                    self.fix(!lit, rule);
                }
                if !self.spend(1 + 4 * shared.unwrap_or(0))? || !self.is_open(lit) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn exchange(&mut self) -> Result<(), Exhausted> {
        // For the word of each literal w, the last u for which `u ∨ w` is a clause or w is u.
        let mut partner_of = vec![Lit::TRUE; self.needs.len()];
        for lit in self.program.lits() {
            let pairs = self.rows(lit).filter_map(Row::pair);
            let partners = pairs.map(|[a, b]| if a == lit { b } else { a });
            for partner in partners.clone().chain([lit]) {
                partner_of[partner.word() as usize] = lit;
            }
            for other in partners {
                if !other.is_positive()
                    || !self.is_open(other)
                    || self.graph_needs(other) > 0
                    || !self.may_replace(lit, other)
                {
                    continue;
                }
                let mut steps = 1;
                let is_true = |it: Lit| {
                    partner_of[it.word() as usize] == lit || image(it, &self.images) == Lit::TRUE
                };
                let is_spare = self.rows(other).all(|row| {
                    steps += row.terms.len();
                    row.is_clause() && row.lits().any(|it| it != other && is_true(it))
                });
                if is_spare {
                    self.fix(lit, Rule::Exchange);
                    break;
                } else if !self.spend(steps)? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn fold(&mut self) -> Result<(), Exhausted> {
        let mut is_used = vec![false; self.program.variables.len()];
        for lit in self.program.lits() {
            self.meter.tick()?;
            let partner = |row: &Row| row.pair().map(|[a, b]| if a == lit { b } else { a });
            let Some((Some(a), Some(b))) = self.rows(lit).map(partner).collect_tuple() else {
                continue;
            };
            let suits =
                |it: Lit| self.program.is_costly(it) && self.is_safe(it) && !is_used[it.index()];
            if a != b && self.graph_needs(lit) == 0 && [lit, a, b].into_iter().all(suits) {
                self.budget.note(Rule::Fold);
                // b and the negation of a cost 1 together, so a still costs 1.
                (self.images[b.index()], self.images[lit.index()]) = (a, !a);
                [lit, a, b].iter().for_each(|it| is_used[it.index()] = true);
            }
        }
        Ok(())
    }
}
