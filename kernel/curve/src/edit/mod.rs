//! Edits of curves in either form.
