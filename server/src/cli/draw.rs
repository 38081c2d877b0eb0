//! `ordo draw`: a structure, a result or the construction of an order as a picture.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::PossibleValue;
use itertools::Itertools;
use ordo_engine::{Budget, Structure};
use ordo_syntax::internal::FileId;

use super::order::{Method, chains};
use super::{Budgets, subject, write_output};
use crate::analysis::Item;
use crate::picture::{
    Construction, Format, LARGEST_CONSTRUCTION, Scene, command_scene, construction_scene,
    structure_scene,
};
use crate::run::{Named, Runner, Status, Unavailable};
use crate::wording::quoted;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("item").required(true))]
pub(crate) struct Draw {
    /// An .ordo file, or - for standard input
    file: PathBuf,
    /// A structure that the file declares or imports
    #[arg(group = "item")]
    name: Option<String>,
    /// Draw the command or structure that this line belongs to
    #[arg(long, value_name = "N", group = "item")]
    line: Option<NonZero<usize>>,
    /// Draw the first command that has this text
    #[arg(long, value_name = "TEXT", group = "item")]
    command: Option<String>,
    /// Show how `ordo order` orders the structure by this method
    #[arg(long, value_name = "METHOD", value_enum, conflicts_with_all = ["line", "command"])]
    order: Option<Method>,
    /// The file to write, ending in .svg, .dot, .gv, .tex or .tikz; - prints the picture
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// The format [default: by the ending, and svg for -]
    #[arg(long, value_name = "FORMAT", value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    budgets: Budgets,
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Svg, Self::Dot, Self::Tikz]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Self::Svg => "svg",
            Self::Dot => "dot",
            Self::Tikz => "tikz",
        }))
    }
}

impl Draw {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        let by_ending = match self.output.as_os_str() == "-" {
            true => Format::Svg,
            false => Format::of_file(&self.output).map_err(io::Error::other)?,
        };
        let format = self.format.unwrap_or(by_ending);
        let line = self.line.map_or(0, NonZero::get);
        let what = match (&self.name, &self.command) {
            (Some(name), _) => format!("`{name}`"),
            (_, Some(text)) => format!("the command with {}", quoted(text)),
            _ => format!("the item on line {line}"),
        };
        let work = |runner: Runner| match (&self.name, &self.command) {
            (Some(name), _) => self.named(runner, name),
            (_, Some(text)) => {
                let (analysis, why) = (
                    runner.analysis,
                    format!("no command has the text {}", quoted(text)),
                );
                let (mut commands, text) =
                    (analysis.commands(), &text.split_whitespace().join(" "));
                let found =
                    commands.find(|(_, it)| analysis.excerpt(FileId::ROOT, it.span).contains(text));
                let (id, command) = found.ok_or(Unavailable::Missing(why))?;
                on_line(
                    runner,
                    Some(Item::Command(id)),
                    analysis.text(FileId::ROOT).line_of(command.span.start) + 1,
                )
            }
            _ => on_line(runner, runner.analysis.item_on(line - 1), line),
        };
        match subject::on_file(&self.file, &what, &self.budgets, work)? {
            Ok(scene) => {
                write_output(&self.output, &format.write(&scene)).map(|()| ExitCode::SUCCESS)
            }
            Err(status) => Ok(status),
        }
    }

    fn named(&self, runner: Runner, name: &str) -> Result<Scene, Unavailable> {
        let Named::Structure(id, structure) = runner.named(name)? else {
            let why = format!("`{name}` is a formula; draw a command on it with --line");
            return Err(Unavailable::Missing(why));
        };
        let Some(method) = self.order else {
            return Ok(structure_scene(runner.analysis, id, &structure));
        };
        let found = construction(
            method,
            name,
            &structure,
            &runner.settings.budget(runner.cancel),
        )?;
        Ok(construction_scene(
            &format!("an order of {name}"),
            &structure,
            &found,
        ))
    }
}

fn construction(
    method: Method,
    name: &str,
    structure: &Structure,
    budget: &Budget,
) -> Result<Construction, Unavailable> {
    if structure.size() > LARGEST_CONSTRUCTION {
        return Err(Unavailable::Missing(format!(
            "`{name}` has {} elements, and a construction is drawn for at most {LARGEST_CONSTRUCTION}; `ordo order` prints it",
            structure.size()
        )));
    }
    Ok(match method {
        Method::Sparse => Construction::Tree(structure.sparse_order(budget)?, Vec::new()),
        Method::Walk => {
            let walked = structure.walk_order(budget)?;
            Construction::Tree(walked.construction, walked.walk)
        }
        Method::Treewidth => Construction::Decomposition(structure.treewidth_order(budget)?),
        Method::Cliquewidth => Construction::Expression(structure.cliquewidth_order(budget)?),
        Method::Chains => Construction::Chains(chains(name, structure, budget)?),
    })
}

fn on_line(runner: Runner, item: Option<Item>, line: usize) -> Result<Scene, Unavailable> {
    let missing = |why: &str| Unavailable::Missing(format!("line {line}: {why}"));
    match item.ok_or_else(|| missing("there is no command or structure on it"))? {
        Item::Structure(id) => Ok(structure_scene(runner.analysis, id, &runner.structure(id)?)),
        Item::Command(id) => {
            let verdict = runner.run(id).map_err(|_| runner.broken())?;
            match &verdict.status {
                Status::Broken => Err(runner.broken()),
                Status::Fault(_, message) => Err(missing(message)),
                Status::Unknown(why) => Err(Unavailable::OutOfBudget(why.clone())),
                _ => command_scene(&runner, id, Some(&verdict))
                    .map_err(|why| missing(&format!("{why} ({})", verdict.headline()))),
            }
        }
    }
}
