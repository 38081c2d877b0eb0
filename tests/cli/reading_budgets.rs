//! Reading data keeps to the budgets, and the budgets keep to the limits of the process.

use itertools::Itertools;
use serde_json::json;

use super::data::gzipped;
use super::packing::packed;
use crate::folder::Folder;
use crate::run::{assert_contains, check_in};

#[track_caller]
fn assert_unknown(declaration: &str, content: impl AsRef<[u8]>, flags: &[&str], reason: &str) {
    let folder = Folder::with(&[]);
    folder.write("g", content);
    let run = check_in(&folder, &format!("{declaration}\ncheck A |= true"), flags);
    assert_eq!(
        run.column("results", "status"),
        json!(["unknown"]),
        "{}",
        run.stdout
    );
    assert_contains(&run.column("results", "reason").to_string(), reason);
}

const GRAPH: &str = "digraph A = load(\"g\")";

#[test]
fn the_text_counts_as_memory() {
    let blank = vec![b'\n'; 3 << 20];
    for content in [
        gzipped(&blank),
        packed("blank.xz"),
        blank,
        vec![0xE9; 1 << 20],
    ] {
        assert_unknown(GRAPH, &content, &["--memory", "2"], "memory");
        assert_unknown(
            "word A = load(\"g\")",
            content,
            &["--memory", "2"],
            "memory",
        );
    }
}

#[test]
fn the_dictionary_of_xz_counts_as_far_as_it_is_filled() {
    assert_unknown(
        "word A = load(\"g\")",
        packed("blank.xz"),
        &["--memory", "30"],
        "memory",
    );
    let folder = Folder::with(&[]);
    folder.write("g", packed("streams.xz"));
    let source = format!("{GRAPH}\ncount x where A |= true");
    assert_eq!(
        check_in(&folder, &source, &["--memory", "2"]).values(),
        json!(["3"])
    );
}

#[test]
fn the_tables_of_a_reader_count_as_memory() {
    let names = (0..1000).join(" ");
    for content in [
        format!("digraph {{ {{{names}}} -> {{{names}}} }}"),
        format!("digraph {{ {{ {} }} }}", "a ".repeat(500_000)),
        format!("digraph {{ {} }}", "subgraph s {} ".repeat(50_000)),
        format!(
            "graph [ node [ id 1 ] {} ]",
            "edge[source 1 target 1]".repeat(50_000)
        ),
        format!("<graphml>{}", "<a>".repeat(300_000)),
        format!("*Vertices 1\n{}", "1\n".repeat(300_000)),
        format!(
            "{{\"links\": [], \"nodes\": [{}{{}}]}}",
            "{\"name\":\"\"},".repeat(100_000)
        ),
    ] {
        assert_unknown(GRAPH, content, &["--memory", "2"], "memory");
    }
}

#[test]
fn unpacking_counts_as_time() {
    let blank = gzipped(&[b'\n'; 1 << 20]).repeat(1000);
    assert_unknown(GRAPH, blank, &["--timeout", "0.01"], "time");
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_of_the_process_ends_in_unknown() {
    let source = "graph Large = complete(9000)\ncheck Large |= true\n\
                  graph Small = cycle(5)\ncount x y where Small |= E(x, y)";
    let folder = Folder::with(&[("main.ordo", source)]);
    for limit in ["-v 400000", "-d 200000"] {
        let output = std::process::Command::new("sh")
            .args([
                "-c",
                &format!("ulimit {limit} && exec \"$0\" check --json main.ordo"),
            ])
            .arg(env!("CARGO_BIN_EXE_ordo"))
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(3), "{output:?}");
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_contains(&report["results"][0]["reason"].to_string(), "memory");
        assert_eq!(report["results"][1]["value"], "10");
    }
}
