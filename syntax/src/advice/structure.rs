//! Recognises structures in other notations, such as `G + H`, `{ 1-2 }` and `{ Red(a) }`.

use std::ops::Range;

use super::view::{View, before};
use crate::ast::ItemKind;
use crate::token::Kind;
use crate::{Diagnostic, Edit, Span, StructureKind};

pub(super) fn recognise(view: &View, at: usize) -> Option<Diagnostic> {
    let ItemKind::Structure(structure) = &view.item.kind else {
        return source_argument(view, at);
    };
    let is_in_body = view.enclosing(at).is_some_and(|opener| {
        view.kind(opener) == Kind::OpenBrace && view.enclosing(opener).is_none()
    });
    if is_in_body {
        return edge(view, at, structure.kind)
            .or_else(|| facts(view, at, structure.kind))
            .or_else(|| mapping(view, at, structure.source.is_some()));
    }
    vertices_and_edges(view, at, structure.kind)
        .or_else(|| operation(view, at))
        .or_else(|| source_argument(view, at))
}

fn arrow(kind: StructureKind) -> Option<&'static str> {
    match kind {
        StructureKind::Graph => Some("--"),
        StructureKind::Digraph | StructureKind::Poset => Some("->"),
        StructureKind::Structure | StructureKind::Word => None,
    }
}

fn is_element(view: &View, at: usize) -> bool {
    matches!(view.kind(at), Kind::Name | Kind::Number | Kind::String)
}

/// The texts of the elements in the bracket at `opener`, if it holds nothing else.
fn elements<'a>(view: &View<'a>, opener: usize) -> Option<Vec<&'a str>> {
    let text = |run: Range<usize>| {
        (run.len() == 1 && is_element(view, run.start)).then(|| view.text(run.start))
    };
    view.members(opener)?.into_iter().map(text).collect()
}

/// `1-2`, `a ~ b`, or `a < b` in a poset.
fn edge(view: &View, at: usize, kind: StructureKind) -> Option<Diagnostic> {
    let signs: &[&str] = match kind {
        StructureKind::Poset => &["<", "<=", "≤", "≺", "⋖", "-"],
        StructureKind::Graph => &["~", "∼", "<->", "↔", "-", "−"],
        StructureKind::Digraph => &["-", "−", ">"],
        StructureKind::Structure | StructureKind::Word => &[],
    };
    if !signs.contains(&view.text(at)) {
        return None;
    }
    // The `-` of `0..n - 1` is arithmetic.
    let is_in_range = view
        .term_before(at)
        .is_some_and(|start| (start..at).any(|it| view.kind(it) == Kind::DotDot));
    if is_in_range || !is_element(view, before(at)) || !is_element(view, at + 1) {
        return None;
    }
    let arrow = arrow(kind)?;
    let (from, to) = (view.text(at - 1), view.text(at + 1));
    let message = format!("the edges of a {} are written `{arrow}`", kind.as_str());
    let between = Span::new(view.span(at - 1).end, view.span(at + 1).start);
    let finding = view.finding(at..at + 1, message, format!("write `{from} {arrow} {to}`"));
    let edit = Edit::new(between, format!(" {arrow} "));
    Some(finding.with_fix(format!("Write every edge as `{arrow}`"), vec![edit]))
}

