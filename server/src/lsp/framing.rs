//! Reads and writes the messages of the protocol.
//!
//! tower-lsp's own transport ends at the first message that it cannot decode. Editors do send such
//! messages: half of a surrogate pair in a buffer is enough.

use std::io::{self, BufRead, Read, Write};

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::uri;

pub(super) enum Incoming {
    Request(Request),
    Response(Response),
    /// With the reply that says so.
    Malformed(Response),
}

/// The next message; `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = content_length(input)?;
    let mut body = Vec::new();
    let read = input.take(length).read_to_end(&mut body).ok()?;
    (read as u64 == length).then(|| decode(body))
}

pub(super) fn frame(message: &impl Serialize) -> Vec<u8> {
    let mut body = serde_json::to_string(message).unwrap_or_default();
    if body.contains(uri::WRAPPER) {
        body = uri::unwrap_all(json!(message)).to_string();
    }
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    (header + &body).into_bytes()
}

pub(super) fn write(output: &mut impl Write, frame: &[u8]) -> io::Result<()> {
    output.write_all(frame)?;
    output.flush()
}

/// Reads through the next header that has a length, passing over whatever comes before it.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line.ok()?).to_ascii_lowercase();
        if let Some((_, digits)) = line.rsplit_once("content-length:") {
            length = digits.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
    None
}

fn decode(mut body: Vec<u8>) -> Incoming {
    replace_lone_surrogates(&mut body);
    let Ok(mut message) = serde_json::from_str::<Value>(&String::from_utf8_lossy(&body)) else {
        return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
    };
    let has_method = message.get("method").is_some();
    let id = message.get("id").filter(|_| has_method).cloned();
    if has_method {
        adapt(&mut message);
    }
    let decoded = match has_method {
        true => serde_json::from_value(message).map(Incoming::Request),
        false => serde_json::from_value(message).map(Incoming::Response),
    };
    decoded.unwrap_or_else(|_| {
        let id = id.and_then(|id| serde_json::from_value(id).ok());
        let error = Error::invalid_request();
        Incoming::Malformed(Response::from_error(id.unwrap_or(Id::Null), error))
    })
}

/// Rewrites the parameters that tower-lsp would refuse or alter.
fn adapt(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else {
        return;
    };
    let mut params = fields.remove("params").unwrap_or_default();
    uri::wrap_all(&mut params);
    let params = match fields.get("method").and_then(Value::as_str) {
        // Clients differ in whether they send nothing, `null` or `{}` with these.
        Some("shutdown" | "exit") => return,
        Some("initialized") => json!({}),
        // One odd field would fail the whole request, so the handler gets them all undecoded.
        Some("initialize") => json!({"capabilities": {}, "initializationOptions": params}),
        _ if params.is_null() => return,
        _ => params,
    };
    fields.insert("params".into(), params);
}

/// U+FFFD is as wide as a surrogate in both position encodings, so later edits still fit.
fn replace_lone_surrogates(json: &mut [u8]) {
    let escape_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        if json[at] != b'\\' {
            at += 1;
            continue;
        }
        at += match (escape_at(json, at), escape_at(json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                json[at..at + 6].copy_from_slice(b"\\uFFFD");
                6
            }
            _ => 2,
        };
    }
}
