//! A named sentence, as a question about any graph.

use ordo_engine::{Definition, OrderUse};
use ordo_syntax::internal::{FileId, Severity, Sort, Target};

use super::Runner;
use super::named::Unavailable;
use super::verdict::Level;
use crate::analysis::{Analysis, not_declared};
use crate::project::{Loader, Source};
use crate::wording::quoted;

impl Runner<'_> {
    /// The sentence, and the level that its value has on a graph without an order. That is the level of
    /// a `check` at the end of the file, so the `verify` items that it relies on are run.
    pub(crate) fn conjecture(&self, name: &str) -> Result<(Definition, Level), Unavailable> {
        let unfit = |why: &str| Err(Unavailable::Missing(format!("{} {why}", quoted(name))));
        let sentence = match self
            .analysis
            .subject_named(name)
            .map_err(Unavailable::Missing)?
        {
            (Target::Formula(id), numbers) => {
                if self.analysis.program[id]
                    .params
                    .iter()
                    .any(|it| it.sort != Sort::Number)
                {
                    return unfit("has parameters; name a sentence");
                }
                let sentence = self.analysis.instance(id, &numbers);
                sentence.map_err(|why| why.map_or_else(|| self.broken(), Unavailable::Missing))?
            }
            (Target::Structure(_), _) => return unfit("is a structure, not a sentence"),
            _ => return Err(Unavailable::Missing(not_declared(name))),
        };
        let vocabulary = sentence.vocabulary();
        let mut symbols = vocabulary
            .relations
            .iter()
            .map(|(name, _)| name)
            .chain(&vocabulary.constants);
        if let Some(symbol) = symbols.find(|symbol| &***symbol != "E") {
            return unfit(&format!(
                "uses {}, which a graph of the input does not have",
                quoted(symbol)
            ));
        } else if sentence.measures().order == OrderUse::None {
            return Ok((sentence, Level::OrderFree));
        }
        let (root, mut graph) = (self.analysis.file(FileId::ROOT), "Input".to_owned());
        while self.analysis.targets().any(|(taken, ..)| taken == graph) {
            graph.push('\'');
        }
        let text = format!(
            "{}\ngraph {graph} {{}}\ncheck {graph} |= {name}",
            root.source.text.as_str()
        );
        let analysis = Analysis::new(
            &root.path,
            Source::new(text),
            &mut Loader::new(*self.settings),
            None,
        );
        let is_sound = analysis.diagnostics().iter().all(|it| {
            it.severity != Severity::Error || it.span.start <= root.source.text.as_str().len()
        });
        let check = analysis.commands().last().filter(|_| is_sound);
        let level = check.and_then(|(id, _)| {
            Runner {
                analysis: &analysis,
                ..*self
            }
            .run(id)
            .ok()?
            .level
        });
        Ok((sentence, level.ok_or_else(|| self.broken())?))
    }
}
