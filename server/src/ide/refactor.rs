//! The rewritings of a subformula that keep its meaning.

use std::time::Duration;

use itertools::Itertools;
use ordo_engine::{Budget, Builder, Engine, Kind, Solver};
use ordo_syntax::internal::{Class, Edit, ExprKind, FileId, Sort, Span, Target, Term, TermKind};

use super::extract::extraction;
use crate::analysis::{Analysis, Site, is_parenthesised, site_at};
use crate::formulas::{self, Argument, Binding, Names, Notation, Tree};

/// The longest subformula that is rewritten, in bytes.
const LONGEST: usize = 20_000;

/// How long a formula may take on the empty universe.
const PATIENCE: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    Extract,
    Inline,
    Rewrite,
}

pub(crate) struct Refactoring {
    pub(crate) title: String,
    pub(crate) manner: Manner,
    pub(crate) edits: Vec<Edit>,
}

/// For a selection, the smallest subformula around it; for a cursor, the item's whole formula.
pub(crate) fn refactorings_at(analysis: &Analysis, selection: Span) -> Vec<Refactoring> {
    let selection = trimmed(analysis, selection);
    let Some(site) = site_at(analysis, selection).filter(|site| !site.is_broken) else {
        return Vec::new();
    };
    let whole = if selection.range().is_empty() {
        site.at_depth(0)
    } else {
        site.clone()
    };
    let mut found: Vec<_> = extraction(analysis, &site, selection)
        .into_iter()
        .chain(inlining(analysis, &site))
        .collect();
    if whole.expr().span.range().len() > LONGEST {
        return found;
    }
    let (tree, mut names) = tree_at(analysis, &whole);
    let may_be_reordered = !tree.has_numbers(&names);
    let prenex = may_be_reordered
        .then(|| value_on_empty(analysis, &whole))
        .flatten()
        .and_then(|value| formulas::prenex(tree.clone(), &mut names, value));
    let plain = tree.written(&names, Notation::Ascii, Binding::Quantifier);
    for (title, new) in [
        (
            "Push negations inwards",
            Some(formulas::negations_inwards(tree.clone())),
        ),
        ("Write in prenex form", prenex),
        (
            "Push quantifiers inwards",
            may_be_reordered.then(|| formulas::miniscoped(tree.clone(), &names)),
        ),
    ] {
        let new = new.filter(|new| {
            new.can_be_written(&names)
                && new.written(&names, Notation::Ascii, Binding::Quantifier) != plain
        });
        found.extend(new.map(|new| Refactoring {
            title: title.into(),
            manner: Manner::Rewrite,
            edits: vec![replacement(analysis, &whole, &new, &names)],
        }));
    }
    found
}

/// The subformula at `selection` in LaTeX; for a cursor, the whole declaration or formula.
pub(crate) fn latex_at(analysis: &Analysis, selection: Span) -> Option<String> {
    let selection = trimmed(analysis, selection);
    let mut site = site_at(analysis, selection).filter(|site| !site.is_broken)?;
    if selection.range().is_empty() || !site.expr().span.contains(selection) {
        if let Some(formula) = analysis
            .program
            .formulas
            .iter()
            .find(|it| (it.file, it.span) == (FileId::ROOT, site.item))
        {
            return Some(formulas::declaration(
                &analysis.program,
                formula,
                Notation::Latex,
            ));
        }
        site = site.at_depth(0);
    }
    let (tree, names) = tree_at(analysis, &site);
    Some(tree.written(&names, Notation::Latex, Binding::Quantifier))
}

pub(crate) fn tree_at(analysis: &Analysis, site: &Site) -> (Tree, Names) {
    let mut names = Names::default();
    (
        Tree::of(
            &analysis.program,
            site.expr(),
            &mut names.scope(&analysis.program, site.scope()),
            &mut names,
        ),
        names,
    )
}

/// From the first token of a selection to the last, without parentheses around all of it.
fn trimmed(analysis: &Analysis, selection: Span) -> Span {
    let parsed = &analysis.file(FileId::ROOT).source.parsed;
    let (mut tokens, mut span) = (parsed.lexemes(selection), Span::at(selection.start));
    while let Some(first) = tokens.next() {
        let last = tokens.next_back().unwrap_or(first);
        span = first.span.to(last.span);
        let inner = tokens
            .clone()
            .next()
            .zip(tokens.clone().next_back())
            .map(|(a, b)| a.span.to(b.span));
        if !inner.is_some_and(|inner| {
            is_parenthesised(analysis, inner)
                && site_at(analysis, inner).is_some_and(|site| site.expr().span == inner)
        }) {
            break;
        }
    }
    span
}

