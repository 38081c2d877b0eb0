//! Names and literals in LaTeX's mathematics mode, with no package needed. Only `⊊` needs one, `amssymb`.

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

pub(super) fn text(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '{' | '}' | '$' | '&' | '#' | '_' | '%' => format!("\\{character}"),
        _ => character.to_string(),
    });
    match text {
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) => text.to_owned(),
        _ => format!(r"\textrm{{{}}}", escaped.collect::<String>()),
    }
}
