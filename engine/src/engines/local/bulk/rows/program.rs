//! Finds the recipe for the row of a formula in a root x and a *column* y.
//!
//! Connectives work on rows place by place. A quantifier over z is covered if y occurs in it only in atoms
//! that link y to z. For each way of being linked or not, its body is then a formula in x and z alone,
//! which is a row again. A quantifier that hides a longer path to y is first regrouped:
//! `∃z (A(x, z) & ∃u (E(z, u) & E(u, y)))` becomes `∃u ((∃z (A(x, z) & E(z, u))) & E(u, y))`.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engines::local::Rule;
use crate::engines::local::bulk::parts::{Colour, Link};
use crate::engines::local::bulk::{Stop, require};
use crate::engines::local::normalise::form::{
    Binding, Connective, Forms, Head, Literal, Operand, Quota, Variable,
};
use crate::engines::local::normalise::rewrite::Rewriter;

/// The most literals that are looked at, and the most lines.
const EFFORT: usize = 20_000;
const MOST_LINES: usize = 64;

/// The most atoms between the variable of a quantifier and the column.
const MOST_LINKS: usize = 4;

/// The number of a line, and whether it is meant as it stands or negated.
pub(super) type Use = (usize, bool);

/// How to make one row. Lines name earlier lines, colours and links by their numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Line {
    /// The columns of this colour.
    Colour(usize),
    /// All columns, if the root has this colour.
    RootColour(usize),
    /// The columns that the root is linked to.
    Link(usize),
    And(Vec<Use>),
    Iff(usize, usize),
    Count(Count),
}

/// The columns y for which a quota of values z satisfy a body. Those are the *partners* of y.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Count {
    pub(super) quota: Quota,
    /// The line of the z that are partners of every column that they are not linked to.
    pub(super) unlinked: Option<usize>,
    /// How links change that. Those with the same sign are disjoint.
    pub(super) changes: Vec<Change>,
}

/// The members of a line's row that a column is linked to become its partners, or cease to be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Change {
    pub(super) link: usize,
    pub(super) line: usize,
    pub(super) is_gain: bool,
}

#[derive(Default)]
pub(super) struct Program {
    /// Each with the number of its columns.
    pub(super) lines: IndexSet<(Line, usize), FxBuildHasher>,
    /// The line of the whole formula.
    pub(super) output: usize,
    pub(super) colours: IndexSet<Colour, FxBuildHasher>,
    pub(super) links: IndexSet<Link, FxBuildHasher>,
    /// The number of values of the root.
    pub(super) roots: usize,
}

/// Whether `literal` is an atom between two variables that holds for few pairs, or the negation of one.
pub(super) fn is_link(literal: &Literal) -> bool {
    matches!(
        literal.head,
        Head::Relation(_) | Head::Equal | Head::Successor
    ) && literal.scope().len() == 2
}

impl Program {
    /// `root_is_less` is what an order atom between the root and the column is taken to say.
    pub(super) fn new(
        rewriter: &mut Rewriter,
        conjuncts: &[Literal],
        [root, column]: [Binding; 2],
        root_is_less: Option<bool>,
    ) -> Result<Self, Stop> {
        let body = rewriter.forms.and(conjuncts.to_vec())?;
        let mut compiler = Compiler {
            rewriter,
            root,
            order: root_is_less.map(|it| (column.variable, it)),
            program: Self {
                roots: root.domain,
                ..Self::default()
            },
            known: FxHashMap::default(),
            effort: 0,
        };
        let output = compiler.row(&body, column)?;
        let output = compiler.positive(output, column)?;
        Ok(Self {
            output,
            ..compiler.program
        })
    }

    /// The quantifiers, each after the number of its line.
    pub(super) fn counts(&self) -> impl Iterator<Item = (usize, &Count)> {
        self.lines
            .iter()
            .enumerate()
            .filter_map(|(number, (line, _))| match line {
                Line::Count(count) => Some((number, count)),
                _ => None,
            })
    }

    /// Whether some quantifier counts values that are not linked to the column.
    pub(super) fn counts_unlinked(&self) -> bool {
        self.counts().any(|(_, it)| it.unlinked.is_some())
    }
}

struct Compiler<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    root: Binding,
    /// The outermost column, and whether the root comes before it.
    order: Option<(Variable, bool)>,
    program: Program,
    known: FxHashMap<(Literal, Binding), Use>,
    effort: usize,
}

