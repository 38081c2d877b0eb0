//! Lenses, and the explanations, pictures and whole results behind them.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::editor::{Editor, eventually};
use crate::run::assert_contains;

const DOMINATION: &str = "graph G = path(6) { X = {0, 1} }
formula dominating(X) = forall x. x in X | exists y in X. E(x, y)
assert G |= dominating(X)
check G |= forall x. E(x, x) -> false";

pub(super) fn read(uri: &Value) -> String {
    std::fs::read_to_string(
        Url::parse(uri.as_str().unwrap())
            .unwrap()
            .to_file_path()
            .unwrap(),
    )
    .unwrap()
}

impl Editor {
    fn lenses(&mut self, line: usize) -> Vec<Value> {
        let all = self.about("textDocument/codeLens", json!({}));
        let own = all
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["range"]["start"]["line"] == line);
        own.map(|it| it["command"].clone()).collect()
    }

    fn titles(&mut self, line: usize) -> String {
        let lenses = self.lenses(line);
        lenses
            .iter()
            .map(|it| it["title"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" | ")
    }

    #[track_caller]
    fn click(&mut self, line: usize, title: &str) -> Value {
        let command = self
            .lenses(line)
            .into_iter()
            .find(|it| it["title"] == title)
            .unwrap();
        let reply = self.request("workspace/executeCommand", command);
        reply
            .get("result")
            .unwrap_or_else(|| panic!("{reply}"))
            .clone()
    }

    /// The text under each related location of the first diagnostic with this code.
    fn related(&mut self, code: &str) -> Vec<String> {
        let all = self.diagnostics();
        let related = all
            .iter()
            .filter(|it| it["code"] == code)
            .flat_map(|it| it["relatedInformation"].as_array())
            .flatten();
        related
            .map(|it| self.under(&it["location"]["range"]).to_owned())
            .collect()
    }

    fn picture(&mut self, line: usize) -> Value {
        self.request("ordo/picture", json!({"uri": self.uri, "line": line}))["result"].clone()
    }
}

#[test]
fn a_lens_runs_and_stops_its_own_command() {
    let slow = "graph G = path(60)\ncount X Y where G |= X = Y\ncount X Y where G |= X != Y";
    let mut editor = Editor::with(
        json!({"run": "manual", "engine": "reference", "timeout": 600}),
        slow,
    );
    assert_eq!([editor.titles(0), editor.titles(1)], ["", "Run | Draw"]);
    editor.click(1, "Run");
    editor.click(2, "Run");
    editor.wait_for("workspace/codeLens/refresh", |_| true);
    let titles = editor.titles(1);
    assert!(
        titles.starts_with("… running") && titles.ends_with(" | Stop | Draw"),
        "{titles}"
    );
    editor.click(1, "Stop");
    assert_eq!(editor.labels(), ["? stopped", "… running"]);
}

#[test]
fn a_lens_starts_with_the_verdict_and_a_click_tells_all_of_it() {
    let text = "minimize X where path(3) |= |X| = 3  check path(3) |= false
        verify true on graphs
        check cycle(n) |= exists X. forall x y. E(x, y) -> (x in X <-> y notin X) for n in 3..6
        count x where path(n) |= true for n in 1..2 expect 1
        assert path(n) |= |V| < 30 for n in 1..30";
    let mut editor = Editor::with(json!({}), text);
    let titles = [
        "= 3 | ✗ false | Run | Draw",
        "✓ proved for every size | Run",
        "✗ ✓ ✗ ✓ for n = 3..6 | Run | Explain | Draw",
        "✗ not as expected · = [1, 2] for n = 1..2 | Run | Draw | Open whole",
        "✗ ×1, ✓ ×29 for n = 1..30 | Run | Explain | Draw | Open whole",
    ];
    eventually(titles, || [0, 1, 2, 3, 4].map(|line| editor.titles(line)));
    assert_contains(&editor.click(0, "= 3").to_string(), "X = {0, 1, 2}");
    assert_eq!(
        editor.wait_for("window/showMessage", |_| true)["message"],
        "= 3 · X = {0, 1, 2}"
    );
}

#[test]
fn an_element_of_a_picture_leads_to_its_declaration() {
    let text = "graph A { a -- b  1..3 }\ngraph B = complement(A) { b -- c -- 2 }\ngraph C = path(1) { d }\nfind graph up to 1 |= true";
    let mut editor = Editor::with(json!({}), text);
    let mut places = |line| {
        let picture = editor.picture(line);
        let place = |it: &Value| {
            let range = &it["location"]["range"];
            (!range.is_null())
                .then(|| format!("{}: {}", range["start"]["line"], editor.under(range)))
        };
        Value::from_iter(
            picture["elements"]
                .as_array()
                .into_iter()
                .flatten()
                .map(place),
        )
    };
    assert_eq!(
        places(1),
        json!(["0: a", "0: b", "0: 1..3", "0: 1..3", "0: 1..3", "1: c"])
    );
    assert_eq!(places(2), json!(["2: path(1)", "2: d"]));
    eventually(json!([null]), || places(3));
}

