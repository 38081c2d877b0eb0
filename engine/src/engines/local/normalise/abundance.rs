//! The abundance rule: a few values cannot be near everything.
//!
//! In a large graph of degree at most 4, `∃z (Red(z) & !E(x, z) & !E(y, z))` holds for all x and y as
//! soon as 9 elements are red, since at most 8 of them are beside x or y.
//!
//! In general, if each φᵢ fails for at most bᵢ values of z, whatever its other variables are, then
//! `∃≥k z (ψ(z) & φ₁ & … & φₘ)` follows from the sentence `∃≥(k + b₁ + … + bₘ) z ψ(z)`. That is
//! evaluated once, and where it holds, no loop over the other variables is needed.

use super::form::{Binding, Literal, Quota};
use super::inference::Role;
use super::rewrite::Rewriter;
use crate::engines::local::Rule;
use crate::resources::Exhausted;

impl Rewriter<'_> {
    /// The quota of values of `bound` satisfies `body`.
    pub(crate) fn quantify(
        &mut self,
        bound: Binding,
        quota: Quota,
        body: Literal,
    ) -> Result<Literal, Exhausted> {
        let plain = self.forms.bind(bound, quota, body.clone())?;
        let Some(plenty) = self.plenty(bound, quota.threshold(), body)? else {
            return Ok(plain);
        };
        self.forms.database.budget.note(Rule::Abundance);
        match quota.most {
            None => self.forms.or(vec![plenty, plain]),
            Some(_) => self.forms.and(vec![!plenty, plain]),
        }
    }

    /// A formula under which `enough` values satisfy `body`, with `body`'s links left out.
    fn plenty(
        &mut self,
        bound: Binding,
        enough: u64,
        body: Literal,
    ) -> Result<Option<Literal>, Exhausted> {
        let variable = bound.variable;
        let is_link =
            |it: &Literal| it.mentions(variable) && it.variables().any(|other| other != variable);
        let (links, rest): (Vec<_>, Vec<_>) =
            self.forms.conjuncts(body).into_iter().partition(is_link);
        if links.is_empty() || links.iter().any(|link| link.is_atom() && link.positive) {
            return Ok(None);
        }
        let mut needed = enough;
        for link in links {
            let failures =
                self.guards
                    .of(&self.forms, &!link, &Role::seeking(variable, |_| false))?;
            needed = needed.saturating_add(failures.most(&self.forms.database)?);
            if needed > bound.domain as u64 {
                return Ok(None);
            }
        }
        let rest = self.forms.and(rest)?;
        self.forms
            .bind(bound, Quota::at_least(needed), rest)
            .map(Some)
    }
}