impl<'a> Compiler<'_, 'a> {
    fn forms(&mut self) -> &mut Forms<'a> {
        &mut self.rewriter.forms
    }

    fn exert(&mut self) -> Result<(), Stop> {
        self.effort += 1;
        require(self.effort <= EFFORT)
    }

    fn line(&mut self, line: Line, column: Binding) -> Result<Use, Stop> {
        let number = self.program.lines.insert_full((line, column.domain)).0;
        require(number < MOST_LINES).map(|()| (number, true))
    }

    fn positive(&mut self, used: Use, column: Binding) -> Result<usize, Stop> {
        Ok(if used.1 {
            used
        } else {
            self.line(Line::And(vec![used]), column)?
        }
        .0)
    }

    fn link(&mut self, literal: &Literal, ends: [Binding; 2]) -> usize {
        let link = Link::new(self.forms(), literal, ends);
        self.program.links.insert_full(link).0
    }

    /// The row of a literal that has no variables but the root and `column`.
    fn row(&mut self, literal: &Literal, column: Binding) -> Result<Use, Stop> {
        self.exert()?;
        let key = (literal.unsigned(), column);
        let (line, positive) = match self.known.get(&key) {
            Some(&used) => used,
            None => self.unsigned_row(&key.0, column)?,
        };
        self.known.insert(key, (line, positive));
        Ok((line, positive == literal.positive))
    }

    fn unsigned_row(&mut self, literal: &Literal, column: Binding) -> Result<Use, Stop> {
        let root = self.root;
        if literal.head == Head::True {
            return self.line(Line::And(Vec::new()), column);
        } else if literal.scope().len() < 2 {
            let (own, line) = match literal.mentions(root.variable) {
                true => (root, Line::RootColour as fn(_) -> _),
                false => (column, Line::Colour as _),
            };
            let colour = Colour::new(self.forms(), literal, [own]);
            let number = self.program.colours.insert_full(colour).0;
            return self.line(line(number), column);
        } else if is_link(literal) {
            let link = self.link(literal, [root, column]);
            return self.line(Line::Link(link), column);
        } else if let Some((outermost, root_is_less)) = self.order
            && (literal.head, outermost) == (Head::Less, column.variable)
        {
            let holds = (literal.arguments[0] == Operand::Variable(root.variable)) == root_is_less;
            return self.row(&Literal::truth(holds), column);
        } else if let Some((connective, operands)) = self.forms().parts(literal) {
            let mut rows: Vec<Use> = operands
                .iter()
                .map(|it| self.row(it, column))
                .try_collect()?;
            rows.sort_unstable();
            return match connective {
                Connective::Iff => Ok((
                    self.line(Line::Iff(rows[0].0, rows[1].0), column)?.0,
                    rows[0].1 == rows[1].1,
                )),
                _ => self.line(Line::And(rows), column),
            };
        }
        let fresh = self.rewriter.fresh();
        let (inner, quota, conjuncts) = self.forms().body(literal, fresh).ok_or(Stop::Declined)?;
        if self.hidden_path(&conjuncts)?.is_none() {
            return self.count(inner, quota, conjuncts, column);
        }
        require(quota == Quota::SOME)?;
        self.forms().database.budget.note(Rule::Regroup);
        let regrouped = self.regroup(vec![inner], conjuncts)?;
        self.row(&regrouped, column)
    }

    /// The variables of `literal` other than the root.
    fn others(&self, literal: &Literal) -> Vec<Variable> {
        literal
            .scope()
            .into_iter()
            .filter(|&it| it != self.root.variable)
            .collect()
    }

    /// The place of a literal that has a quantifier between two variables other than the root.
    fn hidden_path(&mut self, literals: &[Literal]) -> Result<Option<usize>, Stop> {
        for (place, literal) in literals.iter().enumerate() {
            self.exert()?;
            if self.others(literal).len() > 1 && !literal.is_atom() {
                match self.forms().parts(literal) {
                    Some((_, operands)) if self.hidden_path(&operands)?.is_none() => {}
                    _ => return Ok(Some(place)),
                }
            }
        }
        Ok(None)
    }

    /// "Some values of `variables` satisfy `conjuncts`", with no hidden path left.
    fn regroup(
        &mut self,
        mut variables: Vec<Binding>,
        mut conjuncts: Vec<Literal>,
    ) -> Result<Literal, Stop> {
        while let Some(place) = self.hidden_path(&conjuncts)? {
            let (literal, fresh) = (conjuncts.swap_remove(place), self.rewriter.fresh());
            match (
                self.forms().parts(&literal),
                self.forms().body(&literal, fresh),
                literal.positive,
            ) {
                (Some((Connective::And, operands)), _, true) => conjuncts.extend(operands),
                (Some((Connective::And, operands)), _, false) => {
                    let mut cases = Vec::new();
                    for operand in operands {
                        let case = conjuncts.iter().cloned().chain([!operand]).collect();
                        cases.push(self.regroup(variables.clone(), case)?);
                    }
                    return Ok(self.forms().or(cases)?);
                }
                (_, Some((inner, Quota::SOME, inside)), true) => {
                    variables.push(inner);
                    conjuncts.extend(inside);
                }
                _ => return Err(Stop::Declined),
            }
        }
        // The variables must form a tree, which is bound from its leaves towards the column.
        while !variables.is_empty() {
            let is_leaf = |own: &Binding| {
                let around = conjuncts.iter().filter(|it| it.mentions(own.variable));
                around.flat_map(|it| self.others(it)).unique().count() <= 2
            };
            let leaf =
                variables.swap_remove(variables.iter().position(is_leaf).ok_or(Stop::Declined)?);
            let inside = conjuncts
                .extract_if(.., |it| it.mentions(leaf.variable))
                .collect();
            let body = self.forms().and(inside)?;
            conjuncts.push(self.forms().bind(leaf, Quota::SOME, body)?);
        }
        Ok(self.forms().and(conjuncts)?)
    }

    fn count(
        &mut self,
        inner: Binding,
        quota: Quota,
        conjuncts: Vec<Literal>,
        column: Binding,
    ) -> Result<Use, Stop> {
        let (body, mut atoms) = (self.forms().and(conjuncts)?, Vec::new());
        self.find_links(&body, column, inner, &mut atoms)?;
        let unlinked = self.assuming(&body, column, &[])?;
        // For each other formula that the body can be, the ways of being linked that make it so.
        let mut ways = IndexMap::<Literal, Vec<Literal>, FxBuildHasher>::default();
        for holding in atoms.iter().powerset() {
            let rest = self.assuming(&body, column, &holding)?;
            if rest != unlinked
                && let Some(way) = self.way(&atoms, &holding)?
            {
                ways.entry(rest).or_default().push(way);
            }
        }
        let mut changes = Vec::new();
        for (rest, ways) in ways {
            let link = self.forms().or(ways)?;
            for is_gain in [true, false] {
                let sides = vec![
                    rest.clone().signed(is_gain),
                    unlinked.clone().signed(!is_gain),
                ];
                let changed = self.forms().and(sides)?;
                if let Some(line) = self.unless_empty(&changed, inner)? {
                    changes.push(Change {
                        link: self.link(&link, [inner, column]),
                        line,
                        is_gain,
                    });
                }
            }
        }
        let unlinked = self.unless_empty(&unlinked, inner)?;
        self.line(
            Line::Count(Count {
                quota,
                unlinked,
                changes,
            }),
            column,
        )
    }

    /// The line of `literal`, unless that is false.
    fn unless_empty(&mut self, literal: &Literal, column: Binding) -> Result<Option<usize>, Stop> {
        if *literal == Literal::truth(false) {
            return Ok(None);
        }
        let row = self.row(literal, column)?;
        self.positive(row, column).map(Some)
    }

    /// The formula that of `atoms` just those that are `holding` hold, unless no pair is like that.
    fn way(&mut self, atoms: &[Literal], holding: &[&Literal]) -> Result<Option<Literal>, Stop> {
        let database = &self.rewriter.forms.database;
        let is_loopless =
            |it: &Literal| matches!(it.head, Head::Relation(id) if database.is_loopless(id));
        let exclude = |a: &Literal, b: &Literal| {
            a.head == Head::Equal && is_loopless(b) || b.head == Head::Equal && is_loopless(a)
        };
        let is_excluded = |own: &Literal| holding.iter().any(|it| exclude(it, own));
        if holding.iter().any(|it| is_excluded(it)) {
            return Ok(None);
        }
        let open = atoms.iter().filter(|it| !is_excluded(it));
        let signed = open
            .map(|it| it.clone().signed(holding.contains(&it)))
            .collect();
        Ok(Some(self.forms().and(signed)?))
    }

    /// Collects the atoms in which `column` occurs. It declines unless each links it to `inner`.
    fn find_links(
        &mut self,
        literal: &Literal,
        column: Binding,
        inner: Binding,
        atoms: &mut Vec<Literal>,
    ) -> Result<(), Stop> {
        self.exert()?;
        if !literal.mentions(column.variable) {
            return Ok(());
        } else if let Some((_, operands)) = self.forms().parts(literal) {
            return operands
                .iter()
                .try_for_each(|it| self.find_links(it, column, inner, atoms));
        } else if !atoms.contains(&literal.unsigned()) {
            atoms.push(literal.unsigned());
        }
        require(is_link(literal) && literal.mentions(inner.variable) && atoms.len() <= MOST_LINKS)
    }

    /// `literal` where of its atoms with `column` just those that are `holding` hold.
    fn assuming(
        &mut self,
        literal: &Literal,
        column: Binding,
        holding: &[&Literal],
    ) -> Result<Literal, Stop> {
        self.exert()?;
        if !literal.mentions(column.variable) {
            return Ok(literal.clone());
        }
        let Some((connective, operands)) = self.forms().parts(literal) else {
            return Ok(Literal::truth(
                holding.contains(&&literal.unsigned()) == literal.positive,
            ));
        };
        let operands: Vec<_> = operands
            .iter()
            .map(|it| self.assuming(it, column, holding))
            .try_collect()?;
        let joined = match connective {
            Connective::Iff => self.forms().iff(operands[0].clone(), operands[1].clone())?,
            _ => self.forms().and(operands)?,
        };
        Ok(joined.signed(literal.positive))
    }
}
