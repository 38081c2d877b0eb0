//! Graphs of few vertices, as the set of the neighbours of each.

/// The most vertices.
pub(super) const MOST: usize = Set::BITS as usize;

pub(super) type Set = u128;

/// The numbers below `count`.
pub(super) fn first(count: usize) -> Set {
    Set::MAX.checked_shr((MOST - count) as u32).unwrap_or(0)
}

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

pub(super) fn link(links: &mut [Set], a: usize, b: usize) {
    links[a] |= 1 << b;
    links[b] |= 1 << a;
}

/// The edges that are missing among the neighbours of a vertex.
pub(super) fn fill(links: &[Set], at: usize) -> u32 {
    let missing = members(links[at]).map(|it| (links[at] & !links[it]).count_ones() - 1);
    missing.sum::<u32>() / 2
}
