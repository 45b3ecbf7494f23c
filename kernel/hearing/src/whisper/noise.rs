//! Turns steady noise down, with a Wiener filter whose ratio of speech to noise is smoothed as by Ephraim and Malah (1984).

/// The quietest frames, one in this many, are taken to hold only noise.
const QUIET: usize = 4;
/// How much of the ratio comes from the frame before. Without that, what is left of the noise warbles.
const MEMORY: f32 = 0.9;
/// Of the amplitude. A stronger filter takes consonants away too.
const LEAST_GAIN: f32 = 0.3;

/// `powers` has a row of `bins` for each frame.
pub fn soften(powers: &mut [f32], bins: usize) {
    let mut frames: Vec<(f32, &[f32])> = powers.chunks(bins).map(|frame| (frame.iter().sum(), frame)).collect();
    frames.sort_by(|a, b| a.0.total_cmp(&b.0));
    frames.truncate(frames.len().div_ceil(QUIET));
    let mean = |bin: usize| frames.iter().map(|frame| frame.1[bin]).sum::<f32>() / frames.len() as f32;
    let noise: Vec<f32> = (0..bins).map(|bin| mean(bin) + 1e-12).collect();
    let mut before = vec![0.0; bins];
    for frame in powers.chunks_mut(bins) {
        for ((power, noise), before) in frame.iter_mut().zip(&noise).zip(&mut before) {
            let speech = MEMORY * *before + (1.0 - MEMORY) * (*power / noise - 1.0).max(0.0);
            *power *= (speech / (1.0 + speech)).max(LEAST_GAIN).powi(2);
            *before = *power / noise;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steady_noise_falls_by_ten_decibels_and_a_loud_tone_stays() {
        let mut powers = [[2.0, 2.0]; 40];
        powers[10..30].iter_mut().for_each(|frame| frame[1] = 20_000.0);
        soften(powers.as_flattened_mut(), 2);
        assert!(powers.iter().all(|frame| (frame[0] - 0.18).abs() < 1e-6));
        assert!(powers[10..30].iter().all(|frame| (19_900.0..20_000.0).contains(&frame[1])));
    }
}
