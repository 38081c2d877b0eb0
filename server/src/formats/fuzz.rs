//! Feeds every reader mutations of sound files. `ORDO_SAMPLE=100` tries a hundred times as many.

use std::time::Duration;

use ordo_engine::{Budget, Builder, Cancel, Kind};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::format::Format;
use super::graphs::graph6;
use super::options::Options;
use super::sink::Sink;
use super::{DataError, DataFile};
use crate::files::disk;
use crate::resources::metered::List;

const FILES: [&str; 37] = [
    "c hi\np edge 3 2\nn 1 5\ne 1 2\na 2 3 7\n",
    "# Nodes: 3 Edges: 2\n(0, 1) \"b c\" 1.5 {'a': 1}\n2.0 3e0 2 # so\n",
    "Title;;\n\nsep=;\nSource;Target;Note\né;\"b\"\"\";\"x\ny\"\n b ; c ;\n",
    ",0,1\n0,a,b\n1,b,c\n",
    "\ta\tb\tc\na\t0\t1\t\nb\t1\t0\t0,5\nc\t0\t0\t0\n",
    "0 1 1\n1 0 0\n1 0 0\n",
    "a: b c\nb\n",
    "3 2\n1 2\n2 3\n",
    "% bip positive\n% 2 2 3\n1 2 5\n2 3 1\n",
    "3 1 011\n5 3 9\n5\n5 1 9\n",
    "# a\nb 1.5\n# b\nc\n",
    "1 One\n2\n#\n1 2 so\n",
    "#x\n# GMT now\n# \na 1\nb {}\nb 0\n",
    "a -> \"b c\" <- d [w=1];\ne--f\n",
    "\"from\" \"to\"\n\"1\" \"a\\\"\" 1e+05\n",
    "a #b\n#b %\n% a\n",
    ">>graph6<<DQc\n",
    ":Fa@x^\n",
    "&DI?AO?\n",
    "strict digraph g { a:p -> {b; subgraph s {c, d}} -> \"e\\\"\" + \"f\" [x=<<b>>] /* c */ k=v // d\n subgraph s -> -.5 }",
    "Creator \"x\" graph [ directed 1 # c\n node [ id 1 g [ x 2 ] ] node [ id \"a\" ] edge [ source 1 target \"a\" ] ]",
    "<?xml version='1.0' encoding='latin1'?><graphml><graph><node id='a&lt;'><graph/></node><edge source='a' target='b'/></graph></graphml>",
    "%%MatrixMarket matrix coordinate complex hermitian\n% c\n3 3 2\n2 1 1 0\n3 3 0 0\n",
    "%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n1d0\n0\n",
    "%%MatrixMarket matrix coordinate real general\n%3 3 2\n2 2 1\n3 1 7\n",
    "p edge 3 4\nd 2 L2\nv 1 0 0\nx a 1\ne 2 1\ne 3 2\n",
    "p ocr 1 2 2 1\n2\n1\n3\n1 2\n1 3\n",
    "33D32945 STP\nSECTION Graph\nNodes 3\nEdges 1\nArcs 1\nE 1 2 1\nA 2 3 1\nEND\nSECTION Terminals\nT 1\nEND\nEOF\n",
    "NAME : a\nDIMENSION : 3\nEDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n-1\nFIXED_EDGES :\n1 2\n-1\nEOF\n",
    "graph [ node [ label \"é\" ] node [ ] node [ id \"e\u{301}\" ] edge [ source \"é\" target \"node 2\" ] ]",
    "*Network n\n*Vertices 3\n1 \"a b\" 0 0\n2 é\n3 c\n*Arcs :1 \"r\"\n1 2 .5\n*Edgeslist\n3 1 2\n*Partition p\n*Vertices 3\n1\n",
    "*Vertices 3 1\n*Matrix\n1 0\n*Vertices 2\n*Matrix\n0 1\n2 0\n",
    "<gexf><graph defaultedgetype='directed'><nodes><node id='a' pid='b'><spells/></node></nodes><edges><edge source='a' target='b' type='mutual'/></edges></graph></gexf>",
    "{\"directed\": true, \"nodes\": [{\"id\": [0, 1], \"w\": NaN}, {\"id\": \"\\u00e9\"}], \"edges\": [{\"source\": [0, 1], \"target\": {\"id\": \"é\"}}]}",
    "{\"nodes\": [{\"name\": \"a\"}, {}], \"links\": [{\"source\": 0, \"target\": 1}]}",
    ";é\n>one\nAC GT\n\n>two\nA-\n",
    "digraph { subgraph a { subgraph s { x\u{a0}y } } subgraph s { é } -> e\u{301} }",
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
        prop::option::weighted(0.3, 0..Format::names().count()),
        prop::option::weighted(0.1, any::<bool>()),
        prop::option::weighted(0.1, separators),
        prop::bool::weighted(0.05),
    )
}

