//! A thread that does errands one after another. Starting a new thread for each could hold up a frame.

use std::sync::OnceLock;
use std::sync::mpsc::{Sender, channel};

type Errand = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(crate) struct Lane(OnceLock<Sender<Errand>>);

impl Lane {
    /// After an errand has panicked, the rest are dropped.
    pub fn send(&self, errand: impl FnOnce() + Send + 'static) {
        let start = || {
            let (sender, errands) = channel::<Errand>();
            // As deep a stack as commands get without the window.
            let thread = std::thread::Builder::new().stack_size(8 << 20);
            thread.spawn(move || errands.into_iter().for_each(|errand| errand())).expect("a thread can be started");
            sender
        };
        _ = self.0.get_or_init(start).send(Box::new(errand));
    }
}
