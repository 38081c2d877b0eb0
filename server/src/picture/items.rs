//! What the picture of a structure or a command shows.

use itertools::Itertools;
use ordo_engine::{Kind, Structure};
use ordo_syntax::internal::{CommandId, Keyword, StructureId};

use super::marks::{Form, Legend, Marker};
use super::{Scene, heading};
use crate::analysis::Analysis;
use crate::run::{Datum, Outcome, Runner, Status, Verdict, Witness};
use crate::wording::{counted, element};

/// A structure, with its declaration unless a search found it.
type Subject<'a> = (&'a Structure, Option<StructureId>);

impl Scene {
    /// A structure with the values of a witness, once under each of the `orders`, if there are any.
    fn new(
        title: &str,
        (structure, id): Subject,
        witness: &Witness,
        orders: &[(&str, &[String])],
    ) -> Self {
        let mut legend = Legend::default();
        let mut marker = Marker::new(structure, id, witness, &mut legend);
        marker.witness(witness);
        marker.symbols();
        let notes = marker.note.take().into_iter().collect();
        let panels = match orders {
            [] => vec![marker.with_fixed_order()],
            _ => orders
                .iter()
                .map(|(caption, order)| marker.under(caption, order))
                .collect(),
        };
        legend.scene(title, notes, panels)
    }
}

pub(crate) fn structure_scene(
    analysis: &Analysis,
    id: StructureId,
    structure: &Structure,
) -> Scene {
    let declaration = &analysis.program[id];
    let title = format!("{} {}", declaration.kind.as_str(), declaration.name);
    Scene::new(&title, (structure, Some(id)), &Witness::new(), &[])
}

/// The case of a `for` that is drawn, with its position: the first that is false or fails, or else the
/// first. A verdict without a `for` is its own case.
fn shown_case(verdict: &Verdict) -> (usize, &Verdict) {
    let cases = verdict.repeated.iter().flat_map(|it| &it.cases);
    let is_fine = |case: &Verdict| {
        let is_negative = matches!(
            case.status,
            Status::Answered(
                Outcome::Truth { holds: false, .. }
                    | Outcome::Refuted(_)
                    | Outcome::Counterexample(_)
            ) | Status::OrderDependent(..)
        );
        (case.is_met() != Some(false), !is_negative)
    };
    let shown = cases
        .map(|(_, case)| case)
        .enumerate()
        .min_by_key(|(_, case)| is_fine(case));
    shown.unwrap_or((0, verdict))
}

/// Whether a command has a structure to show, given its verdict so far.
pub(crate) fn can_be_drawn(analysis: &Analysis, id: CommandId, verdict: Option<&Verdict>) -> bool {
    let status = verdict.map(|verdict| &shown_case(verdict).1.status);
    !analysis.program[id].subjects().is_empty()
        || matches!(
            status,
            Some(Status::Answered(
                Outcome::Model(_) | Outcome::Refuted(_) | Outcome::Counterexample(_)
            ))
        )
}

/// The structure of a command with what its verdict says, or else why there is nothing to show.
pub(crate) fn command_scene(
    runner: &Runner,
    id: CommandId,
    verdict: Option<&Verdict>,
) -> Result<Scene, String> {
    let (analysis, none) = (runner.analysis, Witness::new());
    let (position, shown) = verdict.map(shown_case).unzip();
    let position = position.unwrap_or(0);
    let repeated = verdict.and_then(|it| it.repeated.as_ref());
    let value =
        repeated.and_then(|it| Some(format!("{} = {}: ", it.variable, it.cases.get(position)?.0)));
    let case = analysis.case(id, position);
    let (id, verdict) = (case.map_or(id, |(id, _)| id), shown);
    let mut numbers = case
        .map(|(_, case)| case.numbers.clone())
        .unwrap_or_default();
    // The source in a `minimize k in 1..9` may depend on k.
    if let Some(Status::Answered(Outcome::Optimum(Some((best, _))))) = verdict.map(|it| &it.status)
    {
        numbers.push(*best);
    }
    let (runner, command) = (runner.with_numbers(&numbers), &analysis.program[id]);
    let title = &analysis.text(command.file).as_str()[command.span.range()];
    let built = |subject: Option<StructureId>| {
        let subject = subject.ok_or("this command has no structure to show")?;
        let structure = runner
            .structure(subject)
            .map_err(|_| "its structure cannot be built")?;
        Ok::<_, &str>((structure, subject))
    };
    let on_subject = |witness: &Witness, orders: &[(&str, &[String])]| {
        let (structure, subject) = built(command.subjects().pop())?;
        Ok::<_, &str>(Scene::new(
            title,
            (&structure, Some(subject)),
            witness,
            orders,
        ))
    };
    let witness = verdict.and_then(Verdict::witness).unwrap_or(&none);
    let mut scene = match verdict.map(|it| &it.status) {
        status if command.keyword == Keyword::Distinguish => {
            let [left, right] = [0, 1].map(|side| built(command.subjects().get(side).copied()));
            game(analysis, title, [left?, right?], status)
        }
        Some(Status::Answered(Outcome::Model(found))) => {
            Scene::new(title, (&found.structure, None), &none, &[])
        }
        Some(Status::Answered(Outcome::Counterexample(it))) => {
            Scene::new(title, (&it.found.structure, None), witness, &[])
        }
        Some(Status::Answered(Outcome::Refuted(refutation))) => {
            let [holds, fails] = &refutation.orders;
            let subject = (&*refutation.found.structure, command.subjects().pop());
            Scene::new(
                title,
                subject,
                witness,
                &[("true under", holds), ("false under", fails)],
            )
        }
        Some(Status::OrderDependent(name, [first, second])) => {
            let is_own = command
                .subjects()
                .iter()
                .any(|&it| analysis.program[it].name == *name);
            let orders = [("one value under", &first[..]), ("another under", second)];
            on_subject(&none, if is_own { &orders } else { &[] })?
        }
        Some(Status::Answered(Outcome::Rows {
            variables, rows, ..
        })) => {
            let mut scene = on_subject(&shown_rows(variables, rows), &[])?;
            if rows.len() > 1 && (variables.len() > 1 || !is_simple(rows)) {
                scene.notes.push("The first row is marked.".to_owned());
            }
            scene
        }
        _ => on_subject(witness, &[])?,
    };
    scene.notes.insert(
        0,
        verdict.map_or("No current result.".to_owned(), |it| {
            heading(&(value.unwrap_or_default() + &it.headline()))
        }),
    );
    Ok(scene)
}