#[test]
fn a_failed_assertion_is_explained_unasked() {
    let mut editor = Editor::with(json!({}), DOMINATION);
    let steps = [
        "dominating(X)",
        "x in X | exists y in X. E(x, y)",
        "x in X",
        "exists y in X. E(x, y)",
    ];
    eventually(steps, || editor.related("assertion-failed"));
    assert_contains(
        &editor.hover("assert"),
        "`exists y in X. E(x, y)` is false; x's neighbours 2 and 4 are not in X.",
    );
    editor.replace("graph", "// Above.\ngraph");
    assert_eq!(editor.related("assertion-failed"), steps);
}

#[test]
fn an_explanation_never_quotes_an_earlier_text() {
    let mut editor = Editor::with(
        json!({}),
        "graph G = path(2)\nassert G |= exists x. E(x, x)",
    );
    eventually(["exists x. E(x, x)"], || editor.related("assertion-failed"));
    editor.replace("x. E(x, x)", "x.   E(x,x)");
    assert_eq!(editor.related("assertion-failed"), [""; 0]);
    editor.save();
    eventually(["exists x.   E(x,x)"], || {
        editor.related("assertion-failed")
    });
}

#[test]
fn a_check_is_explained_on_request() {
    let mut editor = Editor::at(DOMINATION, &[]);
    let vacuous = "only because nothing meets its premise `E(x, x)`";
    assert_contains(
        editor.click(3, "Explain")["value"].as_str().unwrap(),
        vacuous,
    );
    assert_contains(&editor.hover("check"), vacuous);
    assert_eq!(
        editor.related("explanation"),
        ["forall x. E(x, x) -> false"]
    );
    let refused = editor.execute("ordo.server.explain", json!([editor.uri, 0]));
    assert_contains(
        &refused["error"].to_string(),
        "only a `check`, an `assert` or a refuted",
    );
}

#[test]
fn hover_on_a_sign_measures_its_subformula() {
    let mut editor = Editor::at(DOMINATION, &[]);
    let hover = editor.hover("| exists");
    for part in [
        "x ∈ X ∨ (∃y ∈ X. E(x, y))",
        "quantifier rank 1",
        "free variables: `X`, `x`",
        "line 2, column 35 to line 2, column 65",
    ] {
        assert_contains(&hover, part);
    }
    assert_contains(&editor.hover("forall"), "quantifier rank 2");
}

#[test]
fn a_long_result_opens_whole() {
    let mut editor = Editor::with(
        json!({"limit": 5}),
        "graph G = path(300)\nlist x where G |= true\nmaximize X where G |= true",
    );
    for (line, last) in [(1, "x = 299\n"), (2, "298, 299}\n")] {
        eventually(true, || {
            editor.titles(line).ends_with(" | Run | Draw | Open whole")
        });
        let uri = editor.click(line, "Open whole");
        assert!(read(&uri).ends_with(last));
        assert_eq!(
            editor.wait_for("window/showDocument", |it| it["uri"] == uri)["external"],
            false
        );
    }
}

#[test]
fn drawing_runs_the_command_and_opens_a_file_that_ends_with_the_server() {
    let mut editor = Editor::at(
        "graph G = cycle(5)\ncheck G |= exists left right. E(left, right)",
        &[],
    );
    let uri = editor.click(1, "Draw");
    assert_contains(&read(&uri), "right = 1");
    assert_eq!(
        editor.wait_for("window/showDocument", |it| it["uri"] == uri)["external"],
        true
    );
    editor.connection.notify("exit", json!(null));
    editor.connection.process.wait().unwrap();
    assert!(
        !Url::parse(uri.as_str().unwrap())
            .unwrap()
            .to_file_path()
            .unwrap()
            .exists()
    );
}

#[test]
fn the_picture_of_a_line_has_no_stale_witness() {
    let mut editor = Editor::with(
        json!({}),
        "graph G = cycle(5)\ncheck G |= exists left. true\n\nfind graph up to 2 |= false",
    );
    eventually(true, || {
        editor.picture(1)["svg"]
            .as_str()
            .unwrap()
            .contains("left = 0")
    });
    assert_eq!(editor.picture(0)["title"], "graph G");
    assert_eq!(editor.picture(2), json!(null));
    assert_eq!(
        editor.picture(3),
        json!({"reason": "this command has no structure to show"})
    );
    editor.replace("(5)", "(6)");
    let svg = editor.picture(1)["svg"].to_string();
    assert!(
        svg.contains("No current result") && !svg.contains("left = 0"),
        "{svg}"
    );
}
