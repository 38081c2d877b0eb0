//! A state, packed into two words, and the changes to it.
//!
//! Each node keeps one field of `bits` for as long as it is in any table: a bit for a variable or a clause, and
//! a counter for another row. Each vertex keeps a *slot*, which is four bits of `labels`. The *label* there is
//! 0 if the vertex is absent, and else one more than the lowest slot of a vertex that it is joined to. So the
//! labels 1, 0, 3, 1 say that the first and the last vertex are joined, and that the third is alone.

use smallvec::SmallVec;

use crate::engines::sat::program::Purpose;

/// The most vertices in a state.
pub(super) const SLOTS: u32 = 15;

/// The lowest bit of each slot.
const ONES: u64 = u64::MAX / 15;

/// Each slot with the label of a vertex that is alone in it.
const ALONE: u64 = 0x0FED_CBA9_8765_4321;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) bits: u64,
    labels: u64,
}

/// All bits of a slot.
pub(super) fn slot_mask(slot: u32) -> u64 {
    15 << (4 * slot)
}

/// All bits of the slots that are not 0.
fn filled(labels: u64) -> u64 {
    let pairs = labels | labels >> 1;
    ((pairs | pairs >> 2) & ONES) * 15
}

impl State {
    fn label(self, slot: u32) -> u64 {
        self.labels >> (4 * slot) & 15
    }

    /// All bits of the slots that have `label`.
    fn block(self, label: u64) -> u64 {
        !filled(self.labels ^ (label * ONES))
    }

    fn relabel(&mut self, block: u64, label: u64) {
        self.labels = self.labels & !block | (label * ONES) & block;
    }

    /// Joins two present vertices, and tells whether they were apart.
    #[inline]
    fn unite(&mut self, slots: [u32; 2]) -> bool {
        let [a, b] = slots.map(|slot| self.label(slot));
        self.relabel(self.block(a.max(b)), a.min(b));
        a != b
    }

    /// The states that have one more of the bits `flags`.
    pub(super) fn with_one_more(self, flags: u64) -> impl Iterator<Item = Self> {
        let mut missing = flags & !self.bits;
        std::iter::from_fn(move || {
            let bit = missing & missing.wrapping_neg();
            missing ^= bit;
            let bits = self.bits | bit;
            (bit != 0).then_some(Self { bits, ..self })
        })
    }
}

/// That some bits are set and others are not. The default always holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Cube {
    pub(super) set: u64,
    pub(super) clear: u64,
}

impl Cube {
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            set: self.set | other.set,
            clear: self.clear | other.clear,
        }
    }

    #[inline]
    fn holds(self, state: State) -> bool {
        !state.bits & self.set | state.bits & self.clear == 0
    }
}

/// The field of a row that is no clause. It adds up either the true weights or the false ones, whichever
/// takes fewer bits.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    pub(super) shift: u32,
    /// The true weight that is enough, or the false weight that is still allowed.
    pub(super) limit: u64,
    pub(super) counts_false: bool,
}

impl Counter {
    pub(super) fn mask(self) -> u64 {
        ((1 << (64 - self.limit.leading_zeros())) - 1) << self.shift
    }

    fn value(self, state: State) -> u64 {
        (state.bits & self.mask()) >> self.shift
    }

    /// Tells whether the row can still hold.
    fn set(self, state: &mut State, sum: u64) -> bool {
        state.bits = state.bits & !self.mask() | sum.min(self.limit) << self.shift;
        !self.counts_false || sum <= self.limit
    }
}

/// Where a state keeps a graph that must be connected.
#[derive(Clone, Copy, Default)]
pub(super) struct Connection {
    /// The bit that says that a whole component is forgotten, so that nothing else may be present. It is 0
    /// for a graph of another shape.
    pub(super) is_complete: u64,
    /// All bits of the slots of its vertices.
    pub(super) slots: u64,
}

/// An edge between two slots.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) is_open: Cube,
    pub(super) slots: [u32; 2],
    pub(super) forbids_cycles: bool,
}

impl Link {
    #[inline]
    fn apply(self, state: &mut State) -> bool {
        let is_active =
            self.is_open.holds(*state) && self.slots.iter().all(|&it| state.label(it) > 0);
        !is_active || state.unite(self.slots) || !self.forbids_cycles
    }
}

