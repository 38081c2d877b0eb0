//! The line above a command: its verdict, and then what can be done with it.

use itertools::Itertools;
use ordo_syntax::internal::{CommandId, FileId};
use serde_json::json;
use tower_lsp::lsp_types as lsp;

use super::Presenter;
use crate::explain::can_be_explained;
use crate::lsp::commands::{DRAW, EXPLAIN, OPEN, RUN, SHOW, STOP};
use crate::picture::can_be_drawn;
use crate::run::Mark;

impl Presenter<'_> {
    /// A line has the verdicts of all its commands, but one set of buttons, since those address it by its number.
    pub(in crate::lsp) fn lenses(&self) -> Vec<lsp::CodeLens> {
        let (analysis, results) = (self.analysis(), &self.view.results);
        let places = analysis.commands().map(|(id, command)| {
            (
                id,
                self.range(
                    FileId::ROOT,
                    analysis.first_line(FileId::ROOT, command.span),
                ),
            )
        });
        let mut lenses = Vec::new();
        for line in places
            .collect_vec()
            .chunk_by(|(_, a), (_, b)| a.start.line == b.start.line)
        {
            let (first, range) = line[0];
            let marks = line
                .iter()
                .filter_map(|&(id, _)| results.mark(analysis, id));
            let offers = marks
                .map(|mark| (mark.brief(), SHOW))
                .chain(self.buttons(first));
            lenses.extend(offers.map(|(title, command)| {
                let arguments = vec![json!(self.view.uri), json!(range.start.line)];
                lsp::CodeLens {
                    range,
                    command: Some(lsp::Command::new(title, command.into(), Some(arguments))),
                    data: None,
                }
            }));
        }
        lenses
    }

    fn buttons(&self, id: CommandId) -> impl Iterator<Item = (String, &'static str)> {
        let (analysis, results) = (self.analysis(), &self.view.results);
        let is_running = matches!(results.mark(analysis, id), Some(Mark::Running(_)));
        let verdict = results.verdict(analysis, id).map(|it| &**it);
        let all = [
            (!is_running, "Run", RUN),
            (is_running, "Stop", STOP),
            (can_be_explained(analysis, id, verdict), "Explain", EXPLAIN),
            (can_be_drawn(analysis, id, verdict), "Draw", DRAW),
            (
                verdict.is_some_and(|it| it.overflows_line()),
                "Open whole",
                OPEN,
            ),
        ];
        all.into_iter()
            .filter(|&(applies, ..)| applies)
            .map(|(_, title, command)| (title.into(), command))
    }
}
