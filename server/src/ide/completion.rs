//! What may be written at the cursor.

use std::fs;

use itertools::Itertools;
use ordo_syntax::internal::{
    Class, FileId, Keyword, Sort, Span, StructureClass, StructureId, Target,
};

use super::abbreviations;
use super::context::{Context, Phase, context_at};
use super::signature::{ANY, SETS, only, signature_in};
use crate::analysis::Analysis;
use crate::formats;
use crate::formulas::parameters;
use crate::project::{paths, standard};

/// The most entries of a folder that are offered.
const MOST_FILES: usize = 500;

const ITEMS: &str = "formula graph digraph poset structure word check assert list count minimize maximize verify \
                     assume find distinguish import relation constant";
const OPERANDS: &str = "forall exists not true false succ inc card distinct";
const SET_WORDS: &str = "union inter minus";

/// What a name or word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Variable,
    Parameter,
    Formula,
    Relation,
    Constant,
    Structure,
    Source,
    Keyword,
    Command,
    Symbol,
    File,
    Folder,
}

pub(crate) struct Suggestion {
    pub(crate) label: String,
    /// What is put in, if that is not the label.
    pub(crate) text: Option<&'static str>,
    pub(crate) role: Role,
    pub(crate) detail: String,
    pub(crate) doc: Option<String>,
}

fn suggestion(label: impl Into<String>, role: Role, detail: impl Into<String>) -> Suggestion {
    Suggestion {
        label: label.into(),
        text: None,
        role,
        detail: detail.into(),
        doc: None,
    }
}

fn words(list: &str) -> Vec<Suggestion> {
    list.split_whitespace()
        .map(|word| suggestion(word, Role::Keyword, ""))
        .collect()
}

/// The text that a suggestion replaces, and the suggestions, the most likely first.
pub(crate) fn completions_at(analysis: &Analysis, offset: usize) -> (Span, Vec<Suggestion>) {
    let Some(context) = context_at(analysis, offset) else {
        return (Span::at(offset), Vec::new());
    };
    let (word, text) = (context.word, analysis.text(FileId::ROOT).as_str());
    if let Some(typed) = text[word.start..offset].strip_prefix('"') {
        return file_paths(analysis, &context, typed, offset);
    } else if text[..word.start].ends_with('\\') {
        let symbol = |(name, symbol)| Suggestion {
            text: Some(symbol),
            ..suggestion(format!("\\{name}"), Role::Symbol, symbol)
        };
        return (
            Span::new(word.start - 1, offset),
            abbreviations::all().map(symbol).collect(),
        );
    }
    let suggestions = match context.phase {
        Phase::Head => in_head(analysis, &context),
        Phase::Binders if context.back(0).is_some_and(|(_, last)| last == ":") => words("nat"),
        Phase::Binders | Phase::Bound if context.may_start_body() => {
            let mut all = operand_starts(analysis, &context);
            all.extend(words(if context.phase == Phase::Binders {
                "in edge edges"
            } else {
                SET_WORDS
            }));
            all
        }
        Phase::Binders
            if context.tokens.len() > 1
                && !context
                    .tokens
                    .iter()
                    .any(|(_, it)| ["where", "("].contains(it)) =>
        {
            words("where edge edges")
        }
        Phase::Binders => words("edge edges"),
        Phase::Bound => terms_of_sorts(
            analysis,
            &context,
            &[Sort::Set, Sort::EdgeSet, Sort::Number],
        ),
        Phase::Formula => in_formula(analysis, &context),
    };
    (Span::new(word.start, offset), suggestions)
}

