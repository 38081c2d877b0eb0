//! `ordo lsp`: the language server on standard input and output. Nothing outside this module knows
//! the protocol.
//!
//! The handlers only pass events on, in the order of their arrival, to the one thread that owns all
//! state ([`session`]). Commands run on further threads ([`runs`]), and what the client is to hear
//! goes through one queue ([`outbox`]).

mod config;

mod document;
mod handlers;
mod lanes;
mod outbox;
mod present;
mod runs;
mod session;
mod view;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::Notify;
use tower::ServiceExt;
use tower_lsp::jsonrpc::Request;
use tower_lsp::{LspService, Server};

use self::handlers::Handlers;

/// Time for the last replies to be written before the process ends.
const GRACE: Duration = Duration::from_millis(50);

/// Serves until `exit`, the end of standard input, or the death of the client.
pub(crate) fn serve() -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()?;
    let leave = Arc::new(Notify::new());
    let shut_down = Arc::new(AtomicBool::new(false));
    runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Handlers::new(client, leave.clone()))
            .custom_method("window/workDoneProgress/cancel", Handlers::cancel_progress)
            .finish();
        let (exit, shutdown) = (leave.clone(), shut_down.clone());
        let service = service.map_request(move |request: Request| match request.method() {
            // tower-lsp would go on reading after `exit`.
            "exit" => {
                exit.notify_one();
                request
            }
            // Some clients send `null` or `{}` as parameters, which tower-lsp refuses.
            "shutdown" => {
                shutdown.store(true, Relaxed);
                let id = request.id().cloned().unwrap_or_default();
                Request::build("shutdown").id(id).finish()
            }
            _ => request,
        });
        let server = Server::new(tokio::io::stdin(), tokio::io::stdout(), socket);
        tokio::select! {
            () = server.concurrency_level(64).serve(service) => {}
            () = async { leave.notified().await; tokio::time::sleep(GRACE).await } => {}
        }
    });
    // A thread is still blocked on standard input, so the runtime cannot be waited for.
    runtime.shutdown_background();
    Ok(if shut_down.load(Relaxed) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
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
