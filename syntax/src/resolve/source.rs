//! Resolves the source of a structure, checking the number and kind of each argument.

use super::Resolver;
use super::notation::{Notation, recipe, source_named, source_of_symbol};
use super::scope::Lookup;
use crate::advice::entailment_help;
use crate::ast;
use crate::diagnostic::counted;
use crate::internal::{
    Code, Diagnostic, Generator, Interpretation, Load, OrderUse, Predicate, PredicateKind, Sort,
    Source, SourceKind, Span, StructureId, Target, Term, TermKind, Text,
};
use crate::suggest::nearest;
use crate::token::Kind;

/// A source that is written as a call.
struct Family {
    name: &'static str,
    usage: &'static str,
    arguments: (usize, usize),
}

const fn family(name: &'static str, usage: &'static str, least: usize, most: usize) -> Family {
    Family {
        name,
        usage,
        arguments: (least, most),
    }
}

const FAMILIES: [Family; 24] = [
    family("path", "path(n)", 1, 1),
    family("cycle", "cycle(n)", 1, 1),
    family("complete", "complete(n)", 1, 1),
    family("empty", "empty(n)", 1, 1),
    family("star", "star(leaves)", 1, 1),
    family("bipartite", "bipartite(a, b)", 2, 2),
    family("grid", "grid(rows, columns)", 2, 2),
    family("hypercube", "hypercube(dimension)", 1, 1),
    family("tree", "tree(branching, n)", 2, 2),
    family("petersen", "petersen()", 0, 0),
    family("random", "random(n, edges, seed)", 3, 3),
    family("complement", "complement(A)", 1, 1),
    family("union", "union(A, B, …)", 1, usize::MAX),
    family("join", "join(A, B, …)", 1, usize::MAX),
    family("line", "line(A)", 1, 1),
    family("product", "product(A, B)", 2, 2),
    family("node", "node(label)", 1, 1),
    family("connect", "connect(A, i, j)", 3, 3),
    family("relabel", "relabel(A, i, j)", 3, 3),
    family("interpret", "interpret(A, domain, adjacent)", 3, 3),
    family("ordered_matching", "ordered_matching(G)", 1, 1),
    family("star_forest", "star_forest(G)", 1, 1),
    family("load", "load(\"path\")", 1, 2),
    family("repeat", "repeat(\"ab\", times)", 2, 2),
];

/// The name of each source that is written as a call, and how: `grid(rows, columns)`.
pub fn sources() -> impl Iterator<Item = (&'static str, &'static str)> {
    FAMILIES.iter().map(|family| (family.name, family.usage))
}

fn family_named(name: &str) -> Option<&'static Family> {
    FAMILIES.iter().find(|family| family.name == name)
}