fn in_head(analysis: &Analysis, context: &Context) -> Vec<Suggestion> {
    let is_other = |id: StructureId| {
        !analysis.program[id].span.touches(context.word.start)
            || analysis.program[id].file != FileId::ROOT
    };
    let structures = || {
        let mut all = terms_of_sorts(analysis, context, only(Sort::Structure));
        all.extend(declared_names(
            analysis,
            |target| matches!(target, Target::Structure(id) if is_other(id)),
        ));
        all
    };
    let subjects = || structures().into_iter().chain(sources()).collect();
    let (Some(keyword), Some((_, last))) = (context.keyword(), context.back(0)) else {
        return words(ITEMS);
    };
    let has_for = context.is_command() && context.tokens.iter().any(|(_, it)| *it == "for");
    match (keyword, context.tokens.len(), last) {
        _ if context.is_about_class() && !has_for && last != "expect" => {
            in_class(analysis, context, last)
        }
        _ if context.is_command() && !context.brackets.is_empty() => {
            in_structure(analysis, context, structures)
        }
        (_, _, "expect") if context.is_command() => words("true false none proved bounded refuted"),
        (_, _, "in" | "∈" | ",") if has_for => subjects(),
        _ if has_for && context.back(1).is_some_and(|(_, it)| it == "for") => words("in"),
        _ if has_for && last != "for" && !context.starts_line => words("expect"),
        (Keyword::Check | Keyword::Assert, 1, _)
        | (Keyword::Distinguish, 1 | 2, _)
        | (_, _, "where") => subjects(),
        (Keyword::Assume, 1, _) => words("invariant"),
        (Keyword::Verify | Keyword::Assume, 2, _) => declared_names(
            analysis,
            |target| matches!(target, Target::Formula(id) if analysis.program[id].uses_order),
        ),
        (Keyword::Verify, 3, _) => words("on"),
        (Keyword::Verify, _, "on") => words("graphs structures")
            .into_iter()
            .chain(structures())
            .collect(),
        (Keyword::Find, 1, _) => words("graph digraph poset structure word"),
        (Keyword::Verify, 5, _) | (Keyword::Find, 2, _) | (Keyword::Distinguish, 3, _)
            if !context.starts_line =>
        {
            vec![suggestion("up to", Role::Keyword, "")]
        }
        (Keyword::Structure(_), 3.., _) if last == "=" || !context.brackets.is_empty() => {
            in_structure(analysis, context, structures)
        }
        // The author is making up a name.
        (_, 1, _) | (_, _, ",") => Vec::new(),
        _ if context.starts_line => words(ITEMS),
        _ => Vec::new(),
    }
}

/// After the `on` of a `verify φ on CLASS`, whose `last` token has been read.
fn in_class(analysis: &Analysis, context: &Context, last: &str) -> Vec<Suggestion> {
    let has = |word| context.tokens.iter().any(|(_, it)| *it == word);
    match last {
        "on" => words(&StructureClass::NAMES.join(" ")),
        "up" => words("to"),
        _ if last == "to" || !context.brackets.is_empty() => {
            terms_of_sorts(analysis, context, only(Sort::Number))
        }
        _ if context.starts_line => words(ITEMS),
        _ if has("expect") => Vec::new(),
        _ => {
            let bound = (!has("up")).then(|| suggestion("up to", Role::Keyword, ""));
            bound.into_iter().chain(words("for expect")).collect()
        }
    }
}

fn in_structure(
    analysis: &Analysis,
    context: &Context,
    structures: impl Fn() -> Vec<Suggestion>,
) -> Vec<Suggestion> {
    let taking = |count: usize| {
        declared_names(analysis, |target| match target {
            Target::Formula(id) => analysis.program[id]
                .params
                .iter()
                .map(|it| it.sort)
                .eq(vec![Sort::Element; count]),
            Target::Relation(id) => analysis.program[id].arity == count,
            _ => false,
        })
    };
    if context
        .brackets
        .last()
        .is_some_and(|it| it.callee == Some("load"))
    {
        let options = formats::OPTIONS
            .iter()
            .filter(|_| context.back(0).is_some_and(|(_, last)| last == ","));
        return options
            .map(|(name, takes)| suggestion(*name, Role::Keyword, *takes))
            .collect();
    } else if context
        .brackets
        .first()
        .is_some_and(|bracket| bracket.sign == "{")
    {
        let body = context
            .tokens
            .iter()
            .skip_while(|(_, text)| *text != "{")
            .tuple_windows();
        let elements = body
            .filter(|((class, _), (_, next))| *class == Class::Name && !["=", "("].contains(next));
        let elements = elements
            .map(|((_, name), _)| *name)
            .unique()
            .map(|name| suggestion(name, Role::Constant, "an element"));
        return match (context.back(1), context.back(0), context.brackets.len()) {
            (Some((_, "order")), Some((_, "=")), _) => words("natural"),
            (_, Some((_, "=")), _) => elements.chain(words("load")).collect(),
            (_, Some((Class::Connective, _) | (_, "--")), _) | (.., 2..) => elements.collect(),
            _ => elements.chain(words("order")).collect(),
        };
    }
    let place = context
        .brackets
        .last()
        .and_then(|bracket| Some((bracket.callee?, bracket.commas)));
    match (place, signature_in(analysis, context)) {
        (Some(("interpret", count @ (1 | 2))), _) => taking(count),
        (Some(_), Some(signature))
            if !signature
                .parameters
                .get(signature.active)
                .is_some_and(|(name, _)| {
                    name.starts_with(|it: char| !it.is_ascii() || it.is_uppercase())
                }) =>
        {
            terms_of_sorts(analysis, context, only(Sort::Number))
        }
        _ => structures().into_iter().chain(sources()).collect(),
    }
}

