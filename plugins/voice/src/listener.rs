//! Starts and stops the threads as the settings ask, and brings their reports into the frame.

use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use bevy::prelude::*;
use tracestitch_hearing::{ModelStore, Progress};
use tracestitch_input::{Feedback, Floor, Preferred, PushToTalk, Tone, Waker};

use crate::{Listen, Phrasebook, Recogniser, Recognition, VoiceSettings, ear};

const MOST_WAITING: usize = 4;

#[derive(Resource, Default)]
pub struct Listener {
    /// How loud the microphone is, from 0 to 1.
    pub level: f32,
    /// How things are, as far as each of the two is concerned.
    model: Status,
    microphone: Status,
    phrasebook: Phrasebook,
    link: Option<Arc<Link>>,
    /// The microphone and the model's folder that the threads were started with.
    started_with: (Option<String>, Option<PathBuf>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Status {
    #[default]
    Off,
    Downloading(Progress),
    Starting,
    Listening,
    /// The cause, and the way out.
    Failed(String),
}

#[derive(Message, Clone)]
pub enum News {
    Heard(Heard),
    /// The status has become [`Status::Listening`].
    Ready,
}

#[derive(Clone)]
pub struct Heard {
    pub recognition: Recognition,
    /// When the words were spoken.
    pub time: Range<Instant>,
    /// Whether a push-to-talk button was down.
    pub addressed: bool,
}

/// What the window and the threads share.
pub(crate) struct Link {
    pub always: AtomicBool,
    pub headphones: AtomicBool,
    pub held: AtomicBool,
    pub floor: Floor,
    closed: AtomicBool,
    phrasebook: Mutex<Phrasebook>,
    reports: Mutex<Vec<Report>>,
    waker: Waker,
}

pub(crate) enum Report {
    Model(Status),
    Microphone(Status),
    Level(f32),
    Heard(Heard),
}

impl Link {
    pub fn is_open(&self) -> bool {
        !self.closed.load(Relaxed)
    }

    pub fn report(&self, report: Report) {
        self.reports.lock().expect("pushing does not panic").push(report);
        self.waker.wake();
    }

    fn phrasebook(&self) -> MutexGuard<'_, Phrasebook> {
        self.phrasebook.lock().expect("cloning does not panic")
    }
}

impl Listener {
    pub fn status(&self) -> &Status {
        match (&self.model, &self.microphone) {
            (Status::Listening, microphone) | (Status::Starting, microphone @ Status::Failed(_)) => microphone,
            (model, _) => model,
        }
    }

    pub fn phrasebook(&self) -> &Phrasebook {
        &self.phrasebook
    }

    /// It holds from the next utterance on, whether or not a frame is drawn before that.
    pub fn expect(&mut self, phrasebook: Phrasebook) {
        if phrasebook != self.phrasebook {
            self.link.iter().for_each(|link| link.phrasebook().clone_from(&phrasebook));
            self.phrasebook = phrasebook;
        }
    }

    /// Lets go of the microphone and the model. While the settings ask for them, they are then taken up anew.
    pub fn restart(&mut self) {
        self.link.take().inspect(|link| link.closed.store(true, Relaxed));
        (self.model, self.microphone, self.level) = Default::default();
    }

    fn start(&mut self, floor: Floor, waker: Waker) -> Arc<Link> {
        let (always, headphones, held, closed, reports) = Default::default();
        let phrasebook = Mutex::new(self.phrasebook.clone());
        let link = Arc::new(Link { always, headphones, held, floor, closed, phrasebook, reports, waker });
        let ((microphone, model), (sender, utterances)) = (self.started_with.clone(), sync_channel(MOST_WAITING));
        let theirs = link.clone();
        std::thread::spawn(move || ear::run(&theirs, microphone.as_deref(), &sender));
        let theirs = link.clone();
        std::thread::spawn(move || {
            if let Err(error) = recognise(&theirs, &ModelStore::new(model), &utterances) {
                theirs.report(Report::Model(Status::Failed(error.to_string())));
            }
            theirs.closed.store(true, Relaxed);
        });
        (self.model, self.microphone) = (Status::Starting, Status::Starting);
        self.link.insert(link).clone()
    }
}

pub(crate) fn listen(
    (settings, talk): (Res<Preferred<VoiceSettings>>, Res<PushToTalk>),
    (floor, waker): (Res<Floor>, Res<Waker>),
    mut listener: ResMut<Listener>,
    (mut news, mut feedback): (MessageWriter<News>, MessageWriter<Feedback>),
) {
    let sources = (settings.microphone.clone(), settings.model.clone());
    if settings.listen == Listen::Off || sources != listener.started_with {
        listener.restart();
        listener.started_with = sources;
    }
    if settings.listen == Listen::Off {
        return;
    }
    let link = listener.link.clone().unwrap_or_else(|| listener.start(floor.clone(), waker.clone()));
    link.always.store(settings.listen == Listen::Always, Relaxed);
    link.headphones.store(settings.headphones, Relaxed);
    link.held.store(talk.is_held(), Relaxed);
    let reports = std::mem::take(&mut *link.reports.lock().expect("pushing does not panic"));
    for report in reports {
        let was_listening = *listener.status() == Status::Listening;
        if let Report::Model(Status::Failed(fault)) | Report::Microphone(Status::Failed(fault)) = &report {
            feedback.write(Feedback::new(Tone::Error, fault));
            listener.level = 0.0;
        }
        match report {
            Report::Model(status) => listener.model = status,
            Report::Microphone(status) => listener.microphone = status,
            Report::Level(level) => listener.level = level,
            Report::Heard(heard) => _ = news.write(News::Heard(heard)),
        }
        if !was_listening && *listener.status() == Status::Listening {
            news.write(News::Ready);
        }
    }
}

fn recognise(link: &Link, store: &ModelStore, utterances: &Receiver<ear::Spoken>) -> tracestitch_hearing::Result<()> {
    let mut shown = None;
    let whisper = store.load(|progress| {
        // Each report costs a frame.
        let step = Some(progress.done >> 22);
        if std::mem::replace(&mut shown, step) != step {
            link.report(Report::Model(Status::Downloading(progress)));
        }
        if link.is_open() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    let mut recogniser = Recogniser::new(whisper, link.phrasebook().clone());
    // What was said while the model loaded would be obeyed too late.
    utterances.try_iter().for_each(drop);
    link.report(Report::Model(Status::Listening));
    for ear::Spoken { samples, time, addressed } in utterances {
        let phrasebook = link.phrasebook().clone();
        recogniser.expect(phrasebook);
        link.report(Report::Heard(Heard { recognition: recogniser.recognise(&samples)?, time, addressed }));
    }
    Ok(())
}
