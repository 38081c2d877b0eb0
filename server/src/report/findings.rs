//! The diagnostics that come from built structures and from verdicts.

use itertools::Itertools;
use ordo_engine::Structure;
use ordo_syntax::{
    Code, CommandId, CommandKind, Diagnostic, Expr, Keyword, Span, StructureId, TermKind,
};

use super::summary::element;
use crate::analysis::Analysis;
use crate::run::{Outcome, Status, Store, Verdict};
use crate::wording::{counted, quoted, shortened};

/// Characters of a counterexample in a diagnostic; hover and the terminal have all of it.
const EXCERPT: usize = 400;

impl Analysis {
    /// The faults and notes of all structures built so far, and the elements that they lack.
    pub(crate) fn built_diagnostics(&self, store: &Store) -> Vec<Diagnostic> {
        let structures =
            (0..self.program.structures.len()).flat_map(|id| self.findings(StructureId(id), store));
        structures
            .chain(
                self.commands()
                    .flat_map(|(id, _)| self.unknown_elements(id, store)),
            )
            .collect()
    }

    /// The faults and notes of a structure, if it has been built.
    pub(crate) fn findings(&self, id: StructureId, store: &Store) -> Vec<Diagnostic> {
        let declaration = &self.program[id];
        let mut findings = store
            .built(self, id)
            .map(|built| built.findings.clone())
            .unwrap_or_default();
        for finding in &mut findings {
            finding.file = declaration.file;
            let Span { start, end } = finding.span;
            finding.span = Span::new(declaration.span.start + start, declaration.span.start + end);
        }
        findings
    }

    /// The elements that a command names and its structure, if built, lacks.
    pub(crate) fn unknown_elements(&self, id: CommandId, store: &Store) -> Vec<Diagnostic> {
        let command = &self.program[id];
        let CommandKind::Query(query) = &command.kind else {
            return Vec::new();
        };
        let built = store.built(self, query.structure);
        let Some(Ok(structure)) = built.as_ref().map(|built| &built.structure) else {
            return Vec::new();
        };
        let missing = literals(&query.body)
            .into_iter()
            .filter(|(name, _)| structure.element(name).is_none());
        let fault = |(name, span): (&str, Span)| {
            let message = format!(
                "`{}` has no element {}",
                self.program[query.structure].name,
                quoted(name)
            );
            Diagnostic::error(Code::UnknownElement, command.file, span, message)
                .with_help(universe(structure))
        };
        missing
            .sorted_by_key(|(_, span)| *span)
            .unique_by(|(name, _)| *name)
            .map(fault)
            .collect()
    }

    /// The error that running a command revealed.
    pub(crate) fn fault(&self, id: CommandId, verdict: &Verdict) -> Option<Diagnostic> {
        match &verdict.status {
            Status::Fault(code, message) => Some(self.on_command(id, *code, message.clone())),
            _ => None,
        }
    }

    /// A failed `assert`, a refuted `verify` or a result that depends on the order.
    pub(crate) fn failure(&self, id: CommandId, verdict: &Verdict) -> Option<Diagnostic> {
        let (code, summary) = match &verdict.status {
            Status::Answered(Outcome::Truth { holds: false, .. })
                if self.program[id].keyword == Keyword::Assert =>
            {
                (Code::AssertionFailed, "the assertion is false")
            }
            Status::Answered(Outcome::Refuted(_)) => {
                (Code::Refuted, "refuted: the formula is not order-invariant")
            }
            Status::OrderDependent(..) => (Code::OrderDependent, "the result depends on the order"),
            _ => return None,
        };
        let mut details = verdict
            .details()
            .into_iter()
            .map(|line| shortened(&line, EXCERPT));
        let message = match (code, details.len()) {
            (_, 0) => summary.to_owned(),
            (Code::AssertionFailed, _) => format!("{summary} for {}", details.join(", ")),
            _ => format!("{summary}\n{}", details.join("\n")),
        };
        Some(self.with_steps(self.on_command(id, code, message), id, verdict))
    }

    fn on_command(&self, id: CommandId, code: Code, message: String) -> Diagnostic {
        let command = &self.program[id];
        Diagnostic::error(
            code,
            command.file,
            self.first_line(command.file, command.span),
            message,
        )
    }
}

/// Says which elements there are, shortly.
pub(crate) fn universe(structure: &Structure) -> String {
    const SHOWN: usize = 8;
    let size = structure.size();
    let mut names = structure
        .elements()
        .take(SHOWN)
        .map(|x| element(&shortened(&structure.name(x), 30)));
    match size {
        0 => "it has no elements".to_owned(),
        1..=SHOWN => format!("it has {}: {}", counted(size, "element"), names.join(", ")),
        _ => format!("it has {size} elements: {}, …", names.join(", ")),
    }
}

/// The elements that a formula names outright.
fn literals(root: &Expr) -> Vec<(&str, Span)> {
    let terms = root.subformulas().flat_map(Expr::terms);
    let names = terms.flat_map(|term| match &term.kind {
        TermKind::Element(name) => vec![(name.as_str(), term.span)],
        TermKind::Set(members) => members
            .iter()
            .map(|member| (member.value.as_str(), member.span))
            .collect(),
        _ => Vec::new(),
    });
    names.collect()
}
