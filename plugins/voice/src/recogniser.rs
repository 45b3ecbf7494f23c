//! From an utterance to what it means.

use tracestitch_hearing::{Fit, Phrase, RATE, Result, Tolerance, Whisper};
use tracestitch_model::spoken::{Grammar, Intent, Understanding};
use tracestitch_model::{Declaration, Unit};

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
/// Stricter, because the model is shown the very phrases that it is to choose from.
const SECOND_HEARING: Tolerance = Tolerance { forcing: 2.0, surprise: 2.5 };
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
            return Ok(self.meaning(sure));
        }
        let overheard = reading.sentence(SENTENCE_TOKENS)?;
        if first.is_none() && utterance.len() <= LONGEST_WORD && self.fit("7") == Fit::Whole {
            reading.expect(DIGITS)?;
            let digit = reading.search(|text| self.fit(text), FIRST_HEARING)?;
            if let Some(digit) = digit.filter(|digit| digit.surprise < MOST_SURPRISING_DIGIT) {
                return Ok(self.meaning(&digit));
            }
        }
        // Words that the model is sure of are talk, unless they sound almost exactly like a phrase.
        let misheard = (0.05 + 0.3 * overheard.surprise).min(MOST_MISHEARD);
        let may_be_command = first.is_some() || !self.grammar.resembling(&[&overheard.text], misheard).is_empty();
        let second = if may_be_command { self.hear_again(utterance, &overheard)? } else { None };
        Ok(second.map_or(Recognition { text: overheard.text, intent: None }, |phrase| self.meaning(&phrase)))
    }

    /// Listens closely, and lets the model choose among the phrases that sound like what it has heard.
    fn hear_again(&self, utterance: &[f32], overheard: &Phrase) -> Result<Option<Phrase>> {
        let mut reading = self.whisper.listen_closely(utterance, &self.with_names(OTHER_PROMPT))?;
        let again = reading.sentence(SENTENCE_TOKENS)?;
        let texts = [overheard, &again].map(|words| if self.is_echo(words) { "" } else { &words.text[..] });
        let phrases = self.grammar.resembling(&texts, MOST_MISHEARD);
        if phrases.is_empty() {
            return Ok(None);
        }
        let sentences = phrases.iter().take(PHRASES_IN_PROMPT).rev().map(|phrase| as_sentence(phrase));
        reading.expect(&sentences.collect::<String>())?;
        reading.search(|text| self.fit(text), SECOND_HEARING)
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

    fn meaning(&self, Phrase { text, .. }: &Phrase) -> Recognition {
        let intent = if let Understanding::Whole(intent) = self.grammar.understand(text) { Some(intent) } else { None };
        Recognition { text: text.clone(), intent }
    }
}

fn as_sentence(phrase: &str) -> String {
    let mut letters = phrase.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(". ".chars()).collect()
}
