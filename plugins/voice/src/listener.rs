//! Starts and stops the threads as the settings ask, and brings their reports into the frame.

use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use bevy::prelude::*;
use tracestitch_hearing::{ModelStore, Progress};
use tracestitch_input::{Floor, Preferred, PushToTalk, Waker};

use crate::{Listen, Phrasebook, Recogniser, Recognition, VoiceSettings, ear};

const MOST_WAITING: usize = 4;

#[derive(Resource, Default)]
pub struct Listener {
    pub status: Status,
    /// How loud the microphone is, from 0 to 1.
    pub level: f32,
    pub phrasebook: Phrasebook,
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
    Fault(String),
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
    Status(Status),
    Microphone(Result<(), String>),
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
}

impl Listener {
    /// After a fault, starts again from the beginning.
    pub fn retry(&mut self) {
        self.link.take().inspect(|link| link.closed.store(true, Relaxed));
        (self.status, self.level) = (Status::Off, 0.0);
    }
}

pub(crate) fn listen(
    (settings, talk): (Res<Preferred<VoiceSettings>>, Res<PushToTalk>),
    (floor, waker): (Res<Floor>, Res<Waker>),
    mut listener: ResMut<Listener>,
    mut news: MessageWriter<News>,
) {
    let sources = (settings.microphone.clone(), settings.model.clone());
    if settings.listen == Listen::Off || sources != listener.started_with {
        listener.retry();
        listener.started_with = sources.clone();
    }
    if settings.listen == Listen::Off {
        return;
    }
    let Listener { link, status, level, phrasebook, .. } = &mut *listener;
    let link = link.get_or_insert_with(|| {
        let (always, headphones, held, closed, phrasebook, reports) = Default::default();
        let (floor, waker) = (floor.clone(), waker.clone());
        let link = Arc::new(Link { always, headphones, held, floor, closed, phrasebook, reports, waker });
        let theirs = link.clone();
        std::thread::spawn(move || {
            let failure = recognise(&theirs, sources).err();
            failure.into_iter().for_each(|error| theirs.report(Report::Status(Status::Failed(error.to_string()))));
            theirs.closed.store(true, Relaxed);
        });
        *status = Status::Starting;
        link
    });
    link.always.store(settings.listen == Listen::Always, Relaxed);
    link.headphones.store(settings.headphones, Relaxed);
    link.held.store(talk.is_held(), Relaxed);
    link.phrasebook.lock().expect("cloning does not panic").clone_from(phrasebook);
    for report in std::mem::take(&mut *link.reports.lock().expect("pushing does not panic")) {
        match report {
            Report::Microphone(Err(fault)) | Report::Status(Status::Failed(fault)) => {
                news.write(News::Fault(fault.clone()));
                (*status, *level) = (Status::Failed(fault), 0.0);
            }
            Report::Microphone(Ok(())) => {
                news.write(News::Ready);
                *status = Status::Listening;
            }
            Report::Status(now) => *status = now,
            Report::Level(now) => *level = now,
            Report::Heard(heard) => _ = news.write(News::Heard(heard)),
        }
    }
}

fn recognise(
    link: &Arc<Link>,
    (microphone, model): (Option<String>, Option<PathBuf>),
) -> tracestitch_hearing::Result<()> {
    let (store, mut megabytes) = (ModelStore::new(model), 0);
    let go_on = || if link.is_open() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    store.download(|progress| {
        if std::mem::replace(&mut megabytes, progress.done >> 22) != progress.done >> 22 {
            link.report(Report::Status(Status::Downloading(progress)));
        }
        go_on()
    })?;
    link.report(Report::Status(Status::Starting));
    let mut recogniser = Recogniser::new(store.load(|_| go_on())?, Phrasebook::default());
    let ((sender, utterances), theirs) = (sync_channel(MOST_WAITING), link.clone());
    std::thread::spawn(move || ear::run(&theirs, microphone.as_deref(), &sender));
    for ear::Spoken { samples, time, addressed } in utterances {
        let phrasebook = link.phrasebook.lock().expect("cloning does not panic").clone();
        recogniser.expect(phrasebook);
        link.report(Report::Heard(Heard { recognition: recogniser.recognise(&samples)?, time, addressed }));
    }
    Ok(())
}
