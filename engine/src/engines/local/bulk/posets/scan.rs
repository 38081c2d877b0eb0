//! Finds the values of the innermost variable y of a formula, when all others have values.
//!
//! Each atom is then a set on y, or a *switch*: false up to some place on the chain, and true from there
//! on. The switches cut the chain into a few stretches. A short stretch is evaluated directly, 64 values
//! at once. On a long one the formula is a Boolean combination of its sets that depends only on which
//! switches are on, so it is read from a table that all values of the other variables share.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::eliminate::Summand;
use super::formulas::{FALSE, Formula, Formulas, Gate, Slot, has};
use crate::engines::local::Rule;
use crate::engines::local::bulk::Stop;
use crate::primitives::Signed;
use crate::resources::Reservation;

/// Tells `visit` the sum of `summand` over the second variable, for each value of the first.
pub(super) fn each_sum(
    formulas: &mut Formulas,
    summand: &Summand,
    [x, y]: [Slot; 2],
    stretch_from: u32,
    mut visit: impl FnMut(usize, u128),
) -> Result<(), Stop> {
    if summand.formula == FALSE {
        return Ok(());
    }
    let weights = |slot: Slot| summand.weights(slot).filter(|_| slot != Slot::FIXED);
    let mut scanner = Scanner::new(formulas, summand.formula, y, weights(y), stretch_from);
    let (factor, weights) = (
        summand.weights(Slot::FIXED).map_or(1, |it| it[0]),
        weights(x),
    );
    for value in 0..x.len {
        let weight = weights
            .as_ref()
            .map_or(factor, |it| it[value as usize].wrapping_mul(factor));
        visit(
            value as usize,
            scanner.sum(&[0, value], formulas)?.wrapping_mul(weight),
        );
    }
    Ok(())
}

/// An atom that is no set on y. Variables are given by their depths.
enum Switch {
    /// y is at least the entry for this variable.
    From(u8, Rc<[u32]>),
    Member(u8, Rc<[u64]>),
    Above(u8, u8, Rc<[u32]>),
}

impl Switch {
    /// The place from which it is on.
    #[inline]
    fn place(&self, values: &[u32]) -> u32 {
        let value = |depth: &u8| values[usize::from(*depth)] as usize;
        let is_on = match self {
            Self::From(outer, table) => return table[value(outer)],
            Self::Member(own, set) => has(set, value(own)),
            Self::Above(inner, outer, table) => value(inner) >= table[value(outer)] as usize,
        };
        if is_on { 0 } else { u32::MAX }
    }
}

/// Operands are the numbers of earlier operations. The last one is the formula.
enum Operation {
    Switch(usize),
    Set(Rc<[u64]>),
    /// At least so many operands hold.
    Several(usize, Vec<Signed>),
}

/// What the formula is while certain switches are on.
#[derive(Clone, Copy)]
enum Residue {
    False,
    /// It has been evaluated directly, on so many words. It gets a table when that would have cost as much.
    Direct(usize),
    Table(usize),
}

/// A bit for each value of y, and the weight of those before each word or, if there are weights, each value.
struct Table {
    words: Vec<u64>,
    sums: Vec<u128>,
}

/// Values of y that satisfy the formula.
enum Piece {
    /// The number of a word, and bits in it.
    Word(u32, u64),
    /// Those of a table within a range.
    Range(usize, Range<u32>),
}

pub(super) struct Scanner<'b> {
    len: u32,
    weights: Option<Rc<[u128]>>,
    stretch_from: u32,
    /// The conjuncts that are switches, with their signs. They leave one range of y.
    limits: Vec<(Switch, bool)>,
    switches: Vec<Switch>,
    operations: Vec<Operation>,
    /// By a bit for each switch that is on.
    residues: FxHashMap<SmallVec<[u64; 2]>, Residue>,
    tables: Vec<Table>,
    /// The table of a residue that is true.
    full: Option<usize>,
    places: Vec<u32>,
    results: Vec<u64>,
    pieces: Vec<Piece>,
    memory: Reservation<'b>,
}

