//! What hover says about a formula, a subformula, a structure or a symbol.

use itertools::Itertools;
use ordo_engine::{Kind, OrderUse};
use ordo_syntax::internal::{
    Class, Command, CommandId, CommandKind, Expr, FileId, FormulaId, Sort, Span, StructureId,
    SymbolId, Target, Term,
};

use super::command_hover::describe_command;
use super::hints::range_name;
use super::refactor::tree_at;
use crate::analysis::{Analysis, Site, free_in, site_at};
use crate::files::lines::Unit;
use crate::formulas::{self, Binding, Notation};
use crate::report::{Block, Markup, argument, formula_facts, listed, profile_facts, rank};
use crate::run::{Failure, Results, universe};
use crate::wording::{counted, element};

const MEASURING: &str = "The widths are being measured; hover again in a moment.";

/// The text for what stands at `offset` in the root, and its extent.
pub(crate) fn hover_at(
    analysis: &Analysis,
    results: &Results,
    offset: usize,
) -> Option<(Span, Markup)> {
    let on_command = || {
        let (id, command) = analysis
            .commands()
            .filter(|(_, command)| command.span.touches(offset))
            .last()?;
        Some((command.span, describe_command(analysis, results, id)))
    };
    if let Some(site) = sign_at(analysis, offset) {
        return Some((site.expr().span, describe_subformula(analysis, &site)));
    }
    let Some(occurrence) = analysis.program.occurrence_at(FileId::ROOT, offset) else {
        return on_command();
    };
    let markup = match occurrence.target {
        Target::Formula(id) => {
            let mut markup = describe_formula(analysis, results, id);
            markup
                .0
                .extend(instance_at(analysis, id, occurrence.span).map(Block::Paragraph));
            markup
        }
        Target::Structure(id) => describe_structure(analysis, results, id),
        Target::Relation(id) | Target::Constant(id) => describe_symbol(analysis, id),
        Target::Variable { sort, binder } => {
            let text = analysis.text(FileId::ROOT).as_str();
            let what = match text[binder.end..].starts_with('[') {
                true => format!("a family, of which each member is {}", sort.describe()),
                false => sort.describe().to_owned(),
            };
            Markup(vec![Block::Paragraph(format!(
                "`{}` is {what}",
                &text[binder.range()]
            ))])
        }
        _ => return on_command(),
    };
    Some((occurrence.span, markup))
}

/// The measures of a formula that takes numbers, for those that it is given where its `name` stands.
fn instance_at(analysis: &Analysis, id: FormulaId, name: Span) -> Option<String> {
    let verified = analysis
        .commands()
        .find_map(|(_, command)| match &command.kind {
            CommandKind::Verify { numbers, .. } if command.span.contains(name) => {
                Some(numbers.iter().collect())
            }
            _ => None,
        });
    let call = || {
        site_at(analysis, name)
            .map(|site| site.expr())
            .filter(|it| it.callee() == Some(id))
    };
    let arguments: Vec<&Term> = verified.or_else(|| Some(call()?.terms()))?;
    let numbers = arguments.into_iter().filter(|it| it.sort == Sort::Number);
    let numbers: Vec<u64> = numbers.map(Term::constant).collect::<Option<_>>()?;
    let values = analysis.program[id].numbers().zip(&numbers);
    let values = values
        .map(|(it, value)| format!("{} = {value}", it.name))
        .join(", ");
    let instance = analysis.instance(id, &numbers).ok();
    let measures = instance.filter(|_| !numbers.is_empty())?.measures();
    Some(format!(
        "For {values}: logic {}, quantifier rank {}.",
        measures.logic,
        rank(&measures)
    ))
}

/// The subformula whose quantifier or connective stands at `offset`.
fn sign_at(analysis: &Analysis, offset: usize) -> Option<Site<'_>> {
    let sign = analysis
        .file(FileId::ROOT)
        .source
        .parsed
        .lexemes(Span::new(0, offset + 1))
        .next_back()?;
    let is_sign = offset < sign.span.end
        && matches!(
            sign.class,
            Class::Quantifier | Class::Connective | Class::Not
        );
    site_at(analysis, sign.span).filter(|site| is_sign && site.expr().span.contains(sign.span))
}

fn describe_subformula(analysis: &Analysis, site: &Site) -> Markup {
    let (expr, scope, mut markup) = (site.expr(), site.scope(), Markup::default());
    let (tree, names) = tree_at(analysis, site);
    markup.code(
        "ordo",
        &tree.written(&names, Notation::Unicode, Binding::Quantifier),
    );
    let free = free_in(expr.subformulas().flat_map(Expr::terms), &scope);
    let part = analysis
        .lowering(site.item)
        .part(scope.iter().copied(), expr);
    let rank = part.ok().map(|(part, is_sketch)| match is_sketch {
        true => "depends on its numbers".to_owned(),
        false => rank(&part.measures()),
    });
    let [start, end] = [expr.span.start, expr.span.end]
        .map(|at| analysis.text(FileId::ROOT).place(at, Unit::Character));
    let facts = [
        rank.map(|rank| format!("quantifier rank {rank}")),
        Some(format!(
            "free variables: {}",
            listed(free.map(|it| formulas::binder(it)))
        )),
        Some(format!(
            "extent: line {}, column {} to line {}, column {}",
            start.line + 1,
            start.column + 1,
            end.line + 1,
            end.column
        )),
    ];
    markup
        .0
        .push(Block::List(facts.into_iter().flatten().collect()));
    markup
}

