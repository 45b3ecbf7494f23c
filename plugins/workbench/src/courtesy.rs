//! Keeps the threads that run commands from interrupting a frame when cores are few.

/// The calling thread keeps its share of the processor, but no longer takes a core from another thread on waking.
pub(crate) fn never_interrupt() {
    // SAFETY: the call reads only the parameter, which outlives it. If it is refused, nothing changes.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "an operating-system call that std does not have")]
    unsafe {
        libc::sched_setscheduler(0, libc::SCHED_BATCH, &libc::sched_param { sched_priority: 0 });
    }
}

/// The same for the threads that commands share their work with, unless those have been started already.
pub(crate) fn start_helpers() {
    _ = rayon::ThreadPoolBuilder::new().start_handler(|_| never_interrupt()).build_global();
}