/// The bits of a word from `place` on, where the word starts at `first`.
#[inline]
fn from(place: u32, first: u32) -> u64 {
    u64::MAX
        .checked_shl(place.saturating_sub(first))
        .unwrap_or(0)
}

/// The places of the bits of the word with this number.
fn ones(number: u32, mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| 64 * number + word.trailing_zeros())?;
        word &= word - 1;
        Some(place)
    })
}

impl<'b> Scanner<'b> {
    pub(super) fn new(
        formulas: &Formulas<'b, '_>,
        formula: Formula,
        y: Slot,
        weights: Option<Rc<[u128]>>,
        stretch_from: u32,
    ) -> Self {
        let mut scanner = Self {
            len: y.len,
            weights,
            stretch_from,
            limits: Vec::new(),
            switches: Vec::new(),
            operations: Vec::new(),
            residues: FxHashMap::default(),
            tables: Vec::new(),
            full: None,
            places: Vec::new(),
            results: Vec::new(),
            pieces: Vec::new(),
            memory: formulas.budget.empty_reservation(),
        };
        let (mut known, mut rest) = (FxHashMap::default(), Vec::new());
        for conjunct in formulas.conjuncts(formula) {
            match switch(formulas, conjunct, y) {
                Some(switch) => scanner.limits.push((switch, conjunct.is_positive())),
                None => rest.push(scanner.compile(formulas, conjunct, y, &mut known)),
            }
        }
        scanner
            .operations
            .push(Operation::Several(rest.len(), rest));
        scanner.results = vec![0; scanner.operations.len()];
        scanner
    }

    fn compile(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        y: Slot,
        known: &mut FxHashMap<usize, Signed>,
    ) -> Signed {
        if !known.contains_key(&formula.index()) {
            let mut all = |operands: &[Formula]| {
                operands
                    .iter()
                    .map(|&it| self.compile(formulas, it, y, known))
                    .collect()
            };
            let operation = match (formulas.gate(formula), switch(formulas, formula, y)) {
                (Gate::And(operands), _) => Operation::Several(operands.len(), all(operands)),
                (Gate::Several(least, operands), _) => {
                    Operation::Several(*least as usize, all(operands))
                }
                (Gate::Member(_, set), None) => Operation::Set(formulas.sets[*set].clone()),
                (Gate::Member(..) | Gate::Above(..), switch) => {
                    self.switches.extend(switch);
                    Operation::Switch(self.switches.len() - 1)
                }
            };
            known.insert(formula.index(), Signed::at(self.operations.len()));
            self.operations.push(operation);
        }
        known[&formula.index()].signed(formula.is_positive())
    }

    /// The weight of the values of y. `values` has those of the other variables, by their depths.
    pub(super) fn sum(&mut self, values: &[u32], formulas: &mut Formulas) -> Result<u128, Stop> {
        self.find_pieces(values, formulas)?;
        let weight = |piece: &Piece| match (piece, &self.weights) {
            (Piece::Word(_, word), None) => word.count_ones().into(),
            (Piece::Word(number, word), Some(weights)) => ones(*number, *word)
                .map(|it| weights[it as usize])
                .fold(0, u128::wrapping_add),
            (Piece::Range(table, range), _) => self
                .before(*table, range.end)
                .wrapping_sub(self.before(*table, range.start)),
        };
        Ok(self.pieces.iter().map(weight).fold(0, u128::wrapping_add))
    }

