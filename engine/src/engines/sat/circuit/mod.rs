//! A hash-consed Boolean circuit with quantifier gates, simplified as it is built.
//!
//! A gate comes after its operands, so index order is topological and nothing here recurses. Below
//! any one gate, no input is both free and bound, so substitution needs no renaming.
//!
//! The census has a circuit of its own. This one is read as clauses, so it keeps `xor`, thresholds,
//! reachability and quantifiers as gates, and leaves long conjunctions nested. That one is run as code, has
//! nothing but flat conjunctions, and keeps an order on its inputs.

mod counting;
pub(super) mod network;
mod sums;

use std::ops::Not;
use std::rc::Rc;
use std::slice;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::network::Network;
use super::tuning::Tuning;
use crate::logic::Sort;
use crate::primitives::Signed;
use crate::resources::{Budget, Exhausted, Meter, Reservation};

/// A gate in the table, with its slack and its scratch cells.
const BYTES_A_GATE: usize = 96;

/// A gate or its negation.
pub(super) type Bit = Signed;

/// The element or edge whose membership in a set an input tells: the set's sort, and a number.
pub(super) type Place = (Sort, u32);

/// A variable of the logic, as one input for each element or edge: its members if it is a set, else
/// its possible values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub(super) sort: Sort,
    first: u32,
    len: u32,
}

impl Variable {
    pub(super) fn len(self) -> usize {
        self.len as usize
    }

    pub(super) fn input(self, member: usize) -> Bit {
        debug_assert!(member < self.len());
        Bit::at(self.first as usize + member)
    }

    pub(super) fn inputs(self) -> impl ExactSizeIterator<Item = Bit> + Clone {
        (0..self.len()).map(move |member| self.input(member))
    }

    /// The inverse of [`input`](Self::input).
    pub(super) fn member(self, input: Bit) -> Option<usize> {
        let offset = input.index().checked_sub(self.first as usize);
        offset.filter(|&offset| offset < self.len())
    }
}

pub(super) type Operands = SmallVec<[Bit; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    True,
    /// The number keeps inputs apart.
    Input(u32, Option<Place>),
    And(Operands),
    Xor([Bit; 2]),
    /// An operand that repeats counts each time.
    AtLeast(u32, Rc<[Bit]>),
    Exists(Rc<[Variable]>, Bit),
    /// It has no truth value, and is an operand only of the next kind.
    Network(Rc<Network>),
    /// This node of a network is reached.
    Reached(Bit, u32),
}

impl Gate {
    pub(super) fn operands(&self) -> &[Bit] {
        match self {
            Self::True | Self::Input(..) => &[],
            Self::And(operands) => operands,
            Self::Xor(operands) => operands,
            Self::AtLeast(_, operands) => operands,
            Self::Exists(_, only) | Self::Reached(only, _) => slice::from_ref(only),
            Self::Network(network) => &network.bits,
        }
    }
}

pub(super) struct Circuit<'a> {
    pub(super) tuning: &'static Tuning,
    pub(super) budget: &'a Budget,
    pub(super) meter: Meter<'a>,
    pub(super) memory: Reservation<'a>,
    gates: IndexSet<Gate, FxBuildHasher>,
    /// For each gate, the last traversal that met it.
    visits: Vec<u64>,
    traversal: u64,
    /// For each gate, what the last substitution made of it.
    images: Vec<Bit>,
}

impl<'a> Circuit<'a> {
    pub(super) fn new(tuning: &'static Tuning, budget: &'a Budget) -> Self {
        Self {
            tuning,
            budget,
            meter: budget.meter(),
            memory: budget.empty_reservation(),
            gates: IndexSet::from_iter([Gate::True]),
            visits: Vec::new(),
            traversal: 0,
            images: Vec::new(),
        }
    }

