//! Moves a selected subformula into a declaration of its own, with its text and comments.

use itertools::Itertools;
use ordo_syntax::internal::{Edit, Expr, ExprKind, FileId, Sort, Span, TermKind};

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
    // A declaration cannot name elements, so those become parameters too.
    let terms = parts.iter().flat_map(|part| part.subterms());
    let mut needs_numbers = false;
    let terms = terms.filter_map(|term| match &term.kind {
        TermKind::Variable(depth) | TermKind::Indexed(depth, _) => {
            let variable = scope.get(*depth)?;
            needs_numbers |= variable.indices.is_some() || variable.sort == Sort::Number;
            Some(((*depth, text(term.span)), variable.name.as_str(), term))
        }
        TermKind::Element(_) => Some(((usize::MAX, text(term.span)), "a", term)),
        _ => None,
    });
    let terms = terms.sorted_by_key(|(key, ..)| *key).collect_vec();
    if needs_numbers {
        return None;
    }
    let (mut parameters, mut arguments, mut renamings) = (Vec::new(), Vec::new(), Vec::new());
    for uses in terms.chunk_by(|a, b| a.0 == b.0) {
        let ((_, argument), name, term) = uses[0];
        let sort = term.sort;
        let (word, mut name) = cased(name, sort);
        while name != argument && (taken.contains(&name) || !ordo_syntax::internal::is_name(&name))
        {
            name.push('\'');
        }
        renamings.extend(uses.iter().map(|(.., term)| (term.span, name.clone())));
        parameters.push(format!("{word}{name}"));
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
