//! Offline recognition of spoken phrases.
