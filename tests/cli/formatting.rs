//! `ordo fmt`.

use std::fs;

use crate::folder::Folder;
use crate::random::{PRELUDE, Random, STRUCTURES};
use crate::run::{assert_contains, check, ordo};

#[test]
fn files_are_checked_and_then_replaced() {
    let folder = Folder::with(&[
        ("a.ordo", "graph  G={}"),
        ("sub/b.ordo", "formula f=∀x.x=x"),
        ("c.txt", "a  b"),
    ]);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let report = ordo(folder.path(), &["fmt", "--check", "sub"], "");
    assert_eq!(
        (report.status, read("sub/b.ordo")),
        (1, "formula f=∀x.x=x".to_owned())
    );
    assert_contains(&report.stdout, "b.ordo");
    assert_eq!(ordo(folder.path(), &["fmt", "sub"], "").status, 0);
    assert_eq!(read("sub/b.ordo"), "formula f = ∀x. x = x\n");
    assert_eq!(
        ordo(folder.path(), &["fmt", "--check", "sub"], "").status,
        0
    );
    ordo(folder.path(), &["fmt", "--ascii", "."], "");
    assert_eq!(
        [read("sub/b.ordo"), read("a.ordo"), read("c.txt")],
        ["formula f = forall x. x = x\n", "graph  G={}", "a  b"]
    );
    assert_eq!(ordo(folder.path(), &["fmt", "missing.ordo"], "").status, 2);
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_link_permissions_and_encoding() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let folder = Folder::with(&[]);
    let (real, link) = (folder.path().join("real"), folder.path().join("link.ordo"));
    fs::write(&real, utf16("formula  f=⊤\r\n")).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    assert_eq!(ordo(folder.path(), &["fmt", "link.ordo"], "").status, 0);
    assert_eq!(fs::read(&real).unwrap(), utf16("formula f = ⊤\r\n"));
    assert!(
        link.is_symlink() && fs::metadata(&real).unwrap().permissions().mode() & 0o777 == 0o640
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn every_spelling_keeps_the_answers_of_the_reference_engine() {
    let mut random = Random(3);
    let commands = (0..300).map(|round| {
        format!(
            "list x where {} |= {}\n",
            STRUCTURES[2 + round % 2],
            random.formula(&["x"], 4)
        )
    });
    let source = PRELUDE.to_owned() + &commands.collect::<String>();
    let answers = |source: &str| check(source, &["--engine", "reference"]).values();
    let (expected, folder) = (answers(&source), Folder::with(&[]));
    assert!(
        expected
            .as_array()
            .unwrap()
            .iter()
            .all(|rows| rows.is_array())
    );
    for flags in [
        &["fmt", "-"][..],
        &["fmt", "-", "--unicode"],
        &["fmt", "-", "--ascii"],
    ] {
        let formatted = ordo(folder.path(), flags, &source).stdout;
        assert_eq!(answers(&formatted), expected);
        assert_eq!(
            formatted.matches("why").count(),
            source.matches("why").count()
        );
        assert_eq!(ordo(folder.path(), flags, &formatted).stdout, formatted);
    }
}
