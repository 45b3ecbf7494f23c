//! Spoken answers.
