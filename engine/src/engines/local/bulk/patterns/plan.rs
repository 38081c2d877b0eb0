//! Plans the count of a core, by splitting on which variable has the first value in the host's order.
//!
//! Take the 4-cycle a – b – c – d. If a alone has the first value x, then b and d are later neighbours of
//! x. Push that set along the edges, to get for each later vertex z the number w(z) of ways to reach it.
//! The case counts Σ w(z)², and by symmetry it stands for four. The only other case is that two opposite
//! variables both have the value x. Every row that is read belongs to a later neighbour of x, and a
//! vertex is that for few x.
//!
//! In general some variables *compete*. A case is a set of them that share the first value among them,
//! the *top*; the other competitors get the top as a *floor*, which their values must exceed. The cases
//! are disjoint and cover all homomorphisms, whichever variables compete. What is left of the pattern
//! is folded from its leaves, and split again if it still has a cycle.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::Itertools;

use super::pattern::Pattern;
use super::weights::{Label, ONE};

/// The values that a variable may take, with their weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Values {
    pub(super) source: Source,
    /// A bit for each top that is a floor, by the depth of its split.
    pub(super) floors: u8,
    /// Whether they are all neighbours of some top.
    is_attached: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// All vertices.
    Table(Label),
    /// Those in the vector with this number.
    Register(usize),
}

/// Fills a register. The whole sum is 0 if that stays empty.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Step {
    /// The neighbours of the top at this depth that are `among` some values, times the arc to them.
    Attach {
        top: usize,
        arc: Label,
        among: Values,
    },
    /// For each vertex: the sum over its neighbours in `from`, times the edge. It is only needed `among`
    /// some values, whose weights it leaves out.
    Push {
        from: Values,
        edge: [Label; 2],
        among: Values,
    },
    Product(Vec<Values>),
}

/// Steps, each with the register that it fills.
pub(super) type Fills = Vec<(Step, usize)>;

/// The count of a connected pattern, when some tops have values.
pub(super) struct Sum {
    pub(super) steps: Fills,
    pub(super) last: Last,
}

pub(super) enum Last {
    /// The sum of a product over all vertices.
    Vertex(Vec<Values>),
    /// The sum over all arcs between two sets of values.
    Edge([Values; 2], [Label; 2]),
    Split(Vec<Case>),
}

pub(super) struct Case {
    /// The number of cases that are isomorphic to this one.
    pub(super) times: u32,
    /// They include every value of the top.
    pub(super) candidates: Values,
    /// The values of each variable that is the top.
    pub(super) factors: Vec<Values>,
    pub(super) steps: Fills,
    /// The components of the other variables.
    pub(super) parts: Vec<Sum>,
}

pub(super) struct Plan {
    /// Of the first split, whose top may be any vertex.
    pub(super) cases: Vec<Case>,
    pub(super) registers: usize,
}

impl Plan {
    /// The sets of variables that may compete in the first split: all, or one orbit.
    pub(super) fn choices(core: &Pattern) -> Vec<Vec<usize>> {
        let mut orbits = BTreeMap::<_, Vec<_>>::new();
        (0..core.size).for_each(|it| orbits.entry(marked(core, &[&[it]])).or_default().push(it));
        [(0..core.size).collect()]
            .into_iter()
            .chain(orbits.into_values())
            .unique()
            .collect()
    }

    pub(super) fn new(core: &Pattern, competitors: &[usize]) -> Self {
        let (mut planner, mut pattern) = (Planner::default(), core.clone());
        for label in &mut pattern.vertices[..core.size] {
            *label = planner.label(Values {
                source: Source::Table(*label),
                floors: 0,
                is_attached: false,
            });
        }
        let cases = planner.split(&pattern, competitors, 0, &mut Scope::default());
        Self {
            cases,
            registers: planner.registers,
        }
    }
}

/// The same for all patterns that are isomorphic together with these sets of their vertices.
fn marked(pattern: &Pattern, sets: &[&[usize]]) -> Pattern {
    let mut marked = pattern.clone();
    for (vertex, label) in marked.vertices[..pattern.size].iter_mut().enumerate() {
        *label = sets.iter().fold(*label, |label, it| {
            2 * label + u64::from(it.contains(&vertex))
        });
    }
    marked.canonical()
}

/// Steps that run one after another. The registers from `first` on are theirs.
#[derive(Default)]
struct Scope {
    first: usize,
    steps: Fills,
}

impl Scope {
    /// Its steps leave the registers of these alone.
    fn inner(&self) -> Self {
        Self {
            first: self.first + self.steps.len(),
            steps: Vec::new(),
        }
    }
}

/// The label of a vertex is here the number of its values.
#[derive(Default)]
struct Planner {
    values: IndexSet<Values>,
    registers: usize,
}

impl Planner {
    fn label(&mut self, values: Values) -> Label {
        self.values.insert_full(values).0 as Label
    }

    fn values(&self, pattern: &Pattern, vertex: usize) -> Values {
        self.values[pattern.vertices[vertex] as usize]
    }

    /// The result of `step`, which has these floors. Variables that are alike share it.
    fn step(&mut self, step: Step, floors: u8, is_attached: bool, scope: &mut Scope) -> Values {
        let known = scope.steps.iter().position(|it| it.0 == step);
        let register = scope.first + known.unwrap_or(scope.steps.len());
        scope
            .steps
            .extend(known.is_none().then_some((step, register)));
        self.registers = self.registers.max(register + 1);
        Values {
            source: Source::Register(register),
            floors,
            is_attached,
        }
    }

