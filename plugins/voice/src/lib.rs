//! Spoken commands.
