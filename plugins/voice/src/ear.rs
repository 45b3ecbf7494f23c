//! The thread that listens: from a microphone to utterances, without the program's own voice.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{SyncSender, channel};
use std::time::{Duration, Instant};

use tracestitch_hearing::{RATE, Segmenter, Utterance};

use crate::listener::{Link, Report, Status};
use crate::microphone::{self, Captured};

/// A microphone that sends nothing for this long has gone.
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_secs(2);
/// People start a little before they press, and let go a little before they end.
const BEFORE_PRESS: usize = RATE / 2;
const AFTER_RELEASE: Duration = Duration::from_millis(250);
/// Speech that starts this soon after the program's began under it, and its start is missing.
const OVERLAP: Duration = Duration::from_millis(50);

pub struct Spoken {
    pub samples: Vec<f32>,
    pub time: Range<Instant>,
    /// Whether a push-to-talk button was down, so that it was surely meant for the program.
    pub addressed: bool,
}

/// Until the link is closed. A microphone that goes is reported once, and taken up again when it is back.
pub fn run(link: &Link, microphone: Option<&str>, utterances: &SyncSender<Spoken>) {
    let mut has_complained = false;
    while link.is_open() {
        let (sender, captured) = channel();
        let fault = microphone::open(microphone, sender).map(|(stream, mut resampler)| {
            let (mut ear, mut is_new) = (Ear::new(link, utterances), true);
            while let (true, Ok(Captured::Samples(samples, time))) = (link.is_open(), captured.recv_timeout(PATIENCE)) {
                if std::mem::take(&mut is_new) {
                    has_complained = false;
                    link.report(Report::Microphone(Status::Listening));
                }
                ear.take(&resampler.push(&samples), time);
            }
            // Closing it waits for ever if its sound server has died.
            std::thread::spawn(move || drop(stream));
            "the microphone has gone; plug it in again, and listening goes on".into()
        });
        link.floor.set_user_speaks(false);
        if link.is_open() && !std::mem::replace(&mut has_complained, true) {
            link.report(Report::Microphone(Status::Failed(fault.unwrap_or_else(|fault| fault))));
        }
        std::thread::sleep(RETRY);
    }
}

struct Ear<'a> {
    link: &'a Link,
    utterances: &'a SyncSender<Spoken>,
    segmenter: Segmenter,
    /// The latest sound, while no button is down in push-to-talk.
    unheard: Vec<f32>,
    last_held: Option<Instant>,
    last_deaf: Option<Instant>,
    meter: Meter,
}

impl<'a> Ear<'a> {
    fn new(link: &'a Link, utterances: &'a SyncSender<Spoken>) -> Self {
        let (segmenter, unheard, last_held, last_deaf, meter) = Default::default();
        Self { link, utterances, segmenter, unheard, last_held, last_deaf, meter }
    }

    fn take(&mut self, sound: &[f32], now: Instant) {
        let Link { always, headphones, held, floor, .. } = self.link;
        self.last_held = held.load(Relaxed).then_some(now).or(self.last_held);
        let was_held = self.segmenter.held;
        self.segmenter.held = self.last_held.is_some_and(|time| now - time <= AFTER_RELEASE);
        self.unheard.extend(sound);
        let mut ended = Vec::new();
        let is_audible = |time| floor.program_was_audible(time);
        if !headphones.load(Relaxed) && (is_audible(now) || is_audible(now - duration(sound.len()))) {
            // What is left of a phrase may mean something else than the whole.
            self.segmenter.finish();
            self.unheard.clear();
            self.last_deaf = Some(now);
        } else if always.load(Relaxed) || self.segmenter.held || was_held {
            ended = self.segmenter.push(&std::mem::take(&mut self.unheard));
            ended.extend((was_held && !self.segmenter.held).then(|| self.segmenter.finish()).flatten());
        } else {
            self.unheard.drain(..self.unheard.len().saturating_sub(BEFORE_PRESS));
        }
        floor.set_user_speaks(self.segmenter.hears_speech() || self.segmenter.held);
        if let Some(level) = self.meter.take(sound) {
            self.link.report(Report::Level(level));
        }
        for Utterance { samples, span } in ended {
            let time_of = |position: usize| now - duration(self.segmenter.position() - position);
            let time = time_of(span.start)..time_of(span.end);
            if was_held || self.last_deaf.is_none_or(|deaf| time.start > deaf + OVERLAP) {
                // When recognition is far behind, it is better to lose a phrase than to obey it much later.
                _ = self.utterances.try_send(Spoken { samples, time, addressed: was_held });
            }
        }
    }
}

fn duration(samples: usize) -> Duration {
    Duration::from_secs_f64(samples as f64 / RATE as f64)
}

/// The loudness from 0 to 1. Each change costs a frame, so the wavering of a room's noise is none.
#[derive(Default)]
struct Meter {
    energy: f32,
    count: usize,
    shown: f32,
}

impl Meter {
    fn take(&mut self, sound: &[f32]) -> Option<f32> {
        const QUIETEST_DECIBELS: f32 = -60.0;
        self.energy += sound.iter().map(|sample| sample * sample).sum::<f32>();
        self.count += sound.len();
        if self.count < RATE / 8 {
            return None;
        }
        let power = std::mem::take(&mut self.energy) / std::mem::take(&mut self.count) as f32;
        let level = (1.0 - 10.0 * power.log10() / QUIETEST_DECIBELS).max(0.0);
        ((level - self.shown).abs() > 0.12).then(|| {
            self.shown = level;
            level
        })
    }
}
