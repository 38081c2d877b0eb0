//! Keeps the memory budgets within the limit that the process has, from `ulimit` or a container.
//!
//! Say 1000 MiB are left under the limit, after what is set aside for the stacks of threads. A budget is
//! an estimate, so only a part of that is *usable*: 400 MiB. A command that runs alone gets them all.
//!
//! Where commands run side by side, one at a time has the *large share* of three quarters, 300 MiB, and
//! the rest is cut into a *small share* for each. A command that runs out of its small share waits for
//! the large one, as long as its time lasts, and starts again.

mod limits;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, TryLockError};
use std::thread;

use self::limits::Limits;

static LIMITS: LazyLock<Limits> = LazyLock::new(|| Limits::under(Path::new("/")));

/// The most commands that run at once.
static SIDE_BY_SIDE: AtomicUsize = AtomicUsize::new(1);

/// Locked by the command that has the large share.
static LARGE_SHARE: Mutex<()> = Mutex::new(());

/// The stack of a thread that runs a command or reads a data file. Building recurses over nested
/// sources; the engine sees to its own stack.
pub(crate) const COMMAND_STACK: usize = 8 << 20;

/// The stack of a thread that analyses a file, which recurses over nested formulas.
pub(crate) const ANALYSIS_STACK: usize = 16 << 20;

/// The stacks of the engines' threads, for each core.
const ENGINE_STACKS: usize = 4 << 20;

/// From now on, up to so many commands run at once.
pub(crate) fn share_among(commands: usize) {
    SIDE_BY_SIDE.store(commands.max(1), Relaxed);
}

/// The bytes that the budgets of so many commands may have together, if they are made now.
pub(crate) fn usable(commands: usize) -> usize {
    let Some(room) = LIMITS.room().and_then(|it| usize::try_from(it).ok()) else {
        return usize::MAX;
    };
    let stacks = match LIMITS.count_mappings() {
        true => {
            let cores = thread::available_parallelism().map_or(1, usize::from);
            commands
                .saturating_mul(COMMAND_STACK)
                .saturating_add(cores * ENGINE_STACKS)
        }
        false => 0,
    };
    // Under a tight limit, small commands should still be answered.
    (room - stacks.min(room / 2)) / 5 * 2
}

/// The bytes that one budget may have.
pub(crate) struct Shares {
    pub(crate) small: usize,
    pub(crate) large: usize,
}

impl Shares {
    pub(crate) fn now() -> Self {
        let commands = SIDE_BY_SIDE.load(Relaxed);
        let usable = usable(commands);
        match commands {
            1 => Self {
                small: usable,
                large: usable,
            },
            _ => Self {
                small: usable / 4 / commands,
                large: usable / 4 * 3,
            },
        }
    }
}

/// The right to the large share, unless another command has it.
pub(crate) fn large_share() -> Option<MutexGuard<'static, ()>> {
    match LARGE_SHARE.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

/// Under a limit, starts the program again with allocators that hold no more than is in use.
///
/// mimalloc maps 1 GiB at a time and keeps it, and glibc, which serves the SAT solver, maps 64 MiB for
/// each thread. `ulimit` counts all of that. A container counts freed memory until it is given back.
/// Both allocators read their settings from the environment before `main` starts.
#[cfg(target_os = "linux")]
pub(crate) fn restart_if_limited() {
    use std::env;
    use std::os::unix::process::CommandExt;

    let settings: &[(&str, &str)] = if LIMITS.count_mappings() {
        &[
            ("MIMALLOC_DISALLOW_ARENA_ALLOC", "1"),
            ("MALLOC_ARENA_MAX", "1"),
        ]
    } else if usable(1) >> 20 < super::settings::Settings::DEFAULT.mebibytes {
        &[("MIMALLOC_PURGE_DELAY", "0")]
    } else {
        &[]
    };
    let missing: Vec<_> = settings
        .iter()
        .filter(|(name, _)| env::var_os(name).is_none())
        .copied()
        .collect();
    let mut arguments = env::args_os();
    if !missing.is_empty()
        && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
        // A program that was started through the dynamic loader finds that here.
        && !program.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"ld-"))
    {
        // If this fails, the program goes on with the allocators as they are.
        let _ = std::process::Command::new(program)
            .arg0(name)
            .args(arguments)
            .envs(missing)
            .exec();
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn restart_if_limited() {}
