//! Ordo as a library: it reads `.ordo` text and data files, and gives results or the types of
//! [`ordo_engine`].
//!
//! | from | to | with |
//! |---|---|---|
//! | text or a path | diagnostics and verdicts | [`Document::check`] |
//! | a named formula | a [`Definition`](ordo_engine::Definition) | [`Document::formula`] |
//! | a data file | a [`Structure`](ordo_engine::Structure) | [`Load`] |
//!
//! ```
//! use ordo_server::{Document, Options};
//!
//! let text = "graph G = cycle(5)
//!             check G |= forall x. exists=2 y. E(x, y)
//!             count x y where G |= E(x, y)";
//! let report = Document::from_text(text, &Options::default()).check();
//! assert!(report.diagnostics.is_empty());
//! assert_eq!(report.verdicts[0].holds, Some(true));
//! assert_eq!(report.verdicts[1].summary, "= 10");
//! assert_eq!(report.verdicts[1].json["value"], "10");
//! ```

mod analysis;
mod api;
mod batch;
mod cli;
mod explain;
mod files;
mod formats;
mod formulas;
mod ide;
mod log;
mod lowering;
mod lsp;
mod picture;
mod program;
mod project;
mod report;
mod resources;
mod run;
mod wording;

pub use ordo_engine;
pub use ordo_syntax::{Code, Severity};

pub use self::api::{Diagnostic, Document, Error, Load, Loaded, Options, Report, Verdict};
#[doc(hidden)]
pub use self::program::main;
