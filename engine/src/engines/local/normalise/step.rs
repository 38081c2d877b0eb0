//! Turns the step of a closure into the recipe for a graph, which has a path wherever steps lead.
//!
//! The step `∃z (E(x, z) & E(z, y))` has the square of a hub's degree in pairs. Its graph has the elements
//! as one *layer* of vertices, and the values of z as another. The *arcs* from the first layer to the second
//! are the solutions of `E(x, z)`, and those back are the solutions of `E(z, y)`. So it has two arcs for
//! each tuple, and a path from one element to another just if steps lead there.
//!
//! The arcs between two layers are a *piece*. What is left of a step between x and y is taken apart by
//! the first of these that applies:
//!
//! | the conjuncts that have both x and y | pieces |
//! |---|---|
//! | none | from x to a layer of one vertex, and from there to y |
//! | one disjunction | those of each case |
//! | one `∃z (φ(x, z) & ψ(z, y))` with guards | from x to a layer for z, and from there to y |
//! | hold for all but a few pairs | one that lists the other pairs |
//! | anything else | one that lists the solutions |
//!
//! `x != y` is dropped on the way, since a step that stays put leads nowhere new. So the graph does not
//! tell which elements have such a step, and a closure that is not reflexive lists those apart.

use std::iter;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::binders::{self, Forest};
use super::block::Block;
use super::form::{Arguments, Binding, Head, Literal, Operand, Quota, StepId, Variable};
use super::inference::Role;
use super::rewrite::Rewriter;
use super::symmetry::Shapes;
use crate::engines::local::Rule;
use crate::resources::Exhausted;

/// The two ends of a step, and of each piece. The fixed arguments are the variables after them.
pub(crate) const ENDS: [Variable; 2] = [Variable(0), Variable(1)];

/// The most formulas that one step is taken apart into.
const EFFORT: usize = 64;

/// What tells one closure from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Meaning {
    pub(super) step: Literal,
    pub(super) reflexive: bool,
    pub(super) is_mutual: bool,
}

#[derive(Clone)]
pub(crate) struct Step {
    /// The number of fixed arguments.
    pub(crate) fixed: usize,
    /// Whether the formula shows that the closure is symmetric.
    pub(crate) is_symmetric: bool,
    /// Whether steps must also lead back, as in a [mutual](super::mutual) closure.
    pub(crate) is_mutual: bool,
    /// The number of vertices in each layer. The elements are the first.
    pub(crate) layers: Vec<usize>,
    pub(crate) pieces: Vec<Piece<Forest>>,
    /// The elements with a step to themselves, as values of the first end. `None` if the closure is reflexive.
    pub(crate) loops: Option<Forest>,
}

/// The arcs from one layer to another.
#[derive(Clone)]
pub(crate) struct Piece<P> {
    pub(crate) layers: [usize; 2],
    /// What lists pairs, as values of the [`ENDS`].
    pub(crate) pairs: P,
    /// Whether the arcs are all other pairs.
    pub(crate) is_complement: bool,
}

/// A variable whose values are the vertices of a layer.
#[derive(Clone, Copy)]
struct End {
    variable: Variable,
    layer: usize,
}

