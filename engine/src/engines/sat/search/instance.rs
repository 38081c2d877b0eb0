//! Makes an instance of a quantifier's body from a counterexample, so that it refutes many models.
//!
//! Any function of the free inputs may stand for a bound one. Constants are too timid where the body
//! ties the two at each element: the component C of a disconnected D, put into `∃X ⊆ D. …`, only
//! refutes sets that hold all of C. So each place keeps its value for as long as the conjuncts about
//! that place alone allow it, and otherwise takes the allowed value that is commonest elsewhere.
//! That turns C into C ∩ D, and a partition of D into the trace of a partition of the universe.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;

use crate::engines::sat::circuit::{Bit, Circuit, Gate, Place, Variable};
use crate::engines::sat::tuning::Rule;
use crate::logic::Sort;
use crate::resources::Exhausted;

/// The most bound sets, and the most free inputs, whose combinations are tabulated at one place.
/// The patterns of that many sets fill a `u16`.
const TABULATED: usize = 4;

/// The conjuncts about one place, as a table.
struct Tie {
    place: Place,
    free: Vec<Bit>,
    /// For each pattern of `free`, the set of patterns of the bound sets that satisfy them.
    allowed: Vec<u16>,
}

pub(super) struct Instances {
    block: Rc<[Variable]>,
    body: Bit,
    cone: Vec<Bit>,
    ties: Vec<Tie>,
    /// Whether the body has a quantifier gate.
    is_nested: bool,
}

impl Instances {
    pub(super) fn new(
        circuit: &mut Circuit,
        block: Rc<[Variable]>,
        body: Bit,
    ) -> Result<Self, Exhausted> {
        let mut by_place = BTreeMap::<Place, Vec<Bit>>::new();
        for conjunct in circuit.conjuncts(body)? {
            let cone = circuit.small_cone(conjunct)?.unwrap_or_default();
            let inputs = cone.iter().filter(|&&bit| circuit.is_input(bit));
            if let Ok(Some(place)) = inputs.map(|&bit| circuit.place(bit)).all_equal_value() {
                by_place.entry(place).or_default().push(conjunct);
            }
        }
        let mut ties = Vec::new();
        for (place, conjuncts) in by_place {
            ties.extend(Tie::new(circuit, &block, place, &conjuncts)?);
        }
        let cone = circuit.cone(&[body])?;
        Ok(Self {
            is_nested: !circuit.bound_variables(&cone).is_empty(),
            cone,
            block,
            body,
            ties,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cone[..]) + 2 * size_of_val(&self.ties[..])
    }

    /// An instance of the body that agrees with `values`, one row for each variable of the block,
    /// wherever these satisfy the body.
    pub(super) fn instance(
        &self,
        circuit: &mut Circuit,
        values: &[Vec<bool>],
    ) -> Result<Bit, Exhausted> {
        let constants = |row: &Vec<bool>| row.iter().copied().map(Bit::constant).collect_vec();
        let mut images = values.iter().map(constants).collect_vec();
        for (sort, ties) in &self.ties.iter().chunk_by(|tie| tie.place.0) {
            circuit.budget.note(Rule::TieToFreeInputs);
            let sets = sets_of(&self.block, sort);
            let pattern_at = |member: usize| -> usize {
                let digits = sets.iter().enumerate();
                digits
                    .map(|(digit, &set)| usize::from(values[set][member]) << digit)
                    .sum()
            };
            let mut uses = vec![0_usize; 1 << sets.len()];
            (0..values[sets[0]].len()).for_each(|member| uses[pattern_at(member)] += 1);
            for tie in ties {
                let member = tie.place.1 as usize;
                let patterns = tie.patterns(pattern_at(member), &uses);
                for (digit, &set) in sets.iter().enumerate() {
                    let table = patterns.iter().map(|pattern| pattern >> digit & 1 == 1);
                    images[set][member] = function(circuit, &tie.free, &table.collect_vec())?;
                }
            }
        }
        let image = |input| {
            let mut rows = self.block.iter().zip(&images);
            let found = rows.find_map(|(variable, row)| Some(row[variable.member(input)?]));
            found.unwrap_or(input)
        };
        Ok(circuit.substitute(&[self.body], &self.cone, image)?[0])
    }

    /// A satisfiable `instance` without the quantifier gates that its own inputs settle. "These edges are
    /// there, and they are connected" needs only its first half.
    pub(super) fn simplified(
        &self,
        circuit: &mut Circuit,
        instance: Bit,
    ) -> Result<Bit, Exhausted> {
        if !self.is_nested {
            return Ok(instance);
        }
        let conjuncts = circuit.conjuncts(instance)?;
        let (mut kept, others): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|&it| circuit.is_input(it));
        let image = |input: Bit| {
            let value = [true, false]
                .into_iter()
                .find(|&it| kept.binary_search(&input.signed(it)).is_ok());
            value.map_or(input, Bit::constant)
        };
        let cone = circuit.cone(&others)?;
        for rest in circuit.substitute(&others, &cone, image)? {
            if matches!(circuit.gate(rest), Gate::Exists(..))
                && circuit.support(&[rest])?.is_empty()
            {
                circuit.budget.note(Rule::DropSettledGate);
            } else {
                kept.push(rest);
            }
        }
        circuit.and(kept)
    }
}

