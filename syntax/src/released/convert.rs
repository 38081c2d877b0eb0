//! Gives the items of a [`program`](crate::program) their public form, where they have one.

use super::{
    Bound, Command, CommandKind, Expr, ExprKind, Formula, Interpretation, Occurrence, Program,
    Quantified, Query, Sort, Source, SourceKind, Statement, StatementKind, Structure, Target, Term,
    TermKind, Variable, VerifyRange,
};
use crate::program::{self as own, Generator};
use crate::{
    Comparison, Declaration, FormulaId, Operator, PredicateKind, Quantifier, StructureId, Text,
};

pub(super) fn program(own: own::Program) -> Program {
    let mut converter = Converter {
        formulas: vec![None; own.formulas.len()],
        structures: vec![None; own.structures.len()],
        is_broken: false,
    };
    for declaration in &own.dependency_order {
        match *declaration {
            Declaration::Formula(id) => {
                converter.formulas[id.0] = Some(converter.formula(&own[id]))
            }
            Declaration::Structure(id) => {
                converter.structures[id.0] = Some(converter.structure(&own[id]))
            }
        }
    }
    let occurrences = own.occurrences.iter();
    Program {
        commands: own
            .commands
            .iter()
            .map(|it| converter.command(it))
            .collect(),
        formulas: converter.formulas.into_iter().flatten().collect(),
        structures: converter.structures.into_iter().flatten().collect(),
        occurrences: occurrences
            .map(|all| all.iter().filter_map(occurrence).collect())
            .collect(),
        symbols: own.symbols,
        dependency_order: own.dependency_order,
        diagnostics: own.diagnostics,
    }
}

struct Converter {
    /// Those that have had their turn.
    formulas: Vec<Option<Formula>>,
    structures: Vec<Option<Structure>>,
    /// Whether the present item is.
    is_broken: bool,
}

impl Converter {
    /// `converted`, or else `invalid`, which breaks the item.
    fn or<T>(&mut self, converted: Option<T>, invalid: T) -> T {
        self.is_broken |= converted.is_none();
        converted.unwrap_or(invalid)
    }

    fn call(&mut self, id: FormulaId) -> FormulaId {
        self.is_broken |= self.formulas[id.0].as_ref().is_none_or(|it| it.broken);
        id
    }

    fn part(&mut self, id: StructureId) -> StructureId {
        self.is_broken |= self.structures[id.0].as_ref().is_none_or(|it| it.broken);
        id
    }

    fn formula(&mut self, own: &own::Formula) -> Formula {
        self.is_broken = own.broken;
        Formula {
            name: own.name.clone(),
            file: own.file,
            span: own.span,
            name_span: own.name_span,
            doc: own.doc.clone(),
            params: self.or(variables(&own.params), Vec::new()),
            body: self.expr(&own.body),
            uses_order: own.uses_order,
            broken: self.is_broken,
        }
    }

    fn expr(&mut self, own: &own::Expr) -> Expr {
        let mut operands = Vec::new();
        for operand in own.operands() {
            operands.push(self.expr(operand));
        }
        let kind = self.expr_kind(own, operands);
        Expr {
            span: own.span,
            kind: self.or(kind, ExprKind::Invalid),
        }
    }

