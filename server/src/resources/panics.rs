//! Keeps a panic from ending more than the piece of work that it happened in.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::wording::printable;

/// Runs `work`, and turns a panic into its message.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().copied();
        let cause = literal.or(payload.downcast_ref::<String>().map(String::as_str));
        format!(
            "Ordo failed here, which is a bug: {}",
            printable(cause.unwrap_or("no message"))
        )
    })
}
