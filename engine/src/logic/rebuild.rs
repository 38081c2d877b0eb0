//! Puts other subformulas into a formula, for the rewritings that change a few kinds of node.

use super::{Binder, Definition, Formula, Node, Quantifier};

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