fn sources() -> impl Iterator<Item = Suggestion> {
    ordo_syntax::internal::sources().map(|(name, usage)| suggestion(name, Role::Source, usage))
}

fn in_formula(analysis: &Analysis, context: &Context) -> Vec<Suggestion> {
    let sort = |(class, text): (Class, &str)| match (class, context.variable(text)) {
        (Class::Name, Some(sort)) => Some(sort),
        (Class::Name, None) => analysis
            .declarations()
            .find(|(name, _)| *name == text)
            .and_then(|(_, target)| sort_of(analysis, target)),
        (Class::Number | Class::String, _) => Some(Sort::Element),
        _ => None,
    };
    let (Some((class, last)), left) = (context.back(0), context.back(1).and_then(sort)) else {
        return Vec::new();
    };
    let (bracket, is_definition) = (
        context.brackets.last(),
        context.tokens.iter().filter(|(_, it)| *it == "=").count() == 1,
    );
    match (class, last) {
        (_, "{" | ",") if bracket.is_some_and(|it| it.sign == "{" && !it.is_comprehension) => {
            terms_of_sorts(analysis, context, &[Sort::Element, Sort::Edge])
        }
        (Class::Sign, "[" | ".." | "+" | "-" | "*" | "/" | "%") => {
            terms_of_sorts(analysis, context, only(Sort::Number))
        }
        (Class::Sign, "∩" | "∪" | "∖" | "\\") => terms_of_sorts(analysis, context, SETS),
        (Class::Name, "union" | "inter" | "minus") if sort((class, last)).is_none() => {
            terms_of_sorts(analysis, context, SETS)
        }
        (Class::Sign, "|" | ":")
            if bracket.is_some_and(|it| it.is_comprehension) && left.is_some() =>
        {
            operand_starts(analysis, context)
        }
        (Class::Sign, "|") if left.is_none() => terms_of_sorts(analysis, context, SETS),
        (_, "(" | ",") if bracket.is_some_and(|it| it.callee.is_some()) => {
            let signature = signature_in(analysis, context);
            terms_of_sorts(
                analysis,
                context,
                signature
                    .and_then(|it| Some(it.parameters.get(it.active)?.1))
                    .unwrap_or(ANY),
            )
        }
        (_, "=") if is_definition && context.keyword() == Some(Keyword::Formula) => {
            operand_starts(analysis, context)
        }
        (Class::Keyword(Keyword::Verify), _) => {
            let mut all = words("invariant");
            all.extend(operand_starts(analysis, context));
            all
        }
        (Class::Connective | Class::Not | Class::Models, _) | (_, "(" | ".") => {
            operand_starts(analysis, context)
        }
        (Class::Comparison | Class::Subset, _) => left.map_or_else(Vec::new, |sort| {
            terms_of_sorts(analysis, context, only(sort))
        }),
        (Class::Membership, _) => terms_of_sorts(
            analysis,
            context,
            only(if left == Some(Sort::Edge) {
                Sort::EdgeSet
            } else {
                Sort::Set
            }),
        ),
        _ if context.is_about_class() && context.ends_command() => {
            words(match sort((class, last)) {
                Some(Sort::Element | Sort::Edge) => "in notin on and or",
                Some(Sort::Set | Sort::EdgeSet) => "on subset union inter minus and or",
                Some(Sort::Number | Sort::Structure) | None => "on and or",
            })
        }
        _ if context.starts_line && bracket.is_none() => words(&format!("{ITEMS} and or")),
        _ => words(match sort((class, last)) {
            Some(Sort::Element | Sort::Edge) => "in notin and or",
            Some(Sort::Set | Sort::EdgeSet) => "subset union inter minus and or",
            _ if context.ends_command() => "and or for expect",
            Some(Sort::Number | Sort::Structure) | None => "and or",
        }),
    }
}

fn operand_starts(analysis: &Analysis, context: &Context) -> Vec<Suggestion> {
    let mut all = terms_of_sorts(analysis, context, ANY);
    all.extend(terms_of_sorts(analysis, context, only(Sort::Number)));
    let is_applied = |target| {
        matches!(target, Target::Formula(_) | Target::Relation(_))
            && sort_of(analysis, target).is_none()
    };
    all.extend(
        declared_names(analysis, is_applied)
            .into_iter()
            .filter(|it| context.variable(&it.label).is_none()),
    );
    all.extend(words(OPERANDS));
    all
}

