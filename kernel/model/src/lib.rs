//! The document, its commands, undo and scripts.
