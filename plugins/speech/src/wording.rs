//! From text that is written for the eye to text for the ear.

/// Nobody listens to more.
const MOST_LETTERS: usize = 280;
const UNITS: [(&str, &str); 4] = [("mm", "millimetres"), ("cm", "centimetres"), ("m", "metres"), ("ft", "feet")];

/// Whole sentences of plain words, with units in full and numbers short. Nothing in them is markup to a synthesiser.
pub fn speakable(text: &str) -> String {
    let end = [" (usage: ", " [first "].iter().filter_map(|aside| text.find(aside)).min().unwrap_or(text.len());
    let is_kept = |c: char| c.is_alphanumeric() || ".,;:?!'-%°±".contains(c);
    let lines = text[..end].lines().map(|line| line.trim_end_matches('.')).collect::<Vec<_>>().join(". ");
    let plain: String = lines.chars().filter(|&c| c != '`').map(|c| if is_kept(c) { c } else { ' ' }).collect();
    let words: Vec<&str> = plain.split_whitespace().collect();
    let mut spoken = String::new();
    for (place, word) in words.iter().enumerate() {
        let (core, mark) = word.split_at(word.trim_end_matches(['.', ',', ';', ':', '?', '!']).len());
        let follows_number = place > 0 && words[place - 1].parse::<f64>().is_ok();
        let core = follows_number.then(|| unit(core, !mark.is_empty() || place + 1 == words.len())).flatten();
        let word = core.unwrap_or_else(|| number(&word[..word.len() - mark.len()])) + mark;
        if spoken.len() + word.len() > MOST_LETTERS {
            spoken.truncate(spoken.rfind(". ").unwrap_or(spoken.len()));
            break;
        }
        spoken += &format!("{}{word}", if spoken.is_empty() { "" } else { " " });
    }
    if spoken.is_empty() || spoken.ends_with(['?', '!', '.']) { spoken } else { spoken + "." }
}

fn unit(word: &str, ends_clause: bool) -> Option<String> {
    let powers = [("²", "square "), ("³", "cubic "), ("", "")];
    let (symbol, power) = powers.iter().find_map(|(mark, power)| Some((word.strip_suffix(mark)?, power)))?;
    let inches = (symbol == "in" && (ends_clause || !power.is_empty())).then_some("inches");
    let name = UNITS.iter().find(|unit| unit.0 == symbol).map(|unit| unit.1).or(inches);
    name.map(|name| format!("{power}{name}")).or((word == "x").then(|| "by".into()))
}

/// Decimals are cut to four significant digits.
fn number(word: &str) -> String {
    let value = word.parse::<f64>().ok().filter(|_| word.contains('.'));
    let short = value.and_then(|value| format!("{value:.3e}").parse::<f64>().ok());
    short.map_or_else(|| word.into(), |short| short.to_string())
}
