//! The `quattern` command.

use std::process::ExitCode;

/// The searches make and drop many short polynomials.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    quattern::run_command(std::env::args_os()).into()
}
