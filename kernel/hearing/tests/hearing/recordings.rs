//! Real speech, against the words that its publishers give.

use std::ops::ControlFlow;
use std::path::PathBuf;

use tracestitch_hearing::{Fit, ModelStore, RATE, Segmenter, Tolerance, read_wav};

fn recording(name: &str) -> Vec<f32> {
    let data = PathBuf::from(std::env::var_os("TRACESTITCH_DATA").unwrap_or("../../../shared/data".into()));
    read_wav(&data.join("speech").join(name)).unwrap()
}

fn letters(text: &str) -> String {
    text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

#[test]
#[ignore = "needs the shared data"]
fn words_are_found_where_they_are_unless_a_button_holds_them_together() {
    let mut stream = vec![0.0; 5 * RATE];
    let words = [(RATE, recording("fsdd-0-jackson.wav")), (3 * RATE, recording("fsdd-6-george.wav"))];
    words.iter().for_each(|(start, word)| stream[*start..][..word.len()].copy_from_slice(word));
    let found = Segmenter::split(&stream);
    assert_eq!(found.len(), 2);
    for (utterance, (start, word)) in found.iter().zip(&words) {
        assert!(utterance.span.start.abs_diff(*start) < RATE / 4, "{:?}", utterance.span);
        assert!(utterance.samples.windows(word.len()).any(|window| window == word));
    }
    let mut segmenter = Segmenter::default();
    segmenter.held = true;
    assert!(stream.chunks(100).all(|chunk| segmenter.push(chunk).is_empty()));
    assert_eq!(segmenter.finish().unwrap().span, found[0].span.start..found[1].span.end);
}

#[test]
#[ignore = "needs the shared data, and downloads the model"]
fn the_model_reads_prose_and_a_grammar_gets_only_what_was_said() {
    let whisper = ModelStore::new(None).load(|_| ControlFlow::Continue(())).unwrap();
    let (prose, said) = (recording("lv-0930.wav"), "he might even have been made amiable himself");
    assert_eq!(letters(&whisper.transcribe(&prose).unwrap()), letters(said));
    let reading = whisper.listen(&prose, "").unwrap();
    let search = |phrases: &[&str]| {
        let fit = |text: &str| match letters(text) {
            text if phrases.iter().any(|phrase| letters(phrase) == text) => Fit::Whole,
            text if phrases.iter().any(|phrase| letters(phrase).starts_with(&text)) => Fit::Start,
            _ => Fit::None,
        };
        reading.search(fit, Tolerance { forcing: 3.0, surprise: 3.8 }).unwrap().map(|text| letters(&text.text))
    };
    let others = ["he might even", "he might even have been made angry himself", "display wireframe"];
    assert_eq!(search(&[&others[..], &[said]].concat()), Some(letters(said)));
    assert_eq!(search(&others), None);
    // Told what to expect, the model believes only what was said.
    let told = |words: &str| reading.surprise_at(words, &format!("{words}.")).unwrap().0;
    assert!(told("He might even have been made amiable himself") < 1.7);
    assert!(told("Display wireframe") > 3.7);
}
