//! The report of `--json`. Scripts rely on its fields: add to them, and change none.

use std::io::{self, BufWriter, Write};

use ordo_syntax::internal::{CommandId, Diagnostic, FileId, Severity};
use serde_json::{Value, json};

use super::check::{Report, Totals};
use crate::analysis::Analysis;
use crate::report::{measured, place, result};
use crate::run::Verdict;

#[derive(Default)]
pub(super) struct Json {
    /// Each with its root, file and offset, to sort by.
    diagnostics: Vec<((usize, FileId, usize), Value)>,
    formulas: Vec<Value>,
    results: Vec<Value>,
    roots: usize,
}

impl Report for Json {
    fn file(&mut self, analysis: &Analysis) {
        self.roots += 1;
        self.formulas
            .extend(analysis.formulas().map(|(formula, measures)| {
                measured(
                    place(analysis, formula.file, formula.span),
                    &formula.name,
                    &measures,
                    formula.numbers().next().is_some(),
                )
            }));
    }

    fn diagnostic(&mut self, analysis: &Analysis, diagnostic: &Diagnostic) -> io::Result<()> {
        let mut entry = place(analysis, diagnostic.file, diagnostic.span);
        entry["severity"] = json!(match diagnostic.severity {
            Severity::Information => "note",
            other => other.as_str(),
        });
        entry["code"] = json!(diagnostic.code.as_str());
        // A script that shows the message alone should still show what to write instead.
        entry["message"] = json!(match &diagnostic.help {
            Some(help) => format!("{}; {help}", diagnostic.message),
            None => diagnostic.message.clone(),
        });
        let related = diagnostic.labels.iter().map(|label| {
            let mut entry = place(analysis, label.file, label.span);
            entry["message"] = json!(label.text);
            entry
        });
        entry["related"] = related.collect();
        self.diagnostics
            .push(((self.roots, diagnostic.file, diagnostic.span.start), entry));
        Ok(())
    }

    fn verdict(&mut self, analysis: &Analysis, id: CommandId, verdict: &Verdict) -> io::Result<()> {
        self.results.push(result(analysis, id, verdict));
        Ok(())
    }

    fn finish(&mut self, _: &Totals) -> io::Result<()> {
        let Self {
            mut diagnostics,
            formulas,
            results,
            ..
        } = std::mem::take(self);
        diagnostics.sort_by_key(|(position, _)| *position);
        let mut report = json!({"version": 1});
        report["diagnostics"] = diagnostics.into_iter().map(|(_, entry)| entry).collect();
        report["formulas"] = formulas.into();
        report["results"] = results.into();
        let mut output = BufWriter::new(io::stdout().lock());
        serde_json::to_writer(&mut output, &report)?;
        writeln!(output)?;
        output.flush()
    }
}