    pub(super) fn gate_count(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn gate(&self, bit: Bit) -> &Gate {
        &self.gates[bit.index()]
    }

    pub(super) fn is_input(&self, bit: Bit) -> bool {
        matches!(self.gate(bit), Gate::Input(..))
    }

    pub(super) fn place(&self, bit: Bit) -> Option<Place> {
        match self.gate(bit) {
            Gate::Input(_, place) => *place,
            _ => None,
        }
    }

    fn intern(&mut self, gate: Gate) -> Result<Bit, Exhausted> {
        debug_assert!(
            gate.operands()
                .iter()
                .all(|it| it.index() < self.gates.len())
        );
        let operands = gate.operands().len();
        self.meter.spend(4 + operands)?;
        let (index, is_new) = self.gates.insert_full(gate);
        if is_new {
            self.memory.grow(BYTES_A_GATE + 4 * operands)?;
        }
        (index < Bit::INDEXES)
            .then(|| Bit::at(index))
            .ok_or(Exhausted::Memory)
    }

    pub(super) fn input(&mut self, place: Option<Place>) -> Result<Bit, Exhausted> {
        self.intern(Gate::Input(self.gates.len() as u32, place))
    }

    pub(super) fn variable(&mut self, sort: Sort, len: usize) -> Result<Variable, Exhausted> {
        let (first, len) = (self.gates.len() as u32, len as u32);
        for member in 0..len {
            self.input(sort.is_set().then_some((sort, member)))?;
        }
        Ok(Variable { sort, first, len })
    }

    pub(super) fn and(&mut self, bits: impl IntoIterator<Item = Bit>) -> Result<Bit, Exhausted> {
        let mut operands: Operands = bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();
        self.meter.spend(1 + operands.len())?;
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => Ok(Bit::TRUE),
            [only] | [only @ Bit::FALSE, ..] => Ok(only),
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(Bit::FALSE),
            _ => self.intern(Gate::And(operands)),
        }
    }

    pub(super) fn or(&mut self, bits: impl IntoIterator<Item = Bit>) -> Result<Bit, Exhausted> {
        Ok(!self.and(bits.into_iter().map(Not::not))?)
    }

    pub(super) fn xor(&mut self, a: Bit, b: Bit) -> Result<Bit, Exhausted> {
        let (low, high) = (a.min(b).unsigned(), a.max(b).unsigned());
        let differ = match low {
            _ if low == high => Bit::FALSE,
            Bit::TRUE => !high,
            _ => self.intern(Gate::Xor([low, high]))?,
        };
        Ok(differ.signed(a.is_positive() == b.is_positive()))
    }

    pub(super) fn at_least(&mut self, least: u64, mut bits: Vec<Bit>) -> Result<Bit, Exhausted> {
        self.meter.spend(bits.len())?;
        let certain = bits.iter().filter(|&&bit| bit == Bit::TRUE).count();
        bits.retain(|bit| !bit.is_constant());
        match least.saturating_sub(certain as u64) {
            0 => Ok(Bit::TRUE),
            least if least > bits.len() as u64 => Ok(Bit::FALSE),
            1 => self.or(bits),
            least if least == bits.len() as u64 => self.and(bits),
            least => {
                bits.sort_unstable();
                self.intern(Gate::AtLeast(least as u32, bits.into()))
            }
        }
    }

    pub(super) fn exists(&mut self, block: Rc<[Variable]>, body: Bit) -> Result<Bit, Exhausted> {
        match body.is_constant() {
            true => Ok(body),
            false => self.intern(Gate::Exists(block, body)),
        }
    }

    /// Bits that are no conjunctions, and whose conjunction is `root`, in ascending order.
    pub(super) fn conjuncts(&mut self, root: Bit) -> Result<Vec<Bit>, Exhausted> {
        let mut opened = FxHashSet::default();
        let (mut pending, mut conjuncts) = (vec![root], Vec::new());
        while let Some(bit) = pending.pop() {
            self.meter.tick()?;
            match self.gate(bit) {
                Gate::And(operands) if bit.is_positive() => {
                    if opened.insert(bit) {
                        pending.extend(operands);
                    }
                }
                _ => conjuncts.extend((bit != Bit::TRUE).then_some(bit)),
            }
        }
        conjuncts.sort_unstable();
        conjuncts.dedup();
        Ok(conjuncts)
    }

