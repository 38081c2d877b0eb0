//! Formulas that are sound and yet probably not what their author meant.

use ordo_syntax::internal::{
    Class, Code, Diagnostic, Edit, Expr, ExprKind, FileId, Occurrence, Quantified, Quantifier,
    Sort, Span, Target, Variable,
};
use rustc_hash::FxHashMap;

use super::Analysis;
use super::site::{bodies, connective, is_parenthesised};
use crate::files::lines::Unit;

/// The lints of one item, after which the rest of it is passed over. A fix costs a pass over the item.
const MOST: usize = 50;

/// For the sound items of the root.
pub(crate) fn lints(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut linter = Linter {
        analysis,
        names: &[],
        has_braces: false,
        last_uses: FxHashMap::default(),
        scope: Vec::new(),
        found: Vec::new(),
    };
    let mut all = Vec::new();
    for site in bodies(analysis).filter(|site| !site.is_broken) {
        linter.names = analysis.occurrences_in(FileId::ROOT, site.item);
        linter.has_braces = linter.text(site.item).contains('{');
        let uses = linter.names.iter().filter(|it| !it.declares);
        let ends = uses.filter_map(|it| Some((binder_of(it)?, it.span.end)));
        linter.last_uses.clear();
        linter.last_uses.shrink_to(MOST);
        linter.last_uses.extend(ends);
        linter.scope.clear();
        linter.scope.extend(site.parameters);
        // A command counts its variables, used or not.
        if !site.is_command {
            site.parameters
                .iter()
                .for_each(|parameter| linter.unused(parameter, site.expr(), None));
        }
        linter.expr(site.expr());
        all.append(&mut linter.found);
    }
    all
}

fn binder_of(occurrence: &Occurrence) -> Option<Span> {
    match occurrence.target {
        Target::Variable { binder, .. } => Some(binder),
        _ => None,
    }
}

struct Linter<'a> {
    analysis: &'a Analysis,
    /// Those of the current item.
    names: &'a [Occurrence],
    /// Without them it has no comprehension, and its terms need no visit.
    has_braces: bool,
    /// For each of its binders that is used, where the last use ends.
    last_uses: FxHashMap<Span, usize>,
    scope: Vec<&'a Variable>,
    found: Vec<Diagnostic>,
}

