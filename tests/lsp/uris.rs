//! Documents that are no files, and files with several names.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use super::editor::{Editor, capable, eventually};
use crate::run::check_in;

const LIBRARY: &str = "graph G = path(2)";
const IMPORTER: &str = "import \"lib.ordo\"\ncount x where G |= true";

/// An editor beside these files, and these links with their targets.
fn among(files: &[(&str, &str)], links: &[(&str, &str)]) -> Editor {
    let editor = Editor::start(capable(json!({})));
    for (name, text) in files {
        editor.folder.write(name, text);
    }
    for (name, target) in links {
        symlink(target, editor.folder.path().join(name)).unwrap();
    }
    editor
}

/// One whose workspace is the link `link` to the folder `real`.
fn linked(files: &[(&str, &str)], links: &[(&str, &str)]) -> Editor {
    let mut editor = among(files, &[&[("link", "real")], links].concat());
    let added = [json!({"uri": editor.uri_of("link"), "name": "link"})];
    let change = json!({"event": {"added": added, "removed": []}});
    editor
        .connection
        .notify("workspace/didChangeWorkspaceFolders", change);
    editor
}

/// The result of a request about the last `G` of the buffer.
fn at_the_graph(editor: &mut Editor, method: &str) -> Value {
    let offset = editor.text().rfind('G').unwrap();
    editor.select(offset..offset);
    let params = json!({"newName": "Other", "context": {"includeDeclaration": true}});
    editor.at_cursor(method, params)["result"].clone()
}

fn renamed_documents(editor: &mut Editor) -> Vec<String> {
    let edit = at_the_graph(editor, "rename");
    let mut uris: Vec<_> = edit["changes"]
        .as_object()
        .unwrap()
        .keys()
        .cloned()
        .collect();
    uris.sort();
    uris
}

#[test]
fn answers_name_files_through_the_link_of_the_workspace() {
    let other = IMPORTER.replace("lib", "../lib");
    let mut editor = linked(
        &[("real/lib.ordo", LIBRARY), ("real/sub/other.ordo", &other)],
        &[],
    );
    editor.open("link/main.ordo", IMPORTER);
    let [library, main, other] =
        ["lib", "main", "sub/other"].map(|it| editor.uri_of(&format!("link/{it}.ordo")));
    assert_eq!(at_the_graph(&mut editor, "definition")[0]["uri"], library);
    assert_eq!(
        editor.about("textDocument/documentLink", json!({}))[0]["target"],
        library
    );
    let symbols = editor.request("workspace/symbol", json!({"query": "G"}));
    assert_eq!(symbols["result"][0]["location"]["uri"], library);
    assert_eq!(
        renamed_documents(&mut editor),
        [library.clone(), main, other]
    );
    editor
        .folder
        .write("real/lib.ordo", "graph G {} formula f = g");
    eventually(json!(library), || {
        json!(editor.diagnostics())[0]["relatedInformation"][0]["location"]["uri"].clone()
    });
}

#[test]
fn a_link_that_leaves_the_workspace_is_kept() {
    let links = [
        ("real/vendor", "../far"),
        ("real/alias.ordo", "../far/lib.ordo"),
    ];
    let mut editor = linked(&[("far/lib.ordo", LIBRARY), ("real/sub/none", "")], &links);
    for (written, expected) in [
        ("vendor/lib", "link/vendor/lib.ordo"),
        ("sub/../alias", "link/alias.ordo"),
        ("vendor/../far/lib", "far/lib.ordo"),
    ] {
        editor.open("link/main.ordo", &IMPORTER.replace("lib", written));
        let found = at_the_graph(&mut editor, "definition");
        assert_eq!(found[0]["uri"], editor.uri_of(expected));
    }
}

#[test]
fn two_uris_of_one_file_are_two_documents() {
    let mut editor = linked(&[("real/lib.ordo", LIBRARY)], &[]);
    let counter = "\ncount x where G |= true";
    editor.open("link/lib.ordo", &format!("graph G = path(3){counter}"));
    editor.open(
        "real/lib.ordo",
        &format!("\n\n  graph G = path(4){counter}"),
    );
    for (folder, label, line) in [("link", "= 3", 0), ("real", "= 4", 2)] {
        let [library, main] =
            ["lib", "main"].map(|it| editor.uri_of(&format!("{folder}/{it}.ordo")));
        editor.open_uri(&main, IMPORTER);
        for uri in [&library, &main] {
            editor.uri = uri.clone();
            editor.await_labels(&[label]);
            assert_eq!(
                renamed_documents(&mut editor),
                [library.clone(), main.clone()]
            );
            let edits = &at_the_graph(&mut editor, "rename")["changes"][&library];
            assert_eq!(edits[0]["range"]["start"]["line"], line);
        }
    }
    for (closed, label) in [("real/lib.ordo", "= 3"), ("link/lib.ordo", "= 2")] {
        editor.switch_to(closed);
        editor.close();
        editor.switch_to("real/main.ordo");
        editor.save();
        editor.await_labels(&[label]);
    }
}

