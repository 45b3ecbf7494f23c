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
const MOST_FORCING: f32 = 3.0;
/// In noise the model guesses at the prompt's phrases, with no forcing but with little belief.
const MOST_SURPRISE: f32 = 3.8;
const SURPRISE_PER_TOKEN: f32 = 0.2;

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
    pub fn search(&self, grammar: impl Fn(&str) -> Fit) -> Result<Option<Phrase>> {
        let root = Candidate { phrase: Phrase::default(), tokens: Vec::new(), before: None, fit: Fit::Start };
        let mut open = self.branches(&root, self.start.clone(), &grammar);
        for _ in 0..MOST_STEPS {
            open.sort_by(|a, b| b.phrase.surprise.total_cmp(&a.phrase.surprise));
            let Some(best) = open.pop() else { break };
            let (Some(before), Some(&last)) = (&best.before, best.tokens.last()) else { return Ok(Some(best.phrase)) };
            open.extend(self.branches(&best, Rc::new(self.after(before, last)?), &grammar));
        }
        Ok(None)
    }

    /// What the model hears with no grammar, in at most so many tokens.
    pub fn words(&self, most: usize) -> Result<String> {
        let (mut text, mut prediction) = (Vec::new(), self.start.clone());
        for _ in 0..most {
            let Some(&(token, _)) = likeliest(&prediction, 0.0).first().filter(|best| best.0 != self.end()) else {
                break;
            };
            text.extend(self.spelling(token));
            prediction = Rc::new(self.after(&prediction, token)?);
        }
        Ok(String::from_utf8_lossy(&text).trim().into())
    }

    fn branches(&self, from: &Candidate, next: Rc<Prediction>, grammar: impl Fn(&str) -> Fit) -> Vec<Candidate> {
        let choices = likeliest(&next, MOST_FORCING - from.phrase.forcing);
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
        let allowed = MOST_SURPRISE + SURPRISE_PER_TOKEN * from.tokens.len() as f32;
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
