//! What hover says about a command: the answer, then why it holds, and last how it was found.

use std::time::Duration;

use itertools::Itertools;
use ordo_engine::{Cancel, Definition, Solver};
use ordo_syntax::internal::{CommandId, CommandKind, Goal};

use crate::analysis::Analysis;
use crate::lowering::Question;
use crate::report::{Block, Markup, argument, theorems};
use crate::resources::settings::Settings;
use crate::run::{Level, Mark, Results, Verdict, current_explanation};

/// How long a hover may take to plan a command.
const PLANNING: Duration = Duration::from_millis(200);

pub(crate) fn describe_command(analysis: &Analysis, results: &Results, id: CommandId) -> Markup {
    let (mut markup, verdict) = (Markup::default(), results.verdict(analysis, id));
    match verdict {
        Some(verdict) => answer(analysis, id, verdict, &mut markup),
        None => markup.paragraph(results.mark(analysis, id).map_or(
            "No current result. Save or run the file to get one.".into(),
            Mark::label,
        )),
    }
    let is_unknown = verdict.is_some_and(|it| it.status.is_out_of_budget());
    let mut notes = cost_and_theorem(analysis, results, id, is_unknown).unwrap_or_default();
    notes.extend(verdict.and_then(|it| engine(it)));
    if !notes.is_empty() {
        markup.0.extend([Block::Rule, Block::List(notes)]);
    }
    markup
}

fn answer(analysis: &Analysis, id: CommandId, verdict: &Verdict, markup: &mut Markup) {
    markup.paragraph(verdict.headline());
    match &verdict.repeated {
        Some(repeated) if !repeated.cases.is_empty() => {
            markup.0.push(Block::Table(repeated.table()))
        }
        _ => match verdict.details().join("\n") {
            none if none.is_empty() => {}
            details => markup.code("text", &details),
        },
    }
    if let Some(explanation) = current_explanation(analysis, id, verdict) {
        let lines = explanation
            .lines()
            .map(|(depth, line)| (depth, line.to_owned()));
        markup.0.push(Block::Outline(lines.collect()));
    }
    if let Some(argument) = argument(analysis, id, verdict) {
        markup.paragraph(argument);
    }
    if let Some(level) = verdict.level.filter(|&it| it != Level::OrderFree) {
        markup.paragraph(format!(
            "invariance: {} ({})",
            level.name(),
            level.meaning()
        ));
    }
}

/// Which one answered, in what time, and why that one.
fn engine(verdict: &Verdict) -> Option<String> {
    let (_, why) = verdict.engine.as_ref()?;
    Some(format!("engine: {} · {why}", verdict.provenance()?))
}

/// Which theorem bears on the formula and structure of a command, and what its plan costs.
fn cost_and_theorem(
    analysis: &Analysis,
    results: &Results,
    id: CommandId,
    is_unknown: bool,
) -> Option<Vec<String>> {
    let CommandKind::Query(query) = &analysis.program[id].kind else {
        return None;
    };
    let built = results.store.built(analysis, query.structure);
    let built = built.filter(|_| analysis.program[id].repetition.is_none())?;
    let structure = built.structure.as_ref().ok()?;
    let definition = match &analysis.cases(id)?.first()?.question {
        Question::Sentence(sentence) => Definition::new([], sentence.clone()),
        Question::Open(definition, _) => definition.clone(),
        Question::Game | Question::Numbers(_) => return None,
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
        Some(Ok(profile)) => theorems::tractability(&definition, structure, profile, is_unknown),
        Some(Err(_)) | None => None,
    };
    Some(theorem.into_iter().chain(cost).collect_vec())
}
