//! Immutable sets of small numbers that share their common parts.
//!
//! A set is a binary trie over 64-bit words. A union reuses every subtree it does not change, so
//! a chain of n sets that each add one member costs O(n log n) in time and space.

use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct IdSet(Option<Arc<TrieNode>>);

/// The word with index i lies at the end of the path that spells i from its lowest bit up to, and
/// including, its highest set bit.
#[derive(Debug)]
struct TrieNode {
    word: u64,
    children: [IdSet; 2],
}

impl IdSet {
    pub(crate) fn insert(&mut self, id: usize) {
        if !self.contains(id) {
            *self = self.with_word(id / 64, &|word| word | 1 << (id % 64));
        }
    }

    pub(crate) fn remove(&mut self, id: usize) {
        if self.contains(id) {
            *self = self.with_word(id / 64, &|word| word & !(1 << (id % 64)));
        }
    }

    pub(crate) fn contains(&self, id: usize) -> bool {
        let (mut set, mut path) = (self, id / 64);
        while let Some(node) = &set.0 {
            if path == 0 {
                return node.word >> (id % 64) & 1 == 1;
            }
            (set, path) = (&node.children[path % 2], path / 2);
        }
        false
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        let (left, right) = match (&self.0, &other.0) {
            (Some(left), Some(right)) if !Arc::ptr_eq(left, right) => (left, right),
            (None, _) => return other.clone(),
            _ => return self.clone(),
        };
        let word = left.word | right.word;
        let children = [0, 1].map(|side| left.children[side].union(&right.children[side]));
        let unchanged = [left, right].into_iter().find(|node| {
            node.word == word
                && [0, 1]
                    .iter()
                    .all(|&side| node.children[side].is(&children[side]))
        });
        Self(Some(
            unchanged
                .cloned()
                .unwrap_or_else(|| Arc::new(TrieNode { word, children })),
        ))
    }

    /// The members that `other` lacks, in ascending order.
    pub(crate) fn difference(&self, other: &Self) -> Vec<usize> {
        let mut members = Vec::new();
        self.collect_difference(other, 0, 0, &mut members);
        members.sort_unstable();
        members
    }

    pub(crate) fn to_vec(&self) -> Vec<usize> {
        self.difference(&Self(None))
    }

    fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    fn parts(&self) -> (u64, [Self; 2]) {
        self.0
            .as_ref()
            .map(|node| (node.word, node.children.clone()))
            .unwrap_or_default()
    }

    fn with_word(&self, path: usize, change: &impl Fn(u64) -> u64) -> Self {
        let (mut word, mut children) = self.parts();
        if path == 0 {
            word = change(word);
        } else {
            children[path % 2] = children[path % 2].with_word(path / 2, change);
        }
        Self(Some(Arc::new(TrieNode { word, children })))
    }

    fn collect_difference(&self, other: &Self, index: usize, depth: u32, members: &mut Vec<usize>) {
        let Some(node) = &self.0 else { return };
        let (other_word, other_children) = other.parts();
        let mut word = node.word & !other_word;
        while word != 0 {
            members.push(index * 64 + word.trailing_zeros() as usize);
            word &= word - 1;
        }
        for (side, (mine, theirs)) in node.children.iter().zip(&other_children).enumerate() {
            mine.collect_difference(theirs, index | side << depth, depth + 1, members);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::IdSet;

    fn multiples(step: usize) -> IdSet {
        let mut set = IdSet::default();
        (0..3000).step_by(step).for_each(|id| set.insert(id));
        set
    }

    #[test]
    fn agrees_with_arithmetic() {
        let filtered = |keep: fn(&usize) -> bool| (0..3000).filter(keep).collect::<Vec<_>>();
        let (mut sevens, sparse) = (multiples(7), multiples(300));
        assert_eq!(
            sevens.union(&sparse).to_vec(),
            filtered(|n| n % 7 == 0 || n % 300 == 0)
        );
        assert_eq!(
            sparse.difference(&sevens),
            filtered(|n| n % 7 != 0 && n % 300 == 0)
        );
        sevens.remove(700);
        assert_eq!(sevens.to_vec(), filtered(|n| n % 7 == 0 && *n != 700));
    }

    #[test]
    fn a_union_that_adds_nothing_is_shared() {
        let sevens = multiples(7);
        assert!(sevens.union(&multiples(14)).is(&sevens));
    }
}
