//! Union-find, by size and with path halving.

/// A partition of the numbers below a bound.
pub(crate) struct Partition {
    /// The parent of a member or, negated, the size of the class that it leads.
    links: Vec<i32>,
}

impl Partition {
    /// Each number is alone.
    pub(crate) fn new(size: usize) -> Self {
        let links = vec![-1; size];
        Self { links }
    }

    /// The same member for all of a class.
    pub(crate) fn leader(&mut self, mut member: usize) -> usize {
        while let Ok(parent) = usize::try_from(self.links[member]) {
            let Ok(grandparent) = usize::try_from(self.links[parent]) else {
                return parent;
            };
            self.links[member] = grandparent as i32;
            member = grandparent;
        }
        member
    }

    /// Merges two classes, and tells whether they were different.
    pub(crate) fn unite(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.leader(a), self.leader(b));
        if a != b {
            let (larger, smaller) = if self.links[a] <= self.links[b] {
                (a, b)
            } else {
                (b, a)
            };
            self.links[larger] += self.links[smaller];
            self.links[smaller] = larger as i32;
        }
        a != b
    }
}
