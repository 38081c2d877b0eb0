//! Measures, over the protocol and in a file of 2,000 formulas, the time from a keystroke to its
//! diagnostics and to the replies of other features, and the server's memory over many edits.

#[path = "../lsp/connection.rs"]
mod connection;

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use self::connection::Connection;

const FORMULAS: usize = 2000;
const ROUNDS: usize = 5;
const EDITS: usize = 10_000;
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

fn place(line: usize, column: usize) -> Value {
    json!({"line": line, "character": column})
}

struct Typist {
    connection: Connection,
    version: usize,
}

impl Typist {
    fn edit(&mut self, start: Value, end: Value, text: &str) {
        self.version += 1;
        let change = json!({"range": {"start": start, "end": end}, "text": text});
        let params = json!({"textDocument": {"uri": URI, "version": self.version}, "contentChanges": [change]});
        self.connection.notify("textDocument/didChange", params);
    }

    fn await_diagnostics(&mut self) {
        wait(&mut self.connection, |message| {
            message["params"]["version"] == self.version
        });
    }

    /// The parameters suit each request: a cursor, and a screen that starts at its line.
    fn ask(&mut self, method: &str, line: usize, column: usize) {
        let screen = json!({"start": place(line, 0), "end": place(line + 60, 0)});
        let params =
            json!({"textDocument": {"uri": URI}, "position": place(line, column), "range": screen});
        let id = self
            .connection
            .ask(&format!("textDocument/{method}"), params);
        let reply = wait(&mut self.connection, |message| {
            message["id"] == id && message["method"].is_null()
        });
        assert!(reply["error"].is_null(), "{reply}");
    }

    /// Types a formula in several places. Each time runs from a keystroke to the reply to `method`,
    /// which is asked for at once, or else to the diagnostics.
    fn times(&mut self, method: Option<&str>) -> Vec<Duration> {
        let mut times = Vec::new();
        for round in 0..ROUNDS {
            let line = 1 + round * (GROUP.lines().count() * FORMULAS / 10 / ROUNDS);
            self.edit(place(line, 0), place(line, 0), "\n");
            self.await_diagnostics();
            for (column, key) in TYPED.chars().enumerate() {
                let started = Instant::now();
                self.edit(place(line, column), place(line, column), &key.to_string());
                match method {
                    Some(method) => {
                        self.ask(method, line, column + usize::from(method == "completion"))
                    }
                    None => self.await_diagnostics(),
                }
                times.push(started.elapsed());
                self.ask("inlayHint", line, 0);
            }
            self.edit(place(line, 0), place(line + 1, 0), "");
        }
        times.sort();
        times
    }

    /// Resident, as Linux tells it.
    fn memory(&self) -> Option<String> {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.connection.process.id()))
                .ok()?;
        let kibibytes = status
            .split_once("VmRSS:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<usize>()
            .ok()?;
        Some(format!("{} MiB", kibibytes >> 10))
    }
}

fn main() {
    let mut connection = Connection::start();
    let capabilities = json!({
        "textDocument": {"inlayHint": {}},
        "workspace": {"inlayHint": {"refreshSupport": true}},
        "experimental": {"ordoStatus": true, "ordoVerdicts": true},
    });
    let id = connection.ask("initialize", json!({"capabilities": capabilities}));
    wait(&mut connection, |message| message["id"] == id);
    connection.notify("initialized", json!({}));
    let text = document();
    let opened = json!({"uri": URI, "languageId": "ordo", "version": 0, "text": text});
    connection.notify("textDocument/didOpen", json!({"textDocument": opened}));
    let status = wait(&mut connection, |message| message["params"]["running"] == 0);
    assert_eq!(status["params"]["answered"], FORMULAS / 10);

    let mut typist = Typist {
        connection,
        version: 0,
    };
    println!(
        "{} keystrokes for each line, in {} KiB",
        ROUNDS * TYPED.len(),
        text.len() >> 10
    );
    for method in [
        None,
        Some("completion"),
        Some("hover"),
        Some("semanticTokens/full"),
    ] {
        let times = typist.times(method);
        let [median, high, longest] = [50, 95, 100]
            .map(|percent| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3);
        println!(
            "{:20} median {median:.1} ms, 95th percentile {high:.1} ms, longest {longest:.1} ms",
            method.unwrap_or("diagnostics")
        );
    }

    // Each edit gives a new text, structure and command, and every tenth is saved.
    typist.edit(place(0, 0), place(0, 0), "\n");
    for edit in 1..=EDITS {
        let line = format!(
            "graph New{edit} = random(9, 9, {edit}) assert New{edit} |= forall x. near0(x, x)\n"
        );
        typist.edit(place(0, 0), place(1, 0), &line);
        typist.await_diagnostics();
        if edit % 10 == 0 {
            typist.connection.notify(
                "textDocument/didSave",
                json!({"textDocument": {"uri": URI}}),
            );
        }
        if edit % (EDITS / 5) == 0 || edit == 100 {
            println!(
                "after {edit} edits: {}",
                typist.memory().unwrap_or("memory unknown".into())
            );
        }
    }
}