/// The two structures of a `distinguish`, with the move that wins.
fn game(
    analysis: &Analysis,
    title: &str,
    sides: [(Structure, StructureId); 2],
    status: Option<&Status>,
) -> Scene {
    let (mut legend, mut notes, mut winning) = (Legend::default(), Vec::new(), None);
    if let Some(Status::Answered(Outcome::Distinguished {
        rank,
        formula,
        first_move,
    })) = status
    {
        notes.push(heading(formula));
        notes.extend(
            (*rank == 0).then(|| "The constants differ, so Spoiler needs no move.".to_owned()),
        );
        winning = first_move.as_ref().map(|(side, name)| (*side, name, rank));
    }
    // A letter that one word lacks is a symbol of both.
    let symbols = sides.iter().flat_map(|(it, _)| {
        let relations = it
            .relations()
            .filter(|(name, ..)| it.kind() != Kind::Word || !name.starts_with("P_"));
        relations
            .map(|(name, arity, _)| (name, arity))
            .chain(it.constants().map(|(name, _)| (name, 0)))
    });
    let unshared = symbols
        .sorted()
        .dedup_with_count()
        .filter(|&(count, _)| count == 1);
    let is_order_unshared = sides[0].0.has_fixed_order() != sides[1].0.has_fixed_order();
    let ignored = unshared
        .map(|(_, (name, _))| name)
        .chain(is_order_unshared.then_some("the order"))
        .join(", ");
    notes.extend((!ignored.is_empty()).then(|| {
        heading(&format!(
            "The game ignores what only one side has: {ignored}"
        ))
    }));
    let panels = sides.iter().enumerate().map(|(side, (structure, id))| {
        let (caption, own) = (
            &analysis.program[*id].name,
            winning.filter(|it| it.0 == side),
        );
        let around = own.map(|(_, name, _)| (String::new(), Datum::Element(name.clone())));
        let mut marker = Marker::new(structure, Some(*id), &Vec::from_iter(around), &mut legend);
        if let Some((_, name, rank)) = own {
            let text = format!(
                "Spoiler starts at {} and wins in {}",
                element(name),
                counted(rank, "round")
            );
            marker.elements(Form::Element, "Spoiler", text, structure.element(name));
        }
        marker.symbols();
        notes.extend(
            marker
                .note
                .take()
                .map(|note| format!("{}: {note}", heading(caption))),
        );
        marker.panel.caption = Some(heading(caption));
        marker.with_fixed_order()
    });
    let panels = panels.collect();
    legend.scene(title, notes, panels)
}

/// Whether no row has a set.
fn is_simple(rows: &[Vec<Datum>]) -> bool {
    !rows
        .iter()
        .flatten()
        .any(|value| matches!(value, Datum::Set(_)))
}

/// All values of one variable as a set, or else the first row.
fn shown_rows(variables: &[String], rows: &[Vec<Datum>]) -> Witness {
    match variables {
        [only] if is_simple(rows) => vec![(only.clone(), Datum::Set(rows.concat()))],
        _ => variables
            .iter()
            .cloned()
            .zip(rows.first().cloned().unwrap_or_default())
            .collect(),
    }
}
