//! Pens and 3D mice, from their bytes to the document: in the plugins alone, on the command line and in the window.

#[path = "../desktop/mod.rs"]
mod desktop;

mod bytes;
mod command_line;
mod plugins;
mod scene;
mod two_hands;
mod xinput;
