//! Strings by number, and numbers by string.
//!
//! Loading a large file is a look-up for each name, whose time is its cache misses. So a short name
//! lies in the list itself, and the table is one array: two misses, where an `IndexSet` has four.

const SHORT: usize = 14;

/// The list grows in parts of this length, which are never copied.
const PART: usize = 1 << 16;

#[derive(Clone, Debug)]
enum Name {
    Short(u8, [u8; SHORT]),
    /// Boxed twice, so that a name takes 16 bytes.
    Long(Box<Box<str>>),
}

#[derive(Clone, Debug, Default)]
pub(in crate::structure) struct NameSet {
    parts: Vec<Vec<Name>>,
    len: usize,
    /// A hash and its name's number plus one, or zeros; at the first free place from that of the hash.
    /// The length is a power of two.
    slots: Vec<[u32; 2]>,
}

fn hash(name: &str) -> u32 {
    xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32
}

impl NameSet {
    pub(in crate::structure) fn len(&self) -> usize {
        self.len
    }

    fn bytes(&self, number: usize) -> &[u8] {
        match &self.parts[number / PART][number % PART] {
            Name::Short(length, bytes) => &bytes[..usize::from(*length)],
            Name::Long(name) => name.as_bytes(),
        }
    }

    pub(in crate::structure) fn get(&self, number: usize) -> &str {
        str::from_utf8(self.bytes(number)).expect("a name came from a string")
    }

    fn places(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let size = self.slots.len();
        (0..size).map(move |step| (hash as usize).wrapping_add(step) & (size - 1))
    }

    pub(in crate::structure) fn find(&self, name: &str) -> Option<usize> {
        let wanted = hash(name);
        let run = self
            .places(wanted)
            .map(|place| self.slots[place])
            .take_while(|&[_, number]| number > 0);
        let mut candidates = run
            .filter(|&[hash, _]| hash == wanted)
            .map(|[_, number]| number as usize - 1);
        candidates.find(|&number| self.bytes(number) == name.as_bytes())
    }

    /// Adds a name that is not there yet.
    pub(in crate::structure) fn push(&mut self, name: &str) {
        if 4 * (self.len() + 1) > 3 * self.slots.len() {
            let larger = vec![[0; 2]; (2 * self.slots.len()).max(8)];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter()
                .filter(|&[_, number]| number > 0)
                .for_each(|slot| self.place(slot));
        }
        let mut bytes = [0; SHORT];
        self.parts.resize_with(self.len / PART + 1, Vec::new);
        self.parts[self.len / PART].push(match bytes.get_mut(..name.len()) {
            Some(start) => {
                start.copy_from_slice(name.as_bytes());
                Name::Short(name.len() as u8, bytes)
            }
            None => Name::Long(Box::new(name.into())),
        });
        self.len += 1;
        self.place([hash(name), self.len() as u32]);
    }

    fn place(&mut self, slot: [u32; 2]) {
        let free = self
            .places(slot[0])
            .find(|&place| self.slots[place][1] == 0);
        self.slots[free.expect("the table is never full")] = slot;
    }
}