impl Tie {
    fn new(
        circuit: &mut Circuit,
        block: &[Variable],
        place: Place,
        conjuncts: &[Bit],
    ) -> Result<Option<Self>, Exhausted> {
        let sets = sets_of(block, place.0).into_iter();
        let bound = sets
            .map(|set| block[set].input(place.1 as usize))
            .collect_vec();
        let mut free = circuit.support(conjuncts)?;
        free.retain(|input| !bound.contains(input));
        if [&bound, &free]
            .iter()
            .any(|inputs| !(1..=TABULATED).contains(&inputs.len()))
        {
            return Ok(None);
        }
        let cone = circuit.cone(conjuncts)?;
        let mut allowed = vec![0; 1 << free.len()];
        for (outer, inner) in (0..allowed.len()).cartesian_product(0..1 << bound.len()) {
            let pattern = outer << bound.len() | inner;
            let image = |input| {
                let digit = bound.iter().chain(&free).position(|&bit| bit == input);
                digit.map_or(input, |digit| Bit::constant(pattern >> digit & 1 == 1))
            };
            let values = circuit.substitute(conjuncts, &cone, image)?;
            allowed[outer] |= u16::from(!values.contains(&Bit::FALSE)) << inner;
        }
        Ok(Some(Self {
            place,
            free,
            allowed,
        }))
    }

    /// The pattern of the bound sets for each pattern of the free inputs.
    fn patterns(&self, found: usize, uses: &[usize]) -> Vec<usize> {
        let best = |allowed: &u16| {
            let options = (0..uses.len()).filter(|pattern| allowed >> pattern & 1 == 1);
            options.max_by_key(|&pattern| (pattern == found, uses[pattern]))
        };
        let patterns = self.allowed.iter().map(best);
        patterns.map(|pattern| pattern.unwrap_or(found)).collect()
    }
}

fn sets_of(block: &[Variable], sort: Sort) -> Vec<usize> {
    block
        .iter()
        .positions(|variable| variable.sort == sort)
        .collect()
}

/// The function of `inputs` with this truth `table`, in which the last input is the highest digit.
fn function(circuit: &mut Circuit, inputs: &[Bit], table: &[bool]) -> Result<Bit, Exhausted> {
    let Some((&last, rest)) = inputs.split_last() else {
        return Ok(Bit::constant(table[0]));
    };
    let (low, high) = table.split_at(table.len() / 2);
    let (low, high) = (
        function(circuit, rest, low)?,
        function(circuit, rest, high)?,
    );
    if low == high {
        return Ok(low);
    }
    let cases = [circuit.and([!last, low])?, circuit.and([last, high])?];
    circuit.or(cases)
}