    fn expr_kind(&mut self, own: &own::Expr, mut operands: Vec<Expr>) -> Option<ExprKind> {
        let terms = |terms: &[own::Term]| terms.iter().map(term).collect::<Option<Vec<_>>>();
        let mut next = || operands.remove(0);
        Some(match &own.kind {
            own::ExprKind::Bool(value) => ExprKind::Bool(*value),
            own::ExprKind::Not(_) => ExprKind::Not(next().into()),
            own::ExprKind::And(_) => ExprKind::And(operands),
            own::ExprKind::Or(_) => ExprKind::Or(operands),
            own::ExprKind::Implies(..) => ExprKind::Implies(next().into(), next().into()),
            own::ExprKind::Iff(..) => ExprKind::Iff(next().into(), next().into()),
            own::ExprKind::Quantified(it) => ExprKind::Quantified(quantified(it, next())?),
            own::ExprKind::Relation { symbol, args } => ExprKind::Relation {
                symbol: *symbol,
                args: terms(args)?,
            },
            own::ExprKind::Call { formula, args } => ExprKind::Call {
                formula: self.call(*formula),
                args: terms(args)?,
            },
            own::ExprKind::Equal {
                left,
                right,
                negated,
            } => ExprKind::Equal {
                left: term(left)?,
                right: term(right)?,
                negated: *negated,
            },
            own::ExprKind::Distinct(args) => ExprKind::Distinct(terms(args)?),
            own::ExprKind::Order { first, links } => ExprKind::Order {
                first: term(first)?,
                links: links
                    .iter()
                    .map(|(sign, it)| Some((*sign, term(it)?)))
                    .collect::<Option<_>>()?,
            },
            own::ExprKind::Succ(x, y) => ExprKind::Succ(term(x)?, term(y)?),
            own::ExprKind::Member {
                member,
                set,
                negated,
            } => ExprKind::Member {
                member: term(member)?,
                set: term(set)?,
                negated: *negated,
            },
            own::ExprKind::Subset {
                left,
                right,
                proper: false,
            } => ExprKind::Subset(term(left)?, term(right)?),
            own::ExprKind::Incident { element, edge } => ExprKind::Incident {
                element: term(element)?,
                edge: term(edge)?,
            },
            own::ExprKind::EdgeIn { set, from, to } => ExprKind::EdgeIn {
                set: term(set)?,
                from: term(from)?,
                to: term(to)?,
            },
            own::ExprKind::Numbers { first, links } => card(first, links)?,
            own::ExprKind::Subset { .. }
            | own::ExprKind::Closure { .. }
            | own::ExprKind::Invalid => return None,
        })
    }

    fn structure(&mut self, own: &own::Structure) -> Structure {
        self.is_broken = own.broken || own.is_inline;
        let body: Vec<_> = own.body.iter().filter_map(statement).collect();
        self.is_broken |= body.len() < own.body.len();
        Structure {
            name: own.name.clone(),
            file: own.file,
            span: own.span,
            name_span: own.name_span,
            doc: own.doc.clone(),
            kind: own.kind,
            source: own.source.as_ref().map(|it| self.source(it)),
            body,
            has_letters: own.has_letters,
            fixed_order: own.fixed_order,
            broken: self.is_broken,
            symbols: own.symbols.clone(),
        }
    }

    fn source(&mut self, own: &own::Source) -> Source {
        let mut parts = Vec::new();
        for part in own.parts() {
            parts.push(self.source(part));
        }
        let kind = self.source_kind(own, parts);
        Source {
            span: own.span,
            kind: self.or(kind, SourceKind::Invalid),
        }
    }

    fn source_kind(&mut self, own: &own::Source, mut parts: Vec<Source>) -> Option<SourceKind> {
        let numbers: Vec<_> = own
            .numbers()
            .iter()
            .map(own::Term::constant)
            .collect::<Option<_>>()?;
        Some(match (&own.kind, &numbers[..]) {
            (own::SourceKind::Generated(generator, _), _) => generated(*generator, &numbers)?,
            (own::SourceKind::Named(id), _) => SourceKind::Named(self.part(*id)),
            (own::SourceKind::Complement(_), _) => SourceKind::Complement(parts.pop()?.into()),
            (own::SourceKind::Union(_), _) => SourceKind::Union(parts),
            (own::SourceKind::Join(_), _) => SourceKind::Join(parts),
            (own::SourceKind::Connect { .. }, &[from, to]) => SourceKind::Connect {
                source: parts.pop()?.into(),
                from,
                to,
            },
            (own::SourceKind::Relabel { .. }, &[from, to]) => SourceKind::Relabel {
                source: parts.pop()?.into(),
                from,
                to,
            },
            (own::SourceKind::Interpret(it), _) => {
                for predicate in [it.domain, it.adjacent] {
                    if let PredicateKind::Formula(id) = predicate.kind {
                        self.call(id);
                    }
                }
                SourceKind::Interpret(Box::new(Interpretation {
                    source: parts.pop()?,
                    domain: it.domain,
                    adjacent: it.adjacent,
                    order: it.order.clone(),
                }))
            }
            (own::SourceKind::OrderedMatching(_), _) => {
                SourceKind::OrderedMatching(parts.pop()?.into())
            }
            (own::SourceKind::StarForest(_), _) => SourceKind::StarForest(parts.pop()?.into()),
            (own::SourceKind::Load { load, .. }, _) => SourceKind::Load(crate::Load {
                index: numbers.first().copied(),
                ..load.clone()
            }),
            (own::SourceKind::Word { letters, .. }, _) => SourceKind::Word {
                letters: letters.clone(),
                times: numbers.first().copied().unwrap_or(1),
            },
            _ => return None,
        })
    }