/// `Red(a) Red(b)` or `f(0) = 1`, at the first of them. One finding gathers all in the body.
fn facts(view: &View, at: usize, kind: StructureKind) -> Option<Diagnostic> {
    let is_fact = |&at: &usize| view.is_application(at) && view.kind(before(at)) != Kind::EQUAL;
    let opener = view.enclosing(at).filter(|_| is_fact(&at))?;
    let starts: Vec<_> = view
        .level(opener + 1..view.end_of_scope(at))
        .filter(is_fact)
        .collect();
    if starts.first() != Some(&at) {
        return None;
    }
    let mut relations: Vec<(&str, Vec<String>)> = Vec::new();
    let (mut edits, mut has_function) = (Vec::new(), false);
    for &start in &starts {
        let (name, mut tuple) = (view.text(start), elements(view, start + 1)?);
        let mut end = view.after_primary(start + 1);
        if view.kind(end) == Kind::EQUAL && is_element(view, end + 1) {
            tuple.push(view.text(end + 1));
            (end, has_function) = (end + 2, true);
        }
        let written = match (&tuple[..], arrow(kind)) {
            ([from, to], Some(arrow)) if matches!(name, "E" | "Leq") => {
                format!("{from} {arrow} {to}")
            }
            ([only], _) => (*only).to_owned(),
            _ => format!("({})", tuple.join(", ")),
        };
        match relations.iter_mut().find(|(known, _)| *known == name) {
            Some((_, tuples)) => tuples.push(written),
            None => relations.push((name, vec![written])),
        }
        edits.push(Edit::new(
            Span::new(view.span(start - 1).end, view.span(end - 1).end),
            "",
        ));
    }
    let statements: Vec<_> = (relations.iter())
        .map(|(name, tuples)| match arrow(kind) {
            Some(_) if matches!(*name, "E" | "Leq") => tuples.join("  "),
            _ => format!("{name} = {{{}}}", tuples.join(", ")),
        })
        .collect();
    edits[0].span.start = view.span(at).start;
    edits[0].text = statements.join("  ");
    let message = match has_function {
        true => "Ordo has no function symbols; a function is assigned as the set of its pairs",
        false => "a relation is assigned as a whole, not fact by fact",
    };
    let finding = view.finding(
        at..view.after_primary(at + 1),
        message,
        format!("write `{}`", statements[0]),
    );
    Some(finding.with_fix("Write each relation as a set", edits))
}

/// `f = {0 -> 1}` or `R = {{0, 1}}`, at the opening brace.
fn mapping(view: &View, at: usize, has_source: bool) -> Option<Diagnostic> {
    let members = view
        .members(at)
        .filter(|_| view.kind(before(at)) == Kind::EQUAL)?;
    let (first, run) = (members.first()?.clone(), at..view.after_primary(at));
    if view.kind(first.start) == Kind::OpenBrace {
        let help = "write the edges of a graph as `a -- b`, and the tuples of a relation as `R = {(a, b), (b, a)}`";
        return Some(view.finding(run, "a relation holds elements or tuples, not sets", help));
    }
    let pair = |run: Range<usize>| {
        let is_pair = run.len() == 3 && matches!(view.text(run.start + 1), "->" | "→" | "↦" | "=>");
        is_pair.then(|| format!("({}, {})", view.text(run.start), view.text(run.start + 2)))
    };
    let pairs = members.into_iter().map(pair).collect::<Option<Vec<_>>>()?;
    let relation = format!("{{{}}}", pairs.join(", "));
    let message = "Ordo has no function symbols; a function is assigned as the set of its pairs";
    let opener = view.enclosing(at)?;
    let adds_elements = view.level(opener + 1..view.end_of_scope(at)).any(|it| {
        is_element(view, it) && view.kind(it + 1) != Kind::EQUAL && view.kind(it - 1) != Kind::EQUAL
    });
    Some(match has_source || adds_elements {
        true => view.rewriting(run, message, &relation),
        false => view.finding(run, message, format!("write `{relation}`; the elements stand alone in the body, as in `{{ 0 1 2 }}`, since no assignment adds any")),
    })
}

