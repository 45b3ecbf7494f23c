//! From sound to words, and the model's download.

mod download;
mod recordings;
mod sound;
