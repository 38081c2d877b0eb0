//! The one place that lists the engines.

use crate::answer::Engine;
use crate::engines::courcelle::Courcelle;
use crate::engines::local::Local;
use crate::engines::method::Method;
use crate::engines::reference::Reference;
use crate::engines::sat::Sat;
use crate::error::Unknown;

/// The code behind the name of an engine.
pub(crate) fn method(engine: Engine) -> Result<&'static dyn Method, Unknown> {
    Ok(match engine {
        Engine::Reference => &Reference,
        Engine::Local => &Local::TUNED,
        Engine::Sat => &Sat::TUNED,
        Engine::Treewidth => &Courcelle::TREEWIDTH,
        Engine::Cliquewidth => &Courcelle::CLIQUEWIDTH,
        Engine::Games => return Err(Unknown::not_covered("this engine only solves games")),
    })
}

/// The engines that may confirm what the `finder`, if it is an engine, has found, from the simplest on.
pub(crate) fn confirming(finder: impl Into<Option<Engine>>) -> Vec<(Engine, &'static dyn Method)> {
    let all = [
        Engine::Reference,
        Engine::Local,
        Engine::Treewidth,
        Engine::Sat,
    ];
    let finder = finder.into();
    let others = all.into_iter().filter(|&engine| Some(engine) != finder);
    others
        .filter_map(|engine| Some((engine, method(engine).ok()?)))
        .collect()
}
