//! Chooses among the phrases that a doubtful utterance might be.
//!
//! With no prompt the model is surprised by any rare word. Prompted with the very phrase, it is surprised only if the
//! sound is another one. Together these tell phrases apart better than either, and the second tells them from talk.

use tracestitch_hearing::{Phrase, Reading, Result};

/// The rest are dropped after the first test.
const FINALISTS: usize = 5;
/// Each token adds about this much surprise, even if it is right.
const PER_TOKEN: f32 = 3.0;
/// What a surprise counts for when the model was told what to expect.
const TOLD_WEIGHT: f32 = 2.0;

/// The best phrase, and its surprise to a model that expects it. The readings are of the sound as it came, and with its
/// noise turned down.
pub fn judge(phrases: &[String], [plain, close]: [&Reading; 2]) -> Result<Option<Phrase>> {
    let mut sentences: Vec<String> = phrases.iter().map(|phrase| as_sentence(phrase)).collect();
    sentences.sort_unstable();
    sentences.dedup();
    let mut ranked = Vec::new();
    for sentence in sentences {
        let (surprise, tokens) = close.surprise_at(&sentence, "")?;
        ranked.push((surprise - PER_TOKEN * tokens as f32, sentence));
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut finalists = Vec::new();
    for (untold, sentence) in ranked.into_iter().take(FINALISTS) {
        let surprise = told(plain, &sentence)?;
        finalists.push((untold + TOLD_WEIGHT * surprise, surprise, sentence));
    }
    let Some((_, surprise, best)) = finalists.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };
    let surprise = surprise.midpoint(told(close, &best)?);
    Ok(Some(Phrase { text: best, surprise, ..Phrase::default() }))
}

fn told(reading: &Reading, sentence: &str) -> Result<f32> {
    Ok(reading.surprise_at(sentence, &format!("{sentence}."))?.0)
}

/// With a capital, and without the stop.
pub fn as_sentence(phrase: &str) -> String {
    let mut letters = phrase.trim_matches([' ', '.', ',', '!', '?']).chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
