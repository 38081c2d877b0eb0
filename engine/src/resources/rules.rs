//! Counts how often each rule of an engine fires.
//!
//! A *rule* is a rewriting or a shortcut that an engine takes only on some inputs. An engine names
//! its rules with [`rules!`], and calls [`Budget::note`](super::Budget::note) where one applies.
//! The counts go to the log, and the property tests fail if a rule never fires in them, since they
//! would then say nothing about it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;

/// The rules of one engine.
pub(crate) trait Rule: Copy + 'static {
    #[cfg(test)]
    const ALL: &[Self];

    fn name(self) -> &'static str;
}

/// Declares an enum that is a [`Rule`].
macro_rules! rules {
    ($(#[$about:meta])* $visibility:vis enum $name:ident { $($(#[$doc:meta])* $rule:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug)]
        $visibility enum $name { $($(#[$doc])* $rule,)* }

        impl $crate::resources::rules::Rule for $name {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$rule,)*];

            fn name(self) -> &'static str {
                match self { $(Self::$rule => stringify!($rule),)* }
            }
        }
    };
}

pub(crate) use rules;

/// How often each rule has fired. Clones share their counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Firings(Arc<Mutex<BTreeMap<&'static str, u64>>>);

impl Firings {
    fn counts(&self) -> MutexGuard<'_, BTreeMap<&'static str, u64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    pub(super) fn add(&self, name: &'static str) {
        *self.counts().entry(name).or_default() += 1;
    }

    /// Panics unless each of `rules` has fired. [`Rule::ALL`] has all of an engine's.
    #[cfg(test)]
    #[track_caller]
    pub(crate) fn assert_fired(&self, rules: &[impl Rule]) {
        let is_idle = |name: &&str| !self.counts().contains_key(name);
        let idle = rules.iter().map(|it| it.name()).filter(is_idle).join(", ");
        assert!(idle.is_empty(), "never fired: {idle}\nfired: {self}");
    }
}

/// As in `Merge 3, Split 12`.
impl fmt::Display for Firings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = self.counts();
        let entries = counts.iter().map(|(name, count)| format!("{name} {count}"));
        match counts.is_empty() {
            true => f.write_str("none"),
            false => write!(f, "{}", entries.format(", ")),
        }
    }
}
