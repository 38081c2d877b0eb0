//! Finds the name that a misspelt one was meant to be.

/// Longer names are not compared: the distance costs the product of the lengths.
const MAX_LENGTH: usize = 64;

/// The candidate that differs only in letter case, else the nearest by edit distance, if it is
/// near enough. The earlier candidate wins a tie.
///
/// `k3_minor` is no slip for `k4_minor`, nor `unconnected` for `connected`: a candidate has the same
/// digits, and the same first letter unless that is the only difference.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > MAX_LENGTH {
        return None;
    }
    let allowed = (length / 3).min(2);
    let folded = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len() <= 4 * MAX_LENGTH)
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .filter(|candidate| digits(candidate).eq(digits(name)))
        .map(|candidate| {
            (
                strsim::osa_distance(&folded, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= allowed)
        .filter(|&(distance, candidate)| {
            distance < 2 || candidate.to_lowercase().chars().next() == folded.chars().next()
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

fn digits(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(char::is_ascii_digit)
}
