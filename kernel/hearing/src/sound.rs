//! From sound of any rate and channel count to what the recogniser takes.

use std::io::Read;
use std::path::Path;

use hound::{SampleFormat, WavReader};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler as _};

use crate::{Error, Result};

/// Samples in a second, everywhere past the [`Resampler`].
pub const RATE: usize = 16_000;

const LONGEST_FILE_SECONDS: usize = 600;

/// Mixes a stream down to one channel at [`RATE`].
pub struct Resampler {
    channels: usize,
    converter: Option<Fft<f32>>,
    /// Mono samples that do not yet fill a chunk of the converter.
    waiting: Vec<f32>,
}

impl Resampler {
    pub fn new(rate: u32, channels: u16) -> Result<Self> {
        let unusable = || Error::Format { rate, channels };
        if channels == 0 || !(4_000..=768_000).contains(&rate) {
            return Err(unusable());
        }
        let rate = rate as usize;
        let converter = (rate != RATE).then(|| Fft::new_custom(rate, RATE, rate / 50, 1, 1, WINDOW, FixedSync::Both));
        let converter = converter.transpose().map_err(|_| unusable())?;
        Ok(Self { channels: channels.into(), converter, waiting: Vec::new() })
    }

    /// Takes whole interleaved frames, and returns as much as is ready.
    pub fn push(&mut self, interleaved: &[f32]) -> Vec<f32> {
        let sane = |sample: &f32| if sample.is_finite() { sample.clamp(-1.0, 1.0) } else { 0.0 };
        let mono = |frame: &[f32]| frame.iter().map(sane).sum::<f32>() / frame.len() as f32;
        self.waiting.extend(interleaved.chunks_exact(self.channels).map(mono));
        let Some(converter) = &mut self.converter else { return std::mem::take(&mut self.waiting) };
        let (chunks, mut ready) = (self.waiting.chunks_exact(converter.input_frames_next()), Vec::new());
        let rest = chunks.remainder().to_vec();
        for chunk in chunks {
            let chunk = InterleavedSlice::new(chunk, 1, chunk.len()).expect("a chunk is one channel");
            ready.extend(converter.process(&chunk, None).expect("a chunk has the size asked for").take_data());
        }
        self.waiting = rest;
        ready
    }

    /// Returns what is still held back.
    pub fn finish(mut self) -> Vec<f32> {
        let frames = self.converter.as_ref().map_or(0, |converter| 2 * converter.input_frames_next());
        self.channels = 1;
        self.push(&vec![0.0; frames])
    }
}

const WINDOW: rubato::WindowFunction = rubato::WindowFunction::BlackmanHarris2;

/// Reads a WAV file of integer or 32-bit float samples, as mono at [`RATE`].
pub fn read_wav(path: &Path) -> Result<Vec<f32>> {
    let failed = |cause: String| Error::Recording { path: path.into(), cause };
    let file = std::fs::File::open(path).map_err(|error| failed(format!("it cannot be read: {}", error.kind())))?;
    let reader = WavReader::new(std::io::BufReader::new(file))
        .map_err(|error| failed(format!("this is no WAV file of plain samples ({error}); save it as 16-bit PCM")))?;
    decode(reader).map_err(failed)
}

fn decode(reader: WavReader<impl Read>) -> Result<Vec<f32>, String> {
    let spec = reader.spec();
    let mut resampler = Resampler::new(spec.sample_rate, spec.channels).map_err(|error| error.to_string())?;
    let scale = 0.5_f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples: Box<dyn Iterator<Item = hound::Result<f32>>> = match spec.sample_format {
        SampleFormat::Float => Box::new(reader.into_samples()),
        SampleFormat::Int => Box::new(reader.into_samples().map(|sample| sample.map(|s: i32| s as f32 * scale))),
    };
    // A recorder that writes to a pipe, or is killed, leaves a header that promises more than there is.
    let mut samples = samples.take_while(|sample| !matches!(sample, Err(hound::Error::IoError(_))));
    let mut sound = Vec::new();
    loop {
        let block = samples.by_ref().take(4096 * usize::from(spec.channels)).collect::<hound::Result<Vec<f32>>>();
        let block = block.map_err(|error| format!("its samples cannot be read ({error}); save it as 16-bit PCM"))?;
        if block.is_empty() {
            sound.extend(resampler.finish());
            return Ok(sound);
        }
        sound.extend(resampler.push(&block));
        if sound.len() > LONGEST_FILE_SECONDS * RATE {
            return Err(format!("it is over {LONGEST_FILE_SECONDS} seconds long; give each command a file of its own"));
        }
    }
}

/// How far, in decibels, the loud part of an utterance stands above the noise in its margins.
pub fn clarity(sound: &[f32]) -> f32 {
    let mut powers: Vec<f32> = sound.chunks_exact(RATE / 40).map(|frame| frame.iter().map(|x| x * x).sum()).collect();
    powers.sort_by(f32::total_cmp);
    let quarter = powers.len().div_ceil(4);
    let [quiet, loud] = [&powers[..quarter], &powers[powers.len() - quarter..]].map(|part| part.iter().sum::<f32>());
    10.0 * ((loud + 1e-9) / (quiet + 1e-9)).log10()
}