impl Resolver<'_> {
    /// The source of a word.
    pub(super) fn word_source(&mut self, source: &ast::Source) -> Source {
        let resolved = self.any_source(source);
        if !matches!(
            resolved.kind,
            SourceKind::Word { .. }
                | SourceKind::Load { .. }
                | SourceKind::Named(_)
                | SourceKind::Invalid
        ) {
            self.report(self.not_a_word(source.span));
        }
        resolved
    }

    pub(super) fn not_a_word(&self, span: Span) -> Diagnostic {
        self.error(
            Code::InvalidStructure,
            span,
            "a word needs letters as its source",
        )
        .with_help(
            "write `\"abba\"`, `repeat(\"ab\", 500)`, `load(\"path\")` or the name of another word",
        )
    }

    /// The source of anything but a word.
    pub(super) fn source(&mut self, source: &ast::Source) -> Source {
        let resolved = self.any_source(source);
        if matches!(resolved.kind, SourceKind::Word { .. }) {
            let error = self.error(
                Code::InvalidStructure,
                source.span,
                "only a word is made of letters",
            );
            self.report(error.with_help(
                "declare it as `word W = \"abba\"`; a file is read with `load(\"path\")`",
            ));
        }
        resolved
    }

    pub(super) fn any_source(&mut self, source: &ast::Source) -> Source {
        let span = source.span;
        let kind = match &source.kind {
            ast::SourceKind::Name => self.structure_name(span, true).map(SourceKind::Named),
            ast::SourceKind::String(letters) => Some(SourceKind::Word {
                letters: letters.clone(),
                times: None,
            }),
            ast::SourceKind::Call(name, args) => {
                let is_option =
                    |arg: &&ast::Source| matches!(arg.kind, ast::SourceKind::Option(..));
                let options = if self.text(*name) == "load" {
                    args.iter().rev().take_while(is_option).count()
                } else {
                    0
                };
                self.family(span, *name, args.len() - options)
                    .and_then(|family| self.family_member(family, args))
            }
            ast::SourceKind::Number(_)
            | ast::SourceKind::Arithmetic(_)
            | ast::SourceKind::Option(..) => {
                let what = if matches!(source.kind, ast::SourceKind::Option(..)) {
                    "an option"
                } else {
                    "a number"
                };
                let error = self.error(
                    Code::Sort,
                    span,
                    format!("a structure is needed here, not {what}"),
                );
                self.fail(
                    error.with_help("write a source such as `path(3)`, or the name of a structure"),
                )
            }
            ast::SourceKind::Error => None,
        };
        self.current.broken |= kind.is_none();
        Source {
            span,
            kind: kind.unwrap_or(SourceKind::Invalid),
        }
    }

    /// Looks up the name of a structure, in a place where a source may or may not stand instead.
    pub(super) fn structure_name(&mut self, span: Span, or_source: bool) -> Option<StructureId> {
        if let Some(&local) = self.current.variables.first()
            && (local.name, local.sort) == (self.text(span), Sort::Structure)
        {
            self.record(span, local.target(), false);
            let structure = self.current.alternative.or_else(|| self.fail_silently())?;
            self.current.uses.structures.push((structure, span));
            return Some(structure);
        }
        match self.look_up(span) {
            Lookup::Found(Target::Structure(structure)) => {
                self.current.uses.structures.push((structure, span));
                Some(structure)
            }
            Lookup::Found(Target::Formula(_)) if self.precedes_models(span) => {
                let name = self.text(span);
                let message = format!("`{name}` is a formula, but a structure is needed here");
                let error = self.error(Code::Sort, span, message);
                self.fail(error.with_help(entailment_help(name, "ψ")))
            }
            Lookup::Found(target) => self.misused(span, target, "a structure"),
            Lookup::Failed => None,
            Lookup::Unknown => {
                let name = self.text(span);
                if let Some(source) = source_of_symbol(name) {
                    let help = format!("the source is written `{source}`");
                    let error = self.unknown(span, "structure", None, &help);
                    return self
                        .fail_once(Notation::OtherName, error.with_replacement(span, &source));
                }
                let error = match family_named(name).filter(|_| or_source) {
                    Some(family) => self.unknown(
                        span,
                        "structure",
                        None,
                        &format!("the source is written `{}`", family.usage),
                    ),
                    None => {
                        let near = self
                            .near_name(span, &[], |target| matches!(target, Target::Structure(_)));
                        self.unknown(
                            span,
                            "structure",
                            near,
                            &format!("declare it, as in `graph {name} = cycle(5)`"),
                        )
                    }
                };
                self.fail(error)
            }
        }
    }

    fn precedes_models(&self, span: Span) -> bool {
        let after = Span::new(span.end, self.current.span.end.max(span.end));
        (self.tokens(after).first()).is_some_and(|next| next.kind == Kind::Models)
    }

    /// The family called `name`, if it takes `given` arguments.
    fn family(&mut self, span: Span, name: Span, given: usize) -> Option<&'static Family> {
        let written = self.text(name);
        let meant = source_named(written, given);
        let Some(family) = family_named(written) else {
            let fitting = FAMILIES
                .iter()
                .filter(|it| (it.arguments.0..=it.arguments.1).contains(&given));
            let near = meant.or_else(|| nearest(written, fitting.map(|family| family.name)));
            let help = recipe(written).unwrap_or("sources are built in, such as `path(n)`, `grid(r, c)`, `union(A, B)` and `load(\"path\")`");
            let error = self.unknown(name, "source", near, help);
            return self.fail(error);
        };
        let (least, most) = family.arguments;
        if (least..=most).contains(&given) {
            return Some(family);
        }
        let wanted = match most {
            usize::MAX => format!("at least {}", counted(least, "argument")),
            _ if least == most => counted(least, "argument"),
            _ => format!("{least} or {most} arguments"),
        };
        let error = self.error(
            Code::Arity,
            span,
            format!("`{written}` takes {wanted}, but has {given} here"),
        );
        self.fail(match meant.and_then(family_named) {
            Some(other) => error
                .with_help(format!("write `{}` or `{}`", family.usage, other.usage))
                .with_replacement(name, other.name),
            None => error.with_help(format!("write `{}`", family.usage)),
        })
    }

    fn family_member(&mut self, family: &Family, args: &[ast::Source]) -> Option<SourceKind> {
        Some(match family.name {
            "complement" => SourceKind::Complement(Box::new(self.source(&args[0]))),
            "ordered_matching" => SourceKind::OrderedMatching(Box::new(self.source(&args[0]))),
            "star_forest" => SourceKind::StarForest(Box::new(self.source(&args[0]))),
            "union" => SourceKind::Union(self.sources(args)),
            "join" => SourceKind::Join(self.sources(args)),
            "line" => SourceKind::Line(Box::new(self.source(&args[0]))),
            "product" => SourceKind::Product(self.sources(args).try_into().ok()?),
            "connect" | "relabel" => {
                let source = Box::new(self.source(&args[0]));
                let labels = self.numbers(family, &args[1..])?.try_into().ok()?;
                match family.name {
                    "connect" => SourceKind::Connect { source, labels },
                    _ => SourceKind::Relabel { source, labels },
                }
            }
            "interpret" => SourceKind::Interpret(self.interpretation(args)?),
            _ => return self.leaf(family, args),
        })
    }

    fn sources(&mut self, sources: &[ast::Source]) -> Vec<Source> {
        sources.iter().map(|source| self.source(source)).collect()
    }

    /// A source without another inside it.
    fn leaf(&mut self, family: &Family, args: &[ast::Source]) -> Option<SourceKind> {
        let generator = match family.name {
            "path" => Generator::Path,
            "cycle" => Generator::Cycle,
            "complete" => Generator::Complete,
            "empty" => Generator::Empty,
            "star" => Generator::Star,
            "hypercube" => Generator::Hypercube,
            "node" => Generator::Node,
            "bipartite" => Generator::Bipartite,
            "grid" => Generator::Grid,
            "tree" => Generator::Tree,
            "random" => Generator::Random,
            "load" => return self.load(family, args),
            "repeat" => {
                return Some(SourceKind::Word {
                    letters: self.string(family, &args[0])?,
                    times: Some(self.number_argument(family, &args[1])?),
                });
            }
            _ => Generator::Petersen,
        };
        Some(SourceKind::Generated(
            generator,
            self.numbers(family, args)?,
        ))
    }

    fn load(&mut self, family: &Family, args: &[ast::Source]) -> Option<SourceKind> {
        let mut load = Load {
            path: self.string(family, &args[0])?,
            index: None,
            options: Vec::new(),
        };
        let mut index = None;
        for arg in &args[1..] {
            match &arg.kind {
                ast::SourceKind::Option(name, value) => {
                    load.options.push((name.clone(), value.clone()))
                }
                _ => index = Some(self.number_argument(family, arg)?),
            }
        }
        Some(SourceKind::Load { load, index })
    }

    fn wrong_argument<T>(&mut self, family: &Family, arg: &ast::Source, wanted: &str) -> Option<T> {
        let error = self.error(
            Code::Sort,
            arg.span,
            format!("`{}` needs {wanted} here", family.name),
        );
        self.fail(error.with_help(format!("write `{}`", family.usage)))
    }

    fn number_argument(&mut self, family: &Family, arg: &ast::Source) -> Option<Term> {
        let span = arg.span;
        match &arg.kind {
            ast::SourceKind::Number(number) => Some(Term {
                span,
                sort: Sort::Number,
                kind: TermKind::Number(*number),
            }),
            ast::SourceKind::Arithmetic(term) => self.quantity(term),
            ast::SourceKind::Name => self.named_number(span),
            _ => self.wrong_argument(family, arg, "a number"),
        }
    }

    fn numbers(&mut self, family: &Family, args: &[ast::Source]) -> Option<Vec<Term>> {
        let numbers: Vec<_> = args
            .iter()
            .filter_map(|arg| self.number_argument(family, arg))
            .collect();
        (numbers.len() == args.len()).then_some(numbers)
    }

    fn string(&mut self, family: &Family, arg: &ast::Source) -> Option<Text> {
        match &arg.kind {
            ast::SourceKind::String(text) => Some(text.clone()),
            _ => self.wrong_argument(family, arg, "a string"),
        }
    }

    fn interpretation(&mut self, args: &[ast::Source]) -> Option<Box<Interpretation>> {
        let source = self.source(&args[0]);
        let (domain, adjacent) = (
            self.predicate(&args[1], "domain", 1),
            self.predicate(&args[2], "adjacency", 2),
        );
        Some(Box::new(Interpretation {
            source,
            domain: domain?,
            adjacent: adjacent?,
            order: OrderUse::Free,
        }))
    }

    fn predicate(&mut self, arg: &ast::Source, role: &str, arity: usize) -> Option<Predicate> {
        let (span, name) = (arg.span, self.text(arg.span));
        let help = format!(
            "the {role} of `interpret` is the name of a formula or relation that takes {}",
            counted(arity, "element")
        );
        if arg.kind != ast::SourceKind::Name {
            return self.fail(
                self.error(Code::Sort, span, "a name is needed here")
                    .with_help(help),
            );
        }
        let (kind, takes) = match self.look_up(span) {
            Lookup::Found(Target::Relation(symbol)) => {
                (PredicateKind::Relation(symbol), self.arity(symbol, arity))
            }
            Lookup::Found(Target::Formula(formula)) => {
                self.current.uses.calls.push((formula, span));
                let params = self.signatures[formula.0].as_ref()?;
                let mut others = params.iter();
                if let Some(param) = others.find(|it| it.sort != Sort::Element || it.is_family) {
                    let what = match param.is_family {
                        true => "a family",
                        false => param.sort.describe(),
                    };
                    let message = format!("`{name}` takes {what}, `{}`", param.name);
                    return self.fail(self.error(Code::Sort, span, message).with_help(help));
                }
                (PredicateKind::Formula(formula), params.len())
            }
            Lookup::Found(target) => return self.misused(span, target, "a formula or a relation"),
            Lookup::Failed => return None,
            Lookup::Unknown => {
                let near = self.near_name(span, &["E", "Leq"], |target| {
                    matches!(target, Target::Formula(_) | Target::Relation(_))
                });
                return self.fail(self.unknown(span, "relation or formula", near, &help));
            }
        };
        if takes != arity {
            let message = format!(
                "`{name}` takes {}, but is given {arity} here",
                counted(takes, "argument")
            );
            return self.fail(self.error(Code::Arity, span, message).with_help(help));
        }
        Some(Predicate { span, kind })
    }
}

/// Visits each `interpret` in a source, the inner ones first.
pub(super) fn each_interpretation(
    source: &mut Source,
    visit: &mut impl FnMut(&mut Interpretation),
) {
    match &mut source.kind {
        SourceKind::Complement(inner)
        | SourceKind::Line(inner)
        | SourceKind::OrderedMatching(inner)
        | SourceKind::StarForest(inner)
        | SourceKind::Connect { source: inner, .. }
        | SourceKind::Relabel { source: inner, .. } => {
            each_interpretation(inner, visit);
        }
        SourceKind::Union(parts) | SourceKind::Join(parts) => {
            for part in parts {
                each_interpretation(part, visit);
            }
        }
        SourceKind::Product(parts) => {
            for part in &mut **parts {
                each_interpretation(part, visit);
            }
        }
        SourceKind::Interpret(interpretation) => {
            each_interpretation(&mut interpretation.source, visit);
            visit(interpretation);
        }
        SourceKind::Generated(..)
        | SourceKind::Named(_)
        | SourceKind::Load { .. }
        | SourceKind::Word { .. }
        | SourceKind::Invalid => {}
    }
}