    /// The first `limit` values of y. There must be no weights.
    pub(super) fn members(
        &mut self,
        values: &[u32],
        limit: usize,
        formulas: &mut Formulas,
    ) -> Result<Vec<u32>, Stop> {
        self.find_pieces(values, formulas)?;
        let mut members = Vec::new();
        for piece in &self.pieces {
            let (number, range) = match piece {
                Piece::Word(number, word) => {
                    members.extend(ones(*number, *word));
                    continue;
                }
                Piece::Range(number, range) => (*number, range),
            };
            let (table, mut rank) = (&self.tables[number], self.before(number, range.start));
            while rank < self.before(number, range.end) && members.len() < limit {
                let at = table.sums.partition_point(|&it| it <= rank) - 1;
                let first = 64 * at as u32;
                members.extend(ones(
                    at as u32,
                    table.words[at] & from(range.start, first) & !from(range.end, first),
                ));
                rank = table.sums[at + 1];
            }
        }
        members.truncate(limit);
        Ok(members)
    }

    /// The weight of a table's values before `place`.
    #[inline]
    fn before(&self, table: usize, place: u32) -> u128 {
        let (table, word) = (&self.tables[table], place as usize / 64);
        match self.weights {
            Some(_) => table.sums[place as usize],
            None => {
                table.sums[word]
                    + u128::from((table.words[word] & !from(place % 64, 0)).count_ones())
            }
        }
    }

    fn find_pieces(&mut self, values: &[u32], formulas: &mut Formulas) -> Result<(), Stop> {
        let (mut start, mut end) = (0, self.len);
        for (switch, positive) in &self.limits {
            match positive {
                true => start = start.max(switch.place(values)),
                false => end = end.min(switch.place(values)),
            }
        }
        self.pieces.clear();
        self.places.clear();
        self.places.extend(
            self.switches
                .iter()
                .take_while(|_| start < end)
                .map(|it| it.place(values)),
        );
        let mut steps = 4 + self.limits.len();
        while start < end {
            let next = self
                .places
                .iter()
                .map(|&it| if it > start { it } else { end })
                .fold(end, u32::min);
            steps += 2 * self.places.len();
            let residue = match next - start < self.stretch_from {
                true => Residue::Direct(0),
                false => self.residue(start..next, formulas)?,
            };
            match residue {
                Residue::False => start = next,
                Residue::Table(table) => self.pieces.push(Piece::Range(
                    table,
                    std::mem::replace(&mut start, next)..next,
                )),
                // A word may reach beyond the stretch, and is right there too.
                Residue::Direct(_) => {
                    while start < next {
                        let first = start / 64 * 64;
                        let word = self.word(start / 64, |place| from(place, first));
                        self.pieces.push(Piece::Word(
                            start / 64,
                            word & from(start, first) & !from(end, first),
                        ));
                        (start, steps) = (first + 64, steps + 2 * self.operations.len());
                    }
                }
            }
        }
        formulas.charge(steps, 0)
    }

    /// The formula on a stretch without a switch inside.
    fn residue(&mut self, stretch: Range<u32>, formulas: &mut Formulas) -> Result<Residue, Stop> {
        let is_on = |place: u32| place <= stretch.start;
        let word = |places: &[u32]| {
            places
                .iter()
                .fold(0, |all, &it| 2 * all + u64::from(is_on(it)))
        };
        let key: SmallVec<_> = self.places.chunks(64).map(word).collect();
        let (words, own) = (self.len as usize / 64 + 1, stretch.len() / 64 + 1);
        let residue = match self.residues.get(&key) {
            Some(Residue::Direct(spent)) if spent + own < words => Residue::Direct(spent + own),
            Some(Residue::Direct(_)) => {
                formulas.charge(2 * words * self.operations.len(), 0)?;
                let bits = (0..words as u32)
                    .map(|it| self.word(it, |place| u64::from(is_on(place)).wrapping_neg()))
                    .collect();
                Residue::Table(self.table(bits, formulas)?)
            }
            Some(&settled) => return Ok(settled),
            None => {
                formulas.charge(4 * self.operations.len(), 64 + size_of_val(&key[..]))?;
                match (self.constant(is_on), self.full) {
                    (None, _) => Residue::Direct(own),
                    (Some(false), _) => Residue::False,
                    (Some(true), Some(full)) => Residue::Table(full),
                    (Some(true), None) => {
                        let full = self.table(vec![u64::MAX; words], formulas)?;
                        Residue::Table(*self.full.insert(full))
                    }
                }
            }
        };
        self.residues.insert(key, residue);
        Ok(residue)
    }

