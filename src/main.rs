//! The `cmconv` program.

fn main() -> std::process::ExitCode {
    cmconv::cli::run()
}
