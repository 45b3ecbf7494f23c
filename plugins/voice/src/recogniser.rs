//! From an utterance to what it means.

use tracestitch_hearing::{Fit, Phrase, RATE, Result, Whisper};
use tracestitch_model::spoken::{Grammar, Intent, Understanding};
use tracestitch_model::{Declaration, Unit};

/// They show the model the kind of text to expect, and are tried in turn. One list of everything is slower, and worse.
const PROMPTS: [&str; 2] = [
    "Undo. Redo. View top. Display wireframe. Brush size 5. Draw a circle of radius 20 millimeters. Hide this. \
    Thicken this. Extrude. Revolve. Stitch. Deselect. Trace tool. 8. Stop listening.",
    "Erase. Keep. Subdivide. Fill the holes. Save the document. Zoom to fit. Look from the left. Add a cylinder. \
    Subtract this from that. Rotate this about x. Move it up. Mirror. Scale. Make this a guide. Invert. Tidy. Sweep.",
];
/// For a word alone, while a number would be taken.
const DIGITS: &str = "3. 7. 5. 8. 2. 4. 6. 9. 0. 1.";
/// After that prompt, any word is heard as some digit.
const MOST_SURPRISING_DIGIT: f32 = 1.9;
const LONGEST_WORD: usize = 3 * RATE / 2;
const NAMES_IN_PROMPT: usize = 4;
/// Enough of other talk to show that the microphone works.
const OVERHEARD_TOKENS: usize = 12;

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
        let names = self.phrasebook.objects.iter().rev().filter(|name| name.len() <= 16).take(NAMES_IN_PROMPT);
        // A bare list is no command, so a guess at it is refused.
        let names = names.map(|name| name.replace('_', " ") + ", ").collect::<String>();
        let fit = |text: &str| match self.grammar.understand(text) {
            Understanding::None => Fit::None,
            Understanding::Start => Fit::Start,
            Understanding::Whole(_) => Fit::Whole,
        };
        let [first, second] = PROMPTS.map(|prompt| format!("{names}{prompt}"));
        let mut reading = self.whisper.listen(utterance, &first)?;
        let mut phrase = reading.search(fit)?;
        if phrase.is_none() && utterance.len() <= LONGEST_WORD && fit("7") == Fit::Whole {
            reading.expect(DIGITS)?;
            phrase = reading.search(fit)?.filter(|digit| digit.surprise < MOST_SURPRISING_DIGIT);
        }
        if phrase.is_none() {
            reading.expect(&second)?;
            phrase = reading.search(fit)?;
        }
        if let Some(Phrase { text, .. }) = phrase
            && let Understanding::Whole(intent) = self.grammar.understand(&text)
        {
            return Ok(Recognition { text, intent: Some(intent) });
        }
        let text = reading.words(OVERHEARD_TOKENS)?;
        // After one sentence, the model tends to repeat itself.
        Ok(Recognition { text: text.split_inclusive(". ").next().unwrap_or_default().trim().into(), intent: None })
    }
}
