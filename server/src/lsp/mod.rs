//! `ordo lsp`: the language server on standard input and output. Nothing outside this module knows
//! the protocol.
//!
//! The handlers only pass events on, in the order of their arrival, to the one thread that owns all
//! state ([`session`]). Commands run on further threads ([`runs`]), and what the client is to hear
//! goes through one queue ([`outbox`]).

mod abilities;
mod capabilities;
mod commands;
mod config;
mod framing;
mod handlers;
mod outbox;
mod pictures;
mod present;
mod runs;
mod scratch;
mod search;
mod session;
mod spelling;
mod testing;
mod uri;
mod verdicts;
mod view;

use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{io, iter, thread};

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::sync::{Notify, oneshot};
use tower::Service;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Response};

use self::framing::Incoming;
use self::handlers::Handlers;
use crate::project::MOST_READERS;
use crate::resources::memory;

/// How long the last replies may take to be written before the process ends.
const GRACE: Duration = Duration::from_secs(2);

/// Serves until `exit`, the end of standard input, or the death of the client.
pub(crate) fn serve() -> io::Result<ExitCode> {
    memory::share_among(runs::MOST_RUNS + MOST_READERS);
    let (sender, incoming) = unbounded_channel();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        iter::from_fn(|| framing::read(&mut input)).all(|message| sender.send(message).is_ok())
    })?;
    let (outgoing, frames) = mpsc::channel::<Vec<u8>>();
    let (written, all_written) = oneshot::channel();
    thread::Builder::new().spawn(move || {
        let mut output = io::stdout().lock();
        let mut frames = frames.iter();
        written.send(frames.try_for_each(|frame| framing::write(&mut output, &frame)))
    })?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()?;
    let shut_down = runtime.block_on(async {
        let shut_down = dispatch(incoming, outgoing).await;
        let _ = tokio::time::timeout(GRACE, all_written).await;
        shut_down
    });
    Ok(ExitCode::from(u8::from(!shut_down)))
}

/// Passes messages between the client and the handlers. Returns whether `shutdown` was among them.
async fn dispatch(
    mut incoming: UnboundedReceiver<Incoming>,
    outgoing: mpsc::Sender<Vec<u8>>,
) -> bool {
    let leave = Arc::new(Notify::new());
    let (mut service, socket) = LspService::build(|client| Handlers::new(client, leave.clone()))
        .custom_method("window/workDoneProgress/cancel", Handlers::cancel_progress)
        .custom_method("ordo/picture", Handlers::picture)
        .custom_method("ordo/tests", Handlers::tests)
        .finish();
    let (mut to_client, mut from_client) = socket.split();
    let mut shut_down = false;
    loop {
        let message = tokio::select! {
            message = incoming.recv() => message,
            Some(request) = to_client.next() => match outgoing.send(framing::frame(&request)) {
                Ok(()) => continue,
                Err(_) => None,
            },
            () = leave.notified() => None,
        };
        match message {
            None => return shut_down,
            Some(Incoming::Request(request)) if request.method() == "exit" => return shut_down,
            Some(Incoming::Request(request)) => {
                shut_down |= request.method() == "shutdown";
                // tower-lsp passes over an unknown `$/` method in silence, even in a request.
                let id = request.id().cloned();
                let unknown = || Some(Response::from_error(id?, Error::method_not_found()));
                let (call, outgoing) = (service.call(request), outgoing.clone());
                let mut reply = Box::pin(async move {
                    if let Ok(Some(response)) = call.await.map(|it| it.or_else(unknown)) {
                        let _ = outgoing.send(framing::frame(&response));
                    }
                });
                // Running each handler up to its first `await` here keeps the events in order.
                if reply.as_mut().now_or_never().is_none() {
                    tokio::spawn(reply);
                }
            }
            Some(Incoming::Response(response)) => drop(from_client.send(response).await),
            Some(Incoming::Malformed(reply)) => drop(outgoing.send(framing::frame(&reply))),
        }
    }
}

/// Notifies `leave` once the process `id` has ended. A process that is not visible from the start,
/// as from inside a container, is not watched.
async fn watch_client(id: u32, leave: Arc<Notify>) {
    if is_alive(id) {
        while is_alive(id) {
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        leave.notify_one();
    }
}

#[cfg(unix)]
fn is_alive(id: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let process = i32::try_from(id).ok().and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere the end of standard input is the only sign.
#[cfg(not(unix))]
fn is_alive(_: u32) -> bool {
    false
}
