//! Names and other text in LaTeX, for any engine and font encoding and with no package. Only `⊊` needs one, `amssymb`.

use icu_normalizer::DecomposingNormalizerBorrowed;

/// Where two names give one letter, LaTeX draws it under the first.
pub(crate) const GREEK: [(&str, &str); 35] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("varepsilon", "ε"),
    ("epsilon", "ε"),
    ("zeta", "ζ"),
    ("eta", "η"),
    ("theta", "θ"),
    ("iota", "ι"),
    ("kappa", "κ"),
    ("lambda", "λ"),
    ("mu", "μ"),
    ("nu", "ν"),
    ("xi", "ξ"),
    ("pi", "π"),
    ("rho", "ρ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("upsilon", "υ"),
    ("varphi", "φ"),
    ("phi", "φ"),
    ("chi", "χ"),
    ("psi", "ψ"),
    ("omega", "ω"),
    ("Gamma", "Γ"),
    ("Delta", "Δ"),
    ("Theta", "Θ"),
    ("Lambda", "Λ"),
    ("Xi", "Ξ"),
    ("Pi", "Π"),
    ("Sigma", "Σ"),
    ("Phi", "Φ"),
    ("Psi", "Ψ"),
    ("Omega", "Ω"),
];

pub(super) fn variable(name: &str) -> String {
    styled(name, "mathit")
}

pub(super) fn symbol(name: &str) -> String {
    styled(name, "mathrm")
}

/// One letter stays bare, and final digits or a letter after `_` become a subscript.
fn styled(name: &str, font: &str) -> String {
    let plain = |it: char| match it {
        '₀'..='₉' => char::from(b'0' + (it as u32 - '₀' as u32) as u8),
        _ => it,
    };
    let name: &str = &name.chars().map(plain).collect::<String>();
    let stem = name.trim_end_matches('\'');
    let (primes, letters) = (
        &name[stem.len()..],
        stem.trim_end_matches(|it: char| it.is_ascii_digit()),
    );
    let (base, index) = match stem.rsplit_once('_') {
        Some((base, index)) if index.chars().count() == 1 && !base.is_empty() => (base, index),
        _ => stem.split_at(letters.len()),
    };
    let base = match GREEK.iter().find(|(_, letter)| *letter == base) {
        Some((command, _)) => format!("\\{command}"),
        None if base.len() == 1 && base != "_" => base.to_owned(),
        None if base.is_ascii() => format!("\\{font}{{{}}}", base.replace('_', r"\_")),
        None => text(base),
    };
    match index {
        "" => format!("{base}{primes}"),
        _ if index.is_ascii() => format!("{base}_{{{index}}}{primes}"),
        _ => format!("{base}_{{{}}}{primes}", text(index)),
    }
}

/// A literal in mathematics mode.
pub(super) fn text(text: &str) -> String {
    match text.bytes().all(|byte| byte.is_ascii_digit()) {
        true => text.to_owned(),
        false => format!(r"\textrm{{{}}}", latex_prose(text)),
    }
}

/// Other signs of mathematics mode.
#[rustfmt::skip]
const SIGNS: [(char, &str); 26] = [
    ('∀', "forall"), ('∃', "exists"), ('¬', "neg"), ('∧', "wedge"), ('∨', "vee"), ('→', "to"), ('↔', "leftrightarrow"),
    ('∈', "in"), ('∉', "notin"), ('⊆', "subseteq"), ('∅', "emptyset"), ('∩', "cap"), ('∪', "cup"), ('≠', "neq"),
    ('≤', "leq"), ('≥', "geq"), ('⊤', "top"), ('⊥', "bot"), ('⊨', "models"), ('⊕', "oplus"), ('·', "cdot"),
    ('×', "times"), ('∞', "infty"), ('ς', "varsigma"), ('ϕ', "phi"), ('ϑ', "vartheta"),
];

/// The commands of text mode for single characters.
#[rustfmt::skip]
const LETTERS: [(char, &str); 17] = [
    ('\\', "textbackslash"), ('^', "textasciicircum"), ('~', "textasciitilde"), ('<', "textless"), ('>', "textgreater"),
    ('|', "textbar"), ('…', "dots"), ('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"), ('ø', "o"), ('Ø', "O"),
    ('ł', "l"), ('Ł', "L"), ('ı', "i"),
];

/// Combining accents, and the commands that put them on a letter.
#[rustfmt::skip]
const ACCENTS: [(char, char); 13] = [
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='), ('\u{306}', 'u'),
    ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'), ('\u{30c}', 'v'), ('\u{323}', 'd'), ('\u{327}', 'c'),
];

/// `text` in text mode, in ASCII. A character that plain LaTeX has no glyph for is shown as its code, such as `[U+4E2D]`.
pub(crate) fn latex_prose(text: &str) -> String {
    let (mut pieces, mut previous) = (Vec::<String>::new(), ' ');
    for character in text.chars() {
        let plain = DecomposingNormalizerBorrowed::new_nfkd();
        let parts: Vec<char> = match glyph(character, previous) {
            Some(_) => vec![character],
            None => plain.normalize_iter([character].into_iter()).collect(),
        };
        for part in parts {
            match (ACCENTS.iter().find(|it| it.0 == part), pieces.last_mut()) {
                (Some((_, accent)), Some(letter)) => *letter = format!(r"\{accent}{{{letter}}}"),
                _ => pieces.push(
                    glyph(part, previous)
                        .unwrap_or_else(|| format!("{{[U+{:04X}]}}", u32::from(part))),
                ),
            }
            previous = part;
        }
    }
    pieces.concat()
}

fn glyph(character: char, previous: char) -> Option<String> {
    let find =
        |table: &[(char, &'static str)]| table.iter().find(|it| it.0 == character).map(|it| it.1);
    let greek = GREEK
        .iter()
        .find(|it| it.1.starts_with(character))
        .map(|it| it.0);
    Some(match (character, greek.or(find(&SIGNS)), find(&LETTERS)) {
        (_, Some(sign), _) => format!(r"\ensuremath{{\{sign}}}"),
        (_, _, Some(letter)) => format!(r"\{letter}{{}}"),
        ('{' | '}' | '$' | '&' | '#' | '_' | '%', ..) => format!(r"\{character}"),
        ('"', ..) => r"\texttt{\char34}".into(),
        ('₀'..='₉', ..) => format!(r"\ensuremath{{{{}}_{}}}", character as u32 - '₀' as u32),
        // Two of these would be joined to another sign.
        ('-' | '`' | '\'' | ',', ..) if previous == character || "!?".contains(previous) => {
            format!("{{}}{character}")
        }
        (' '..='~', ..) => character.into(),
        // The Greek letters that look like Latin ones have no command.
        _ => "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο"
            .chars()
            .zip("ABEZHIKMNOPTYXo".chars())
            .find(|it| it.0 == character)?
            .1
            .into(),
    })
}