    fn command(&mut self, own: &own::Command) -> Command {
        self.is_broken = own.broken;
        let is_plain = own.repetition.is_none() && own.expectation.is_none() && !own.is_case;
        let kind = self.command_kind(own).filter(|_| is_plain);
        let kind = self.or(kind, CommandKind::Invalid);
        Command {
            file: own.file,
            span: own.span,
            keyword: own.keyword,
            keyword_span: own.keyword_span,
            kind,
            order: match self.is_broken {
                true => crate::OrderUse::Free,
                false => own.order.clone(),
            },
            broken: self.is_broken,
        }
    }

    fn command_kind(&mut self, own: &own::Command) -> Option<CommandKind> {
        Some(match &own.kind {
            own::CommandKind::Query(query) => CommandKind::Query(Query {
                goal: query.goal,
                binders: variables(own.binders())?,
                structure: self.part(query.structure),
                structure_span: query.structure_span,
                body: self.expr(&query.body),
            }),
            own::CommandKind::Verify {
                formula,
                range,
                bound,
                ..
            } => CommandKind::Verify {
                formula: self.call(*formula),
                range: match *range {
                    own::VerifyRange::Graphs => VerifyRange::Graphs,
                    own::VerifyRange::Structures => VerifyRange::Structures,
                    own::VerifyRange::Structure(id) => VerifyRange::Structure(self.part(id)),
                },
                bound: bound.constant()?,
            },
            own::CommandKind::Assume { formula, .. } => CommandKind::Assume {
                formula: self.call(*formula),
            },
            own::CommandKind::Find { kind, bound, body } => CommandKind::Find {
                kind: Some(*kind).filter(|&it| it != crate::StructureKind::Word)?,
                bound: bound.constant()?,
                body: self.expr(body),
            },
            own::CommandKind::Distinguish { left, right, bound } => CommandKind::Distinguish {
                left: self.part(*left),
                right: self.part(*right),
                bound: bound.constant()?,
            },
            own::CommandKind::Prove { .. } | own::CommandKind::Invalid => return None,
        })
    }
}

fn sort(own: own::Sort) -> Option<Sort> {
    match own {
        own::Sort::Element => Some(Sort::Element),
        own::Sort::Set => Some(Sort::Set),
        own::Sort::Edge => Some(Sort::Edge),
        own::Sort::EdgeSet => Some(Sort::EdgeSet),
        own::Sort::Number | own::Sort::Structure => None,
    }
}

fn occurrence(own: &own::Occurrence) -> Option<Occurrence> {
    Some(Occurrence {
        span: own.span,
        target: match own.target {
            own::Target::Formula(id) => Target::Formula(id),
            own::Target::Structure(id) => Target::Structure(id),
            own::Target::Relation(id) => Target::Relation(id),
            own::Target::Constant(id) => Target::Constant(id),
            own::Target::Variable { binder, sort: own } => Target::Variable {
                binder,
                sort: sort(own)?,
            },
        },
        declares: own.declares,
    })
}

fn variables(own: &[own::Variable]) -> Option<Vec<Variable>> {
    let variable = |own: &own::Variable| {
        Some(Variable {
            name: own.name.clone(),
            span: own.span,
            sort: sort(own.sort).filter(|_| own.indices.is_none())?,
        })
    };
    own.iter().map(variable).collect()
}

