//! Feeds every reader mutations of sound files. `ORDO_SAMPLE=100` tries a hundred times as many.

use std::time::Duration;

use ordo_engine::{Budget, Builder, Kind};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::format::NAMES;
use super::options::Options;
use super::{DataError, DataFile, graph6};

const FILES: [&str; 16] = [
    "c hi\np edge 3 2\nn 1 5\ne 1 2\na 2 3 7\n",
    "# Nodes: 3 Edges: 2\n(0, 1) \"b c\" 1.5 {'a': 1}\n2.0 3e0 2 # so\n",
    "Title;;\n\nsep=;\nSource;Target;Note\né;\"b\"\"\";\"x\ny\"\n b ; c ;\n",
    ",0,1\n0,a,b\n1,b,c\n",
    "\ta\tb\tc\na\t0\t1\t\nb\t1\t0\t0,5\nc\t0\t0\t0\n",
    "0 1 1\n1 0 0\n1 0 0\n",
    "a: b c\nb\n",
    "3 2\n1 2\n2 3\n",
    ">>graph6<<DQc\n",
    ":Fa@x^\n",
    "&DI?AO?\n",
    "strict digraph g { a:p -> {b; subgraph s {c, d}} -> \"e\\\"\" + \"f\" [x=<<b>>] /* c */ k=v // d\n subgraph s -> -.5 }",
    "Creator \"x\" graph [ directed 1 # c\n node [ id 1 g [ x 2 ] ] node [ id \"a\" ] edge [ source 1 target \"a\" ] ]",
    "<?xml version='1.0' encoding='latin1'?><graphml><graph><node id='a&lt;'><graph/></node><edge source='a' target='b'/></graph></graphml>",
    "%%MatrixMarket matrix coordinate complex hermitian\n% c\n3 3 2\n2 1 1 0\n3 3 0 0\n",
    "%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n1d0\n0\n",
];

const NOISE: [&[u8]; 14] = [
    b"\n",
    b"\r",
    b"\"",
    b",",
    b"\t",
    b" ",
    b"\\",
    b"0",
    b"~",
    b"\xff",
    b"\xc2\xa0",
    b"\xef\xbb\xbf",
    b"18446744073709551615",
    b"\n\n,,\n",
];

/// A file in which pieces are replaced by noise, by any bytes, or by pieces of other files.
fn mutants() -> impl Strategy<Value = Vec<u8>> {
    let piece =
        (select(&FILES[..]), any::<Index>(), 0..12_usize).prop_map(|(file, start, length)| {
            file.bytes()
                .skip(start.index(file.len()))
                .take(length)
                .collect()
        });
    let added = prop_oneof![
        select(&NOISE[..]).prop_map(Vec::from),
        piece,
        prop::collection::vec(any::<u8>(), 0..2)
    ];
    let mutations = prop::collection::vec(
        (any::<Index>(), select(&[0, 0, 1, 1, 2, 5, 999][..]), added),
        0..5,
    );
    (select(&FILES[..]), mutations).prop_map(|(file, mutations)| {
        let mut bytes = Vec::from(file);
        for (place, removed, added) in mutations {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), added);
        }
        bytes
    })
}

fn options() -> impl Strategy<Value = (Option<usize>, Option<bool>, Option<u8>, bool)> {
    let separators = select(&b" ,;\t"[..]);
    (
        prop::option::weighted(0.3, 0..NAMES.len()),
        prop::option::weighted(0.1, any::<bool>()),
        prop::option::weighted(0.1, separators),
        prop::bool::weighted(0.05),
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10_000 * std::env::var("ORDO_SAMPLE").map_or(1, |it| it.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// A fault is one line of text, on a line that the file has.
    #[test]
    fn no_reader_panics_or_hangs(bytes in mutants(), ending in select(&["", "", "csv", "tsv"][..]), (format, header, separator, has_ends) in options()) {
        let budget = Budget::default().with_time(Duration::from_secs(60)).with_memory(1 << 20);
        let ends = has_ends.then(|| ["2".into(), "Source".into()]);
        let options = Options { format: format.map(|it| NAMES[it].1), header, separator, ends, ..Options::default() };
        let outcome = DataFile::new(bytes.clone(), ending, options, &budget).and_then(|file| {
            let table = file.relation(&mut Builder::new(Kind::Structure, &budget), true);
            if let Some(table) = table.ok().filter(|it| !it.cells.is_empty()) {
                assert_eq!((file.arity(), table.cells.len() % table.arity), (Some(table.arity), 0));
            }
            file.graph(Kind::Graph).map(drop)
        });
        if let Err(DataError::Content(line, message)) = outcome {
            prop_assert!(line.is_none_or(|it| (1..=bytes.len() + 1).contains(&it)) && !message.contains(char::is_control), "{}", message);
        }
        if let Some(line) = graph6::Line::parse(bytes.trim_ascii()).ok().filter(|it| it.size <= 64 && it.form != graph6::Form::Digraph6) {
            let mut words = vec![0; ordo_engine::Census::words(line.size as usize)];
            let is_simple = !line.write_bits(&mut words);
            prop_assert_eq!(words.iter().map(|it| it.count_ones() as usize).sum::<usize>() == line.edges().count(), is_simple);
        }
        prop_assert!(budget.check().is_ok());
    }
}
