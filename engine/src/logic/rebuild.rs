//! Takes formulas apart and puts other parts in, for the rewritings that change a few kinds of node.

use rustc_hash::FxHashSet;

use super::{Binder, Definition, Formula, Node, Quantifier, Term, Var};

impl Definition {
    /// The same parameters with another body.
    pub(crate) fn with_body(&self, body: Formula) -> Self {
        Self::new(self.parameters().iter().cloned(), body)
    }

    /// The sentence that some values of the parameters satisfy the body.
    pub(crate) fn has_solution(&self) -> Formula {
        let bind = |body, binder: &Binder| {
            Formula::quantified(Quantifier::Exists, binder.clone(), None, body)
        };
        self.parameters().iter().rfold(self.body().clone(), bind)
    }
}

impl Formula {
    /// This formula if `sign`, else its negation.
    pub(crate) fn signed(self, sign: bool) -> Self {
        if sign { self } else { !self }
    }

    /// Whether this `&` or `|` has the value `sign` just if all its operands have.
    pub(crate) fn is_conjunction(&self, sign: bool) -> bool {
        sign == matches!(self.node(), Node::And(_)) || self.node().operands().len() == 1
    }

    /// Formulas that all hold just if this one has the value `sign`.
    pub(crate) fn conjuncts(&self, sign: bool) -> Vec<Self> {
        let (mut pending, mut seen, mut conjuncts) =
            (vec![(self, sign)], FxHashSet::default(), Vec::new());
        while let Some((formula, sign)) = pending.pop() {
            if !seen.insert((formula, sign)) {
                continue;
            } else if let Node::Not(body) = formula.node() {
                pending.push((body, !sign));
            } else if let Node::And(operands) | Node::Or(operands) = formula.node()
                && formula.is_conjunction(sign)
            {
                pending.extend(operands.iter().rev().map(|operand| (operand, sign)));
            } else {
                conjuncts.push(formula.clone().signed(sign));
            }
        }
        conjuncts
    }

    /// This formula with each free variable replaced by its `image`, as a call.
    pub(crate) fn substituted(&self, image: impl Fn(Var) -> Term) -> Self {
        if let Node::Call(callee, arguments) = self.node() {
            let replace = |term: &Term| term.var().map_or_else(|| term.clone(), &image);
            return Self::call(callee.clone(), arguments.iter().map(replace).collect());
        }
        Self::call(
            self.abstracted(),
            self.free().iter().map(|&var| image(var)).collect(),
        )
    }

    /// This formula with each of its [`children`](Node::children) replaced by its `image`, which has
    /// no further free variable.
    pub(crate) fn with_children<E>(
        &self,
        image: impl FnMut(&Self) -> Result<Self, E>,
    ) -> Result<Self, E> {
        let children = self.node().children().into_iter().map(image);
        Ok(self.rebuilt(children.collect::<Result<_, _>>()?))
    }

    #[inline(never)]
    fn rebuilt(&self, children: Vec<Self>) -> Self {
        let child = |at: usize| children[at].clone();
        match self.node() {
            Node::Truth(_) | Node::Atom(_) => self.clone(),
            Node::Not(_) => !child(0),
            Node::And(_) => Self::and(children),
            Node::Or(_) => Self::or(children),
            Node::Iff(..) => child(0).iff(child(1)),
            Node::Quantified(it) => Self::quantified(
                it.quantifier,
                it.binder.clone(),
                it.within.clone(),
                child(0),
            ),
            Node::Call(callee, arguments) => {
                Self::call(callee.with_body(child(0)), arguments.clone())
            }
            Node::Closure(it) => {
                let step = it.step.with_body(child(0));
                Self::closure(step, it.reflexive, it.arguments.clone())
            }
            Node::Sizes(sizes) => {
                let summands = sizes.summands.iter().zip(children);
                let summands = summands.map(|(it, body)| (it.coefficient, it.binder.clone(), body));
                Self::sizes(summands, sizes.test)
            }
        }
    }
}
