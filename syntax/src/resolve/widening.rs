//! Reports variables that are used after their quantifier has ended, and widens its scope.
//!
//! In `∀x P(x) → Q(x)` the quantifier has no dot, so its scope is `P(x)` and the last x is free. Such a
//! use is called *late*. The fix is `∀x (P(x) → Q(x))`. All late uses of an item get one error.
//! `∀x P(x) → ∀y Q(y)` has no late use, and keeps its reading.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::variable::Local;
use crate::ast::{self, Item, ItemKind};
use crate::internal::{Code, Edit, Span};
use crate::token::Kind;

/// The most scopes that one fix widens. Each costs a pass over the item.
const MOST_SCOPES: usize = 16;

/// The quantifiers without a dot that have ended in the current item.
#[derive(Default)]
pub(super) struct Ended<'a> {
    /// The last variable of each name.
    variables: FxHashMap<&'a str, EndedVariable>,
    /// Where the scopes end whose variables hide something. To widen one could capture a use of that.
    hiding: FxHashSet<usize>,
    late_uses: Vec<(Span, EndedVariable)>,
}

#[derive(Clone, Copy)]
struct EndedVariable {
    binder: Span,
    scope: Span,
}

/// A scope, and the end of the last use that it must reach.
#[derive(Clone, Copy)]
struct Widening {
    scope: Span,
    reach: usize,
}

/// How loosely a connective binds.
fn looseness(kind: Kind) -> Option<usize> {
    [Kind::And, Kind::Or, Kind::Implies, Kind::Iff]
        .iter()
        .position(|&it| it == kind)
}

impl<'a> Resolver<'a> {
    /// Takes note that `local`, of a quantifier without a dot, has left `scope`.
    pub(super) fn end_scope(&mut self, local: Local<'a>, scope: Span) {
        if self.local(local.name).is_some() || self.scope.owners.contains_key(local.name) {
            self.current.ended.hiding.insert(scope.end);
        }
        let binder = local.span;
        let variable = EndedVariable { binder, scope };
        self.current.ended.variables.insert(local.name, variable);
    }

    /// Whether a name that is no variable here is a late use. If so, it breaks the item and will be reported.
    /// That holds for the name of a constant or a relation too, since either may be meant.
    pub(super) fn is_late_use(&mut self, span: Span) -> bool {
        let Some(&variable) = self.current.ended.variables.get(self.text(span)) else {
            return false;
        };
        self.current.broken = true;
        if !self.is_guessed(span) {
            self.current.ended.late_uses.push((span, variable));
        }
        true
    }

    pub(super) fn report_late_uses(&mut self, item: &Item) {
        let Some(&(span, first)) = self.current.ended.late_uses.first() else {
            return;
        };
        let name = self.text(span);
        let message = format!("`{name}` is used outside the scope of its quantifier");
        let mut error = self
            .error(Code::UnknownName, span, message)
            .with_label(self.file, first.binder, "bound here")
            .with_label(self.file, first.scope, "its scope ends with this")
            .with_help(format!(
                "without a dot, a quantifier binds as tightly as `!`; put its whole scope in parentheses, as in `∀{name} (φ → ψ)`"
            ));
        if self.scope.owners.contains_key(name) {
            error = error.with_help(format!(
                "without a dot, a quantifier binds as tightly as `!`; put its whole scope in parentheses, or rename its variable if the declared `{name}` is meant here"
            ));
        }
        let [least, most] = [false, true].map(|is_greedy| self.parentheses(item, is_greedy));
        let most = most.filter(|most| least.as_ref() != Some(most));
        if let Some(edits) = least {
            error = error.with_fix(
                format!("Widen the scope to the last use of `{name}`"),
                edits,
            );
        }
        if let Some(edits) = most {
            error = error.with_fix("Widen the scope as far as a dot would", edits);
        }
        self.report(error);
    }

    /// The scopes to widen, from left to right. In `∀x ∃y φ` the two end together, and to widen that of y
    /// widens both.
    fn widenings(&self) -> Option<Vec<Widening>> {
        let ended = &self.current.ended;
        let mut widenings: Vec<Widening> = Vec::new();
        for &(span, EndedVariable { scope, .. }) in &ended.late_uses {
            match widenings.iter_mut().find(|it| it.scope.end == scope.end) {
                Some(known) => {
                    known.scope.start = known.scope.start.max(scope.start);
                    known.reach = known.reach.max(span.end);
                }
                None => widenings.push(Widening {
                    scope,
                    reach: span.end,
                }),
            }
            if widenings.len() > MOST_SCOPES || ended.hiding.contains(&scope.end) {
                return None;
            }
        }
        widenings.sort_by_key(|it| it.scope.start);
        Some(widenings)
    }

    /// The parentheses that bring every late use into its scope, if any do.
    fn parentheses(&self, item: &Item, is_greedy: bool) -> Option<Vec<Edit>> {
        let limit = match &item.kind {
            ItemKind::Command(
                _,
                ast::Command::Query { body, .. }
                | ast::Command::Find { body, .. }
                | ast::Command::Prove { body, .. },
            ) => body.span.end,
            _ => item.span.end,
        };
        let mut groups: Vec<Span> = Vec::new();
        for widening in self.widenings()?.into_iter().rev() {
            let mut end = self.widened_end(widening, limit, is_greedy)?;
            // Parentheses that open inside these must close inside them.
            for inner in groups.iter().rev() {
                if inner.start < end {
                    end = end.max(inner.end);
                }
            }
            groups.push(Span::new(widening.scope.start, end));
        }
        let brackets = groups
            .iter()
            .flat_map(|it| [(it.start, "("), (it.end, ")")]);
        let mut edits: Vec<_> = brackets
            .map(|(offset, sign)| Edit::new(Span::at(offset), sign))
            .collect();
        edits.sort_by_key(|edit| edit.span);
        Some(edits)
    }

    /// Where the widened scope ends: at the first place after the last use at which a `)` leaves the
    /// connectives grouped as they are, or else at the last. `None` if a bracket closes before that use.
    fn widened_end(&self, widening: Widening, limit: usize, is_greedy: bool) -> Option<usize> {
        let mut end = widening.scope.end;
        let tokens = self.tokens(Span::new(end, limit.max(end)));
        let (mut depth, mut loosest, mut runs_on) = (0_usize, 0, is_greedy);
        for token in tokens {
            if token.kind.is_closer() && depth == 0 {
                break;
            }
            depth =
                depth + usize::from(token.kind.is_opener()) - usize::from(token.kind.is_closer());
            runs_on |= depth == 0 && token.kind == Kind::Dot;
            if let Some(own) = looseness(token.kind).filter(|_| depth == 0 && !runs_on) {
                let parts = own > loosest || own == loosest && token.kind != Kind::Implies;
                if end < widening.reach {
                    loosest = loosest.max(own);
                } else if parts {
                    break;
                }
            }
            end = token.span.end;
        }
        (end >= widening.reach).then_some(end)
    }
}
