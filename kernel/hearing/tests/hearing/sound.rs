//! Sound of any format, against tones whose loudness and pitch are known.

use std::f32::consts::TAU;
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};
use tracestitch_hearing::{RATE, Resampler, Segmenter, clarity, read_wav};

/// One second, at half of full scale in every channel.
fn write_tone(path: &Path, hertz: u32, spec: WavSpec) {
    let mut file = WavWriter::create(path, spec).unwrap();
    for frame in 0..spec.sample_rate {
        let phase = (u64::from(frame) * u64::from(hertz) % u64::from(spec.sample_rate)) as f32;
        let sample = 0.5 * (TAU * phase / spec.sample_rate as f32).sin();
        for _ in 0..spec.channels {
            match spec.sample_format {
                SampleFormat::Float => file.write_sample(sample).unwrap(),
                SampleFormat::Int => {
                    let full = 2_f32.powi(i32::from(spec.bits_per_sample) - 1);
                    file.write_sample((sample * full).round() as i32).unwrap();
                }
            }
        }
    }
}

/// Of one frequency, in the middle half second.
fn amplitude(sound: &[f32], hertz: usize) -> f32 {
    let middle = sound[RATE / 4..][..RATE / 2].iter().enumerate();
    let turned = middle.map(|(place, x)| (x, TAU * (place * hertz % RATE) as f32 / RATE as f32));
    let (real, imaginary) = turned.fold((0.0, 0.0), |(a, b), (x, angle)| (a + x * angle.cos(), b + x * angle.sin()));
    f32::hypot(real, imaginary) * 4.0 / RATE as f32
}

fn plain(sample_rate: u32) -> WavSpec {
    WavSpec { channels: 1, sample_rate, bits_per_sample: 16, sample_format: SampleFormat::Int }
}

#[test]
fn a_tone_keeps_its_pitch_loudness_and_length_in_any_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tone.wav");
    let (int, float) = (SampleFormat::Int, SampleFormat::Float);
    for (sample_rate, channels, bits_per_sample, sample_format) in [
        (8_000, 1, 8, int),
        (11_025, 1, 16, int),
        (16_000, 2, 16, int),
        (22_050, 1, 32, int),
        (44_100, 2, 24, int),
        (44_101, 1, 16, int),
        (48_000, 6, 32, float),
        (192_000, 1, 32, float),
    ] {
        write_tone(&path, 1000, WavSpec { channels, sample_rate, bits_per_sample, sample_format });
        let sound = read_wav(&path).unwrap();
        let sounding = sound.iter().rposition(|x| x.abs() > 0.2).unwrap() + 1;
        let start = sound.iter().position(|x| x.abs() > 0.2).unwrap();
        assert!((sounding - start).abs_diff(RATE) < 8, "{sample_rate} Hz: {start}..{sounding}");
        assert!((amplitude(&sound[start..], 1000) - 0.5).abs() < 0.005, "{sample_rate} Hz");
    }
}

#[test]
fn a_tone_that_is_too_high_leaves_no_alias() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tone.wav");
    write_tone(&path, 13_000, plain(48_000));
    assert!(amplitude(&read_wav(&path).unwrap(), 3000) < 1e-4);
}

#[test]
fn a_stream_is_the_same_however_it_is_cut_and_whatever_is_in_it() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut stereo: Vec<f32> = (0..40_000).map(|_| random.f32() - 0.5).collect();
    stereo[100..103].copy_from_slice(&[f32::NAN, f32::INFINITY, 1e30]);
    let resampled = |size| {
        let mut resampler = Resampler::new(44_100, 2).unwrap();
        stereo.chunks(size).flat_map(|chunk| resampler.push(chunk)).collect::<Vec<_>>()
    };
    assert!(resampled(2).len() > 6000 && resampled(2).iter().all(|sample| sample.abs() < 2.0));
    assert!(resampled(2) == resampled(1234) && resampled(2) == resampled(40_000));
}

#[test]
fn a_file_that_is_cut_short_gives_what_it_has_and_no_damage_panics() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tone.wav");
    write_tone(&path, 1000, plain(16_000));
    let bytes = std::fs::read(&path).unwrap();
    let read = |bytes: &[u8]| std::fs::write(&path, bytes).map(|()| read_wav(&path)).unwrap();
    assert_eq!(read(&bytes[..44 + 2001]).unwrap().len(), 1000);
    assert!(read(b"ID3 and then an MP3").unwrap_err().to_string().contains("tone.wav: this is no WAV file"));
    let mut random = fastrand::Rng::with_seed(6);
    let damaged = (0..400).map(|_| {
        let mut bytes = bytes[..2000].to_vec();
        (0..random.usize(1..4)).for_each(|_| bytes[random.usize(..44)] = [0, 1, 255, random.u8(..)][random.usize(..4)]);
        read(&bytes)
    });
    assert!((50..400).contains(&damaged.filter(Result::is_err).count()));
}

#[test]
fn silence_and_a_click_are_no_utterance() {
    let mut sound = vec![0.0; 2 * RATE];
    assert!(Segmenter::split(&sound).is_empty() && Segmenter::split(&[]).is_empty());
    sound[RATE..RATE + 20].fill(0.9);
    assert!(Segmenter::split(&sound).is_empty());
}

#[test]
fn clarity_is_the_ratio_of_the_loud_part_to_the_quiet_one() {
    let tone = |height: f32| (0..RATE).map(move |place| height * (TAU * place as f32 / 20.0).sin());
    assert!((clarity(&Vec::from_iter(tone(0.05).chain(tone(0.5)))) - 20.0).abs() < 0.01);
    assert!(clarity(&Vec::from_iter(tone(0.5))).abs() < 0.01);
    assert_eq!([clarity(&[]), clarity(&[0.0; RATE])], [0.0; 2]);
}
