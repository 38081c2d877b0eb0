//! Standard input in batches of whole lines. It is read ahead, by a bounded amount, so that a generator
//! keeps running while a batch is judged.

use std::io::{self, Read};
use std::sync::mpsc;
use std::thread;

use crate::files::encoding::make_breaks_plain;
use crate::run::LONGEST;

const PIECE: usize = 64 << 10;
const PIECES_AHEAD: usize = 16;

/// Each has all that has arrived, up to a limit, so a slow source is answered at once. Of a line that is
/// too long, only a part that is still too long is kept.
pub(super) fn batches() -> io::Result<impl Iterator<Item = io::Result<Vec<u8>>>> {
    let (sender, pieces) = mpsc::sync_channel(PIECES_AHEAD);
    thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; PIECE];
        loop {
            let piece = match io::stdin().read(&mut buffer) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(piece).is_err() {
                break;
            }
        }
    })?;
    let (mut rest, mut previous, mut is_first) = (Vec::new(), 0, true);
    Ok(std::iter::from_fn(move || {
        while let Ok(first) = pieces.recv() {
            let start = rest.len();
            for piece in [first]
                .into_iter()
                .chain(pieces.try_iter().take(PIECES_AHEAD))
            {
                match piece {
                    Ok(mut piece) => {
                        make_breaks_plain(&mut piece, &mut previous);
                        rest.append(&mut piece);
                    }
                    Err(error) => return Some(Err(error)),
                }
            }
            match rest[start..].iter().rposition(|&byte| byte == b'\n') {
                Some(end) => {
                    let after = rest.split_off(start + end + 1);
                    return Some(Ok(unmarked(
                        std::mem::replace(&mut rest, after),
                        &mut is_first,
                    )));
                }
                None => rest.truncate(LONGEST + 1),
            }
        }
        (!rest.is_empty()).then(|| Ok(unmarked(std::mem::take(&mut rest), &mut is_first)))
    }))
}

fn unmarked(mut batch: Vec<u8>, is_first: &mut bool) -> Vec<u8> {
    if std::mem::take(is_first) && batch.starts_with("\u{feff}".as_bytes()) {
        batch.drain(..3);
    }
    batch
}

/// Without the space around them, unless they are too long.
pub(super) fn lines(batch: &[u8]) -> Vec<&[u8]> {
    let lines = batch
        .strip_suffix(b"\n")
        .unwrap_or(batch)
        .split(|&byte| byte == b'\n');
    lines
        .map(|line| {
            if line.len() > LONGEST {
                line
            } else {
                line.trim_ascii()
            }
        })
        .collect()
}