/// `graph G = ({1, 2}, {{1, 2}})`, at the `=`.
fn vertices_and_edges(view: &View, at: usize, kind: StructureKind) -> Option<Diagnostic> {
    let is_pair = at == 2 && view.kind(at) == Kind::EQUAL && view.kind(at + 1) == Kind::OpenParen;
    let parts = view.members(at + 1).filter(|it| is_pair && it.len() > 1)?;
    let run = at..view.after_primary(at + 1);
    let body = || {
        let ([vertices, edges], arrow) = (&parts[..], arrow(kind)?) else {
            return None;
        };
        let mut statements = vec![elements(view, vertices.start)?.join(" ")];
        for edge in view.members(edges.start)? {
            let is_ordered =
                view.kind(edge.start) == Kind::OpenParen || kind == StructureKind::Graph;
            let ends = elements(view, edge.start).filter(|it| it.len() == 2 && is_ordered)?;
            statements.push(ends.join(&format!(" {arrow} ")));
        }
        Some(format!("{{ {} }}", statements.join("  ")))
    };
    let message = "a structure is written as a body in braces, not as a tuple";
    Some(match body() {
        Some(body) => view.rewriting(run, message, &body),
        None => view.finding(run, message, "list the elements, then the edges and relations: `graph G { a b c  a -- b  Red = {a} }`"),
    })
}

/// `G + H` or `G - a`, at the sign.
fn operation(view: &View, at: usize) -> Option<Diagnostic> {
    let is_source = |at| view.kind(at) == Kind::Name;
    if view.kind(2) != Kind::EQUAL
        || view.enclosing(at).is_some()
        || view.primary_before(at) != Some(3)
        || !is_source(3)
    {
        return None;
    }
    let (sources, help): (&[&str], _) = match view.text(at) {
        "+" => (
            &["union", "join"],
            "books differ on `+`: write `union(A, B)` for disjoint copies, or `join(A, B)` to add every edge between them",
        ),
        "⊔" | "⊎" | "⊕" => (&["union"], "the disjoint union is `union(A, B)`"),
        "∪" => (
            &[],
            "`union(A, B)` builds disjoint copies, and shares no element between them; to add edges to a copy, write `graph H = G { a -- b }`",
        ),
        "∨" | "∇" => (&["join"], "the join is `join(A, B)`"),
        "□" | "◻" => (&["product"], "the Cartesian product is `product(A, B)`"),
        "×" | "*" | "⊗" => (
            &[],
            "the Cartesian product is `product(A, B)`; the tensor product has no source",
        ),
        "-" | "−" | "\\" | "∖" => (
            &[],
            "to delete elements, keep the others: assign `Gone = {a}` in A, declare `formula kept(x) = x notin Gone`, and write `interpret(A, kept, E)`",
        ),
        _ => return None,
    };
    let message = format!(
        "structures are combined by sources, not with `{}`",
        view.text(at)
    );
    let finding = view.finding(at..at + 1, message, help);
    let end = if view.is_application(at + 1) {
        view.after_primary(at + 2)
    } else {
        at + 2
    };
    let fitting = sources.iter().filter(|_| is_source(at + 1));
    Some(fitting.fold(finding, |finding, source| {
        let call = format!(
            "{source}({}, {})",
            view.text_of(3..at),
            view.text_of(at + 1..end)
        );
        finding.with_fix(format!("Write `{call}`"), vec![view.edit(3..end, &call)])
    }))
}

/// `random(20, 0.3)` or `interpret(G, true, E)`.
fn source_argument(view: &View, at: usize) -> Option<Diagnostic> {
    let head = before(view.enclosing(at)?);
    let source = view.is_application(head).then(|| view.text(head))?;
    let is_fraction = [view.kind(at), view.kind(at + 1), view.kind(at + 2)]
        == [Kind::Number, Kind::Dot, Kind::Number];
    if is_fraction {
        let help = match source {
            "random" => {
                "`random(n, edges, seed)` takes the number of edges, not their probability: write `random(20, 57, 1)` for 57 of the 190 pairs"
            }
            _ => "write a whole number",
        };
        return Some(view.finding(at..at + 3, "Ordo has no fractions", help));
    }
    let is_formula =
        matches!(view.kind(at), Kind::Bool(_) | Kind::Not) || view.kind(at).is_quantifier();
    (source == "interpret" && is_formula).then(|| {
        view.finding(
            at..view.end_of_scope(at),
            "`interpret` takes the names of formulas, not formulas",
            "declare one, such as `formula all(x) = true`, and write `interpret(A, all, E)`",
        )
    })
}