impl Rewriter<'_> {
    /// That steps lead from the first of `arguments` to the second. Variable i of `step` is argument i.
    pub(crate) fn closure(
        &mut self,
        step: &Literal,
        reflexive: bool,
        arguments: &[Operand],
    ) -> Result<Literal, Exhausted> {
        let mut fixed = IndexSet::<Operand, FxBuildHasher>::default();
        let mut inner = |&term: &Operand| match term.under(arguments) {
            _ if term.variable().is_some_and(|it| ENDS.contains(&it)) => term,
            value @ Operand::Value(_) => value,
            outer => Operand::Variable(Variable::at(ENDS.len() + fixed.insert_full(outer).0)),
        };
        let terms = step.arguments.iter().map(&mut inner).collect();
        let key = Meaning {
            step: self.forms.apply(step.head, terms).signed(step.positive),
            reflexive,
            is_mutual: false,
        };
        let number = match self.forms.steps.get_index_of(&key) {
            Some(number) => number,
            None => {
                let step = self.step(&key.step, reflexive, fixed.len())?;
                self.forms.steps.insert_full(key, step).0
            }
        };
        let arguments: Arguments = arguments[..2].iter().copied().chain(fixed).collect();
        Ok(self
            .forms
            .apply(Head::Closure(StepId(number as u32)), arguments))
    }

    fn step(
        &mut self,
        literal: &Literal,
        reflexive: bool,
        fixed: usize,
    ) -> Result<Step, Exhausted> {
        let size = self.forms.database.structure.size();
        let conjuncts = self.forms.conjuncts(literal.clone());
        let mut shapes = Shapes::new(&self.forms);
        let swapped = |it: Variable| {
            if ENDS.contains(&it) {
                Variable(1 - it.0)
            } else {
                it
            }
        };
        let is_symmetric =
            shapes.renamed(&conjuncts, swapped) == shapes.renamed(&conjuncts, |it| it);
        let loops = (!reflexive).then(|| {
            let stays = self
                .forms
                .renamed(literal, |it| if it == ENDS[1] { ENDS[0] } else { it });
            let stays = self.specialise(stays)?;
            let block = Block::over(&[size], self.forms.conjuncts(stays));
            binders::arrange(self, block, 0)
        });
        let mut divider = Divider {
            step: Step {
                fixed,
                is_symmetric,
                is_mutual: false,
                layers: vec![size],
                pieces: Vec::new(),
                loops: loops.transpose()?,
            },
            rewriter: self,
            effort: 0,
        };
        divider.divide(conjuncts, ENDS.map(|variable| End { variable, layer: 0 }))?;
        Ok(divider.step)
    }
}

struct Divider<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    step: Step,
    effort: usize,
}

impl Divider<'_, '_> {
    /// Adds pieces that lead from one end to the other just where `conjuncts` hold.
    fn divide(
        &mut self,
        conjuncts: Vec<Literal>,
        ends @ [from, to]: [End; 2],
    ) -> Result<(), Exhausted> {
        self.effort += 1;
        let is_link = |it: &Literal| it.mentions(from.variable) && it.mentions(to.variable);
        let (mut links, rest): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(is_link);
        if from.layer == to.layer {
            links.retain(|it| it.head != Head::Equal || it.positive);
        }
        if self.effort > EFFORT || !self.take_apart(&links, &rest, ends)? {
            self.list([links, rest].concat(), ends, false)?;
        }
        Ok(())
    }

    /// Tells whether a rule applied. The `links` have both ends, and the `rest` at most one.
    fn take_apart(
        &mut self,
        links: &[Literal],
        rest: &[Literal],
        ends @ [from, to]: [End; 2],
    ) -> Result<bool, Exhausted> {
        let budget = self.rewriter.forms.database.budget;
        let halves = |conjuncts: Vec<Literal>| -> (Vec<_>, Vec<_>) {
            conjuncts
                .into_iter()
                .partition(|it| !it.mentions(to.variable))
        };
        if links.is_empty() {
            budget.note(Rule::StepProduct);
            let ((first, second), middle) = (halves(rest.to_vec()), self.fresh_layer(1));
            self.list(first, [from, middle], false)?;
            self.list(second, [middle, to], false)?;
            return Ok(true);
        }
        if let [only] = links {
            if let Some(cases) = self.rewriter.forms.disjuncts(only) {
                budget.note(Rule::StepCases);
                for case in cases {
                    self.divide(
                        [self.rewriter.forms.conjuncts(case), rest.to_vec()].concat(),
                        ends,
                    )?;
                }
                return Ok(true);
            } else if let Some((Binding { variable, domain }, inside)) = self.path(only, ends)? {
                budget.note(Rule::StepLayer);
                let (first, second) = halves([inside, rest.to_vec()].concat());
                let middle = End {
                    variable,
                    ..self.fresh_layer(domain)
                };
                self.divide(first, [from, middle])?;
                self.divide(second, [middle, to])?;
                return Ok(true);
            }
        }
        let exceptions = !self.rewriter.forms.and(links.to_vec())?;
        let exceptions = self.rewriter.forms.conjuncts(exceptions);
        if self.is_guarded(links, to.variable)? || !self.is_guarded(&exceptions, to.variable)? {
            return Ok(false);
        }
        budget.note(Rule::StepComplement);
        let (first, second) = halves(rest.to_vec());
        let inner = [
            self.filtered(first, from, true)?,
            self.filtered(second, to, false)?,
        ];
        self.list(exceptions, inner, true)?;
        Ok(true)
    }

