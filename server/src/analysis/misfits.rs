//! Warns of a formula that is sound, but probably not meant for the kind of structure that it is asked of.
//!
//! On a poset, `x <= y` is a linear order, which is not the poset's own. On a digraph, `eulerian` is false
//! on a directed triangle. `find structure` may give one element two letters. A `verify` alone silences
//! none of these warnings.

use itertools::Itertools;
use ordo_syntax::internal::{
    Code, CommandKind, Declaration, Diagnostic, Edit, Expr, ExprKind, FileId, FormulaId,
    Inequality, Location, Program, SourceKind, Span, Statement, StatementKind, Structure,
    StructureKind, Symbol, SymbolId,
};

use super::Analysis;
use crate::project::standard;

/// The sentence by which a doc comment says that its formula is not for digraphs.
const UNDIRECTED: &str = "For undirected graphs.";

/// Adds the warnings to `diagnostics`, which are those of the resolver.
pub(super) fn warn_of_misfits(analysis: &Analysis, diagnostics: &mut Vec<Diagnostic>) {
    let program = &analysis.program;
    let on_posets = asked_of(program, StructureKind::Poset, |it| !it.fixed_order);
    let compared = |_, body: &Expr| Some(comparisons(body).next()?.span);
    for (item, span, origin) in reached(analysis, &on_posets, compared) {
        // The warning about invariance stands before this one, and would lead the author astray.
        let is_rival = |it: &Diagnostic| {
            (it.code, it.file) == (Code::UncheckedInvariance, FileId::ROOT)
                && item.contains(it.span)
        };
        if calls_for_leq(analysis, origin.body) && !diagnostics.iter().any(is_rival) {
            continue;
        }
        let warning = linear_order(analysis, span, origin);
        for rival in diagnostics.iter_mut().filter(|it| is_rival(it)) {
            rival.fixes.retain(|fix| {
                fix.edits
                    .iter()
                    .all(|it| !it.text.contains("order = natural"))
            });
            rival.fixes.splice(..0, warning.fixes.iter().cloned());
        }
        diagnostics.push(warning);
    }
    let on_digraphs = asked_of(program, StructureKind::Digraph, |it| {
        !is_symmetric(program, it)
    });
    let marked = |id: Option<FormulaId>, _: &Expr| {
        let formula = &program[id?];
        formula
            .doc
            .as_ref()?
            .contains(UNDIRECTED)
            .then_some(formula.name_span)
    };
    for (_, span, origin) in reached(analysis, &on_digraphs, marked) {
        let name = &analysis.text(origin.place.file).as_str()[origin.place.span.range()];
        let message =
            format!("`{name}` is meant for undirected graphs, but this asks about a digraph");
        let warning = Diagnostic::warning(Code::UndirectedFormula, FileId::ROOT, span, message);
        diagnostics.push(warning.with_help(
            "there `E(x, y)` follows an edge in its direction only; to forget the directions, ask about a copy such as `graph U = D`",
        ));
    }
    let searches = asked_of(program, StructureKind::Structure, |_| false);
    let letter = |_, body: &Expr| {
        let is_letter = |it: &Symbol| it.declared.is_none() && it.letter().is_some();
        let is_use = |it: &&Expr| matches!(it.kind, ExprKind::Relation { symbol, .. } if is_letter(&program[symbol]));
        Some(body.subformulas().find(is_use)?.span)
    };
    for (_, span, _) in reached(analysis, &searches, letter) {
        let message = "this speaks of letters, but the structure that is found need not be a word";
        let warning = Diagnostic::warning(Code::LettersWithoutWord, FileId::ROOT, span, message);
        diagnostics.push(warning.with_help(
            "an element may get several letters or none; `find word` and `verify φ on words` give each position one letter, and fix the order",
        ));
    }
}

/// The formulas that the root asks of structures of this kind, in commands and in the comprehensions of
/// bodies, each with the span of its item. `is_meant` chooses among the structures, and not among
/// the commands that range over all of the kind.
fn asked_of(
    program: &Program,
    kind: StructureKind,
    is_meant: impl Fn(&Structure) -> bool,
) -> Vec<(Span, &Expr)> {
    let is_meant = |it: &Structure| it.kind == kind && is_meant(it);
    let commands = program.commands.iter();
    let sound =
        commands.filter(|it| it.file == FileId::ROOT && !it.broken && it.cases().is_empty());
    let meant = sound.filter(|command| match &command.kind {
        CommandKind::Query(query) => is_meant(&program[query.structure]),
        CommandKind::Prove { class, .. } => class.kind() == kind,
        other => matches!(other, CommandKind::Find { kind: found, .. } if *found == kind),
    });
    let mut asked = meant
        .filter_map(|it| Some((it.span, it.body()?)))
        .collect_vec();
    asked.dedup_by_key(|(item, _)| *item);
    let structures = program.structures.iter();
    for structure in structures.filter(|it| it.file == FileId::ROOT && !it.broken && is_meant(it)) {
        for statement in &structure.body {
            if let StatementKind::DefinedRelation { comprehension, .. } = &statement.kind {
                asked.push((structure.span, &comprehension.body));
            }
        }
    }
    asked
}

