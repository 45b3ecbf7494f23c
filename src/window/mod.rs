//! The workstation's window.

use std::path::PathBuf;
use std::process::ExitCode;

pub fn open(_files: Vec<PathBuf>) -> ExitCode {
    eprintln!("this build has no window; use `tracestitch run SCRIPT`");
    ExitCode::FAILURE
}
