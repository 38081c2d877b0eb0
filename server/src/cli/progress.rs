//! A spinner on standard error for a step that takes long. It shows on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ordo_syntax::internal::FileId;

use super::human::heading;
use crate::analysis::{Analysis, Step};
use crate::wording::printable;

/// Quicker steps show nothing, so that the output does not flicker.
const DELAY: Duration = Duration::from_millis(300);
pub(super) const FRAME: Duration = Duration::from_millis(100);

pub(super) fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
    ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
}

pub(super) struct Progress {
    enabled: bool,
    /// How far the present step has come.
    reached: Arc<Mutex<Option<String>>>,
    /// Dropping the sender ends the thread.
    spinner: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub(super) fn new() -> Self {
        Self {
            enabled: io::stderr().is_terminal(),
            reached: Arc::default(),
            spinner: None,
        }
    }

    /// Takes note of how far a step has come, such as `trying k = 4`.
    pub(super) fn listener(&self) -> impl Fn(String) + use<> {
        let reached = self.reached.clone();
        move |text| *reached.lock().unwrap_or_else(PoisonError::into_inner) = Some(text)
    }

    pub(super) fn show(&mut self, analysis: &Analysis, step: Step) {
        if !self.enabled {
            return;
        }
        let (place, text) = heading(analysis, FileId::ROOT, analysis.span(step));
        let (sender, ended) = mpsc::channel();
        let reached = self.reached.clone();
        let news = move || {
            reached
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take()
        };
        news();
        let spin = move || {
            let lasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if lasts(DELAY) {
                let bar = spinner()
                    .with_elapsed(DELAY)
                    .with_message(format!("{place}  {text}"));
                while lasts(FRAME) {
                    if let Some(reached) = news() {
                        bar.set_message(format!("{place}  {}  {text}", printable(&reached)));
                    }
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        };
        self.spinner = thread::Builder::new()
            .spawn(spin)
            .ok()
            .map(|thread| (sender, thread));
    }

    /// Returns once the line is clear.
    pub(super) fn hide(&mut self) {
        if let Some((sender, thread)) = self.spinner.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
