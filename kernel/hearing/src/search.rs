//! Best-first search for the likeliest text that a grammar allows.
//!
//! A grammar can be forced onto any sound, so the search keeps account of how much it had to force: at each token,
//! how much likelier the model's own choice was. A text is given up when that sum grows too large.

use std::rc::Rc;

use crate::whisper::{Prediction, Token};
use crate::{Reading, Result};

/// Each is one pass through the decoder.
const MOST_STEPS: usize = 40;
/// The most tokens that are tried after any one.
const MOST_BRANCHES: usize = 24;
const SURPRISE_PER_TOKEN: f32 = 0.2;

/// The most of each measure of a [`Phrase`] that a search accepts.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub forcing: f32,
    /// In noise the model guesses at the prompt's phrases, with no forcing but with little belief.
    /// A longer text is allowed a little more.
    pub surprise: f32,
}

/// How a text relates to a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// No phrase starts like this.
    None,
    Start,
    Whole,
}

#[derive(Clone, Debug, Default)]
pub struct Phrase {
    /// As the model spells it, with capitals and punctuation.
    pub text: String,
    /// Minus the logarithm of its probability.
    pub surprise: f32,
    /// The part of the surprise that the grammar is to blame for.
    pub forcing: f32,
}

struct Candidate {
    phrase: Phrase,
    tokens: Vec<Token>,
    /// What the last token was chosen from. `None` if the text has ended.
    before: Option<Rc<Prediction>>,
    fit: Fit,
}

impl Reading<'_> {
    /// The phrase that was said, or `None` if it was something that `grammar` does not have.
    pub fn search(&self, grammar: impl Fn(&str) -> Fit, most: Tolerance) -> Result<Option<Phrase>> {
        let root = Candidate { phrase: Phrase::default(), tokens: Vec::new(), before: None, fit: Fit::Start };
        let mut open = self.branches(&root, self.start.clone(), &grammar, most);
        for _ in 0..MOST_STEPS {
            open.sort_by(|a, b| b.phrase.surprise.total_cmp(&a.phrase.surprise));
            let Some(best) = open.pop() else { break };
            let (Some(before), Some(&last)) = (&best.before, best.tokens.last()) else { return Ok(Some(best.phrase)) };
            open.extend(self.branches(&best, Rc::new(self.after(before, last)?), &grammar, most));
        }
        Ok(None)
    }

    /// The first sentence that the model hears with no grammar, in at most so many tokens. More would be repeats.
    pub fn sentence(&self, most: usize) -> Result<Phrase> {
        self.words(most, |text| text.windows(2).skip(3).any(|pair| pair == b". "))
    }

    /// The likeliest token at each step, until one would make the text `too_long`. Punctuation is no surprise.
    pub(crate) fn words(&self, most: usize, too_long: fn(&[u8]) -> bool) -> Result<Phrase> {
        let (mut text, mut surprise, mut prediction) = (Vec::new(), 0.0, self.start.clone());
        for _ in 0..most {
            let Some(&(token, chance)) = likeliest(&prediction, 0.0).first() else { break };
            let longer = [&text, self.spelling(token)].concat();
            if token == self.end() || too_long(&longer) {
                break;
            }
            surprise -= if self.spelling(token).iter().any(u8::is_ascii_alphanumeric) { chance.ln() } else { 0.0 };
            (text, prediction) = (longer, Rc::new(self.after(&prediction, token)?));
        }
        Ok(Phrase { text: String::from_utf8_lossy(&text).trim().into(), surprise, ..Phrase::default() })
    }

    fn branches(
        &self,
        from: &Candidate,
        next: Rc<Prediction>,
        grammar: impl Fn(&str) -> Fit,
        most: Tolerance,
    ) -> Vec<Candidate> {
        let choices = likeliest(&next, most.forcing - from.phrase.forcing);
        let Some(&(_, top)) = choices.first() else { return Vec::new() };
        let longer = |text: String, chance: f32| Phrase {
            text,
            surprise: from.phrase.surprise - chance.ln(),
            forcing: from.phrase.forcing + (top / chance).ln().max(0.0),
        };
        let mut branches = Vec::new();
        let mut ending = 0.0;
        for &(token, chance) in &choices {
            let spelling = String::from_utf8_lossy(self.spelling(token));
            let text = from.phrase.text.clone() + &spelling;
            let fit = if token == self.end() { Fit::None } else { grammar(&text) };
            if fit != Fit::None {
                let tokens = [&from.tokens[..], &[token]].concat();
                branches.push(Candidate { phrase: longer(text, chance), tokens, before: Some(next.clone()), fit });
            } else if token == self.end() || self.starts_again(from, &spelling) {
                ending += chance;
            }
        }
        if from.fit == Fit::Whole && ending > 0.0 {
            let phrase = longer(from.phrase.text.trim().into(), ending);
            branches.push(Candidate { phrase, tokens: Vec::new(), before: None, fit: Fit::Whole });
        }
        let allowed = most.surprise + SURPRISE_PER_TOKEN * from.tokens.len() as f32;
        branches.retain(|branch| branch.phrase.surprise <= allowed);
        branches
    }

    /// In a short window the model often goes round again where it should end.
    fn starts_again(&self, candidate: &Candidate, next: &str) -> bool {
        let first = candidate.tokens.first().map(|&first| self.spelling(first));
        first.is_some_and(|first| first.eq_ignore_ascii_case(next.as_bytes()))
    }
}

/// The tokens whose log-probability is within `gap` of the best one's, with their chances, the best first.
fn likeliest(prediction: &Prediction, gap: f32) -> Vec<(Token, f32)> {
    let least = prediction.chances.iter().copied().fold(0.0, f32::max) * (-gap.max(0.0)).exp();
    let all = (0..).map(Token).zip(prediction.chances.iter().copied());
    let mut near: Vec<_> = all.filter(|&(_, chance)| chance >= least).collect();
    near.sort_by(|a, b| b.1.total_cmp(&a.1));
    near.truncate(MOST_BRANCHES);
    near
}
