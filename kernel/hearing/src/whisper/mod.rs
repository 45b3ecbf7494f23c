//! OpenAI's Whisper, on candle.
//!
//! The one in `candle-transformers` pads all sound to 30 seconds and reads the whole text again for each token,
//! which is several times too slow for commands.

mod decoder;
mod encoder;
mod layers;
mod mel;
mod noise;
mod rows;
mod vocabulary;

use std::path::Path;
use std::rc::Rc;

use candle_core::{DType, Device};
use candle_nn::VarBuilder;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::de::DeserializeOwned;

use crate::{Error, RATE, Result};
use decoder::{Decoder, Past};
use encoder::{Encoder, MOST_FRAMES};
use layers::{Memory, Sizes};
use mel::{HOP, Mel, Noise};
pub(crate) use vocabulary::Token;
use vocabulary::Vocabulary;

/// What a model's folder holds, the largest last.
pub(crate) const FILES: [&str; 3] = ["config.json", "vocab.json", "model.safetensors"];

pub struct Whisper {
    mel: Mel,
    encoder: Encoder,
    decoder: Decoder,
    vocabulary: Vocabulary,
    /// Of its own, so that recognition and modelling never queue behind each other.
    threads: ThreadPool,
}

/// An utterance that has been encoded, ready to be put into words.
pub struct Reading<'a> {
    whisper: &'a Whisper,
    sound: Vec<Memory>,
    pub(crate) start: Rc<Prediction>,
}

/// What may follow some tokens.
pub(crate) struct Prediction {
    past: Past,
    /// By token.
    pub chances: Vec<f32>,
}

impl Whisper {
    /// Loads any size of Whisper from a folder laid out as on Hugging Face.
    pub fn load(folder: &Path) -> Result<Self> {
        Self::read(folder).map_err(|cause| Error::Model { folder: folder.into(), cause: cause.to_string() })
    }

    fn read(folder: &Path) -> Result<Self, Box<dyn std::error::Error>> {
        let [config, vocabulary, weights] = FILES;
        let sizes: Sizes = json(folder, config)?;
        let weights = VarBuilder::from_buffered_safetensors(bytes(folder, weights)?, DType::F32, &Device::Cpu)
            .map_err(|_| format!("{weights} is damaged"))?;
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(4);
        Ok(Self {
            encoder: Encoder::load(sizes, weights.pp("model.encoder"))?,
            decoder: Decoder::load(sizes, weights.pp("model.decoder"))?,
            mel: Mel::new(sizes.num_mel_bins)?,
            vocabulary: Vocabulary::new(json(folder, vocabulary)?, sizes.vocab_size).ok_or("tokens are missing")?,
            threads: ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "whisper".into()).build()?,
        })
    }

    /// Encodes a short utterance. `prompt` shows the model what kind of text to expect.
    pub fn listen(&self, sound: &[f32], prompt: &str) -> Result<Reading<'_>> {
        // With less silence after the speech, the model does not believe that it has ended.
        self.begin_short(sound, 4 * RATE, Noise::Kept, prompt)
    }

    /// Takes twice as long and misses less: the window is nearer to those that the model learnt from.
    pub fn listen_closely(&self, sound: &[f32], prompt: &str) -> Result<Reading<'_>> {
        self.begin_short(sound, 12 * RATE, Noise::Softened, prompt)
    }

    fn begin_short(&self, sound: &[f32], silence: usize, noise: Noise, prompt: &str) -> Result<Reading<'_>> {
        let peak = sound.iter().fold(1e-4_f32, |peak, sample| peak.max(sample.abs()));
        let levelled: Vec<f32> = sound.iter().map(|sample| sample * 0.5 / peak).collect();
        self.begin(&levelled, ((sound.len() + silence) / (2 * HOP) * 2).min(MOST_FRAMES), noise, prompt)
    }

    /// Whisper as it is published: a window of 30 seconds, no prompt, and the likeliest token at each step.
    pub fn transcribe(&self, sound: &[f32]) -> Result<String> {
        Ok(self.begin(sound, MOST_FRAMES, Noise::Kept, "")?.words(200, |_| false)?.text)
    }

    fn begin(&self, sound: &[f32], frames: usize, noise: Noise, prompt: &str) -> Result<Reading<'_>> {
        let encode = || self.decoder.remember(&self.encoder.encode(&self.mel.of(sound, frames, noise)?)?);
        let sound = self.threads.install(encode)?;
        let start = self.predict(&sound, &Past::default(), &self.vocabulary.opening(prompt))?;
        Ok(Reading { whisper: self, sound, start: Rc::new(start) })
    }

    fn predict(&self, sound: &[Memory], past: &Past, tokens: &[Token]) -> Result<Prediction> {
        self.predict_last(1, sound, past, tokens)
    }

    /// With a row of chances for each of the last `count` tokens.
    fn predict_last(&self, count: usize, sound: &[Memory], past: &Past, tokens: &[Token]) -> Result<Prediction> {
        self.threads.install(|| {
            let (past, states) = self.decoder.read(sound, past, tokens)?;
            Ok(Prediction { past, chances: self.decoder.chances(&states, count, self.vocabulary.end.0 as usize + 1)? })
        })
    }
}

impl Reading<'_> {
    /// Starts again with another prompt, which is far quicker than listening again.
    pub fn expect(&mut self, prompt: &str) -> Result<()> {
        let opening = self.whisper.vocabulary.opening(prompt);
        self.start = Rc::new(self.whisper.predict(&self.sound, &Past::default(), &opening)?);
        Ok(())
    }

    /// How surprising it is, after `prompt`, that `words` and no more were said. Also gives their number of tokens.
    pub fn surprise_at(&self, words: &str, prompt: &str) -> Result<(f32, usize)> {
        let vocabulary = &self.whisper.vocabulary;
        let (opening, tokens) = (vocabulary.opening(prompt), vocabulary.tokens_of(words));
        let (all, count) = ([opening, tokens.clone()].concat(), tokens.len() + 1);
        let chances = self.whisper.predict_last(count, &self.sound, &Past::default(), &all)?.chances;
        let rows: Vec<&[f32]> = chances.chunks(chances.len() / count).collect();
        let stop: f32 = vocabulary.stops().map(|stop| rows[tokens.len()][stop.0 as usize]).sum();
        let each = tokens.iter().zip(&rows).map(|(token, row)| row[token.0 as usize]).chain([stop]);
        Ok((each.map(|chance| -chance.ln()).sum(), tokens.len()))
    }

    pub(crate) fn after(&self, before: &Prediction, token: Token) -> Result<Prediction> {
        self.whisper.predict(&self.sound, &before.past, &[token])
    }

    pub(crate) fn spelling(&self, token: Token) -> &[u8] {
        self.whisper.vocabulary.spelling(token)
    }

    pub(crate) fn end(&self) -> Token {
        self.whisper.vocabulary.end
    }
}

fn bytes(folder: &Path, name: &str) -> Result<Vec<u8>, String> {
    std::fs::read(folder.join(name)).map_err(|error| format!("{name}: {}", error.kind()))
}

fn json<T: DeserializeOwned>(folder: &Path, name: &str) -> Result<T, String> {
    serde_json::from_slice(&bytes(folder, name)?).map_err(|error| format!("{name}: {error}"))
}