fn quantified(own: &own::Quantified, body: Expr) -> Option<Box<Quantified>> {
    let count = || own.count.as_ref()?.constant();
    Some(Box::new(Quantified {
        quantifier: match own.quantifier {
            own::Quantifier::Forall => Quantifier::Forall,
            own::Quantifier::Exists => Quantifier::Exists,
            own::Quantifier::AtLeast => Quantifier::AtLeast(count()?),
            own::Quantifier::AtMost => Quantifier::AtMost(count()?),
            own::Quantifier::Exactly => Quantifier::Exactly(count()?),
            own::Quantifier::NotExists => return None,
        },
        variables: variables(&own.variables)?,
        bound: match &own.bound {
            None => None,
            Some(own::Bound::In(set)) => Some(Bound::In(term(set)?)),
            Some(own::Bound::Subset(set)) => Some(Bound::Subset(term(set)?)),
            Some(_) => return None,
        },
        body,
    }))
}

fn card(first: &own::Term, links: &[(Comparison, own::Term)]) -> Option<ExprKind> {
    let set = |size: &own::Term| match &size.kind {
        own::TermKind::Size { set, .. } => term(set),
        _ => None,
    };
    let [(comparison, value)] = links else {
        return None;
    };
    let own::TermKind::Operation(size, rest) = &first.kind else {
        return Some(ExprKind::Card {
            set: set(first)?,
            comparison: *comparison,
            value: value.constant()?,
        });
    };
    let [(Operator::Remainder, modulus)] = &rest[..] else {
        return None;
    };
    Some(ExprKind::CardModulo {
        set: set(size)?,
        modulus: modulus.constant().filter(|&it| it > 0)?,
        remainder: value.constant()?,
        negated: *comparison == Comparison::NotEqual,
    })
}

fn term(own: &own::Term) -> Option<Term> {
    let member = |own: &own::Term| match &own.kind {
        own::TermKind::Element(name) => Some(Text {
            value: name.clone(),
            span: own.span,
        }),
        _ => None,
    };
    Some(Term {
        span: own.span,
        sort: sort(own.sort)?,
        kind: match &own.kind {
            own::TermKind::Variable(depth) => TermKind::Variable(*depth),
            own::TermKind::Constant(id) => TermKind::Constant(*id),
            own::TermKind::Relation(id) => TermKind::Relation(*id),
            own::TermKind::Element(name) => TermKind::Element(name.clone()),
            own::TermKind::Set(members) => {
                TermKind::Set(members.iter().map(member).collect::<Option<_>>()?)
            }
            _ => return None,
        },
    })
}

fn generated(generator: Generator, numbers: &[u64]) -> Option<SourceKind> {
    Some(match (generator, numbers) {
        (Generator::Path, &[size]) => SourceKind::Path(size),
        (Generator::Cycle, &[size]) => SourceKind::Cycle(size),
        (Generator::Complete, &[size]) => SourceKind::Complete(size),
        (Generator::Empty, &[size]) => SourceKind::Empty(size),
        (Generator::Star, &[leaves]) => SourceKind::Star(leaves),
        (Generator::Bipartite, &[left, right]) => SourceKind::Bipartite(left, right),
        (Generator::Grid, &[rows, columns]) => SourceKind::Grid { rows, columns },
        (Generator::Hypercube, &[dimension]) => SourceKind::Hypercube(dimension),
        (Generator::Tree, &[branching, size]) => SourceKind::Tree { branching, size },
        (Generator::Petersen, []) => SourceKind::Petersen,
        (Generator::Random, &[size, edges, seed]) => SourceKind::Random { size, edges, seed },
        (Generator::Node, &[label]) => SourceKind::Node(label),
        _ => return None,
    })
}

fn statement(own: &own::Statement) -> Option<Statement> {
    let kind = match own.kind.clone() {
        own::StatementKind::Element(name) => StatementKind::Element(name),
        own::StatementKind::Range { first, last } => StatementKind::Range { first, last },
        own::StatementKind::Edges(names) => StatementKind::Edges(names),
        own::StatementKind::Relation { symbol, tuples } => {
            StatementKind::Relation { symbol, tuples }
        }
        own::StatementKind::LoadedRelation { symbol, load, call } => {
            StatementKind::LoadedRelation { symbol, load, call }
        }
        own::StatementKind::Constant { symbol, element } => {
            StatementKind::Constant { symbol, element }
        }
        own::StatementKind::Order(names) => StatementKind::Order(names),
        own::StatementKind::NaturalOrder => StatementKind::NaturalOrder,
        own::StatementKind::DefinedRelation { .. } => return None,
    };
    Some(Statement {
        span: own.span,
        kind,
    })
}