fn listed<'a>(bytes: &[u8], budget: &'a Budget) -> List<'a, u8> {
    let mut list = List::new(budget);
    list.extend(bytes).unwrap();
    list
}

/// Each holds one file with the text `a b\nb c\n`.
const PACKED: [&[u8]; 5] = [
    include_bytes!("../../../tests/cli/packed/g.txt.xz"),
    include_bytes!("../../../tests/cli/packed/g.txt.bz2"),
    include_bytes!("../../../tests/cli/packed/folder.zip"),
    include_bytes!("../../../tests/cli/packed/zip64.zip"),
    include_bytes!("../../../tests/cli/packed/pax.tar.gz"),
];

/// Each file has one edge, after much that a reader passes over.
#[test]
fn a_cancelled_reader_stops_before_the_next_edge() {
    for (format, start, filler, end) in [
        ("dimacs", "p edge 2 1\n", "c\n", "e 1 2"),
        (
            "mtx",
            "%%MatrixMarket matrix array real general\n1 1\n",
            "\n",
            "1",
        ),
        ("stp", "SECTION Graph\nNodes 2\n", "#\n", "E 1 2\nEND"),
        ("hcp", "DIMENSION: 2\nEDGE_DATA_SECTION\n", "\n", "1 2 -1"),
        ("pajek", "*Vertices 2\n*Edges\n", "%\n", "1 2"),
        ("graph6", "", "\n", "A_"),
        ("dot", "graph {", "#\n", "a -- b }"),
        (
            "gml",
            "graph [ x [",
            "a 1 ",
            "] node [ id 1 ] edge [ source 1 target 1 ] ]",
        ),
        (
            "graphml",
            "<graphml><graph>",
            "<a/>",
            "<edge source='a' target='b'/></graph></graphml>",
        ),
        (
            "json",
            "{\"nodes\": [1], \"a\": [",
            "0,",
            "0], \"links\": [{\"source\": 1, \"target\": 1}]}",
        ),
    ] {
        let (cancel, text) = (
            Cancel::default(),
            [start, &filler.repeat(10_000), end].concat(),
        );
        let budget = Budget::default().with_cancel(cancel.clone());
        let file = DataFile::new(
            listed(text.as_bytes(), &budget),
            "",
            Options::default(),
            &budget,
        )
        .unwrap();
        let finds_the_edge = || {
            let mut builder = Builder::new(Kind::Structure, &budget);
            let mut sink = Sink::for_relation(&mut builder, true, &file).unwrap();
            let _ = file.read_as(Format::named(format).unwrap(), &mut sink);
            !sink.into_table().cells.is_empty()
        };
        assert!(finds_the_edge(), "{format}");
        cancel.cancel();
        assert!(!finds_the_edge(), "{format}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10_000 * std::env::var("ORDO_SAMPLE").map_or(1, |it| it.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Each of these formats has a checksum, so damage is refused unless it spares the content.
    #[test]
    fn damage_to_a_packed_file_is_noticed(file in select(&PACKED[..]), changes in prop::collection::vec((any::<Index>(), select(&[0, 1, 8, 0x7F, 0xFF][..])), 1..4), cut in prop::option::weighted(0.2, any::<Index>())) {
        let budget = Budget::default().with_time(Duration::from_secs(60)).with_memory(64 << 20);
        let mut bytes = listed(file, &budget);
        for (place, byte) in changes {
            bytes[place.index(file.len())] = byte;
        }
        bytes.truncate(cut.map_or(file.len(), |it| it.index(file.len())));
        let damaged = bytes.to_vec();
        if let Ok(content) = disk::unpacked(bytes, 1 << 20, &budget) {
            // Without its signature, a file is not taken for a packed one.
            prop_assert!(*content.bytes == *b"a b\nb c\n" || *content.bytes == *damaged);
        }
        prop_assert!(budget.check().is_ok());
    }

    /// A fault is one line of text, on a line that the file has.
    #[test]
    fn no_reader_panics_or_hangs(bytes in mutants(), ending in select(&["", "", "csv", "tsv"][..]), (format, header, separator, has_ends) in options()) {
        let budget = Budget::default().with_time(Duration::from_secs(60)).with_memory(1 << 20);
        let ends = has_ends.then(|| ["2".into(), "Source".into()]);
        let options = |index| Options { index, format: format.and_then(|it| Format::named(Format::names().nth(it)?)), header, separator, ends: ends.clone(), ..Options::default() };
        let open = |index| DataFile::new(listed(&bytes, &budget), ending, options(index), &budget);
        if let Ok((word, _)) = open(Some(0)).and_then(DataFile::word) {
            prop_assert!(word.finish().unwrap().size() <= bytes.len());
        }
        let outcome = open(None).and_then(|file| {
            let table = file.relation(&mut Builder::new(Kind::Structure, &budget), true);
            if let Some(table) = table.ok().filter(|it| !it.cells.is_empty()) {
                assert_eq!((file.arity().ok().flatten(), table.cells.len() % table.arity), (Some(table.arity), 0));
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
