//! Drafts in the real window, with the mouse and the keyboard, and checks the files against geometry.

#[path = "../desktop/mod.rs"]
mod desktop;
mod exact;
mod guides;
mod sheet;
