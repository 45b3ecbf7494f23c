//! Who is speaking: the user or the program. Each waits for the other, so the program never obeys its own voice.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bevy::prelude::*;

/// How long the program's words may still be on their way through buffers and the room.
const ECHO: Duration = Duration::from_millis(500);

/// Clones share one state, so that the threads of microphone and speaker need no frame to agree.
#[derive(Resource, Clone, Default)]
pub struct Floor(Arc<Mutex<Turns>>);

#[derive(Default)]
struct Turns {
    user_speaks: bool,
    program_since: Option<Instant>,
    /// The last time that the program could be heard, before the present one.
    program_before: Option<Range<Instant>>,
}

impl Floor {
    pub fn set_user_speaks(&self, speaks: bool) {
        self.turns().user_speaks = speaks;
    }

    pub fn user_speaks(&self) -> bool {
        self.turns().user_speaks
    }

    pub fn set_program_speaks(&self, speaks: bool) {
        let (mut turns, now) = (self.turns(), Instant::now());
        if speaks {
            turns.program_since.get_or_insert(now);
        } else if let Some(since) = turns.program_since.take() {
            let unbroken = turns.program_before.take().filter(|before| before.end >= since);
            turns.program_before = Some(unbroken.map_or(since, |before| before.start)..now + ECHO);
        }
    }

    /// Whether sound that was recorded at `time` may hold the program's voice.
    pub fn program_was_audible(&self, time: Instant) -> bool {
        let turns = self.turns();
        turns.program_since.is_some_and(|since| since <= time)
            || turns.program_before.as_ref().is_some_and(|before| before.contains(&time))
    }

    fn turns(&self) -> MutexGuard<'_, Turns> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
