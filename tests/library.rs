//! The public interface of `ordo-server`.

use std::time::Duration;

use ordo_server::ordo_engine::{Budget, Engine, Exhausted, Kind, Solver};
use ordo_server::{Code, Document, Error, Load, Options, Severity};
use serde_json::{Value, json};

use crate::folder::{Folder, repository};
use crate::run::{assert_contains, ordo};

fn document(text: &str) -> Document {
    Document::from_text(text, &Options::default())
}

#[test]
fn a_file_has_the_results_that_the_program_gives() {
    let path = repository().join("examples/parity.ordo");
    let report = Document::open(&path, &Options::default()).unwrap().check();
    let printed = ordo(
        repository(),
        &["check", "--json", path.to_str().unwrap()],
        "",
    )
    .report();
    let settled = |result: &Value| {
        ["file", "line", "command", "status", "value", "invariance"].map(|it| result[it].clone())
    };
    let ours: Vec<_> = report.verdicts.iter().map(|it| settled(&it.json)).collect();
    let theirs: Vec<_> = printed["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(settled)
        .collect();
    assert_eq!(ours.len(), 3);
    assert_eq!(ours, theirs);
}

#[test]
fn each_fault_is_told_once_with_its_place_and_the_sound_commands_run() {
    let report = document(
        "graph B { a -- b  Red = {c} }\ngraph G = path(3)\ncheck G |= exists x. F(x)\ncheck B |= true\nassert G |= false",
    )
    .check();
    let faults: Vec<_> = report
        .diagnostics
        .iter()
        .map(|it| (it.line, it.column, it.severity))
        .collect();
    assert_eq!(faults, [(1, 26, Severity::Error), (3, 22, Severity::Error)]);
    assert_eq!(report.diagnostics[0].code, Code::UnknownElement);
    assert_contains(
        &report.diagnostics[0].to_string(),
        "<text>:1:26: error: `B` has no element `c`; an element",
    );
    let verdicts: Vec<_> = report
        .verdicts
        .iter()
        .map(|it| (it.line, it.holds))
        .collect();
    assert_eq!(verdicts, [(3, None), (4, None), (5, Some(false))]);
}

#[test]
fn imports_and_data_lie_beside_the_file() {
    let main = "import \"lib.ordo\"\ngraph G = load(\"g.txt\")\ncount x where G |= leaf(x)";
    let folder = Folder::with(&[
        ("main.ordo", main),
        ("lib.ordo", "formula leaf(x) = exists=1 y. E(x, y)"),
        ("g.txt", "1 2\n2 3\n"),
    ]);
    let open = |name| Document::open(folder.path().join(name), &Options::default());
    assert_eq!(
        open("main.ordo").unwrap().check().verdicts[0].summary,
        "= 2"
    );
    let Err(Error::Unreadable(message)) = open("none.ordo") else {
        panic!("a missing file was opened");
    };
    assert_contains(&message, "none.ordo`: there is no such file");
}

#[test]
fn the_options_apply() {
    let result = |text, options| {
        Document::from_text(text, &options)
            .check()
            .verdicts
            .remove(0)
            .json
    };
    let small = "graph G = path(9)\nlist x where G |= true";
    let listed = result(
        small,
        Options::default().with_limit(2).with_engine(Engine::Sat),
    );
    assert_eq!(listed["value"].as_array().unwrap().len(), 2);
    assert_eq!(
        [&listed["truncated"], &listed["engine"]],
        [&json!(true), &json!("sat")]
    );
    let large = "graph G = grid(900, 900)\ncheck G |= true";
    for (options, reason) in [
        (
            Options::default().with_time(Duration::ZERO),
            "out of time while building G",
        ),
        (
            Options::default().with_mebibytes(1),
            "out of memory while building G",
        ),
    ] {
        assert_eq!(result(large, options)["reason"], reason);
    }
}

#[test]
fn the_deepest_formula_needs_no_special_thread() {
    let depth = ordo_syntax::MAX_NESTING - 2;
    let formula = format!("{}true{}", "(true & ".repeat(depth), ")".repeat(depth));
    let source = format!(
        "{}path(2){}",
        "complement(".repeat(depth),
        ")".repeat(depth)
    );
    let report = document(&format!("graph G = {source}\ncheck G |= {formula}")).check();
    assert_eq!(report.verdicts[0].holds, Some(true));
}

#[test]
fn a_formula_is_found_by_its_name_or_the_error_says_why_not() {
    let document = document("import \"std:graphs\"\ngraph G = path(2)\nformula bad = nothing");
    let imported = document.formula("connected").unwrap();
    assert!(imported.vocabulary().relations.contains(&("E".into(), 2)));
    let error = |name| document.formula(name).unwrap_err();
    assert!(matches!(error("absent"), Error::NoSuchFormula(_)));
    assert_eq!(error("G").to_string(), "`G` is not a formula");
    assert!(matches!(error("bad"), Error::Broken(errors) if errors[0].line == 3));
}

#[test]
fn a_data_file_is_a_structure_with_notes() {
    let folder = Folder::with(&[
        ("g.txt", "skip me\n1 2\n2 3\n3 3\n"),
        ("two.g6", "A_\nBw\n"),
        ("w.txt", "abba"),
    ]);
    let (load, budget) = (
        |name| Load::new(folder.path().join(name)),
        Budget::default(),
    );
    let loaded = load("g.txt")
        .with_option("skip", "1")
        .read(Kind::Graph, &budget)
        .unwrap();
    assert_contains(&loaded.notes.concat(), "loop");
    let edge = document("formula edge_(x, y) = E(x, y)")
        .formula("edge_")
        .unwrap();
    let pairs = Solver::new(&budget)
        .count(&loaded.structure, &edge)
        .unwrap();
    assert_eq!(pairs.value, 4_u32.into());
    let second = load("two.g6")
        .with_index(1)
        .read(Kind::Graph, &budget)
        .unwrap();
    assert_eq!(second.structure.size(), 3);
    let word = load("w.txt").read(Kind::Word, &budget).unwrap().structure;
    assert_eq!((word.size(), word.has_fixed_order()), (4, true));
}

#[test]
fn a_data_file_that_cannot_be_read_says_why() {
    let folder = Folder::with(&[("g.col", "p edge 2 1\ne 1 7\n")]);
    let load = Load::new(folder.path().join("g.col"));
    let error = |load: &Load, budget| load.read(Kind::Graph, &budget).unwrap_err();
    assert_contains(&error(&load, Budget::default()).to_string(), ", line 2: ");
    let misspelt = load.clone().with_option("heder", "true");
    assert_contains(
        &error(&misspelt, Budget::default()).to_string(),
        "there is no option `heder`",
    );
    let starved = error(&load, Budget::default().with_memory(1));
    assert!(matches!(starved, Error::OutOfBudget(why) if why.exhausted == Some(Exhausted::Memory)));
}
