//! Whisper's tokens, to and from text.

use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Token(pub u32);

pub struct Vocabulary {
    /// Of the tokens before [`Self::end`].
    spellings: Vec<Vec<u8>>,
    tokens: HashMap<Vec<u8>, Token>,
    /// Ends a text. The tokens after it are instructions and time stamps.
    pub end: Token,
    /// The last instruction, which only the time stamps follow.
    no_time_stamps: u32,
}

const TIME_STAMPS: usize = 1501;
/// The size of the vocabulary of the models that know only English.
const ENGLISH_ONLY: usize = 51_864;

impl Vocabulary {
    /// From the content of `vocab.json`, for a model of `size` tokens.
    pub fn new(entries: HashMap<String, u32>, size: usize) -> Option<Self> {
        let end = size.checked_sub(ENGLISH_ONLY).map(|more| if more == 0 { 50_256 } else { 50_257 })?;
        // The file writes each byte that is not a printable character as one of those from 256 on.
        let unprintable: Vec<u8> = (0..=32).chain(127..=160).chain([173]).collect();
        let byte = |c: char| u8::try_from(c).ok().or_else(|| unprintable.get(c as usize - 256).copied());
        let mut spellings = vec![None; end];
        for (text, id) in entries.into_iter().filter(|&(_, id)| (id as usize) < end) {
            spellings[id as usize] = text.chars().map(byte).collect();
        }
        let spellings: Vec<Vec<u8>> = spellings.into_iter().collect::<Option<_>>()?;
        let tokens = spellings.iter().cloned().zip((0..).map(Token)).collect();
        Some(Self { spellings, tokens, end: Token(end as u32), no_time_stamps: (size - TIME_STAMPS - 1) as u32 })
    }

    pub fn spelling(&self, token: Token) -> &[u8] {
        self.spellings.get(token.0 as usize).map_or(&[], Vec::as_slice)
    }

    /// Asks for English text without time stamps, as if `prompt` had been said before.
    pub fn opening(&self, prompt: &str) -> Vec<Token> {
        let (start, last) = (self.end.0 + 1, self.no_time_stamps);
        let (english, transcribe, previous) = (start + 1, last - 4, last - 2);
        let mut tokens = self.tokens_of(prompt);
        if !tokens.is_empty() {
            tokens.insert(0, Token(previous));
        }
        let multilingual = last as usize + TIME_STAMPS + 1 > ENGLISH_ONLY;
        let task: &[u32] = if multilingual { &[start, english, transcribe, last] } else { &[start, last] };
        tokens.extend(task.iter().copied().map(Token));
        tokens
    }

    /// No more than fit twice into the decoder, as a prompt and as what follows it.
    pub fn tokens_of(&self, text: &str) -> Vec<Token> {
        const LONGEST: usize = 160;
        text.split_whitespace().flat_map(|word| self.encode(word)).take(LONGEST).collect()
    }

    /// The tokens with which a sentence stops.
    pub fn stops(&self) -> impl Iterator<Item = Token> {
        [b".", b",", b"!", b"?"].into_iter().filter_map(|mark| self.tokens.get(&mark[..]).copied()).chain([self.end])
    }

    /// Byte-pair encoding of a word after a space. A token's number is also the rank of its merge.
    fn encode(&self, word: &str) -> Vec<Token> {
        let mut parts: Vec<Vec<u8>> = format!(" {word}").bytes().map(|byte| vec![byte]).collect();
        let merged = |(place, pair): (usize, &[Vec<u8>])| Some((*self.tokens.get(&pair.concat())?, place));
        while let Some((_, place)) = parts.windows(2).enumerate().filter_map(merged).min() {
            let second = parts.remove(place + 1);
            parts[place].extend(second);
        }
        parts.iter().filter_map(|part| self.tokens.get(part).copied()).collect()
    }
}
