//! Synthetic and real speech, through `tracestitch hear` and through a virtual microphone into the real window.

#[path = "../desktop/mod.rs"]
mod desktop;
mod hear;
mod room;
mod window;
