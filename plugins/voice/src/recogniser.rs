//! From an utterance to what it means.

use tracestitch_hearing::{Fit, Phrase, RATE, Reading, Result, Tolerance, Whisper, clarity};
use tracestitch_model::spoken::{Grammar, Intent, Meaning, Understanding};
use tracestitch_model::{Declaration, Unit};

use crate::verdict::{as_sentence, judge};

/// It shows the model the kind of text to expect. A list of everything is slower, and worse.
const PROMPT: &str = "Undo. Redo. View top. Display wireframe. Brush size 5. Draw a circle of radius 20 millimeters. \
    Hide this. Thicken this. Extrude. Revolve. Stitch. Deselect. Trace tool. 8. Stop listening.";
/// For the second hearing, so that its mistakes are other ones.
const OTHER_PROMPT: &str = "Erase. Keep. Subdivide. Fill the holes. Save the document. Zoom to fit. Look from the left. \
    Add a cylinder. Subtract this from that. Rotate this about x. Move it up. Mirror. Scale. Make this a guide. Invert. \
    Tidy. Sweep.";
/// For a word alone, while a number would be taken.
const DIGITS: &str = "3. 7. 5. 8. 2. 4. 6. 9. 0. 1.";
/// After that prompt, any word is heard as some digit.
const MOST_SURPRISING_DIGIT: f32 = 1.9;
const LONGEST_WORD: usize = 3 * RATE / 2;
const NAMES_IN_PROMPT: usize = 4;
const PHRASES_IN_PROMPT: usize = 4;
/// Enough for a command, and to show of other talk that the microphone works.
const SENTENCE_TOKENS: usize = 16;

const FIRST_HEARING: Tolerance = Tolerance { forcing: 3.0, surprise: 3.8 };
/// A phrase that is more surprising gets a second hearing.
const SURE: f32 = 2.0;
const SURE_AT_SECOND: f32 = 1.0;
/// These only propose phrases, and so can be generous.
const WIDE_SEARCH: Tolerance = Tolerance { forcing: 9.0, surprise: 12.0 };
const PROMPTED_SEARCH: Tolerance = Tolerance { forcing: 6.0, surprise: 7.0 };
const RESEMBLING_PHRASES: usize = 8;
/// The most surprise at the best of them that is accepted. In noise even the right phrase surprises.
const MOST_DOUBT: f32 = 1.7;
const MOST_DOUBT_OF_NUMBER: f32 = 2.2;
const MOST_DOUBT_IN_NOISE: f32 = 3.7;
/// In decibels. Less is a noise alone, in which a second hearing would find some short word.
const LEAST_CLARITY: f32 = 8.5;
/// The share of a phrase's sounds that can have been misheard.
const MOST_MISHEARD: f32 = 0.7;

/// All that decides what can be said, besides the declared commands.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrasebook {
    pub objects: Vec<String>,
    /// Of layers, and of the guides in the drawer.
    pub other_names: Vec<String>,
    pub unit: Unit,
    /// Patterns, and the orders that they stand for. They go before the commands.
    pub orders: Vec<(String, String)>,
}

impl Phrasebook {
    /// Leaves out a faulty pattern. Those of the settings are checked when they are read, and the rest by tests.
    pub fn grammar(&self) -> Grammar {
        let mut grammar = Grammar::new(self.objects.iter().map(String::as_str), self.unit)
            .with_names(self.other_names.iter().map(String::as_str));
        self.orders.iter().for_each(|(pattern, order)| _ = grammar.add(pattern, order));
        Declaration::all().for_each(|command| _ = grammar.add_command(command));
        grammar
    }
}

pub struct Recogniser {
    whisper: Whisper,
    phrasebook: Phrasebook,
    grammar: Grammar,
}

#[derive(Clone)]
pub struct Recognition {
    pub text: String,
    /// `None` for talk that is no command.
    pub intent: Option<Intent>,
}

impl Recogniser {
    pub fn new(whisper: Whisper, phrasebook: Phrasebook) -> Self {
        Self { whisper, grammar: phrasebook.grammar(), phrasebook }
    }

    pub fn expect(&mut self, phrasebook: Phrasebook) {
        if phrasebook != self.phrasebook {
            (self.grammar, self.phrasebook) = (phrasebook.grammar(), phrasebook);
        }
    }