impl<'a> Linter<'a> {
    fn text(&self, span: Span) -> &'a str {
        &self.analysis.text(FileId::ROOT).as_str()[span.range()]
    }

    fn expr(&mut self, expr: &'a Expr) {
        if self.found.len() >= MOST {
            return;
        }
        let depth = self.scope.len();
        let comprehensions = self.has_braces.then(|| expr.comprehensions());
        for comprehension in comprehensions.into_iter().flatten() {
            for variable in &comprehension.variables {
                self.shadowing(variable);
                self.scope.push(variable);
                self.unused(variable, &comprehension.body, None);
            }
            self.expr(&comprehension.body);
            self.scope.truncate(depth);
        }
        if let ExprKind::Quantified(quantified) = &expr.kind {
            for variable in &quantified.variables {
                self.shadowing(variable);
                self.scope.push(variable);
                self.unused(
                    variable,
                    &quantified.body,
                    self.removal(quantified, variable),
                );
            }
            self.implication(expr, quantified);
            self.indentation(expr, quantified);
        }
        expr.operands().for_each(|operand| self.expr(operand));
        self.scope.truncate(depth);
    }

    /// `name` with as many of `ending` as it takes to be new in the item.
    fn fresh(&self, mut name: String, ending: &str) -> String {
        while self.names.iter().any(|it| self.text(it.span) == name) {
            name.insert_str(
                if ending == "'" {
                    name.len()
                } else {
                    name.trim_end_matches('\'').len()
                },
                ending,
            );
        }
        name
    }

    /// `exists x. true` says that there is an element, so such a body is no slip.
    fn unused(&mut self, variable: &Variable, body: &Expr, removal: Option<Edit>) {
        let (name, span) = (&variable.name, variable.span);
        let is_marked = name.starts_with('_') || name.trim_end_matches('\'').ends_with('_');
        if is_marked || self.last_uses.contains_key(&span) || matches!(body.kind, ExprKind::Bool(_))
        {
            return;
        }
        let mut lint = Diagnostic::information(
            Code::UnusedVariable,
            FileId::ROOT,
            span,
            format!("`{name}` is never used"),
        );
        if let Some(removal) = removal {
            lint = lint.with_fix(format!("Remove `{name}`"), vec![removal]);
        }
        let marked = self.fresh(
            if name.starts_with(char::is_uppercase) {
                name.clone()
            } else {
                format!("_{name}")
            },
            "_",
        );
        let lint = lint.with_help(format!("if that is meant, call it `{marked}`"));
        self.found.push(lint.with_fix(
            format!("Rename it to `{marked}`"),
            vec![Edit::new(span, marked)],
        ));
    }

    /// The edit that drops a variable, where a used one of its sort beside it keeps the meaning.
    fn removal(&self, quantified: &Quantified, variable: &Variable) -> Option<Edit> {
        let all = &quantified.variables;
        let has_stand_in = all.iter().any(|it| {
            it != variable && it.sort == variable.sort && self.last_uses.contains_key(&it.span)
        });
        if !has_stand_in
            || all
                .iter()
                .any(|it| matches!(it.sort, Sort::Edge | Sort::EdgeSet) || it.indices.is_some())
        {
            return None;
        }
        let index = all.iter().position(|it| it == variable)?;
        let span = match all.get(index + 1) {
            Some(next) => Span::new(variable.span.start, next.span.start),
            None => Span::new(all[index - 1].span.end, variable.span.end),
        };
        (!self.text(span).contains('/')).then(|| Edit::new(span, ""))
    }

    fn shadowing(&mut self, variable: &Variable) {
        let (name, span) = (&variable.name, variable.span);
        let Some(outer) = self.scope.iter().rfind(|it| it.name == *name) else {
            return;
        };
        let fresh = self.fresh(name.clone(), "'");
        let edits = self
            .names
            .iter()
            .filter(|it| binder_of(it) == Some(span))
            .map(|it| Edit::new(it.span, &fresh));
        let lint = Diagnostic::information(
            Code::ShadowedVariable,
            FileId::ROOT,
            span,
            format!("this `{name}` hides an outer one"),
        );
        let lint = lint.with_label(FileId::ROOT, outer.span, "the outer one");
        self.found.push(lint.with_fix(
            format!("Rename the inner one to `{fresh}`"),
            edits.collect(),
        ));
    }

    fn implication(&mut self, expr: &Expr, quantified: &Quantified) -> Option<()> {
        let (Quantifier::Exists, ExprKind::Implies(premise, conclusion)) =
            (quantified.quantifier, &quantified.body.kind)
        else {
            return None;
        };
        let sign = connective(self.analysis, premise, conclusion)?;
        let and = if self.text(sign).is_ascii() {
            "&"
        } else {
            "∧"
        };
        let mut edits = vec![Edit::new(sign, and)];
        for side in [premise, conclusion] {
            if matches!(side.kind, ExprKind::Or(_) | ExprKind::Implies(..))
                && !is_parenthesised(self.analysis, side.span)
            {
                edits.extend([
                    Edit::new(Span::at(side.span.start), "("),
                    Edit::new(Span::at(side.span.end), ")"),
                ]);
            }
        }
        edits.sort_by_key(|edit| edit.span);
        let word = self
            .analysis
            .file(FileId::ROOT)
            .source
            .parsed
            .lexemes(expr.span)
            .find(|it| it.class == Class::Quantifier)?
            .span;
        let forall = if self.text(word).is_ascii() {
            "forall"
        } else {
            "∀"
        };
        let lint = Diagnostic::warning(
            Code::ExistsImplies,
            FileId::ROOT,
            sign,
            "an implication under `exists` holds as soon as one value fails its premise",
        )
        .with_help("`exists` nearly always goes with `&`, and `->` with `forall`")
        .with_fix(format!("Write `{and}`"), edits)
        .with_fix(format!("Write `{forall}`"), vec![Edit::new(word, forall)]);
        self.found.push(lint);
        Some(())
    }

    /// Finds an operand of the body that starts a line no deeper than the quantifier's, and from which
    /// on nothing uses the quantifier's variables.
    fn indentation(&mut self, expr: &Expr, quantified: &Quantified) -> Option<()> {
        let (text, parsed) = (
            self.analysis.text(FileId::ROOT),
            &self.analysis.file(FileId::ROOT).source.parsed,
        );
        let line = text.line_of(expr.span.start);
        let body = &quantified.body;
        if line == text.line_of(expr.span.end)
            || body.operands().count() < 2
            || is_parenthesised(self.analysis, body.span)
        {
            return None;
        }
        let first_on = |line: usize| {
            parsed
                .lexemes(Span::new(text.line_start(line), expr.span.end))
                .next()
        };
        let column = |span: Span| text.place(span.start, Unit::Character).column;
        let indent = column(
            first_on(line)
                .filter(|it| !matches!(it.class, Class::Keyword(_)))?
                .span,
        );
        let uses = quantified
            .variables
            .iter()
            .filter_map(|it| self.last_uses.get(&it.span));
        let last_use = *uses.max()?;
        let mut operands = vec![body];
        let mut signs = Vec::new();
        while let Some(next) = operands.pop() {
            let parts: Vec<_> = next.operands().collect();
            signs.extend(
                parts
                    .windows(2)
                    .filter_map(|pair| connective(self.analysis, pair[0], pair[1])),
            );
            operands.extend(parts.into_iter().filter(|it| {
                it.operands().count() > 1 && !is_parenthesised(self.analysis, it.span)
            }));
        }
        let sign = signs
            .into_iter()
            .filter(|sign| sign.start >= last_use)
            .filter(|&sign| {
                let next = parsed
                    .lexemes(Span::new(sign.end, expr.span.end))
                    .next()
                    .map_or(sign, |it| it.span);
                let first = first_on(text.line_of(next.start)).map(|it| it.span);
                first.is_some_and(|first| [sign, next].contains(&first) && column(first) <= indent)
            })
            .min()?;
        let end = parsed
            .lexemes(Span::new(expr.span.start, sign.start))
            .next_back()?
            .span
            .end;
        let edits = vec![
            Edit::new(Span::at(expr.span.start), "("),
            Edit::new(Span::at(end), ")"),
        ];
        let head = Span::new(expr.span.start, quantified.variables.last()?.span.end);
        let lint = Diagnostic::warning(
            Code::MisleadingIndentation,
            FileId::ROOT,
            sign,
            "this is still inside the quantifier above, though it is not indented so",
        )
        .with_label(FileId::ROOT, head, "its body runs as far right as it can")
        .with_help("put the quantifier in parentheses, or indent what belongs to it")
        .with_fix("End the quantifier before it", edits);
        self.found.push(lint);
        Some(())
    }
}
