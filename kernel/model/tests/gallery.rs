//! Runs every example, and checks what it leaves in view.
