//! The log-mel spectrogram that Whisper was trained on.

use std::f32::consts::TAU;

use candle_core::{Device, Result, Tensor};

use super::noise::soften;
use super::rows::each_row;
use crate::RATE;

const WINDOW: usize = 400;
const BINS: usize = WINDOW / 2 + 1;
/// Samples from one frame to the next.
pub const HOP: usize = 160;

#[derive(Clone, Copy, PartialEq)]
pub enum Noise {
    Kept,
    Softened,
}

pub struct Mel {
    /// A windowed Fourier transform as a matrix: a cosine and a sine column for each bin.
    fourier: Tensor,
    /// Sums the bins' powers into bands.
    bands: Tensor,
}

impl Mel {
    pub fn new(bands: usize) -> Result<Self> {
        let fourier = matrix(WINDOW, 2 * BINS, |sample, column| {
            let hann = 0.5 - 0.5 * (TAU * sample as f32 / WINDOW as f32).cos();
            let phase = TAU * (sample * (column / 2) % WINDOW) as f32 / WINDOW as f32;
            hann * if column % 2 == 0 { phase.cos() } else { phase.sin() }
        })?;
        // Slaney's scale is linear up to 1 kHz, which is 15 mels, and logarithmic above.
        let step = 6.4_f32.ln() / 27.0;
        let top = 15.0 + (RATE as f32 / 2000.0).ln() / step;
        let edge = |place: usize| match top * place as f32 / (bands + 1) as f32 {
            mel if mel < 15.0 => mel * 1000.0 / 15.0,
            mel => 1000.0 * (step * (mel - 15.0)).exp(),
        };
        let bands = matrix(BINS, bands, |bin, band| {
            let hertz = (bin * RATE) as f32 / WINDOW as f32;
            let [low, middle, high] = [band, band + 1, band + 2].map(edge);
            let triangle = ((hertz - low) / (middle - low)).min((high - hertz) / (high - middle)).max(0.0);
            triangle * 2.0 / (high - low)
        })?;
        Ok(Self { fourier, bands })
    }

    /// A row for each of `frames` frames. Past the end of `sound` there is silence.
    pub fn of(&self, sound: &[f32], frames: usize, noise: Noise) -> Result<Tensor> {
        let sounding = (sound.len() / HOP + 2).min(frames);
        let at = |frame: usize, place: usize| sound.get((frame * HOP + place).abs_diff(WINDOW / 2)).copied();
        let windows = matrix(sounding, WINDOW, |frame, place| at(frame, place).unwrap_or(0.0))?;
        let waves: Vec<f32> = windows.matmul(&self.fourier)?.flatten_all()?.to_vec1()?;
        let mut powers: Vec<f32> = waves.as_chunks().0.iter().map(|[cos, sin]| cos * cos + sin * sin).collect();
        if noise == Noise::Softened {
            soften(&mut powers, BINS);
        }
        let power = Tensor::from_vec(powers, (sounding, BINS), &Device::Cpu)?.matmul(&self.bands)?;
        let decades = map(power.pad_with_zeros(0, 0, frames - sounding)?, |x| x.max(1e-10).log10())?;
        let floor = decades.max_all()?.to_scalar::<f32>()? - 8.0;
        map(decades, |x| x.max(floor) / 4.0 + 1.0)
    }
}

fn matrix(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f32) -> Result<Tensor> {
    let entries = (0..rows * columns).map(|place| entry(place / columns, place % columns));
    Tensor::from_vec(entries.collect(), (rows, columns), &Device::Cpu)
}

fn map(tensor: Tensor, change: impl Fn(f32) -> f32 + Sync) -> Result<Tensor> {
    each_row(tensor, |_, row| row.iter_mut().for_each(|x| *x = change(*x)))
}