    pub fn recognise(&self, utterance: &[f32]) -> Result<Recognition> {
        let mut reading = self.whisper.listen(utterance, &self.with_names(PROMPT))?;
        let first = reading.search(|text| self.fit(text), FIRST_HEARING)?;
        if let Some(sure) = first.as_ref().filter(|phrase| phrase.surprise < SURE) {
            return Ok(self.meaning(&sure.text));
        }
        let overheard = reading.sentence(SENTENCE_TOKENS)?;
        if first.is_none() && utterance.len() <= LONGEST_WORD && self.fit("7") == Fit::Whole {
            reading.expect(DIGITS)?;
            let digit = reading.search(|text| self.fit(text), FIRST_HEARING)?;
            if let Some(digit) = digit.filter(|digit| digit.surprise < MOST_SURPRISING_DIGIT) {
                return Ok(self.meaning(&digit.text));
            }
        }
        // Words that the model is sure of are talk, unless they sound almost exactly like a phrase.
        let clarity = clarity(utterance);
        let misheard = (0.05 + 0.15 * noisiness(clarity) + 0.3 * overheard.surprise).min(MOST_MISHEARD);
        let may_be_command = first.is_some() || !self.grammar.resembling(&[&overheard.text], misheard).is_empty();
        let second = match may_be_command && clarity >= LEAST_CLARITY {
            true => self.hear_again(utterance, &reading, first.as_ref(), &overheard)?,
            false => None,
        };
        Ok(second.map_or(Recognition { text: overheard.text, intent: None }, |phrase| self.meaning(&phrase)))
    }

    /// Listens closely, gathers every phrase that the utterance might be, and lets the model judge them.
    fn hear_again(
        &self,
        utterance: &[f32],
        first: &Reading,
        guess: Option<&Phrase>,
        overheard: &Phrase,
    ) -> Result<Option<String>> {
        let fit = |text: &str| self.fit(text);
        let mut close = self.whisper.listen_closely(utterance, &self.with_names(OTHER_PROMPT))?;
        let found = close.search(fit, WIDE_SEARCH)?;
        if let Some(sure) = found.as_ref().filter(|phrase| phrase.surprise < SURE_AT_SECOND) {
            return Ok(Some(sure.text.clone()));
        }
        let again = close.sentence(SENTENCE_TOKENS)?;
        let mut texts = Vec::from_iter([overheard, &again].into_iter().filter(|words| !self.is_echo(words)));
        if texts.is_empty() {
            return Ok(None);
        }
        close.expect("")?;
        let unprompted = close.sentence(SENTENCE_TOKENS)?;
        // The model describes a noise in brackets.
        if unprompted.text.chars().next().is_none_or(|first| "[(*".contains(first)) {
            return Ok(None);
        }
        texts.push(&unprompted);
        let texts: Vec<&str> = texts.iter().map(|words| &words.text[..]).collect();
        let mut phrases = self.grammar.resembling(&texts, MOST_MISHEARD);
        phrases.truncate(RESEMBLING_PHRASES);
        close.expect(
            &phrases.iter().take(PHRASES_IN_PROMPT).rev().map(|it| as_sentence(it) + ". ").collect::<String>(),
        )?;
        let prompted = close.search(fit, PROMPTED_SEARCH)?;
        phrases.extend([guess, found.as_ref(), prompted.as_ref()].into_iter().flatten().map(|it| it.text.clone()));
        let noisiness = noisiness(clarity(utterance));
        let is_believed = |best: &Phrase| {
            let quiet = if self.is_awaited_number(&best.text) { MOST_DOUBT_OF_NUMBER } else { MOST_DOUBT };
            best.surprise <= quiet + (MOST_DOUBT_IN_NOISE - quiet) * noisiness
        };
        Ok(judge(&phrases, [first, &close])?.filter(is_believed).map(|best| best.text))
    }

    fn is_awaited_number(&self, text: &str) -> bool {
        let order = |text| match self.meaning(text).intent?.meaning {
            Meaning::Order(order) => Some(order),
            Meaning::Command(_) => None,
        };
        order("7").is_some_and(|number| order(text) == Some(number))
    }

    /// Faced with a noise, the model repeats a phrase of its prompt, though without believing it.
    fn is_echo(&self, words: &Phrase) -> bool {
        words.surprise > FIRST_HEARING.surprise + 0.5 && self.fit(&words.text) == Fit::Whole
    }

    /// A bare list is no command, so a guess at it is refused.
    fn with_names(&self, prompt: &str) -> String {
        let names = self.phrasebook.objects.iter().rev().filter(|name| name.len() <= 16).take(NAMES_IN_PROMPT);
        names.map(|name| name.replace('_', " ") + ", ").collect::<String>() + prompt
    }

    fn fit(&self, text: &str) -> Fit {
        match self.grammar.understand(text) {
            Understanding::None => Fit::None,
            Understanding::Start => Fit::Start,
            Understanding::Whole(_) => Fit::Whole,
        }
    }

    fn meaning(&self, text: &str) -> Recognition {
        let intent = if let Understanding::Whole(intent) = self.grammar.understand(text) { Some(intent) } else { None };
        Recognition { text: text.into(), intent }
    }
}

/// From 0 in a quiet room to 1 in a noisy one, for a clarity in decibels.
fn noisiness(clarity: f32) -> f32 {
    ((30.0 - clarity) / 12.0).clamp(0.0, 1.0)
}
