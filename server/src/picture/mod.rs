//! Pictures of structures and of results.
//!
//! A [`Scene`] says what is shown: the [`excerpt`] of a structure, and the [`marks`] on it. The
//! [`layout`] says where, and [`svg`] and [`dot`] write it out.

mod dot;
mod excerpt;
mod layout;
mod marks;
mod svg;
mod symbols;

use ordo_engine::{Kind, Structure};
use ordo_syntax::internal::{CommandId, Keyword, StructureId};

use self::marks::{Mark, Marker};
use crate::analysis::Analysis;
use crate::run::{Datum, Outcome, Runner, Status, Verdict, Witness};
use crate::wording::{printable, shortened};

/// Characters of a heading.
const HEADING: usize = 64;

pub(crate) struct Scene {
    pub(crate) title: String,
    /// Lines under the title.
    notes: Vec<String>,
    /// Side by side.
    panels: Vec<Panel>,
    legend: Vec<Mark>,
}

#[derive(Clone, Default)]
struct Panel {
    caption: Option<String>,
    shape: Shape,
    nodes: Vec<PanelNode>,
    links: Vec<Link>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Shape {
    #[default]
    Network,
    /// Each link goes upwards.
    Hasse,
    /// The nodes are the cells of a word.
    Strip,
}

#[derive(Clone, Default)]
struct PanelNode {
    name: String,
    /// That of a word's cell.
    letter: Option<String>,
    /// Whether it stands for a tuple, not an element.
    is_tuple: bool,
    /// Whether it has neighbours that are not shown.
    is_border: bool,
    /// Its place in an order that is shown, from 1.
    rank: Option<usize>,
    /// Positions in the legend.
    marks: Vec<usize>,
}

#[derive(Clone)]
struct Link {
    ends: [usize; 2],
    is_directed: bool,
    /// Whether it is one of the structure, and so bears on the layout.
    is_real: bool,
    /// Whether it is a pair in `E`, or a cover of a poset.
    is_edge: bool,
    labels: Vec<String>,
    marks: Vec<usize>,
}

impl Scene {
    /// `structure` with the values of a witness, once under each of the `orders`, if there are any.
    fn new(
        title: &str,
        structure: &Structure,
        witness: &Witness,
        orders: &[(String, &[String])],
    ) -> Self {
        let shown = excerpt::of(structure, witness);
        let mut marker = Marker {
            structure,
            shown: &shown,
            panel: shown.panel.clone(),
            legend: Vec::new(),
        };
        marker.witness(witness);
        marker.symbols();
        let mut panels: Vec<Panel> = orders
            .iter()
            .map(|(caption, order)| marker.ordered(caption, order))
            .collect();
        if panels.is_empty() && structure.has_fixed_order() && structure.kind() != Kind::Word {
            marker.fixed_order();
        }
        let Marker { panel, legend, .. } = marker;
        panels.extend(panels.is_empty().then_some(panel));
        Self {
            title: heading(title),
            notes: shown.note.into_iter().collect(),
            panels,
            legend,
        }
    }
}

fn heading(text: &str) -> String {
    printable(&shortened(
        &text.split_whitespace().collect::<Vec<_>>().join(" "),
        HEADING,
    ))
}

pub(crate) fn structure_scene(
    analysis: &Analysis,
    id: StructureId,
    structure: &Structure,
) -> Scene {
    let declaration = &analysis.program[id];
    Scene::new(
        &format!("{} {}", declaration.kind.as_str(), declaration.name),
        structure,
        &Witness::new(),
        &[],
    )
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
    (!analysis.program[id].subjects().is_empty()
        && analysis.program[id].keyword != Keyword::Distinguish)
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
    let subject = || {
        let subject = command
            .subjects()
            .pop()
            .filter(|_| can_be_drawn(analysis, id, None))
            .ok_or("this command has no structure to show")?;
        let built = runner.build(subject).ok().flatten();
        built
            .and_then(|built| built.structure.clone().ok())
            .ok_or("its structure cannot be built")
    };
    let mut scene =
        match verdict.map(|verdict| (&verdict.status, verdict.witness().unwrap_or(&none))) {
            Some((Status::Answered(Outcome::Model(found)), _)) => {
                Scene::new(title, &found.structure, &none, &[])
            }
            Some((Status::Answered(Outcome::Counterexample(it)), witness)) => {
                Scene::new(title, &it.found.structure, witness, &[])
            }
            Some((Status::Answered(Outcome::Refuted(refutation)), witness)) => {
                let [holds, fails] = &refutation.orders;
                Scene::new(
                    title,
                    &refutation.found.structure,
                    witness,
                    &[("true under".into(), holds), ("false under".into(), fails)],
                )
            }
            Some((Status::OrderDependent(name, [first, second]), _)) => {
                let own = command
                    .subjects()
                    .pop()
                    .is_some_and(|it| analysis.program[it].name == *name);
                let orders = [
                    ("one value under".into(), &first[..]),
                    ("another under".into(), second),
                ];
                Scene::new(title, &subject()?, &none, if own { &orders } else { &[] })
            }
            Some((
                Status::Answered(Outcome::Rows {
                    variables, rows, ..
                }),
                _,
            )) => {
                let mut scene = Scene::new(title, &subject()?, &shown_rows(variables, rows), &[]);
                scene.notes.extend(
                    (variables.len() > 1 || !is_simple(rows))
                        .then(|| "The first row is marked.".to_owned())
                        .filter(|_| rows.len() > 1),
                );
                scene
            }
            Some((_, witness)) => Scene::new(title, &subject()?, witness, &[]),
            None => Scene::new(title, &subject()?, &none, &[]),
        };
    scene.notes.insert(
        0,
        verdict.map_or("No current result.".to_owned(), |it| {
            heading(&(value.unwrap_or_default() + &it.headline()))
        }),
    );
    Ok(scene)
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