    /// The gates that `roots` depend on, themselves included, in ascending order.
    pub(super) fn cone(&mut self, roots: &[Bit]) -> Result<Vec<Bit>, Exhausted> {
        Ok(self.cone_within(roots, usize::MAX)?.unwrap_or_default())
    }

    /// The [`cone`](Self::cone) of `root`, if it is small.
    pub(super) fn small_cone(&mut self, root: Bit) -> Result<Option<Vec<Bit>>, Exhausted> {
        self.cone_within(&[root], self.tuning.small_cone)
    }

    fn cone_within(&mut self, roots: &[Bit], most: usize) -> Result<Option<Vec<Bit>>, Exhausted> {
        self.traversal += 1;
        self.visits.resize(self.gates.len(), 0);
        let (mut cone, mut next, mut operands) = (Vec::new(), 0, roots);
        loop {
            self.meter.spend(1 + operands.len())?;
            for bit in operands {
                if self.visits[bit.index()] != self.traversal {
                    self.visits[bit.index()] = self.traversal;
                    cone.push(bit.unsigned());
                    if cone.len() > most {
                        return Ok(None);
                    }
                }
            }
            let Some(bit) = cone.get(next) else { break };
            (operands, next) = (self.gates[bit.index()].operands(), next + 1);
        }
        cone.sort_unstable();
        Ok(Some(cone))
    }

    /// The variables that the gates of `cone` bind.
    pub(super) fn bound_variables(&self, cone: &[Bit]) -> FxHashSet<Variable> {
        let blocks = cone.iter().filter_map(|&bit| match self.gate(bit) {
            Gate::Exists(block, _) => Some(block.iter().copied()),
            _ => None,
        });
        blocks.flatten().collect()
    }

    /// The free inputs of `roots`, in ascending order.
    pub(super) fn support(&mut self, roots: &[Bit]) -> Result<Vec<Bit>, Exhausted> {
        let mut cone = self.cone(roots)?;
        for input in self
            .bound_variables(&cone)
            .into_iter()
            .flat_map(Variable::inputs)
        {
            self.visits[input.index()] = 0;
        }
        cone.retain(|&bit| self.is_input(bit) && self.visits[bit.index()] == self.traversal);
        Ok(cone)
    }

    /// `roots`, whose cone is `cone`, with each input replaced by its `image`. An image is the input
    /// itself unless the input is free, and has no bound input.
    pub(super) fn substitute(
        &mut self,
        roots: &[Bit],
        cone: &[Bit],
        image: impl Fn(Bit) -> Bit,
    ) -> Result<Vec<Bit>, Exhausted> {
        debug_assert!(cone.is_sorted());
        self.images.resize(self.gates.len(), Bit::TRUE);
        let of = |images: &[Bit], bit: &Bit| images[bit.index()].signed(bit.is_positive());
        // For each network that changes, the new bits of its nodes.
        let mut networks = FxHashMap::<Bit, Vec<Bit>>::default();
        for &bit in cone {
            self.meter.tick()?;
            let gate = &self.gates[bit.index()];
            let old = gate.operands();
            let new: Operands = old.iter().map(|bit| of(&self.images, bit)).collect();
            self.images[bit.index()] = match gate {
                Gate::Input(..) => image(bit),
                Gate::And(_) if *new != *old => self.and(new)?,
                Gate::Xor(_) if *new != *old => self.xor(new[0], new[1])?,
                &Gate::AtLeast(least, _) => self.at_least(least.into(), new.into_vec())?,
                Gate::Exists(block, _) => self.exists(block.clone(), new[0])?,
                Gate::Network(network) if *new != *old => {
                    networks.insert(bit, self.reach(network.nodes, network.arcs_with(&new))?);
                    bit
                }
                Gate::Reached(network, node) => {
                    (networks.get(network)).map_or(bit, |bits| bits[*node as usize])
                }
                Gate::True | Gate::And(_) | Gate::Xor(_) | Gate::Network(_) => bit,
            };
        }
        Ok(roots.iter().map(|bit| of(&self.images, bit)).collect())
    }
}
