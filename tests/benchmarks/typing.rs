//! Measures the time from a keystroke to its diagnostics, over the protocol, in a file of 2,000
//! formulas.

#[path = "../lsp/connection.rs"]
mod connection;

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use self::connection::Connection;

const FORMULAS: usize = 2000;
const ROUNDS: usize = 5;
const URI: &str = "untitled:typing";

/// `@` stands for the number of a group of ten, and `^` for that of an earlier group.
const GROUP: &str = "\
/// Two steps apart, or near in an earlier sense.
formula near@(x, y) = near^(x, y) | exists z. E(x, z) & E(z, y) & x != y
formula hub@(x) = exists>=@ y. E(x, y) & !Red(y)
formula dominating@(X) = forall x. x in X | exists y in X. near@(x, y)
formula independent@(X) = ∀x y ∈ X. ¬E(x, y) ∧ (Red(x) → hub@(y))
formula kernel@ = exists X. dominating@(X) & independent@(X) & card(X) <= @
formula first@(x) = hub@(x) & !exists y. y < x & near^(x, y)
formula rising@ = exists x y z. x < y < z & E(x, y) & E(y, z) & first@(x)
formula matching@(edges F) = forall x. exists<=1 e in F. inc(x, e) & card(F) % 2 = 0
formula twins@(x, y) = distinct(x, y) & forall z. (E(x, z) <-> E(y, z)) | z = x | z = y
formula free@ = !exists x y. twins@(x, y) & (hub@(x) -> near@(y, x))
graph G@ = grid(3, 4) { 0 -- extra@  Red = {0, 5} }
check G@ |= exists x. hub@(x)
";

const TYPED: &str = "formula typed(x) = forall y. near7(x, y) -> exists z. E(y, z) & !hub90(z)";

fn document() -> String {
    let group = |number: usize| {
        GROUP
            .replace('@', &number.to_string())
            .replace('^', &(number / 2).to_string())
    };
    let groups: String = (1..=FORMULAS / 10).map(group).collect();
    format!("formula near0(x, y) = E(x, y)\n{groups}")
}

/// The first message that `accept` takes. Requests on the way get an empty reply.
fn wait(connection: &mut Connection, accept: impl Fn(&Value) -> bool) -> Value {
    loop {
        let message = connection.receive();
        if accept(&message) {
            return message;
        } else if message["method"].is_string() && !message["id"].is_null() {
            connection.answer(&message, Value::Null);
        }
    }
}

/// Does what an editor does between two keystrokes, for a screen that starts at `line`.
fn ask_for_hints(connection: &mut Connection, line: usize) {
    let [start, end] = [line, line + 60].map(|line| json!({"line": line, "character": 0}));
    let params = json!({"textDocument": {"uri": URI}, "range": {"start": start, "end": end}});
    let id = connection.ask("textDocument/inlayHint", params);
    wait(connection, |message| {
        message["id"] == id && message["method"].is_null()
    });
}

fn main() {
    let mut connection = Connection::start();
    let capabilities = json!({
        "textDocument": {"inlayHint": {}},
        "workspace": {"inlayHint": {"refreshSupport": true}},
        "experimental": {"ordoStatus": true},
    });
    let id = connection.ask("initialize", json!({"capabilities": capabilities}));
    wait(&mut connection, |message| message["id"] == id);
    connection.notify("initialized", json!({}));
    let text = document();
    let opened = json!({"uri": URI, "languageId": "ordo", "version": 0, "text": text});
    connection.notify("textDocument/didOpen", json!({"textDocument": opened}));
    let status = wait(&mut connection, |message| message["params"]["running"] == 0);
    assert_eq!(status["params"]["answered"], FORMULAS / 10);

    let (mut times, mut diagnostics) = (Vec::new(), 0);
    for round in 0..ROUNDS {
        let line = 1 + round * (GROUP.lines().count() * FORMULAS / 10 / ROUNDS + 1);
        let keys = "\n".chars().chain(TYPED.chars());
        for (index, key) in keys.enumerate() {
            let (version, column) = (times.len() + 1, index.saturating_sub(1));
            let place = json!({"line": line, "character": column});
            let change = json!({"range": {"start": place, "end": place}, "text": key});
            let params = json!({"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]});
            let started = Instant::now();
            connection.notify("textDocument/didChange", params);
            let published = wait(&mut connection, |message| {
                message["params"]["version"] == version
            });
            times.push(started.elapsed());
            diagnostics = published["params"]["diagnostics"].as_array().unwrap().len();
            ask_for_hints(&mut connection, line);
        }
    }
    times.sort();
    let percentile = |percent: usize| times[(times.len() - 1) * percent / 100];
    let millis = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    println!(
        "{} keystrokes in {} KiB, with {diagnostics} diagnostics",
        times.len(),
        text.len() >> 10
    );
    println!(
        "median {}, 95th percentile {}, longest {}",
        millis(percentile(50)),
        millis(percentile(95)),
        millis(percentile(100)),
    );
}