#[test]
fn each_spelling_of_a_uri_is_a_document_and_comes_back_unchanged() {
    let mut editor = among(
        &[("lib.ordo", LIBRARY), ("deep/er/none", "")],
        &[("down", "deep/er")],
    );
    let folder = editor.folder.path().display().to_string();
    let uris = [
        "file://@/a%20%C3%A9.ordo",
        "file://@/%61%20%c3%a9.ordo",
        "file://@/a é.ordo",
        "file:@/a%20%C3%A9.ordo",
        "FILE://localhost@/./a%20%C3%A9.ordo",
        "file://@/down/../../a.ordo",
        "file://@/a.ordo#cell",
        "untitled:@/new.ordo",
        "untitled://remote@/n%65w%20one.ordo",
        "untitled:@/lib.ordo",
        "@/bare.ordo",
    ]
    .map(|uri| uri.replace('@', &folder));
    for (size, uri) in uris.iter().enumerate() {
        editor.open_uri(
            uri,
            &format!("{IMPORTER}\ngraph H = empty({size})\ncount x where H |= true"),
        );
    }
    for (size, uri) in uris.iter().enumerate() {
        editor.uri = uri.clone();
        editor.await_labels(&["= 2", &format!("= {size}")]);
        assert_eq!(editor.marked(), [""; 0]);
        assert!(renamed_documents(&mut editor).contains(uri));
        let lens = &editor.about("textDocument/codeLens", json!({}))[0]["command"];
        assert_eq!(lens["arguments"][0], *uri);
        let reply = editor.execute("ordo.server.run", lens["arguments"].clone());
        assert!(reply.get("result").is_some(), "{reply}");
    }
}

#[test]
fn another_version_of_a_file_neither_hides_it_nor_is_edited() {
    let mut editor = among(&[("lib.ordo", LIBRARY)], &[]);
    let [library, main] = ["lib.ordo", "main.ordo"].map(|it| editor.uri_of(it));
    let old = |uri: &str| uri.replace("file://", "git:") + "?HEAD";
    editor.open_uri(&old(&library), "graph G = path(9)");
    editor.open_uri(
        &main.replace("file://", "sftp://elsewhere"),
        "import \"lib.ordo\"",
    );
    assert_eq!(editor.marked(), ["load: \"lib.ordo\""]);
    for uri in [&old(&main), &main] {
        editor.open_uri(uri, IMPORTER);
        editor.await_labels(&["= 2"]);
    }
    assert_eq!(renamed_documents(&mut editor), [library, main]);
}

#[test]
fn paths_in_a_linked_file_start_beside_the_real_file() {
    let library =
        "import \"size.ordo\"\ngraph D = load(\"../d.csv\")\nstructure S { R = load(\"r.csv\") }";
    let files = [
        ("deep/real/lib.ordo", library),
        ("deep/real/size.ordo", "graph G = path(2)"),
        ("deep/real/r.csv", "1,2,3\n2,3,4\n"),
        ("deep/d.csv", "1,2\n2,3\n"),
        ("size.ordo", "graph G = path(9)"),
        ("r.csv", "1,2\n"),
    ];
    let links = [
        ("folder", "deep/real"),
        ("lib.ordo", "folder/lib.ordo"),
        ("again.ordo", "lib.ordo"),
    ];
    let mut editor = among(&files, &links);
    let commands =
        "count x where G |= true\ncount x where D |= true\ncount x y z where S |= R(x, y, z)";
    let spellings = ["again", "deep/real/lib", "folder/../real/lib"];
    for (first, second) in [(0, 1), (1, 0), (2, 0)] {
        let [first, second] = [spellings[first], spellings[second]];
        let text = format!("import \"{first}.ordo\"\nimport \"{second}.ordo\"\n{commands}");
        editor.open("main.ordo", &text);
        editor.await_labels(&["= 2", "= 3", "= 2"]);
        let run = check_in(&editor.folder, &text, &[]);
        assert_eq!(run.values(), json!(["2", "3", "2"]), "{run:?}");
    }
    editor.open("again.ordo", &format!("{library}\n{commands}"));
    editor.await_labels(&["= 2", "= 3", "= 2"]);
}

#[test]
fn a_link_that_is_turned_elsewhere_takes_the_verdicts_with_it() {
    let files = [("a/lib.ordo", LIBRARY), ("b/lib.ordo", "graph G = path(3)")];
    let mut editor = among(&files, &[("main.ordo", "a/main.ordo"), ("loop", "loop/in")]);
    editor.open("loop", "import \"loop/in\"");
    assert_eq!(editor.marked(), ["load: \"loop/in\""]);
    editor.open("main.ordo", IMPORTER);
    editor.await_labels(&["= 2"]);
    let link = editor.folder.path().join("main.ordo");
    fs::remove_file(&link).unwrap();
    symlink("b/main.ordo", link).unwrap();
    assert_eq!(editor.labels(), [""; 0]);
    editor.save();
    editor.await_labels(&["= 3"]);
}