    /// The variable z and the conjuncts of `∃z (φ(x, z) & ψ(z, y))`, if x guards z and z guards y.
    fn path(
        &mut self,
        link: &Literal,
        [from, to]: [End; 2],
    ) -> Result<Option<(Binding, Vec<Literal>)>, Exhausted> {
        let middle = self.rewriter.fresh();
        let Some((bound, Quota::SOME, inside)) = self.rewriter.forms.body(link, middle) else {
            return Ok(None);
        };
        let (second, first): (Vec<_>, Vec<_>) = inside
            .iter()
            .cloned()
            .partition(|it| it.mentions(to.variable));
        let is_path = link.positive
            && !second.iter().any(|it| it.mentions(from.variable))
            && self.is_guarded(&first, middle)?
            && self.is_guarded(&second, to.variable)?;
        Ok(is_path.then_some((bound, inside)))
    }

    fn is_guarded(&mut self, conjuncts: &[Literal], sought: Variable) -> Result<bool, Exhausted> {
        let Rewriter { forms, guards, .. } = &mut *self.rewriter;
        let guard = guards.of_all(forms, conjuncts, &Role::seeking(sought, |_| false))?;
        Ok(guard.is_local())
    }

    /// A copy of the layer of `end`, with an arc from each vertex that satisfies `conjuncts` to its copy if
    /// `end` is the source, and else the other way.
    fn filtered(
        &mut self,
        mut conjuncts: Vec<Literal>,
        end: End,
        is_source: bool,
    ) -> Result<End, Exhausted> {
        if conjuncts.is_empty() {
            return Ok(end);
        }
        let copy = self.fresh_layer(self.step.layers[end.layer]);
        let ends = if is_source { [end, copy] } else { [copy, end] };
        let pair = ends
            .iter()
            .map(|it| Operand::Variable(it.variable))
            .collect();
        conjuncts.push(self.rewriter.forms.apply(Head::Equal, pair));
        self.list(conjuncts, ends, false)?;
        Ok(End {
            layer: copy.layer,
            ..end
        })
    }

    fn fresh_layer(&mut self, size: usize) -> End {
        self.step.layers.push(size);
        End {
            variable: self.rewriter.fresh(),
            layer: self.step.layers.len() - 1,
        }
    }

    /// Adds the piece that lists the solutions of `conjuncts`.
    fn list(
        &mut self,
        conjuncts: Vec<Literal>,
        ends: [End; 2],
        is_complement: bool,
    ) -> Result<(), Exhausted> {
        let forms = &mut self.rewriter.forms;
        forms
            .database
            .memory
            .grow((4 + conjuncts.len()) * size_of::<Literal>())?;
        let name = |own| {
            iter::zip(ends, ENDS)
                .find(|(end, _)| end.variable == own)
                .map_or(own, |it| it.1)
        };
        let conjuncts = conjuncts
            .iter()
            .map(|it| forms.renamed(it, name))
            .collect_vec();
        let layers = ends.map(|it| it.layer);
        let block = Block::over(&layers.map(|it| self.step.layers[it]), conjuncts);
        let pairs = binders::arrange(self.rewriter, block, 0)?;
        self.step.pieces.push(Piece {
            layers,
            pairs,
            is_complement,
        });
        Ok(())
    }
}