    fn split(
        &mut self,
        pattern: &Pattern,
        competitors: &[usize],
        depth: usize,
        scope: &mut Scope,
    ) -> Vec<Case> {
        let mut tops = BTreeMap::<Pattern, (Vec<usize>, u32)>::new();
        for top in competitors.iter().copied().powerset().skip(1) {
            if top
                .iter()
                .tuple_combinations()
                .all(|(&a, &b)| pattern.arcs[a][b] == 0)
            {
                tops.entry(marked(pattern, &[competitors, &top]))
                    .or_insert((top, 0))
                    .1 += 1;
            }
        }
        let candidates = tops.values().map(|(top, _)| match depth {
            0 => self.values(pattern, top[0]),
            _ => self.candidates(pattern, top, scope),
        });
        let candidates = candidates.collect_vec();
        let case = |((top, times), candidates): ((Vec<usize>, u32), Values)| {
            let (mut rest, mut scope) = (pattern.clone(), scope.inner());
            for own in (0..pattern.size).filter(|it| !top.contains(it)) {
                let mut among = self.values(pattern, own);
                among.floors |= u8::from(competitors.contains(&own)) << depth;
                for arc in top
                    .iter()
                    .map(|&it| pattern.arcs[it][own])
                    .filter(|&it| it != 0)
                    .sorted()
                {
                    among = self.step(
                        Step::Attach {
                            top: depth,
                            arc,
                            among,
                        },
                        among.floors,
                        true,
                        &mut scope,
                    );
                }
                rest.vertices[own] = self.label(among);
            }
            let components = rest.without(&top).components();
            Case {
                times,
                candidates,
                factors: top.iter().map(|&it| self.values(pattern, it)).collect(),
                parts: components
                    .into_iter()
                    .map(|it| self.sum(it, depth + 1, scope.inner()))
                    .collect(),
                steps: scope.steps,
            }
        };
        tops.into_values().zip(candidates).map(case).collect()
    }

    /// Values in a register that include those of the variables in `top`: their own, or else all that a
    /// path of the pattern leads to from the nearest variable that has a register.
    fn candidates(&mut self, pattern: &Pattern, top: &[usize], scope: &mut Scope) -> Values {
        let (mut paths, mut next) = (top.iter().map(|&it| vec![it]).collect_vec(), 0);
        while matches!(
            self.values(pattern, paths[next][0]).source,
            Source::Table(_)
        ) {
            let path = paths[next].clone();
            let longer = pattern.neighbours(path[0]).filter(|it| !path.contains(it));
            paths.extend(longer.map(|it| [&[it], &path[..]].concat()));
            next += 1;
        }
        paths[next]
            .windows(2)
            .fold(self.values(pattern, paths[next][0]), |from, pair| {
                let among = self.values(pattern, pair[1]);
                self.step(
                    Step::Push {
                        from,
                        edge: [ONE; 2],
                        among,
                    },
                    among.floors,
                    false,
                    scope,
                )
            })
    }

    /// `pattern` is connected, and each of its leaves has a register.
    fn sum(&mut self, mut pattern: Pattern, depth: usize, mut scope: Scope) -> Sum {
        let last = loop {
            let leaves = (0..pattern.size)
                .filter(|&it| pattern.neighbours(it).count() == 1)
                .collect_vec();
            if pattern.size == 1 {
                break Last::Vertex(vec![self.values(&pattern, 0)]);
            } else if pattern.size == 2 {
                break Last::Edge(
                    [0, 1].map(|it| self.values(&pattern, it)),
                    pattern.edge(0, 1),
                );
            } else if leaves.is_empty() {
                // The neighbours of a variable that is adjacent to all others bound the rest of the work.
                let dominates = |&it: &usize| {
                    self.values(&pattern, it).is_attached
                        && pattern.neighbours(it).count() + 1 == pattern.size
                };
                let dominating = (0..pattern.size).filter(dominates).collect_vec();
                let competitors = if dominating.is_empty() {
                    (0..pattern.size).collect()
                } else {
                    dominating
                };
                break Last::Split(self.split(&pattern, &competitors, depth, &mut scope));
            }
            let mut centre = None;
            for own in (0..pattern.size).filter(|it| !leaves.contains(it)) {
                let among = self.values(&pattern, own);
                let mut factors = Vec::new();
                for leaf in pattern.neighbours(own).filter(|it| leaves.contains(it)) {
                    let push = Step::Push {
                        from: self.values(&pattern, leaf),
                        edge: pattern.edge(leaf, own),
                        among,
                    };
                    factors.push(self.step(push, among.floors, false, &mut scope));
                }
                factors.extend(
                    (among.source != Source::Table(ONE) || factors.is_empty()).then_some(among),
                );
                if pattern.size == leaves.len() + 1 {
                    centre = Some(factors);
                    break;
                }
                let product = match factors[..] {
                    [only] => only,
                    _ => self.step(
                        Step::Product(factors),
                        among.floors,
                        among.is_attached,
                        &mut scope,
                    ),
                };
                pattern.vertices[own] = self.label(product);
            }
            if let Some(factors) = centre {
                break Last::Vertex(factors);
            }
            pattern = pattern.without(&leaves);
        };
        Sum {
            steps: scope.steps,
            last,
        }
    }
}
