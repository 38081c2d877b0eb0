//! Tree decompositions in the `.td` format of the PACE challenge.
//!
//! ```text
//! s td 2 2 3      2 bags, the largest of 2 vertices, on a graph of 3 vertices
//! b 1 1 2         the first bag
//! b 2 2 3
//! 1 2             an edge of the tree
//! ```
//!
//! The vertices are numbered from 1. If the elements of the structure are called 1 to n, each is its own number.
//! Otherwise they are numbered in the order in which they were added.

use itertools::Itertools;
use ordo_engine::{Element, Error, Structure};
use ordo_syntax::internal::{Load, Text};

use super::{DataError, DataFile, Reading, count};
use crate::wording::{counted, quoted};

/// The option of `load` that names such a file.
pub(super) const OPTION: &str = "decomposition";

/// The path that the option of `load` gives, unless it is given twice.
pub(crate) fn path(load: &Load) -> Option<&Text> {
    let own = load.options.iter().filter(|it| it.0.value == OPTION);
    own.exactly_one().ok().map(|it| &it.1)
}

/// `load` without that option.
pub(crate) fn without_path(mut load: Load) -> Load {
    if path(&load).is_some() {
        load.options.retain(|it| it.0.value != OPTION);
    }
    load
}

/// The elements by their numbers.
fn numbered(structure: &Structure) -> Vec<Element> {
    let named = (1..=structure.size()).map(|number| structure.element(&number.to_string()));
    named
        .collect::<Option<_>>()
        .unwrap_or_else(|| structure.elements().collect())
}

/// The lines of a file. `tree` has pairs of positions in `bags`.
pub(crate) fn lines(
    structure: &Structure,
    bags: &[Vec<Element>],
    tree: &[(usize, usize)],
) -> Vec<String> {
    let mut numbers = vec![0; structure.size()];
    (numbered(structure).iter().zip(1..)).for_each(|(it, number)| numbers[it.index()] = number);
    let largest = bags.iter().map(Vec::len).max().unwrap_or(0);
    let header = format!("s td {} {largest} {}", bags.len(), structure.size());
    let bags = bags.iter().zip(1..).map(|(bag, number)| {
        let members = bag.iter().map(|it| numbers[it.index()]).sorted();
        format!("b {}", [number].into_iter().chain(members).format(" "))
    });
    let edges = tree.iter().map(|(a, b)| format!("{} {}", a + 1, b + 1));
    [header].into_iter().chain(bags).chain(edges).collect()
}

/// A number from 1 to `last`, less 1.
fn position(word: &str, last: usize, noun: &str) -> Reading<usize> {
    match count(word).map(|it| usize::try_from(it).unwrap_or(usize::MAX)) {
        Some(number) if (1..=last).contains(&number) => Ok(number - 1),
        Some(_) => Err(format!(
            "there is no {noun} {}; the numbers go from 1 to {last}",
            quoted(word)
        )
        .into()),
        None => Err(format!("{} is not the number of a {noun}", quoted(word)).into()),
    }
}

impl DataFile<'_> {
    /// `structure` with the decomposition in this file, if it is one of that structure.
    pub(crate) fn decomposition_of(&self, structure: &Structure) -> Reading<Structure> {
        let outcome = self.read_decomposition(structure);
        // A reader whose time is up sees only a part of the lines.
        self.budget.check()?;
        outcome
    }

    fn read_decomposition(&self, structure: &Structure) -> Reading<Structure> {
        let mut lines = self.lines().filter(|(_, line)| !line.starts_with('c'));
        let (first, header) = lines.next().unwrap_or((1, ""));
        let fault = |message: String| Err(DataError::Content(Some(first), message));
        let numbers = match header.split_whitespace().take(6).collect_vec()[..] {
            ["s", "td", bags, largest, size] => [bags, largest, size].map(count),
            _ => [None; 3],
        };
        let [Some(announced), Some(largest), Some(size)] = numbers else {
            return fault("a tree decomposition starts with `s td BAGS LARGEST VERTICES`".into());
        };
        if size != structure.size() as u64 {
            let own = counted(structure.size(), "element");
            return fault(format!(
                "it is for a graph of {size} vertices, but the structure has {own}"
            ));
        }
        let listed = lines.clone().filter(|it| it.1.starts_with('b')).count();
        if announced != listed as u64 {
            return fault(format!(
                "it announces {}, but the file has {listed}",
                counted(announced, "bag")
            ));
        }
        let _memory = self
            .budget
            .reserve(8 * self.text.len() + 64 * listed + 4 * structure.size())?;
        let (elements, mut bags, mut tree) = (numbered(structure), vec![None; listed], Vec::new());
        for (number, line) in lines {
            let mut words = line.split_whitespace();
            let mut read = || match (words.next(), words.next()) {
                (Some("b"), Some(bag)) => {
                    let members = words
                        .by_ref()
                        .map(|it| Ok(elements[position(it, elements.len(), "vertex")?]));
                    let members = members.collect::<Reading<Vec<_>>>()?;
                    match bags[position(bag, listed, "bag")?]
                        .replace(members.into_iter().sorted().dedup().collect_vec())
                    {
                        Some(_) => Err(format!("the bag {} is listed twice", quoted(bag)).into()),
                        None => Ok(()),
                    }
                }
                (Some(a), Some(b)) if words.next().is_none() => {
                    tree.push((position(a, listed, "bag")?, position(b, listed, "bag")?));
                    Ok(())
                }
                _ => Err(
                    "this is neither a bag, as in `b 1 4 7`, nor an edge of the tree, as in `1 2`"
                        .into(),
                ),
            };
            read().map_err(|error: DataError| error.on(number))?;
        }
        let bags = bags.into_iter().flatten().collect_vec();
        let found = bags.iter().map(Vec::len).max().unwrap_or(0);
        if largest != found as u64 {
            return fault(format!(
                "it announces bags of up to {largest} vertices, but the largest has {found}"
            ));
        }
        structure
            .with_decomposition(&bags, &tree, self.budget)
            .map_err(|error| match error {
                Error::InvalidStructure(fault) => {
                    format!("this is no tree decomposition of the structure: {fault}").into()
                }
                error => error.into(),
            })
    }
}
