//! Voice and speech in the window: what can be said, carrying it out, and answering.

mod cards;
mod obey;
mod panel;
pub mod phrases;
mod pointing;
mod remarks;

use std::time::{Duration, Instant};

use bevy::prelude::*;
use tracestitch_input::{Step, Waker};
use tracestitch_panels::{AddPanel, Slot, Tab};
use tracestitch_speech::{Remark, SpeechPlugin};
use tracestitch_voice::VoicePlugin;

pub fn plugin(app: &mut App) {
    app.add_plugins((VoicePlugin, SpeechPlugin))
        .init_resource::<Conversation>()
        .init_resource::<pointing::PenHistory>()
        .add_systems(Update, (pointing::follow_pen, obey::obey).chain().in_set(Step::Tools))
        .add_systems(Last, (phrases::keep_current, remarks::speak))
        .add_panel(Slot::Section(Tab::Devices), panel::voice)
        .add_panel(Slot::Section(Tab::Devices), panel::speech)
        .add_panel(Slot::Status, panel::status)
        .add_panel(Slot::Canvas, cards::captions)
        .add_panel(Slot::Canvas, cards::phrase_list);
}

/// How long a caption stays, and how long a question waits for its answer.
const CAPTION: Duration = Duration::from_secs(6);
const QUESTION: Duration = Duration::from_secs(20);

#[derive(Resource, Default)]
struct Conversation {
    /// After "stop listening".
    is_asleep: bool,
    /// The words, and the order that they gave.
    heard: Option<Lasting<(String, Option<String>)>>,
    /// What the program said that is not in the console.
    reply: Option<Lasting<String>>,
    /// What is asked for, and in which words.
    question: Option<Lasting<(Question, String)>>,
    shows_phrases: bool,
    /// Whether the next result is that of a spoken order.
    awaits_result: bool,
    /// To be said and shown at the end of the frame.
    remarks: Vec<Remark>,
}

#[derive(Clone)]
enum Question {
    /// Whether to give an order that undo cannot take back.
    Confirm(String),
    Number(phrases::Blank),
}

/// A value that lapses.
struct Lasting<T> {
    value: T,
    until: Instant,
}

impl<T> Lasting<T> {
    fn new(value: T, time: Duration, waker: &Waker) -> Option<Self> {
        let (waker, until) = (waker.clone(), Instant::now() + time);
        // The window draws no frame by itself.
        std::thread::spawn(move || {
            std::thread::sleep(time);
            waker.wake();
        });
        Some(Self { value, until })
    }
}

fn current<T>(lasting: &Option<Lasting<T>>) -> Option<&T> {
    lasting.as_ref().filter(|lasting| Instant::now() < lasting.until).map(|lasting| &lasting.value)
}
