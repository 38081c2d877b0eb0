//! Seeded property tests: any text at all gives a well-formed result.

use ordo_syntax::{FileId, Severity, SourceFile, Span, Spelling, format, parse, resolve};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::harness::{apply, sound};

/// A sound file with every form of item, one to a line, and spaces between most tokens.
const ITEMS: [&str; 21] = [
    "relation Blue / 1 , R / 3",
    "constant t , u",
    "graph G { a -- b -- \"ü\" 0 .. 3 ; Red = { a } s = a }",
    "digraph D = connect ( union ( node ( 1 ) , load ( \"g\" , skip = 1 ) ) , 1 , 2 ) { order = [ 0 , 1 ] }",
    "poset P { a -> b order = natural }",
    "structure S { a R = { ( a , a , a ) } Q = load ( \"q.csv\" , 0 , header = true ) }",
    "word W = repeat ( \"ab\" , 5 )",
    "graph I = interpret ( G , Red , near )",
    "formula near ( x , y ) = x < y ≤ s | ∃ z' . E ( x , z' ) /* c */ & ¬ succ ( z' , y )",
    "formula tour ( edges F , X ) = ∀ x ∈ X . exists = 2 e in F . inc ( x , e ) -> F ( x , x )",
    "formula odd = exists Y subset Red . card ( Y ) % 2 = 1 <-> distinct ( Y , Red , { } )",
    "check G |= odd & near ( 0 , \"a\" )",
    "assert W ⊨ exists ! x . P_a ( x )",
    "list x , edge e where G |= x notin { 0 , 1 }",
    "count X where P |= card ( X ) >= 1",
    "minimize edges F X where G |= tour ( F , X )",
    "maximize X where S |= true",
    "verify invariant near on graphs up to 3",
    "assume invariant odd",
    "find graph up to 4 |= odd",
    "distinguish G D up to 2",
];

const NOISE: [&str; 16] = [
    "\"",
    "/*",
    "//",
    "///",
    "\\",
    "'",
    "#",
    "\n",
    "\r",
    ":",
    "==",
    "-",
    "\u{feff}",
    "exist",
    "fromula",
    "99999999999999999999",
];

fn config() -> Config {
    Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn token() -> impl Strategy<Value = &'static str> {
    let tokens = ITEMS
        .iter()
        .flat_map(|item| item.split(' '))
        .filter(|token| *token != "*/");
    select(tokens.chain(NOISE).collect::<Vec<_>>())
}

/// A place, how many tokens go, and which come.
type Mutation = (Index, usize, Vec<&'static str>);

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    prop::collection::vec(
        (
            any::<Index>(),
            0..4_usize,
            prop::collection::vec(token(), 0..3),
        ),
        1..4,
    )
}

fn mutate(text: &str, mutations: &[Mutation]) -> String {
    let mut tokens: Vec<_> = text.split(' ').collect();
    for (place, removed, added) in mutations {
        let start = place.index(tokens.len() + 1);
        tokens.splice(
            start..tokens.len().min(start + removed),
            added.iter().copied(),
        );
    }
    tokens.join(" ")
}

/// Formatting keeps the tokens, the comments and each broken item, and is stable.
fn assert_formats(text: &str) {
    let content = |text: &str| {
        let parsed = parse(text);
        let tokens = parsed.lexemes(Span::new(0, text.len())).map(|it| it.span);
        let broken = parsed.items.iter().filter(|it| it.faulty).map(|it| it.span);
        let all = tokens
            .chain(parsed.comments.iter().map(|it| it.span))
            .chain(broken);
        let docs = parsed
            .items
            .iter()
            .map(|it| it.doc.is_some())
            .collect::<Vec<_>>();
        (
            all.map(|span| text[span.range()].trim_end().to_owned())
                .collect::<Vec<_>>(),
            docs,
        )
    };
    let formatted = format(&parse(text), Spelling::Kept);
    assert_eq!(
        content(&formatted),
        content(text),
        "{text:?}\n{formatted:?}"
    );
    for spelling in [Spelling::Kept, Spelling::Unicode, Spelling::Ascii] {
        let once = format(&parse(text), spelling);
        assert_eq!(format(&parse(&once), spelling), once, "{text:?}");
    }
}