fn describe_formula(analysis: &Analysis, results: &Results, id: FormulaId) -> Markup {
    let formula = &analysis.program[id];
    let mut markup = Markup::default();
    markup.code(
        "ordo",
        &formulas::declaration(&analysis.program, formula, Notation::Unicode),
    );
    formula.doc.iter().for_each(|doc| markup.paragraph(doc));
    let Some(definition) = analysis.definitions.definition_or_sketch(id) else {
        markup.paragraph("It has an error, or depends on something that has.");
        return markup;
    };
    let mut facts = formula_facts(
        &analysis.program,
        formula,
        definition,
        formula.numbers().next().is_some(),
    );
    let known = match definition.measures().order {
        OrderUse::None => vec!["holds, since the formula is order-free".to_owned()],
        _ => known_invariance(analysis, results, id),
    };
    facts.extend(known.iter().map(|fact| format!("invariance: {fact}")));
    markup.0.push(Block::List(facts));
    markup
}

/// What each `verify` and `assume` of a formula says.
fn known_invariance(analysis: &Analysis, results: &Results, id: FormulaId) -> Vec<String> {
    let sound = analysis
        .program
        .commands
        .iter()
        .enumerate()
        .filter(|(_, command)| !command.broken && !command.is_case);
    let text = |command: &Command, span: Span| &analysis.text(command.file).as_str()[span.range()];
    let instance = |command: &Command, numbers: &[Term]| match numbers {
        [] => String::new(),
        _ => format!(
            "for `{}({})`, ",
            analysis.program[id].name,
            numbers.iter().map(|it| text(command, it.span)).join(", ")
        ),
    };
    let facts = sound.filter_map(|(index, command)| match command.kind {
        CommandKind::Assume {
            formula,
            ref numbers,
        } if formula == id => Some(format!(
            "{}assumed by the author",
            instance(command, numbers)
        )),
        CommandKind::Verify {
            formula,
            ref numbers,
            range,
            ..
        } if formula == id => {
            let range = match command.cases() {
                [] => range_name(analysis, range),
                _ => &command.variables[0].name,
            };
            let item = CommandId(index);
            let stored = || results.store.verifications.get(analysis.command_key(item));
            let verdict = results.verdict(analysis, item).cloned().or_else(stored);
            let state = verdict.map_or("no result yet".to_owned(), |verdict| {
                let argument = argument(analysis, item, &verdict);
                [verdict.headline()].into_iter().chain(argument).join(". ")
            });
            Some(format!("{}on {range}, {state}", instance(command, numbers)))
        }
        _ => None,
    });
    let facts: Vec<String> = facts.collect();
    if facts.is_empty() {
        vec!["unchecked; no `verify` or `assume` names it".to_owned()]
    } else {
        facts
    }
}

fn describe_structure(analysis: &Analysis, results: &Results, id: StructureId) -> Markup {
    let declaration = &analysis.program[id];
    let mut markup = Markup::default();
    markup.code(
        "ordo",
        &format!("{} {}", declaration.kind.as_str(), declaration.name),
    );
    declaration.doc.iter().for_each(|doc| markup.paragraph(doc));
    let built = results.store.built(analysis, id);
    let mut facts = match built.as_ref().map(|built| &built.structure) {
        Some(Ok(structure)) => {
            let relations = structure.relations().map(|(name, arity, tuples)| {
                let size = match (structure.kind(), name, arity) {
                    (Kind::Graph, "E", _) => counted(tuples / 2, "edge"),
                    (_, "E", _) => counted(tuples, "edge"),
                    (_, _, 1) => counted(tuples, "element"),
                    _ => counted(tuples, "tuple"),
                };
                format!("relation `{name}/{arity}`: {size}")
            });
            let constants = structure.constants().map(|(name, value)| {
                format!("constant `{name}`: {}", element(&structure.name(value)))
            });
            let size = universe(structure).trim_start_matches("it has ").to_owned();
            let widths = match built
                .as_ref()
                .and_then(|built| built.measuring.profile(structure))
            {
                Some(Ok(profile)) => profile_facts(profile),
                Some(Err(why)) => vec![format!("widths unknown: {why}")],
                None => vec![MEASURING.to_owned()],
            };
            [size]
                .into_iter()
                .chain(relations.chain(constants).take(50))
                .chain(widths)
                .collect()
        }
        unbuilt => {
            let why = match unbuilt {
                Some(Err(Failure::OutOfBudget(unknown))) => {
                    format!("building it ran {unknown}")
                }
                None if !declaration.broken => "it has not been built yet".to_owned(),
                _ => "it has an error, or depends on something that has".to_owned(),
            };
            let symbols = declaration
                .symbols()
                .map(|symbol| symbol_signature(analysis, symbol));
            vec![
                format!("size unknown: {why}"),
                format!("symbols: {}", listed(symbols)),
            ]
        }
    };
    facts.push(format!(
        "order: {}",
        if declaration.fixed_order {
            "fixed"
        } else {
            "none fixed"
        }
    ));
    markup.0.push(Block::List(facts));
    markup
}

fn describe_symbol(analysis: &Analysis, id: SymbolId) -> Markup {
    let word = if analysis.program[id].arity == 0 {
        "constant"
    } else {
        "relation"
    };
    Markup(vec![Block::Code(
        "ordo",
        format!("{word} {}", symbol_signature(analysis, id)),
    )])
}

fn symbol_signature(analysis: &Analysis, id: SymbolId) -> String {
    match &analysis.program[id] {
        constant if constant.arity == 0 => constant.name.clone(),
        unread if analysis.awaits_arity(&unread.name) => unread.name.clone(),
        relation => format!("{}/{}", relation.name, relation.arity),
    }
}
