//! The `tracestitch` program: the workstation's window, and a command line that works without one.

mod cli;
mod window;

fn main() -> std::process::ExitCode {
    cli::main(window::open)
}