fn assert_well_formed(text: &str) {
    assert_formats(text);
    let parsed = parse(text);
    let program = resolve(&[SourceFile::new(&parsed)]);
    let mut spans: Vec<Span> = parsed.comments.iter().map(|it| it.span).collect();
    spans.extend(
        parsed
            .items
            .iter()
            .flat_map(|it| [it.span, it.keyword_span]),
    );
    spans.extend(
        program
            .formulas
            .iter()
            .flat_map(|it| [it.name_span, it.body.span]),
    );
    spans.extend(
        program
            .structures
            .iter()
            .flat_map(|it| &it.source)
            .map(|it| it.span),
    );
    spans.extend(
        program
            .structures
            .iter()
            .flat_map(|it| &it.body)
            .map(|it| it.span),
    );
    spans.extend(program.occurrences(FileId::ROOT).iter().map(|it| it.span));
    for diagnostic in &program.diagnostics {
        spans.push(diagnostic.span);
        spans.extend(diagnostic.labels.iter().map(|it| it.span));
        for fix in &diagnostic.fixes {
            assert_ne!(apply(text, fix), text);
        }
    }
    for span in spans {
        assert!(text.get(span.range()).is_some(), "{span:?}");
    }
    assert!(parsed.items.is_sorted_by(|a, b| a.span.end <= b.span.start));
    assert!(
        program
            .occurrences(FileId::ROOT)
            .is_sorted_by(|a, b| a.span.end <= b.span.start)
    );
    assert_eq!(
        program.dependency_order.len(),
        program.formulas.len() + program.structures.len()
    );

    let formulas = program
        .formulas
        .iter()
        .map(|it| (it.broken, format!("{:?}", it.body)));
    let structures = program
        .structures
        .iter()
        .map(|it| (it.broken, format!("{:?}", it.source)));
    let commands = program
        .commands
        .iter()
        .map(|it| (it.broken, format!("{:?}", it.kind)));
    let has_error = program
        .diagnostics
        .iter()
        .any(|it| it.severity == Severity::Error);
    for (broken, tree) in formulas.chain(structures).chain(commands) {
        assert!(broken || !tree.contains("Invalid"), "{tree}");
        assert!(!broken || has_error || text.contains("import"), "{tree}");
    }
}

#[test]
fn the_sample_is_sound_on_any_lines() {
    for separator in ["\n", " "] {
        assert_eq!(sound(&ITEMS.join(separator)).commands.len(), 10);
    }
    assert_eq!(
        sound(&ITEMS.join(" ").replace(' ', "\n")).commands.len(),
        10
    );
}

#[test]
fn every_prefix_is_well_formed() {
    let text = ITEMS.join("\n");
    for (end, _) in text.char_indices() {
        assert_well_formed(&text[..end]);
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_bytes_are_well_formed(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        assert_well_formed(&String::from_utf8_lossy(&bytes));
    }

    #[test]
    fn token_soup_is_well_formed(tokens in prop::collection::vec((token(), select(&[" ", " ", "", "\n"][..])), 0..60)) {
        assert_well_formed(&tokens.into_iter().flat_map(<[&str; 2]>::from).collect::<String>());
    }

    #[test]
    fn mutations_are_well_formed(mutations in mutations()) {
        assert_well_formed(&mutate(&ITEMS.join(" \n"), &mutations));
    }

    #[test]
    fn any_spacing_is_formatted(gaps in prop::collection::vec(select(&[" ", " ", " ", " ", "   ", "\n", "\n\n\t", " // c\n", "/* c */", "\n/// d\n", " /* c\n c */ "][..]), 50), first: Index) {
        let items = ITEMS.iter().cycle().skip(first.index(ITEMS.len())).take(3);
        let tokens = items.flat_map(|item| item.split(' ')).filter(|token| !["/*", "c", "*/"].contains(token));
        assert_formats(&tokens.zip(gaps.into_iter().cycle()).flat_map(<[&str; 2]>::from).collect::<String>());
    }

    #[test]
    fn a_broken_item_never_hides_the_next(first in select(&ITEMS[..]), mutations in mutations(), cut: Index, next in select(&ITEMS[..])) {
        let next = next.replace("/* c */", "");
        let mutated = mutate(first, &mutations);
        let prefix: String = first.chars().take(cut.index(first.chars().count())).collect();
        for broken in [mutated, prefix] {
            let text = format!("{broken}\n{next}");
            let parsed = parse(&text);
            let last = parsed.items.last().unwrap();
            prop_assert_eq!(&text[last.span.range()], &next);
            prop_assert!(!last.faulty);
            prop_assert!(parsed.diagnostics.iter().all(|it| it.span.end <= broken.len()));
        }
    }
}
