//! Seeded property tests: any text at all gives a well-formed result.

use ordo_syntax::internal::{Program, resolve};
use ordo_syntax::{FileId, Severity, SourceFile, Span, Spelling, format, parse};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::harness::{apply, whole_program};

/// A sound file with every form of item, one to a line, and spaces between most tokens.
pub(crate) const ITEMS: [&str; 34] = [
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
    "verify ( forall x . E ( x , x ) ) <-> false on treewidth ( 1 + 1 ) up to 3",
    "assume invariant odd",
    "find graph up to 4 |= odd",
    "distinguish G D up to 2",
    "formula tight = ∀ x , y ∉ Red ∄ z E ( x , z ) ⟹ ( ∀ x ) ( ∄ y ∈ V ) exists >= 2 z₁ ( E ( y , z₁ ) ) ⇔ ( ∄ x x = x )",
    "formula sets ( X , Y ) = X ∩ Y ∪ { x | x ∈ X ∨ ⊥ } \\ ∅ ⊊ V minus ( X inter Y ) union { x in Y : ⊤ } ∨ ( X ∪ Y )( s )",
    "formula sizes ( X ) = | X | <= 2 * | { edge e | e ∈ E } | + 1 ∨ | X | % 2 = 0 ∨ card ( X ) / 2 > 1",
    "formula walk ( k : nat , x[ 0 .. k ] ) = forall i in 1 .. k . i < k -> E ( x[ i - 1 ] , x[ i ] ) & ∃ = ( k + 1 ) y y = x[ 0 ]",
    "formula joined ( edges F ) = ∀ x ∀ y ( F*( x , y ) ∧ E+( y , x ) )",
    "graph L = product ( line ( G ) , path ( 2 * 2 ) ) { 0 .. 3 * 4 Low = { x | ∃ y E ( x , y ) } Far = { ( x , y ) : ¬ E ( x , y ) → ⊥ } No = ∅ }",
    "check cycle ( n + 1 ) |= ∃ z[ 0 .. n ] walk ( n , z ) for n in 3 .. 5 expect true",
    "count X where A |= X ≠ ∅ for A in G , path ( 2 ) expect 3",
    "minimize k in 1 .. 9 where \"ab\" |= ∃ ≥ k x P_a ( x ) expect none",
    "verify invariant walk ( 2 ) on cycle ( 3 ) up to 1 + 2 expect proved",
    "find word up to 8 |= | P_a | = 2",
    "distinguish path ( n ) G up to n for n in 1 .. 2",
];

const NOISE: [&str; 34] = [
    "~",
    "^",
    "_",
    "$",
    "⊂",
    "⊃",
    "≡",
    "⊭",
    "…",
    "mod",
    "xor",
    "deg(",
    "valid",
    "TC",
    "\\forall",
    "\\not",
    "\\mathrm{",
    "\\}",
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

/// The resolved items of a text, without the places of their parts.
fn meaning(text: &str) -> String {
    let Program {
        formulas,
        structures,
        commands,
        ..
    } = whole_program(text);
    let structures: Vec<_> = structures.iter().map(|it| (&it.source, &it.body)).collect();
    let tree = format!("{formulas:?}{structures:?}{commands:?}");
    let parts = tree
        .split("Span {")
        .map(|part| part.split_once('}').map_or(part, |it| it.1));
    parts.collect()
}

/// In each spelling, a text without errors is formatted to one that means the same.
fn assert_keeps_meaning(text: &str) {
    // ASCII spells `∄` as `¬∃`, which is another tree.
    let plain = |text: &str| meaning(&text.replace("(∄x x", "(¬∃x x").replace(" ∄", " ¬∃"));
    let kept = format(&parse(text), Spelling::Kept);
    assert_eq!(meaning(&kept), meaning(text), "{kept}");
    for spelling in [Spelling::Unicode, Spelling::Ascii] {
        let formatted = format(&parse(text), spelling);
        assert_eq!(parse(&formatted).diagnostics, [], "{formatted}");
        assert_eq!(plain(&formatted), plain(&kept), "{formatted}");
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
    let one_token_a_line = ITEMS.join(" ").replace(' ', "\n");
    for text in [ITEMS.join("\n"), ITEMS.join(" "), one_token_a_line] {
        let program = whole_program(&text);
        let mut errors = program.diagnostics.iter();
        assert_eq!(errors.find(|it| it.severity == Severity::Error), None);
        let own = program
            .commands
            .iter()
            .filter(|it| !it.is_case && !it.broken);
        assert_eq!(own.count(), 17);
        assert_formats(&text);
        assert_keeps_meaning(&text);
    }
}

#[test]
fn every_prefix_is_well_formed() {
    let lines = include_str!("notation.txt").lines();
    let declarations = ITEMS[..3].join("\n");
    for line in ITEMS.into_iter().chain(lines.step_by(10)) {
        for (end, _) in line.char_indices() {
            assert_well_formed(&format!("{declarations}\n{}", &line[..end]));
        }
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
    fn mutations_are_well_formed(mutations in mutations(), first: Index) {
        let (declarations, others) = ITEMS.split_at(11);
        let some = others.iter().cycle().skip(first.index(others.len())).take(5);
        let items: Vec<_> = declarations.iter().chain(some).copied().collect();
        assert_well_formed(&mutate(&items.join(" \n"), &mutations));
    }

    #[test]
    fn mutations_of_other_notations_are_well_formed(line: Index, cut: Index, added in token(), removed in 0..3_usize) {
        let lines: Vec<_> = include_str!("notation.txt").lines().collect();
        let mut characters: Vec<_> = line.get(&lines).chars().collect();
        let start = cut.index(characters.len());
        characters.splice(start..characters.len().min(start + removed), added.chars());
        assert_well_formed(&String::from_iter(characters));
    }

    #[test]
    fn any_spacing_is_formatted(gaps in prop::collection::vec(select(&[" ", " ", " ", " ", "   ", "\n", "\n\n\t", " // c\n", "/* c */", "\n/// d\n", " /* c\n c */ "][..]), 50), first: Index) {
        let items = ITEMS.iter().cycle().skip(first.index(ITEMS.len())).take(3);
        let tokens = items.flat_map(|item| item.split(' ')).filter(|token| !["/*", "c", "*/"].contains(token));
        let text: String = tokens.zip(gaps.into_iter().cycle()).flat_map(<[&str; 2]>::from).collect();
        assert_formats(&text);
        prop_assert_eq!(meaning(&format(&parse(&text), Spelling::Kept)), meaning(&text));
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