    fn table(&mut self, words: Vec<u64>, formulas: &mut Formulas) -> Result<usize, Stop> {
        formulas.budget.note(Rule::PosetTable);
        let len = self.weights.as_ref().map_or(words.len(), |it| it.len());
        self.memory.grow(16 * len + 8 * words.len())?;
        formulas.charge(len, 0)?;
        let mut sums = vec![0_u128];
        for index in 0..len {
            sums.push(sums[index].wrapping_add(match &self.weights {
                Some(weights) => weights[index] * u128::from(has(&words, index)),
                None => words[index].count_ones().into(),
            }));
        }
        self.tables.push(Table { words, sums });
        Ok(self.tables.len() - 1)
    }

    /// The formula on the word with this number. `switch` gives the bits of a switch from its place.
    #[inline]
    fn word(&mut self, number: u32, switch: impl Fn(u32) -> u64) -> u64 {
        let mut result = 0;
        for (index, operation) in self.operations.iter().enumerate() {
            let operand = |it: &Signed| {
                self.results[it.index()] ^ u64::from(!it.is_positive()).wrapping_neg()
            };
            result = match operation {
                Operation::Switch(own) => switch(self.places[*own]),
                Operation::Set(set) => set.get(number as usize).copied().unwrap_or(0),
                Operation::Several(least, operands) if *least == operands.len() => operands
                    .iter()
                    .map(operand)
                    .fold(u64::MAX, |all, it| all & it),
                Operation::Several(least, operands) => {
                    several(*least, operands.iter().map(operand))
                }
            };
            self.results[index] = result;
        }
        result
    }

    /// The truth of the formula, if the switches decide it whatever the sets are.
    fn constant(&self, is_on: impl Fn(u32) -> bool) -> Option<bool> {
        let mut results: Vec<Option<bool>> = Vec::new();
        for operation in &self.operations {
            results.push(match operation {
                Operation::Switch(own) => Some(is_on(self.places[*own])),
                Operation::Set(_) => None,
                Operation::Several(least, operands) => {
                    let those = |value| {
                        operands
                            .iter()
                            .filter(|it| results[it.index()] == Some(it.is_positive() == value))
                            .count()
                    };
                    let (sure, possible) = (those(true), operands.len() - those(false));
                    (sure >= *least || possible < *least).then_some(sure >= *least)
                }
            });
        }
        results.pop().flatten()
    }
}

fn switch(formulas: &Formulas, atom: Formula, y: Slot) -> Option<Switch> {
    match *formulas.gate(atom) {
        Gate::Member(own, set) if own != y => {
            Some(Switch::Member(own.depth, formulas.sets[set].clone()))
        }
        Gate::Above(inner, outer, table) if inner == y => {
            Some(Switch::From(outer.depth, formulas.tables[table].clone()))
        }
        Gate::Above(inner, outer, table) => Some(Switch::Above(
            inner.depth,
            outer.depth,
            formulas.tables[table].clone(),
        )),
        Gate::Member(..) | Gate::And(_) | Gate::Several(..) => None,
    }
}

/// The bits that are set in at least `least` of `words`, which is 1 or more. Each bit has a binary counter
/// that starts so many below its overflow.
fn several(least: usize, words: impl Iterator<Item = u64>) -> u64 {
    let (width, mut planes, mut enough) = (least.ilog2() as usize + 1, [0_u64; 32], 0);
    for (bit, plane) in planes[..width].iter_mut().enumerate() {
        *plane = (least.wrapping_neg() as u64 >> bit & 1).wrapping_neg();
    }
    for mut carry in words {
        for plane in &mut planes[..width] {
            (*plane, carry) = (*plane ^ carry, *plane & carry);
        }
        enough |= carry;
    }
    enough
}
