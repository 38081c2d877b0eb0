//! What the reader of tables keeps counts against the memory budget.

use serde_json::json;

use crate::folder::Folder;
use crate::run::{assert_contains, check_in};

#[test]
fn a_small_file_with_very_many_cells_is_out_of_memory() {
    for (options, content) in [
        ("", "a,".repeat(900_000)),
        (", format = \"adjacency\"", "a ".repeat(900_000)),
        (", format = \"matrix\"", "0\n".repeat(900_000)),
    ] {
        let folder = Folder::with(&[("g.txt", &content)]);
        let source = format!("graph G = load(\"g.txt\"{options})\ncheck G |= true");
        let run = check_in(&folder, &source, &["--memory", "16"]);
        assert_eq!(
            run.column("results", "status"),
            json!(["unknown"]),
            "{options}"
        );
        assert_contains(
            &run.column("results", "reason").to_string(),
            "out of memory",
        );
    }
}
