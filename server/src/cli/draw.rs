//! `ordo draw`: a structure or a result as a picture.

use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::{Budgets, subject, write_output};
use crate::analysis::Item;
use crate::picture::{Scene, command_scene, structure_scene};
use crate::run::{Named, Runner, Status, Unavailable};

#[derive(clap::Args)]
pub(crate) struct Draw {
    /// An .ordo file, or - for standard input
    file: PathBuf,
    /// A structure that the file declares or imports
    #[arg(required_unless_present = "line", conflicts_with = "line")]
    name: Option<String>,
    /// Draw the result of the command on this line
    #[arg(long, value_name = "N")]
    line: Option<NonZero<usize>>,
    /// The file to write, ending in .svg, .dot or .gv; - prints SVG
    #[arg(short, long, value_name = "OUT", value_parser = output)]
    output: Output,
    #[command(flatten)]
    budgets: Budgets,
}

#[derive(Clone)]
struct Output {
    path: PathBuf,
    write: fn(&Scene) -> String,
}

fn output(text: &str) -> Result<Output, &'static str> {
    let ending = Path::new(text)
        .extension()
        .map(|it| it.to_string_lossy().to_ascii_lowercase());
    let write = match (text, ending.as_deref()) {
        ("-", _) | (_, Some("svg")) => Scene::svg,
        (_, Some("dot" | "gv")) => Scene::dot,
        _ => return Err("the ending must be .svg, .dot or .gv"),
    };
    Ok(Output {
        path: text.into(),
        write,
    })
}

impl Draw {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        let line = self.line.map_or(0, NonZero::get);
        let what = self.name.as_ref().map_or_else(
            || format!("the item on line {line}"),
            |name| format!("`{name}`"),
        );
        let work = |runner: Runner| match &self.name {
            Some(name) => match runner.named(name)? {
                Named::Structure(id, structure) => {
                    Ok(structure_scene(runner.analysis, id, &structure))
                }
                Named::Formula { .. } => Err(Unavailable::Missing(format!(
                    "{what} is a formula; draw a command on it with --line"
                ))),
            },
            None => on_line(runner, line),
        };
        let picture = match subject::on_file(&self.file, &what, &self.budgets, work)? {
            Ok(scene) => (self.output.write)(&scene),
            Err(status) => return Ok(status),
        };
        write_output(&self.output.path, &picture)?;
        Ok(ExitCode::SUCCESS)
    }
}

fn on_line(runner: Runner, line: usize) -> Result<Scene, Unavailable> {
    let missing = |why: &str| Unavailable::Missing(format!("line {line}: {why}"));
    match runner
        .analysis
        .item_on(line - 1)
        .ok_or_else(|| missing("there is no command or structure on it"))?
    {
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