/// Whether it is a copy of a graph with the same edges, and so has each of them both ways.
fn is_symmetric(program: &Program, digraph: &Structure) -> bool {
    let source = digraph.source.as_ref().map(|it| &it.kind);
    let keeps_edges = |it: &Statement| matches!(it.kind, StatementKind::DefinedRelation { symbol, .. } if symbol != SymbolId::E);
    digraph.body.iter().all(keeps_edges)
        && matches!(source, Some(&SourceKind::Named(it)) if program[it].kind == StructureKind::Graph)
}

/// Where something was found, and the body of that item.
#[derive(Clone, Copy)]
struct Origin<'a> {
    place: Location,
    body: &'a Expr,
}

/// The items that reach something which `find` finds in a formula or in the item itself, each with
/// the part of it that leads there. The library's formulas are not looked into.
fn reached<'a>(
    analysis: &'a Analysis,
    asked: &[(Span, &'a Expr)],
    find: impl Fn(Option<FormulaId>, &Expr) -> Option<Span>,
) -> Vec<(Span, Span, Origin<'a>)> {
    let program = &analysis.program;
    if asked.is_empty() {
        return Vec::new();
    }
    let search =
        |known: &[Option<Origin<'a>>], id: Option<FormulaId>, file: FileId, body: &'a Expr| {
            let is_standard = standard::has(&analysis.file(file).path);
            // A comparison in the library is deliberate.
            let own = find(id, body).filter(|span| !is_standard || !body.span.contains(*span));
            let own = own.map(|span| {
                let place = Location::new(file, span);
                (span, Origin { place, body })
            });
            let mut calls = body.subformulas().filter(|_| !is_standard);
            own.or_else(|| calls.find_map(|it| Some((it.span, known[it.callee()?.0]?))))
        };
    let mut known = vec![None; program.formulas.len()];
    for declaration in &program.dependency_order {
        if let &Declaration::Formula(id) = declaration {
            let found = search(&known, Some(id), program[id].file, &program[id].body);
            known[id.0] = found.map(|(_, origin)| origin);
        }
    }
    let found = asked.iter().filter_map(|&(item, body)| {
        let (span, origin) = search(&known, None, FileId::ROOT, body)?;
        Some((item, span, origin))
    });
    found.collect()
}

/// Whether it calls a formula that rests on `Leq`. An author who vouches for such a mix means both orders.
fn calls_for_leq(analysis: &Analysis, body: &Expr) -> bool {
    let leq = analysis.program[SymbolId::LEQ].name.as_str();
    let callees = body.subformulas().filter_map(Expr::callee);
    let mut definitions = callees.filter_map(|id| analysis.definitions.definition_or_sketch(id));
    definitions.any(|it| {
        it.vocabulary()
            .relations
            .iter()
            .any(|(name, _)| &**name == leq)
    })
}

/// The uses of `<` and its kin on elements. An author who writes `Leq` beside them knows the difference.
fn comparisons(body: &Expr) -> impl Iterator<Item = &Expr> {
    let is_leq = |kind: &ExprKind| {
        matches!(
            kind,
            ExprKind::Relation {
                symbol: SymbolId::LEQ,
                ..
            }
        )
    };
    let knows = body.subformulas().any(|it| is_leq(&it.kind));
    let all = body.subformulas();
    all.filter(move |it| !knows && matches!(it.kind, ExprKind::Order { .. }))
}

fn linear_order(analysis: &Analysis, span: Span, Origin { place, body }: Origin) -> Diagnostic {
    let message =
        "`<` and `<=` are not the order of a poset, but a linear order of all its elements";
    let mut warning = Diagnostic::warning(Code::LinearOrderOnPoset, FileId::ROOT, span, message).with_help(
        "the poset's own order is `Leq(x, y)`; if the linear order is meant, use `Leq` in the same formula, or give the poset an `order`",
    );
    if (place.file, place.span) != (FileId::ROOT, span) {
        warning = warning.with_label(place.file, place.span, "the linear order is used here");
    }
    if place.file != FileId::ROOT {
        return warning;
    }
    let text = analysis.text(FileId::ROOT).as_str();
    let edits = comparisons(body).filter_map(|atom| {
        let ExprKind::Order { links, .. } = &atom.kind else {
            return None;
        };
        let sides = atom.terms().into_iter().map(|it| &text[it.span.range()]);
        let conjuncts = sides
            .tuple_windows()
            .zip(links)
            .flat_map(|((a, b), (sign, _))| {
                let (lower, higher, is_strict) = match sign {
                    Inequality::Less => (a, b, true),
                    Inequality::LessEqual => (a, b, false),
                    Inequality::Greater => (b, a, true),
                    Inequality::GreaterEqual => (b, a, false),
                };
                let differ = is_strict.then(|| format!("{a} != {b}"));
                [format!("Leq({lower}, {higher})")]
                    .into_iter()
                    .chain(differ)
            });
        let written = match &conjuncts.collect_vec()[..] {
            [only] => only.clone(),
            all => format!("({})", all.join(" & ")),
        };
        Some(Edit::new(atom.span, written))
    });
    warning.with_fix("Write `Leq`", edits.sorted_by_key(|it| it.span).collect())
}
