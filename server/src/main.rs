//! The `ordo` program. All of it but the allocator is in the library `ordo_server`.

/// A keystroke builds and frees whole syntax trees, which took a third of its time in glibc's `malloc`.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ordo_server::main()
}
