//! Offline recognition of spoken phrases.
//!
//! A [`Resampler`] turns any sound into 16 kHz mono, and a [`Segmenter`] cuts utterances out of that. [`Whisper`]
//! encodes an utterance, and its [`Reading`] searches for the likeliest text that a grammar allows. The grammar is
//! any function that tells how a text [`Fit`]s, so this crate knows nothing of commands.

mod activity;
mod download;
mod error;
mod search;
mod sound;
mod whisper;

pub use activity::{Segmenter, Utterance};
pub use download::{ModelStore, Progress};
pub use error::{Error, Result};
pub use search::{Fit, Phrase, Tolerance};
pub use sound::{RATE, Resampler, clarity, read_wav};
pub use whisper::{Reading, Whisper};
