//! The `cmconv` program.

// A package is millions of small values, which this allocator makes and frees much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cmconv::cli::run()
}
