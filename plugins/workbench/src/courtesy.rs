//! Keeps the threads that run commands from interrupting a frame when cores are few.

use std::time::Duration;

/// The calling thread keeps its share of the processor, but gives way to any that wakes.
pub(crate) fn never_interrupt() {
    schedule(Role::Worker, Duration::from_millis(10));
}

/// The same for the threads that commands share their work with, unless those have been started already.
/// The calling thread may then finish a frame before one of them has its turn.
pub(crate) fn start_helpers() {
    _ = rayon::ThreadPoolBuilder::new().start_handler(|_| never_interrupt()).build_global();
    schedule(Role::Window, Duration::from_millis(8));
}

#[derive(PartialEq)]
enum Role {
    Window,
    Worker,
}

/// Linux heeds the length of a turn from 6.12 on. Of two threads, the one with the shorter turn goes first.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "an operating-system call that std does not have")]
fn schedule(role: Role, turn: Duration) {
    // SAFETY: the calls use only the attributes, which are plain numbers and outlive them. A refusal changes nothing.
    unsafe {
        let mut attributes: libc::sched_attr = std::mem::zeroed();
        let size = size_of_val(&attributes);
        // The user's own choice of niceness or policy stays.
        if libc::syscall(libc::SYS_sched_getattr, 0, &raw mut attributes, size, 0) == 0 {
            if role == Role::Worker && attributes.sched_policy == libc::SCHED_OTHER as u32 {
                attributes.sched_policy = libc::SCHED_BATCH as u32;
            }
            attributes.sched_runtime = turn.as_nanos() as u64;
            libc::syscall(libc::SYS_sched_setattr, 0, &raw const attributes, 0);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn schedule(_: Role, _: Duration) {}
