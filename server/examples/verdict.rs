//! Prints the diagnostics and verdicts of the `.ordo` file that is named, or else of a built-in text.

use ordo_server::{Document, Error, Options};

const TEXT: &str = "
graph G = petersen()
check G |= exists x y z. E(x, y) & E(y, z) & E(z, x)
maximize X where G |= forall x y in X. !E(x, y)";

fn main() -> Result<(), Error> {
    let options = Options::default();
    let document = match std::env::args_os().nth(1) {
        Some(path) => Document::open(path, &options)?,
        None => Document::from_text(TEXT, &options),
    };
    let report = document.check();
    for diagnostic in &report.diagnostics {
        eprintln!("{diagnostic}");
    }
    for verdict in &report.verdicts {
        println!("line {}: {}", verdict.line, verdict.summary);
    }
    Ok(())
}
