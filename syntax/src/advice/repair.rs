//! Rewrites a faulty passage until it parses.
//!
//! `\exists y\, x \sim y` becomes `∃y x ~ y` in a first round, and `∃y E(x, y)` in a second. A round
//! applies the readings of all findings, or, if there are none, the fixes that the parser is sure of. An
//! ambiguous finding splits the search, and its reading then holds wherever the same sign stands.

use super::findings;
use super::view::Declarations;
use crate::parser::parse_without_advice;
use crate::{Diagnostic, Edit, Fix, Span};

const MOST_ROUNDS: usize = 5;

/// How many texts are parsed for one passage.
const MOST_ATTEMPTS: usize = 24;

/// The work that one file may cause, in about the bytes that are parsed. Once it is spent, faulty items keep
/// the parser's errors.
const BUDGET: usize = 1 << 18;

pub(super) struct Repairer<'a> {
    pub(super) declarations: &'a Declarations<'a>,
    budget: usize,
    attempts: usize,
}

/// What the search has found for one passage.
#[derive(Default)]
pub(super) struct Repairs {
    /// Each text that parses, with the titles of the ambiguous readings that it rests on.
    pub(super) texts: Vec<(Vec<String>, String)>,
    /// A finding without a reading that showed only after some rewriting.
    obstacle: Option<Diagnostic>,
    /// Likewise, one with several readings.
    ambiguity: Option<Diagnostic>,
}

impl<'a> Repairer<'a> {
    pub(super) fn new(declarations: &'a Declarations<'a>) -> Self {
        Self {
            declarations,
            budget: BUDGET,
            attempts: 0,
        }
    }

    /// Takes the cost of looking at a text of this length from the budget, if that suffices. A parse has a
    /// fixed cost, and a recogniser may cross the text from each token.
    pub(super) fn pay_for(&mut self, length: usize) -> Option<()> {
        self.budget = self
            .budget
            .checked_sub(128 + length + length * length / 1024)?;
        Some(())
    }

    pub(super) fn repairs(&mut self, passage: &str) -> Repairs {
        let mut repairs = Repairs::default();
        self.attempts = 0;
        self.search(passage, &[], 0, &mut repairs);
        repairs
    }

    fn search(&mut self, text: &str, choices: &[String], round: usize, repairs: &mut Repairs) {
        self.attempts += 1;
        if round > MOST_ROUNDS
            || self.attempts > MOST_ATTEMPTS
            || self.pay_for(text.len()).is_none()
        {
            return;
        }
        let parsed = parse_without_advice(text);
        if parsed.diagnostics.is_empty() {
            if round > 0 && repairs.texts.iter().all(|(_, known)| known != text) {
                repairs.texts.push((choices.to_vec(), text.to_owned()));
            }
            return;
        }
        let faulty = (0..parsed.items.len()).filter(|&index| parsed.items[index].faulty);
        let mut found: Vec<_> = faulty
            .flat_map(|index| findings(&parsed, index, self.declarations))
            .collect();
        if found.is_empty() && parsed.items.iter().all(|it| it.guessed_from.is_none()) {
            found.clone_from(&parsed.diagnostics);
        }
        if let Some(obstacle) = found.iter().find(|it| it.fixes.is_empty()) {
            if round > 0 {
                repairs.obstacle.get_or_insert_with(|| obstacle.clone());
            }
            return;
        }
        let ambiguous = found.iter().find(|it| it.fixes.len() > 1);
        if round > 0 && repairs.ambiguity.is_none() {
            repairs.ambiguity = ambiguous.cloned();
        }
        for index in 0..ambiguous.map_or(1, |it| it.fixes.len()) {
            let is_decided = |finding: &Diagnostic| {
                ambiguous.is_some_and(|it| {
                    it.message == finding.message && it.fixes.len() == finding.fixes.len()
                })
            };
            let readings = found.iter().filter_map(|it| match &it.fixes[..] {
                [only] => Some(only),
                several => is_decided(it).then(|| &several[index]),
            });
            let rewritten = apply(text, readings);
            let mut choices = choices.to_vec();
            choices.extend(ambiguous.map(|it| it.fixes[index].title.clone()));
            if rewritten != text {
                self.search(&rewritten, &choices, round + 1, repairs);
            }
        }
    }
}

impl Repairs {
    /// Makes these the fixes of `finding`, in place of its readings.
    pub(super) fn attach(self, finding: &mut Diagnostic, text: &str, passage: Span) {
        let readings = std::mem::take(&mut finding.fixes);
        for (mut titles, repaired) in self.texts {
            if let [only] = &readings[..] {
                titles.insert(0, only.title.clone());
            }
            finding.fixes.push(Fix {
                title: titles.join("; "),
                edits: vec![difference(text, passage, &repaired)],
            });
        }
        let next = match finding.fixes.is_empty() {
            true => self.obstacle,
            false => self.ambiguity,
        };
        if let Some(next) = next {
            let own = finding.help.take().into_iter();
            let parts = own.chain([format!("after that, {}", next.message)]);
            finding.help = Some(parts.chain(next.help).collect::<Vec<_>>().join("; "));
        }
    }
}

/// The text after those of the fixes that do not overlap an earlier one.
fn apply<'f>(text: &str, fixes: impl Iterator<Item = &'f Fix>) -> String {
    let overlap = |a: Span, b: Span| a.start < b.end && b.start < a.end;
    let mut edits: Vec<&Edit> = Vec::new();
    for fix in fixes {
        let is_free = |new: &Edit| edits.iter().all(|old| !overlap(old.span, new.span));
        if fix.edits.iter().all(is_free) {
            edits.extend(&fix.edits);
        }
    }
    edits.sort_by_key(|edit| edit.span);
    let (mut rewritten, mut copied) = (String::new(), 0);
    for edit in edits {
        rewritten += &text[copied..edit.span.start];
        rewritten += &edit.text;
        copied = edit.span.end;
    }
    rewritten + &text[copied..]
}

/// The smallest edit that turns `passage` into `new`.
fn difference(text: &str, passage: Span, new: &str) -> Edit {
    fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
        let same = pairs.take_while(|(old, new)| old == new);
        same.map(|(old, _)| old.len_utf8()).sum()
    }
    let old = &text[passage.range()];
    let start = shared(old.chars().zip(new.chars()));
    let end = shared(old[start..].chars().rev().zip(new[start..].chars().rev()));
    let span = Span::new(passage.start + start, passage.end - end);
    Edit::new(span, &new[start..new.len() - end])
}
