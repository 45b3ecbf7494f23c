//! Device-neutral messages and the order of systems.
