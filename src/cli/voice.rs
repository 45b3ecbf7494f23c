//! `tracestitch hear`, and the microphones and voices of `tracestitch devices`.

use std::path::PathBuf;

use super::Failure;

#[derive(clap::Args)]
pub struct Hear {
    /// Recordings, each of one command
    #[arg(value_name = "FILE.wav", required = true)]
    files: Vec<PathBuf>,
}

pub fn hear(Hear { files }: Hear) -> Result<(), Failure> {
    Err(format!("{}: this build has no recogniser", files[0].display()).into())
}

/// Headings at the margin, and what was found or how to mend it indented by two spaces.
pub fn devices() -> Vec<String> {
    Vec::new()
}
