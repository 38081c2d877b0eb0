//! What hover says about a formula, a subformula, a structure, a symbol or a command.

use std::time::Duration;

use itertools::Itertools;
use ordo_engine::{Cancel, Definition, Kind, OrderUse, Solver};
use ordo_syntax::{
    Class, CommandId, CommandKind, Expr, FileId, Formula, FormulaId, Goal, Span, StructureId,
    SymbolId, Target,
};

use super::hints;
use crate::analysis::{Analysis, Question, Site, free_in};
use crate::files::lines::Unit;
use crate::formulas::{self, Binding, Notation};
use crate::report::{Block, Page, summary, theorems, universe};
use crate::resources::settings::Settings;
use crate::run::{Failure, Mark, Outcome, Results, Status, Verdict, profile};
use crate::wording::counted;

/// How long a hover may take to plan a command.
const PLANNING: Duration = Duration::from_millis(200);

const MEASURING: &str = "The widths are being measured; hover again in a moment.";

impl Analysis {
    /// The page for what stands at `offset` in the root, and its extent.
    pub(crate) fn hover(&self, results: &Results, offset: usize) -> Option<(Span, Page)> {
        let on_command = || {
            let (id, command) = self
                .commands()
                .filter(|(_, command)| command.span.touches(offset))
                .last()?;
            let mut page = self.command_page(results, id);
            for sentence in self.complexity(results, id).unwrap_or_default() {
                page.paragraph(sentence);
            }
            Some((command.span, page))
        };
        if let Some(site) = self.sign_at(offset) {
            return Some((site.expr().span, self.subformula_page(&site)));
        }
        let Some(occurrence) = self.program.occurrence_at(FileId::ROOT, offset) else {
            return on_command();
        };
        let page = match occurrence.target {
            Target::Formula(id) => self.formula_page(results, id),
            Target::Structure(id) => self.structure_page(results, id),
            Target::Relation(id) | Target::Constant(id) => self.symbol_page(id),
            Target::Variable { sort, .. } => {
                let name = &self.text(FileId::ROOT).as_str()[occurrence.span.range()];
                Page(vec![Block::Paragraph(format!(
                    "`{name}` is {}",
                    sort.describe()
                ))])
            }
            _ => return on_command(),
        };
        Some((occurrence.span, page))
    }

