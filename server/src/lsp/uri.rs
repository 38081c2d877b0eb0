//! What a URI means, and how the client's spelling of it is kept.
//!
//! A client finds its buffer by the very text of the URI that it sent. The protocol's types hold a
//! [`Url`], which rewrites some texts (`file://localhost/a b` becomes `file:///a%20b`) and refuses
//! others. So such a text travels through the server wrapped in a URL of its own, and is unwrapped
//! on the way out.

use std::path::{Path, PathBuf};

use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// How a wrapped URI begins.
pub(super) const WRAPPER: &str = "ordo-verbatim:?uri=";

/// A URL from which [`text`] gives `spelled` back.
pub(super) fn wrap(spelled: &str) -> String {
    let is_kept = Url::parse(spelled).is_ok_and(|url| url.as_str() == spelled);
    if is_kept && !spelled.starts_with(WRAPPER) {
        return spelled.to_owned();
    }
    let escapes = spelled.bytes().map(|byte| format!("%{byte:02X}"));
    escapes.fold(WRAPPER.to_owned(), |wrapped, escape| wrapped + &escape)
}

/// The URI as the client spelled it.
fn text(uri: &Url) -> String {
    let pair = uri.query_pairs().next();
    match pair.filter(|_| uri.as_str().starts_with(WRAPPER)) {
        Some((_, spelled)) => spelled.into_owned(),
        None => uri.to_string(),
    }
}

/// Wraps the URIs in the parameters of a message. A command's first argument is one too.
pub(super) fn wrap_all(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(wrap_all),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value) {
                    ("uri", Value::String(uri)) => *uri = wrap(uri),
                    ("arguments", Value::Array(arguments)) => {
                        if let Some(Value::String(uri)) = arguments.first_mut() {
                            *uri = wrap(uri);
                        }
                    }
                    (_, value) => wrap_all(value),
                }
            }
        }
        _ => {}
    }
}

/// Unwraps the URIs in a message, among them the keys of a workspace edit.
pub(super) fn unwrap_all(json: Value) -> Value {
    let unwrap = |string: String| match string.starts_with(WRAPPER) {
        true => Url::parse(&string).map_or(string, |uri| text(&uri)),
        false => string,
    };
    match json {
        Value::String(string) => unwrap(string).into(),
        Value::Array(items) => items.into_iter().map(unwrap_all).collect(),
        Value::Object(fields) => fields
            .into_iter()
            .map(|(name, value)| (unwrap(name), unwrap_all(value)))
            .collect(),
        other => other,
    }
}

/// The file or folder on this machine that a `file:` URI names. A bare path is taken as it is.
pub(super) fn local_path(uri: &Url) -> Option<PathBuf> {
    let spelled = text(uri);
    if Path::new(&spelled).is_absolute() {
        return Some(spelled.into());
    }
    let decode = |text: &str| {
        let url = Url::parse(text).ok().filter(|url| url.scheme() == "file")?;
        url.to_file_path().ok()
    };
    // A URL cancels `link/..`, whereas the system follows the link first. The escape hides the dots.
    let literal = decode(&spelled.replace("/..", "/%2F.."));
    let literal = literal.filter(|path| path.parent().is_some_and(Path::exists));
    Some(literal.or_else(|| decode(&spelled))?.components().collect())
}

/// The path under which a document is analysed. One that is no file gets a name that no file has, in
/// the folder where its imports lie.
///
/// | URI | folder |
/// |---|---|
/// | `untitled:/project/new.ordo`, `git:/project/a.ordo?HEAD` | `/project` |
/// | `untitled:Untitled-1`, `file://` | the working folder |
/// | `sftp://host/project/a.ordo` | one that does not exist |
pub(super) fn path_of(uri: &Url) -> PathBuf {
    if let Some(path) = local_path(uri).filter(|path| path.file_name().is_some()) {
        return path;
    }
    let spelled = text(uri);
    let escaped = |name: String, sign: char| name.replace(sign, &format!("%{:X}", sign as u8));
    let name = PathBuf::from("%/\\:".chars().fold(spelled.clone(), escaped));
    let url = Url::parse(&spelled).ok();
    let Some(url) = url.filter(|url| url.path().starts_with('/') && url.path() != "/") else {
        return name;
    };
    // In a remote window of VS Code, the host of an untitled document is the server's own.
    let is_local = matches!(url.host_str(), None | Some("" | "localhost"));
    let path = Url::parse(&format!("file://{}", url.path())).ok();
    let path = path.filter(|_| is_local || url.scheme() == "untitled");
    match path.and_then(|url| url.to_file_path().ok()) {
        Some(path) => path.with_file_name(name),
        None => name.join(&name),
    }
}

/// Whether two URIs differ only in how they are encoded.
pub(super) fn is_equivalent(a: &Url, b: &Url) -> bool {
    let meaning = |uri| {
        let path = local_path(uri);
        path.ok_or_else(|| Url::parse(&text(uri)).map_err(|_| text(uri)))
    };
    meaning(a) == meaning(b)
}

/// Whether the user can edit the document, which is not so for `git:/project/a.ordo?HEAD`.
pub(super) fn is_editable(uri: &Url) -> bool {
    local_path(uri).is_some() || text(uri).starts_with("untitled:")
}