pub(super) enum Change {
    /// A vertex comes into a slot.
    Enter(Cube, u32, Connection),
    Link(Link),
    /// The vertex in a slot is forgotten.
    Leave(u32, Connection),
    /// A weight is counted.
    Count(Cube, u64, Counter),
    /// A counter is forgotten.
    Close(Counter),
}

impl Change {
    /// Tells whether the state can still lead to a solution.
    #[inline]
    pub(super) fn apply(&self, state: &mut State) -> bool {
        match *self {
            Self::Enter(is_present, ..) | Self::Count(is_present, ..)
                if !is_present.holds(*state) =>
            {
                true
            }
            Self::Enter(_, slot, connection) => {
                state.labels |= ALONE & slot_mask(slot);
                state.bits & connection.is_complete == 0
            }
            Self::Link(link) => link.apply(state),
            Self::Leave(slot, connection) => {
                let label = state.label(slot);
                state.labels &= !slot_mask(slot);
                if label != u64::from(slot) + 1 {
                    return true;
                }
                match state.block(label) {
                    0 => {
                        state.bits |= connection.is_complete;
                        state.labels & connection.slots == 0
                    }
                    rest => {
                        state.relabel(rest, u64::from(rest.trailing_zeros() / 4 + 1));
                        true
                    }
                }
            }
            Self::Count(_, weight, counter) => counter.set(state, counter.value(*state) + weight),
            Self::Close(counter) => {
                let is_met = counter.counts_false || counter.value(*state) == counter.limit;
                state.bits &= !counter.mask();
                is_met
            }
        }
    }
}

/// What is applied as soon as its nodes are in one table, since to do so twice does no harm.
#[derive(Default)]
pub(super) struct Checks {
    /// What clauses of two literals rule out.
    pub(super) forbidden: SmallVec<[Cube; 4]>,
    /// The bit of a clause, and that some of its literals are all false.
    pub(super) clauses: SmallVec<[(u64, Cube); 4]>,
    pub(super) links: SmallVec<[Link; 2]>,
}

impl Checks {
    pub(super) fn is_empty(&self) -> bool {
        self.forbidden.is_empty() && self.clauses.is_empty() && self.links.is_empty()
    }

    /// Tells whether the state can still lead to a solution.
    #[inline]
    pub(super) fn apply(&self, state: &mut State, purpose: Purpose) -> bool {
        let met = self.clauses.iter().filter(|it| !it.1.holds(*state));
        let met = met.fold(0, |all, it| all | it.0);
        match purpose {
            Purpose::Count if state.bits & met != 0 => return false,
            Purpose::Count => {}
            Purpose::Minimise => state.bits |= met,
        }
        !self.forbidden.iter().any(|it| it.holds(*state))
            && self.links.iter().all(|it| it.apply(state))
    }
}

/// How the states of two tables combine, where they are equal in the bits `agreed`.
#[derive(Default)]
pub(super) struct Join {
    pub(super) agreed: u64,
    /// The bits of all clauses.
    pub(super) flags: u64,
    /// Those that both tables have.
    pub(super) counters: SmallVec<[Counter; 2]>,
    /// All bits of the slots of graphs without cycles.
    pub(super) forests: u64,
    pub(super) connections: SmallVec<[Connection; 1]>,
}

impl Join {
    #[inline]
    pub(super) fn of(&self, left: State, right: State) -> Option<State> {
        let mut state = State {
            bits: left.bits | right.bits,
            labels: left.labels | ALONE & filled(right.labels) & !filled(left.labels),
        };
        for counter in &self.counters {
            let sum = counter.value(left) + counter.value(right);
            counter.set(&mut state, sum).then_some(())?;
        }
        let mut followers = filled(right.labels) & filled(right.labels ^ ALONE);
        while followers != 0 {
            let slot = followers.trailing_zeros() / 4;
            followers ^= slot_mask(slot);
            let is_new = state.unite([slot, right.label(slot) as u32 - 1]);
            (is_new || self.forests & slot_mask(slot) == 0).then_some(())?;
        }
        let is_split = |it: &Connection| {
            left.bits & right.bits & it.is_complete != 0
                || (state.bits & it.is_complete != 0 && state.labels & it.slots != 0)
        };
        (!self.connections.iter().any(is_split)).then_some(state)
    }
}