    /// The subformula whose quantifier or connective stands at `offset`.
    fn sign_at(&self, offset: usize) -> Option<Site<'_>> {
        let sign = self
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
        self.site(sign.span)
            .filter(|site| is_sign && site.expr().span.contains(sign.span))
    }

    fn subformula_page(&self, site: &Site) -> Page {
        let (expr, scope, mut page) = (site.expr(), site.scope(), Page::default());
        let (tree, names) = self.tree(site);
        page.code(
            "ordo",
            &tree.written(&names, Notation::Unicode, Binding::Quantifier),
        );
        let free = free_in(expr.subformulas().flat_map(Expr::terms), &scope);
        let measures = self
            .lowering()
            .formula(expr, scope.len())
            .map(|body| Definition::new([], body).measures());
        let [start, end] = [expr.span.start, expr.span.end]
            .map(|at| self.text(FileId::ROOT).place(at, Unit::Character));
        let facts = [
            measures.map(|measures| format!("quantifier rank {}", hints::rank(&measures))),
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
        page.0
            .push(Block::List(facts.into_iter().flatten().collect()));
        page
    }

    fn formula_page(&self, results: &Results, id: FormulaId) -> Page {
        let formula = &self.program[id];
        let mut page = Page::default();
        page.code(
            "ordo",
            &formulas::declaration(&self.program, formula, Notation::Unicode),
        );
        formula.doc.iter().for_each(|doc| page.paragraph(doc));
        let Some(definition) = self.definition(id) else {
            page.paragraph("It has an error, or depends on something that has.");
            return page;
        };
        let mut facts = formula_facts(formula, definition);
        let known = match definition.measures().order {
            OrderUse::None => vec!["holds, since the formula is order-free".to_owned()],
            _ => self.known_invariance(results, id),
        };
        facts.extend(known.iter().map(|fact| format!("invariance: {fact}")));
        page.0.push(Block::List(facts));
        page
    }

    /// What each `verify` and `assume` of a formula says.
    fn known_invariance(&self, results: &Results, id: FormulaId) -> Vec<String> {
        let sound = self
            .program
            .commands
            .iter()
            .enumerate()
            .filter(|(_, command)| !command.broken);
        let facts = sound.filter_map(|(index, command)| match command.kind {
            CommandKind::Assume { formula } if formula == id => {
                Some("assumed by the author".to_owned())
            }
            CommandKind::Verify { formula, range, .. } if formula == id => {
                let range = self.range_name(range);
                let verdict = results
                    .store
                    .verifications
                    .get(self.command_key(CommandId(index)));
                let state = verdict.map_or("no result yet".to_owned(), |verdict| {
                    let argument = self.argument(id, &verdict);
                    [verdict.headline()].into_iter().chain(argument).join(". ")
                });
                Some(format!("on {range}, {state}"))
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

    /// Why a formula is invariant, if `verdict` proves that it is.
    fn argument(&self, id: FormulaId, verdict: &Verdict) -> Option<String> {
        let Status::Answered(Outcome::Proved { proof, .. }) = verdict.status else {
            return None;
        };
        let formula = &self.program[id];
        let callees = self
            .occurrences_in(formula.file, formula.body.span)
            .iter()
            .filter_map(|occurrence| match occurrence.target {
                Target::Formula(callee) => Some(&self.program[callee]),
                _ => None,
            })
            .filter(|callee| callee.uses_order)
            .map(|callee| callee.name.as_str());
        Some(summary::argument(proof, &callees.unique().collect_vec()))
    }

    fn structure_page(&self, results: &Results, id: StructureId) -> Page {
        let declaration = &self.program[id];
        let mut page = Page::default();
        page.code(
            "ordo",
            &format!("{} {}", declaration.kind.as_str(), declaration.name),
        );
        declaration.doc.iter().for_each(|doc| page.paragraph(doc));
        let built = results.store.built(self, id);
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
                let constants = structure.constants().map(|(name, element)| {
                    format!(
                        "constant `{name}`: {}",
                        summary::element(&structure.name(element))
                    )
                });
                let size = universe(structure).trim_start_matches("it has ").to_owned();
                let widths = match built
                    .as_ref()
                    .and_then(|built| built.measuring.profile(structure))
                {
                    Some(Ok(profile)) => profile::facts(profile),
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
                let symbols = declaration.symbols().map(|symbol| self.signature(symbol));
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
        page.0.push(Block::List(facts));
        page
    }

    fn symbol_page(&self, id: SymbolId) -> Page {
        let word = if self.program[id].arity == 0 {
            "constant"
        } else {
            "relation"
        };
        Page(vec![Block::Code(
            "ordo",
            format!("{word} {}", self.signature(id)),
        )])
    }

    fn signature(&self, id: SymbolId) -> String {
        match &self.program[id] {
            constant if constant.arity == 0 => constant.name.clone(),
            unread if self.awaits_arity(&unread.name) => unread.name.clone(),
            relation => format!("{}/{}", relation.name, relation.arity),
        }
    }

    /// What the plan of a command costs, and which theorem bears on its formula and structure.
    fn complexity(&self, results: &Results, id: CommandId) -> Option<Vec<String>> {
        let CommandKind::Query(query) = &self.program[id].kind else {
            return None;
        };
        let built = results.store.built(self, query.structure)?;
        let structure = built.structure.as_ref().ok()?;
        let definition = match self.plan.commands[id.0].question.as_ref()? {
            Question::Sentence(sentence) => Definition::new([], sentence.clone()),
            Question::Open(definition) => definition.clone(),
            Question::Game(_) => return None,
        };
        let budget = Settings::DEFAULT
            .budget(&Cancel::default())
            .with_time(PLANNING);
        let cost = Solver::new(&budget).cost(structure, &definition, query.goal == Goal::Count);
        let cost = cost
            .ok()
            .flatten()
            .map(|cost| format!("Cost of the `local` plan: {cost}."));
        let theorem = match built.measuring.profile(structure) {
            Some(Ok(profile)) => theorems::tractability(&definition, structure, profile),
            Some(Err(_)) => None,
            None => Some(MEASURING.to_owned()),
        };
        Some(cost.into_iter().chain(theorem).collect())
    }

    /// The whole result of a command.
    pub(crate) fn command_page(&self, results: &Results, id: CommandId) -> Page {
        let mut page = Page::default();
        let verdict = match results.mark(self, id) {
            Some(Mark::Done(verdict)) => verdict,
            other => {
                page.paragraph(other.map_or(
                    "No current result. Save or run the file to get one.".into(),
                    Mark::label,
                ));
                return page;
            }
        };
        page.paragraph(verdict.headline());
        let details = verdict.details();
        if !details.is_empty() {
            page.code("text", &details.join("\n"));
        }
        if let Some(explanation) = self.explanation(id, verdict) {
            page.0.push(Block::Outline(
                explanation
                    .lines()
                    .map(|(depth, line)| (depth, line.to_owned()))
                    .collect(),
            ));
        }
        if let CommandKind::Verify { formula, .. } = self.program[id].kind
            && let Some(argument) = self.argument(formula, verdict)
        {
            page.paragraph(argument);
        }
        let level = verdict
            .level
            .map(|level| format!("invariance: {} ({})", level.name(), level.meaning()));
        let engine = verdict
            .provenance()
            .map(|provenance| format!("engine: {provenance}"));
        let why = verdict
            .engine
            .as_ref()
            .map(|(_, why)| format!("why this engine: {why}"));
        let facts: Vec<String> = level.into_iter().chain(engine).chain(why).collect();
        if !facts.is_empty() {
            page.0.push(Block::List(facts));
        }
        page
    }
}

/// A line for each group of measures.
pub(crate) fn formula_facts(formula: &Formula, definition: &Definition) -> Vec<String> {
    let (measures, vocabulary) = (definition.measures(), definition.vocabulary());
    let relations = vocabulary
        .relations
        .iter()
        .map(|(name, arity)| format!("{name}/{arity}"));
    let symbols = relations.chain(vocabulary.constants.iter().map(ToString::to_string));
    let order = match measures.order {
        OrderUse::None => "not used",
        OrderUse::Successor => "uses the successor `succ`, and no more of the order",
        OrderUse::Order => "uses the linear order `<`",
    };
    vec![
        format!(
            "logic {}, quantifier rank {}",
            measures.logic,
            hints::rank(&measures)
        ),
        format!(
            "alternation depth {} · {}",
            measures.alternation_depth,
            counted(measures.variables, "variable")
        ),
        format!(
            "free variables: {}",
            listed(formula.params.iter().map(formulas::binder))
        ),
        format!("vocabulary: {}", listed(symbols)),
        format!("order: {order}"),
    ]
}

fn listed(items: impl Iterator<Item = String>) -> String {
    let list = items.map(|item| format!("`{item}`")).join(", ");
    if list.is_empty() {
        "none".to_owned()
    } else {
        list
    }
}