fn terms_of_sorts(analysis: &Analysis, context: &Context, sorts: &[Sort]) -> Vec<Suggestion> {
    let variables = context
        .visible()
        .rev()
        .unique_by(|(name, _)| *name)
        .filter(|(_, sort)| sorts.contains(sort));
    let variables =
        variables.map(|&(name, sort)| suggestion(name, Role::Variable, sort.describe()));
    let symbols = declared_names(analysis, |target| {
        sort_of(analysis, target).is_some_and(|sort| sorts.contains(&sort))
    });
    let all = [
        (Sort::Set, "V", "all elements"),
        (Sort::EdgeSet, "E", "all edges"),
    ];
    // Where a formula may start, `E` is offered as the relation.
    let all = all.into_iter().filter(|(sort, name, _)| {
        sorts.contains(sort)
            && (*sort == Sort::EdgeSet && sorts != ANY
                || analysis.targets().all(|it| it.0 != *name))
    });
    let all = all.map(|(_, name, detail)| suggestion(name, Role::Relation, detail));
    variables
        .chain(
            symbols
                .into_iter()
                .chain(all)
                .filter(|it| context.variable(&it.label).is_none()),
        )
        .collect()
}

/// The sort that a declared name has as a term.
fn sort_of(analysis: &Analysis, target: Target) -> Option<Sort> {
    match target {
        Target::Constant(_) => Some(Sort::Element),
        Target::Relation(id) if analysis.program[id].arity == 1 => Some(Sort::Set),
        _ => None,
    }
}

fn declared_names(analysis: &Analysis, is_wanted: impl Fn(Target) -> bool) -> Vec<Suggestion> {
    let wanted = analysis
        .declarations()
        .filter(|&(_, target)| is_wanted(target));
    let described = wanted.map(|(name, target)| {
        let (detail, doc) = match target {
            Target::Formula(id) => {
                let formula = &analysis.program[id];
                (
                    format!(
                        "formula {name}({})",
                        parameters(&analysis.program, formula).join(", ")
                    )
                    .replace("()", ""),
                    formula.doc.clone(),
                )
            }
            Target::Structure(id) => (
                format!("{} {name}", analysis.program[id].kind.as_str()),
                analysis.program[id].doc.clone(),
            ),
            Target::Relation(id) => (
                format!("relation {name}/{}", analysis.program[id].arity),
                None,
            ),
            _ => (format!("constant {name}"), None),
        };
        Suggestion {
            doc,
            ..suggestion(name, Role::of(target), detail)
        }
    });
    described.collect()
}

/// Inside a string, of which `typed` stands before the cursor.
fn file_paths(
    analysis: &Analysis,
    context: &Context,
    typed: &str,
    offset: usize,
) -> (Span, Vec<Suggestion>) {
    let is_import = context.keyword() == Some(Keyword::Import);
    let (folder, name) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let span = Span::new(offset - name.len(), offset);
    let is_load = context.back(1).is_some_and(|(_, word)| word == "load");
    if !(is_import || is_load) || typed.ends_with('"') {
        return (span, Vec::new());
    }
    let own = &analysis.file(FileId::ROOT).path;
    let real = paths::canonical(own);
    let entries = fs::read_dir(paths::beside(own, folder))
        .into_iter()
        .flatten()
        .flatten();
    let entries = entries.filter_map(|entry| {
        let (label, path) = (entry.file_name().into_string().ok()?, entry.path());
        let is_fit =
            paths::is_source(&path) == is_import && !(is_import && paths::canonical(&path) == real);
        match path.is_dir() {
            _ if label.starts_with('.') || label.contains(['"', '\\', '\n', '\r']) => None,
            true => Some(suggestion(label + "/", Role::Folder, "")),
            false => is_fit.then(|| suggestion(label, Role::File, "")),
        }
    });
    let entries = entries
        .take(MOST_FILES)
        .sorted_by(|a, b| a.label.cmp(&b.label));
    let libraries = standard::FILES
        .iter()
        .filter(|_| is_import && folder.is_empty());
    (
        span,
        entries
            .chain(libraries.map(|(name, _)| suggestion(*name, Role::File, "the standard library")))
            .collect(),
    )
}

impl Role {
    pub(super) fn of(target: Target) -> Self {
        match target {
            Target::Formula(_) => Self::Formula,
            Target::Structure(_) => Self::Structure,
            Target::Relation(_) => Self::Relation,
            Target::Constant(_) => Self::Constant,
            _ => Self::Variable,
        }
    }
}
