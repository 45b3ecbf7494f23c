//! What can go wrong, each with its way out.

use std::path::PathBuf;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}: {cause}", path.display())]
    Recording { path: PathBuf, cause: String },
    #[error("sound of {channels} channels at {rate} Hz cannot be used; record at 4 to 768 kHz")]
    Format { rate: u32, channels: u16 },
    #[error(
        "the speech model in {} cannot be used ({cause}); the folder needs config.json, vocab.json and \
         model.safetensors of openai/whisper-base",
        folder.display()
    )]
    Model { folder: PathBuf, cause: String },
    #[error(
        "the speech model could not be downloaded ({0}); check the network and try again, or name a folder that \
         holds it in the voice settings"
    )]
    Download(String),
    #[error("the speech model cannot be stored in {} ({cause}); make room there, and try again", folder.display())]
    Store { folder: PathBuf, cause: std::io::Error },
    #[error("the download was stopped")]
    Cancelled,
    #[error("speech recognition met a bug; please report it ({0})")]
    Bug(#[from] candle_core::Error),
}
