//! Spoken answers, through the system's speech service.
//!
//! The window hands [`Remark`]s to the [`Speaker`], whose thread says the latest one as soon as the user is silent.

mod mouth;
mod wording;

use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use tracestitch_input::{AddPreferences, Feedback, Floor, Preferred, PushToTalk, Step, Tone, Waker};
use tracestitch_preferences::Section;

pub use mouth::voices;
use mouth::{Request, Service};
pub use wording::speakable;

/// The same words again within this time are dropped.
const REPEAT: Duration = Duration::from_secs(8);

pub struct SpeechPlugin;

impl Plugin for SpeechPlugin {
    fn build(&self, app: &mut App) {
        app.add_preferences::<SpeechSettings>()
            .init_resource::<Speaker>()
            .add_systems(Update, attend.in_set(Step::Devices));
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    #[default]
    Off,
    Brief,
    Guiding,
}

/// The `[speech]` table of the settings file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SpeechSettings {
    /// Until one is chosen, speech is brief while the microphone is on, and else off.
    pub level: Option<Level>,
    pub voice: Option<String>,
    /// From -1 for the slowest to 1 for the fastest.
    pub rate: f64,
}

impl Section for SpeechSettings {
    const NAME: &'static str = "speech";

    fn check(&self) -> Result<(), String> {
        if (-1.0..=1.0).contains(&self.rate) { Ok(()) } else { Err("`rate` must be between -1 and 1".into()) }
    }
}

/// Something to say, as each level has it. Either may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remark {
    pub brief: String,
    pub guiding: String,
    /// An answer is given again if it is asked for again.
    pub is_answer: bool,
}

impl Remark {
    pub fn plain(text: impl Into<String>) -> Self {
        let brief = text.into();
        Self { guiding: brief.clone(), brief, is_answer: false }
    }

    pub fn answer(text: impl Into<String>) -> Self {
        Self { is_answer: true, ..Self::plain(text) }
    }

    pub fn text(&self, level: Level) -> &str {
        match level {
            Level::Off => "",
            Level::Brief => &self.brief,
            Level::Guiding => &self.guiding,
        }
    }
}

#[derive(Resource, Default)]
pub struct Speaker {
    /// Whether the microphone is on.
    pub in_conversation: bool,
    level: Level,
    last: Option<(String, Instant)>,
    /// There is a thread only while speech is on.
    requests: Option<Sender<Request>>,
    service: Arc<Mutex<Service>>,
}

impl Speaker {
    pub fn level(&self) -> Level {
        self.level
    }

    /// Says these as one, in place of whatever is being said. Returns the words, unless there are none or they are
    /// a repeat.
    pub fn say(&mut self, remarks: &[Remark]) -> Option<String> {
        let texts = remarks.iter().map(|remark| speakable(remark.text(self.level))).filter(|text| !text.is_empty());
        let text = texts.collect::<Vec<_>>().join(" ");
        let is_repeat = self.last.as_ref().is_some_and(|(last, time)| *last == text && time.elapsed() < REPEAT);
        if text.is_empty() || is_repeat && !remarks.iter().any(|remark| remark.is_answer) {
            return None;
        }
        self.last = Some((text.clone(), Instant::now()));
        self.ask(Request::Say(text.clone()));
        Some(text)
    }

    /// What was said last.
    pub fn last(&self) -> Option<&str> {
        self.last.as_ref().map(|(text, _)| text.as_str())
    }

    pub fn hush(&self) {
        self.ask(Request::Hush);
    }

    /// The English voices, once speech has been on.
    pub fn voices(&self) -> Vec<String> {
        self.service().voices.clone()
    }

    /// Why nothing can be said, and the way out.
    pub fn fault(&self) -> Option<String> {
        self.service().fault.clone()
    }

    fn service(&self) -> std::sync::MutexGuard<'_, Service> {
        self.service.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn ask(&self, request: Request) {
        self.requests.iter().zip([request]).for_each(|(requests, request)| _ = requests.send(request));
    }
}

/// What the thread and the user have been told.
#[derive(Default)]
struct Told {
    manner: Option<(Option<String>, f64)>,
    fault: Option<String>,
    was_held: bool,
}

fn attend(
    (settings, talk): (Res<Preferred<SpeechSettings>>, Res<PushToTalk>),
    (floor, waker): (Res<Floor>, Res<Waker>),
    mut speaker: ResMut<Speaker>,
    mut feedback: MessageWriter<Feedback>,
    mut told: Local<Told>,
) {
    let level = settings.level.unwrap_or(if speaker.in_conversation { Level::Brief } else { Level::Off });
    let was_on = std::mem::replace(&mut speaker.level, level) != Level::Off;
    let interrupts = !std::mem::replace(&mut told.was_held, talk.is_held()) && talk.is_held();
    if interrupts || was_on && level == Level::Off {
        speaker.hush();
    }
    if level == Level::Off {
        return;
    }
    if speaker.requests.is_none() {
        let (sender, requests) = channel();
        let (service, floor, waker) = (speaker.service.clone(), floor.clone(), waker.clone());
        std::thread::spawn(move || mouth::run(&requests, &service, &floor, &waker));
        speaker.requests = Some(sender);
    }
    let manner = Some((settings.voice.clone(), settings.rate));
    if manner != told.manner {
        speaker.ask(Request::Manner { voice: settings.voice.clone(), rate: settings.rate as f32 });
        told.manner = manner;
    }
    let fault = speaker.fault();
    if fault != told.fault {
        feedback.write_batch(fault.iter().map(|fault| Feedback::new(Tone::Warning, fault)));
        told.fault = fault;
    }
}
