//! Finds where utterances start and end in a stream of sound.

use std::ops::Range;

use earshot::Detector;

use crate::RATE;

const FRAME: usize = 256;
/// The detector's score from which a frame counts as speech.
const VOICED: f32 = 0.5;
/// Less speech than this is a click or a knock.
const SHORTEST: usize = RATE / 12;
/// Soft consonants come before the detector notices, and after it stops.
const MARGIN: usize = RATE * 3 / 10;
/// A silence that ends an utterance.
const PAUSE: usize = RATE * 55 / 100;
/// More than this is talk, and no command.
const LONGEST: usize = RATE * 10;

pub struct Utterance {
    /// With a margin on both sides.
    pub samples: Vec<f32>,
    /// Where the speech itself is, in samples since the stream began.
    pub span: Range<usize>,
}

#[derive(Default)]
pub struct Segmenter {
    detector: Box<Detector>,
    /// The latest samples: a margin or, while somebody speaks, all since they began.
    recent: Vec<f32>,
    /// Samples that do not yet fill a frame.
    waiting: Vec<f32>,
    position: usize,
    speech: Option<Range<usize>>,
    voiced: usize,
    /// While this is set, a pause does not end the utterance.
    pub held: bool,
}

impl Segmenter {
    /// All utterances of a recording.
    pub fn split(sound: &[f32]) -> Vec<Utterance> {
        let mut segmenter = Self::default();
        let mut utterances = segmenter.push(sound);
        utterances.extend(segmenter.finish());
        utterances
    }

    /// Takes more of the stream, and returns the utterances that ended in it.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Utterance> {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.extend(samples.iter().map(|sample| sample.clamp(-1.0, 1.0)));
        let (frames, rest) = waiting.as_chunks::<FRAME>();
        self.waiting = rest.into();
        frames.iter().filter_map(|frame| self.take_frame(frame)).collect()
    }

    /// Ends the utterance that is under way.
    pub fn finish(&mut self) -> Option<Utterance> {
        let (span, voiced) = (self.speech.take()?, std::mem::take(&mut self.voiced));
        let end = self.recent.len().saturating_sub((self.position - span.end).saturating_sub(MARGIN));
        (voiced >= SHORTEST && span.len() <= LONGEST).then(|| Utterance { samples: self.recent[..end].into(), span })
    }

    pub fn hears_speech(&self) -> bool {
        self.voiced >= SHORTEST
    }

    /// How many samples it has been given.
    pub fn position(&self) -> usize {
        self.position + self.waiting.len()
    }

    fn take_frame(&mut self, frame: &[f32; FRAME]) -> Option<Utterance> {
        if self.speech.as_ref().is_none_or(|speech| speech.len() > LONGEST) {
            self.recent.drain(..self.recent.len().saturating_sub(MARGIN));
        }
        self.recent.extend(frame);
        self.position += FRAME;
        if self.detector.predict_f32(frame) >= VOICED {
            self.speech.get_or_insert(self.position - FRAME..0).end = self.position;
            self.voiced += FRAME;
        }
        let silence = self.position - self.speech.as_ref()?.end;
        let pause = if self.held && self.hears_speech() { LONGEST } else { PAUSE };
        if silence >= pause { self.finish() } else { None }
    }
}