fn inlining(analysis: &Analysis, site: &Site) -> Option<Refactoring> {
    let ExprKind::Call { formula, args } = &site.expr().kind else {
        return None;
    };
    let (callee, mut names) = (&analysis.program[*formula], Names::default());
    let mut scope = names.scope(&analysis.program, site.scope());
    let mut arguments = args
        .iter()
        .map(|it| Argument::of(&analysis.program, it, &mut scope, &mut names))
        .collect();
    let tree = Tree::of(&analysis.program, &callee.body, &mut arguments, &mut names);
    // Each name of the body must mean the same here.
    let is_kept = |occurrence: &ordo_syntax::internal::Occurrence| {
        let name = &analysis.text(callee.file).as_str()[occurrence.span.range()];
        matches!(occurrence.target, Target::Variable { .. })
            || (site.scope().iter().all(|it| it.name != name)
                && analysis
                    .declaration_named(name)
                    .is_ok_and(|it| it == occurrence.target))
    };
    let has_all = |term: &Term| (&term.kind, term.sort) == (&TermKind::All, Sort::Set);
    let is_all_hidden =
        site.scope().iter().any(|it| it.name == "V") || analysis.targets().any(|it| it.0 == "V");
    // The indices of a family that is passed need not be those of the parameter.
    let is_fit = callee.span.range().len() <= LONGEST
        && callee.params.iter().all(|it| it.indices.is_none())
        && !(is_all_hidden && callee.body.subterms().any(has_all))
        && tree.can_be_written(&names)
        && analysis
            .occurrences_in(callee.file, callee.body.span)
            .iter()
            .all(is_kept);
    is_fit.then(|| Refactoring {
        title: format!("Inline `{}`", callee.name),
        manner: Manner::Inline,
        edits: vec![replacement(analysis, site, &tree, &names)],
    })
}

/// Writes `tree` in the item's own signs. The comments of the old text go before it.
fn replacement(analysis: &Analysis, site: &Site, tree: &Tree, names: &Names) -> Edit {
    let (parsed, span) = (&analysis.file(FileId::ROOT).source.parsed, site.expr().span);
    let signs = parsed.lexemes(site.item).filter(|it| {
        matches!(
            it.class,
            Class::Connective | Class::Not | Class::Quantifier | Class::Models
        )
    });
    let signs = signs
        .map(|it| &parsed.text()[it.span.range()])
        .collect_vec();
    let notation = match () {
        () if signs.iter().any(|sign| !sign.is_ascii()) => Notation::Unicode,
        () if signs.iter().any(|sign| ["not", "and", "or"].contains(sign)) => Notation::Words,
        () => Notation::Ascii,
    };
    let needed = match site.parent().map(|parent| &parent.kind) {
        _ if is_parenthesised(analysis, span) => Binding::Quantifier,
        Some(ExprKind::Quantified(outer)) if outer.is_tight => Binding::Tight,
        None | Some(ExprKind::Quantified(_)) => Binding::Quantifier,
        Some(ExprKind::Not(_)) => Binding::Tight,
        Some(ExprKind::And(_)) => Binding::And,
        Some(_) => Binding::Or,
    };
    let line_break = analysis.text(FileId::ROOT).line_break();
    let comments = parsed
        .comments
        .iter()
        .filter(|comment| span.contains(comment.span));
    let comments: String = comments
        .map(|it| format!("{}{line_break}  ", &parsed.text()[it.span.range()]))
        .collect();
    // A sign that touches the old text must not run into the new.
    let touches = parsed.text()[..span.start]
        .ends_with(|it: char| it.is_alphanumeric() || "|<=_'".contains(it));
    let touched = parsed.text()[span.end..].starts_with(char::is_alphanumeric);
    let [before, after] = [touches, touched].map(|it| if it { " " } else { "" });
    Edit::new(
        span,
        format!(
            "{before}{comments}{}{after}",
            tree.written(names, notation, needed)
        ),
    )
}

/// The inner `None` says that the universe is not empty here, and the outer that there is no telling.
fn value_on_empty(analysis: &Analysis, site: &Site) -> Option<Option<bool>> {
    let scope = site.scope();
    let part = analysis
        .lowering(site.item)
        .part(scope.iter().copied(), site.expr());
    let (query, _) = part.ok().filter(|(_, is_sketch)| !is_sketch)?;
    let vocabulary = query.vocabulary();
    let has_element = scope
        .iter()
        .any(|it| matches!(it.sort, Sort::Element | Sort::Edge) && it.indices.is_none());
    if has_element || !vocabulary.constants.is_empty() || !vocabulary.elements.is_empty() {
        return Some(None);
    }
    // A family may be empty, so its members do not show that the universe is not.
    if scope.iter().any(|it| it.indices.is_some()) {
        return None;
    }
    let budget = Budget::default().with_time(PATIENCE);
    let mut empty = Builder::new(Kind::Digraph, &budget);
    vocabulary
        .relations
        .iter()
        .try_for_each(|(name, arity)| empty.set_relation(name, *arity, &[]))
        .ok()?;
    let rows = Solver::new(&budget)
        .with_engine(Engine::Reference)
        .list(&empty.finish().ok()?, &query, 1)
        .ok()?
        .value
        .rows;
    Some(Some(!rows.is_empty()))
}
