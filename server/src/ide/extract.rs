//! Moves a selected subformula into a declaration of its own, with its text and comments.

use itertools::Itertools;
use ordo_syntax::internal::{Edit, Expr, ExprKind, FileId, Sort, Span, Term, TermKind, Variable};

use super::refactor::{Manner, Refactoring};
use crate::analysis::{Analysis, Site, connective};
use crate::formulas::cased;
use crate::wording::numbered;

pub(super) fn extraction(analysis: &Analysis, site: &Site, selection: Span) -> Option<Refactoring> {
    let (span, parts) = selected_operands(analysis, site, selection)?;
    let (parsed, scope) = (&analysis.file(FileId::ROOT).source.parsed, site.scope());
    let text = |span: Span| &parsed.text()[span.range()];
    let mut taken = parsed
        .lexemes(site.item)
        .map(|it| text(it.span).to_owned())
        .collect_vec();
    let (mut parameters, mut arguments, mut renamings) = (Vec::new(), Vec::new(), Vec::new());
    let mut mentions = mentions(&parts, &scope)?;
    mentions.sort_by_key(|it| (it.depth.unwrap_or(usize::MAX), text(it.span)));
    for uses in mentions.chunk_by(|a, b| (a.depth, text(a.span)) == (b.depth, text(b.span))) {
        let Mention {
            depth,
            span: first,
            sort,
        } = uses[0];
        let (argument, variable) = (text(first), depth.map(|it| scope[it]));
        let (word, mut name) = cased(variable.map_or("a", |it| &it.name), sort);
        while name != argument && (taken.contains(&name) || !ordo_syntax::internal::is_name(&name))
        {
            name.push('\'');
        }
        // An argument must mean at the call what it means where it stands.
        if variable.is_some_and(|it| scope.iter().rfind(|other| other.name == it.name) != Some(&it))
        {
            return None;
        }
        let inside = uses.iter().filter(|it| span.contains(it.span));
        renamings.extend(inside.map(|it| (it.span, name.clone())));
        parameters.push(match variable.and_then(|it| it.indices.as_ref()) {
            Some(range) => format!("{word}{name}[{}]", text(range.span)),
            None if sort == Sort::Number => format!("{name}: nat"),
            None => format!("{word}{name}"),
        });
        arguments.push(argument);
        taken.push(name);
    }
    let (mut body, mut from) = (String::new(), span.start);
    for (place, name) in renamings.into_iter().sorted() {
        let is_touched = |side: Option<char>| {
            if side.is_some_and(char::is_alphanumeric) {
                " "
            } else {
                ""
            }
        };
        let [before, after] = [
            text(Span::new(from, place.start)).chars().next_back(),
            parsed.text()[place.end..].chars().next(),
        ]
        .map(is_touched);
        body.extend([text(Span::new(from, place.start)), before, &name, after]);
        from = place.end;
    }
    body += text(Span::new(from, span.end));
    let is_new =
        |name: &String| !taken.contains(name) && analysis.targets().all(|(own, ..)| own != name);
    let name = numbered("extracted", is_new);
    let applied = |list: String| {
        if list.is_empty() {
            name.clone()
        } else {
            format!("{name}({list})")
        }
    };
    let item = parsed.items.iter().find(|item| item.span == site.item)?;
    let above = Span::at(
        item.doc
            .as_ref()
            .map_or(item.span.start, |doc| doc.span.start),
    );
    let declaration = format!(
        "formula {} = {body}{}",
        applied(parameters.join(", ")),
        analysis.text(FileId::ROOT).line_break()
    );
    let [before, after] = [
        parsed.text()[..span.start].ends_with(char::is_alphanumeric),
        parsed.text()[span.end..].starts_with(char::is_alphanumeric),
    ]
    .map(|it| if it { " " } else { "" });
    Some(Refactoring {
        title: "Extract a formula".into(),
        manner: Manner::Extract,
        edits: vec![
            Edit::new(above, declaration),
            Edit::new(
                span,
                format!("{before}{}{after}", applied(arguments.join(", "))),
            ),
        ],
    })
}

/// Text that needs a parameter: the name of an outer variable or, since a declaration cannot name
/// elements, a term that does.
#[derive(Clone, Copy)]
struct Mention {
    depth: Option<usize>,
    span: Span,
    sort: Sort,
}

/// Those in `parts`, and in the ranges of the families that they use. `None` if an element is named by a
/// number that is bound inside them.
fn mentions(parts: &[&Expr], scope: &[&Variable]) -> Option<Vec<Mention>> {
    let formulas = parts.iter().flat_map(|part| part.subformulas());
    let mut pending: Vec<&Term> = formulas.flat_map(Expr::terms).collect();
    let mut found = Vec::new();
    while let Some(term) = pending.pop() {
        let is_named = |term: &Term| matches!(term.kind, TermKind::Element(_));
        let is_literal = match &term.kind {
            TermKind::Set(members) => !members.is_empty() && members.iter().all(is_named),
            kind => matches!(kind, TermKind::Element(_) | TermKind::Numbered(_)),
        };
        let (mut span, sort) = (term.span, term.sort);
        if is_literal {
            let mut depths = term.subterms().filter_map(Term::depth);
            depths.all(|depth| depth < scope.len()).then_some(())?;
            found.push(Mention {
                depth: None,
                span,
                sort,
            });
            continue;
        }
        pending.extend(term.parts());
        if let Some(variable) = term.depth().and_then(|depth| scope.get(depth)) {
            pending.extend(variable.terms());
            span.end = span.start + variable.name.len();
            found.push(Mention {
                depth: term.depth(),
                span,
                sort,
            });
        }
    }
    Some(found)
}

/// The subformula around a selection, or just those operands of a chain that it touches.
fn selected_operands<'a>(
    analysis: &Analysis,
    site: &Site<'a>,
    selection: Span,
) -> Option<(Span, Vec<&'a Expr>)> {
    let expr = site.expr();
    if selection.range().is_empty() || !expr.span.contains(selection) {
        return None;
    }
    let (ExprKind::And(operands) | ExprKind::Or(operands)) = &expr.kind else {
        return Some((expr.span, vec![expr]));
    };
    // The connectives of the chain cut it into operands with their parentheses.
    let parsed = &analysis.file(FileId::ROOT).source.parsed;
    let signs: Vec<Span> = operands
        .windows(2)
        .filter_map(|pair| connective(analysis, &pair[0], &pair[1]))
        .collect();
    let first = signs.partition_point(|sign| sign.end <= selection.start);
    let last = signs.partition_point(|sign| sign.start < selection.end);
    let start = first
        .checked_sub(1)
        .map_or(expr.span.start, |before| signs[before].end);
    let mut tokens = parsed.lexemes(Span::new(
        start,
        signs.get(last).map_or(expr.span.end, |after| after.start),
    ));
    let span = tokens.clone().next()?.span.to(tokens.next_back()?.span);
    Some((span, operands[first..=last].iter().collect()))
}
