//! Numbers and units as people say them.

use super::words::Words;
use crate::Unit;

#[rustfmt::skip]
pub const SMALL: [&str; 20] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
    "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
];
pub const TENS: [&str; 8] = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];
const FRACTIONS: [(&str, f64); 5] =
    [("ahalf", 0.5), ("onehalf", 0.5), ("aquarter", 0.25), ("onequarter", 0.25), ("threequarters", 0.75)];

/// Without spaces, and each before any that it starts with.
pub const UNITS: [(Unit, &[&str]); 5] = [
    (Unit::Millimetre, &["millimetres", "millimeters", "millimetre", "millimeter", "mm"]),
    (Unit::Centimetre, &["centimetres", "centimeters", "centimetre", "centimeter", "cm"]),
    (Unit::Metre, &["metres", "meters", "metre", "meter", "m"]),
    (Unit::Inch, &["inches", "inch"]),
    (Unit::Foot, &["feet", "foot", "ft"]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Length,
    Area,
    /// In degrees.
    Angle,
    Plain,
    /// Plain, or a percentage.
    Factor,
    Count,
}

/// A value, and where its words end.
type Found = (f64, usize);

/// Every quantity that starts at `at`, the longest first. Lengths and areas come out in `unit`.
pub fn quantities(words: &Words, at: usize, quantity: Quantity, unit: Unit) -> Vec<Found> {
    let reader = Reader(words);
    if quantity == Quantity::Count {
        return longest_first(reader.whole(at).into_iter().filter(|found| found.0.fract() == 0.0).collect());
    }
    let mut found = reader.unsigned(at);
    let negative = reader.any(at, &["minus", "negative"]).flat_map(|at| reader.unsigned(at));
    found.extend(negative.map(|(value, end)| (-value, end)));
    let bare = found.clone();
    // "Half an inch", but "half" is no number by itself.
    let shares =
        bare.iter().copied().filter(|found| found.0.abs() < 1.0).chain(words.word(at, "half").map(|end| (0.5, end)));
    let shares =
        shares.flat_map(|(value, end)| reader.any(end, &["a", "an", "ofa", "ofan"]).map(move |end| (value, end)));
    for (value, end) in bare.iter().copied().chain(shares) {
        let mut add = |at: usize, names: &[&str], size: f64| {
            // 0.3 cm is 3 mm, and not a rounding error more.
            let exact = format!("{:.12e}", value * size).parse().unwrap_or(value * size);
            found.extend(reader.any(at, names).map(|end| (exact, end)));
        };
        let lengths = UNITS.iter().map(|(said, names)| (*names, said.millimetres() / unit.millimetres()));
        match quantity {
            Quantity::Length => lengths.chain([(&["units"][..], 1.0)]).for_each(|(names, size)| add(end, names, size)),
            Quantity::Area if let Some(end) = words.word(end, "square") => {
                lengths.for_each(|(names, size)| add(end, names, size * size));
            }
            Quantity::Angle => {
                add(end, &["degrees", "degree"], 1.0);
                add(end, &["radians", "radian"], 1_f64.to_degrees());
                add(end, &["turns", "turn"], 360.0);
            }
            Quantity::Factor => {
                add(end, &["percent"], 0.01);
                add(end, &["times"], 1.0);
            }
            _ => {}
        }
    }
    longest_first(found)
}

fn longest_first(mut found: Vec<Found>) -> Vec<Found> {
    found.sort_by_key(|found| std::cmp::Reverse(found.1));
    found
}

/// A number below a hundred, without spaces.
pub fn in_words(number: usize) -> Option<String> {
    let ones = if number.is_multiple_of(10) { "" } else { SMALL[number % 10] };
    SMALL.get(number).map(|&word| word.into()).or_else(|| Some(format!("{}{ones}", TENS.get(number / 10 - 2)?)))
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a Words);

impl<'a> Reader<'a> {
    fn any(self, at: usize, choices: &'a [&str]) -> impl Iterator<Item = usize> {
        choices.iter().filter_map(move |word| self.0.word(at, word))
    }

    fn listed(self, at: usize, words: &'a [&str], first: usize, step: usize) -> impl Iterator<Item = Found> {
        let values = (first..).step_by(step).map(|value| value as f64);
        words.iter().zip(values).filter_map(move |(word, value)| Some((value, self.0.word(at, word)?)))
    }

    fn unsigned(self, at: usize) -> Vec<Found> {
        let fractions = |at| FRACTIONS.iter().filter_map(move |&(word, value)| Some((value, self.0.word(at, word)?)));
        let wholes = self.whole(at);
        let mut found: Vec<Found> = wholes.iter().copied().chain(fractions(at)).collect();
        for &(whole, end) in &wholes {
            found.extend(self.any(end, &["and"]).flat_map(fractions).map(|(part, end)| (whole + part, end)));
        }
        for (whole, end) in wholes.into_iter().chain([(0.0, at)]) {
            let Some(mut end) = self.0.word(end, "point") else { continue };
            let mut text = format!("{whole}.");
            while let Some((digits, after)) = self.decimal_digits(end) {
                (text, end) = (text + &digits, after);
                found.extend(text.parse().ok().map(|value| (value, end)));
            }
        }
        found
    }

    fn decimal_digits(self, at: usize) -> Option<(String, usize)> {
        let word = self.listed(at, &SMALL[..10], 0, 1).chain(self.any(at, &["oh"]).map(|end| (0.0, end))).next();
        let numeral = self.0.run(at, |c| c.is_ascii_digit()).map(|(digits, end)| (digits.into(), end));
        numeral.or(word.map(|(digit, end)| (digit.to_string(), end)))
    }

    /// A numeral, which may have decimals, or a whole number in words.
    fn whole(self, at: usize) -> Vec<Found> {
        let numeral = self.0.run(at, |c| c.is_ascii_digit() || "./".contains(c)).and_then(|(text, end)| {
            let (above, below) = text.split_once('/').unwrap_or((text, "1"));
            Some((above.parse::<f64>().ok()? / below.parse::<f64>().ok()?, end)).filter(|found| found.0.is_finite())
        });
        let hundreds = |at| self.scaled(at, "hundred", 100.0, &|at| self.below_hundred(at));
        numeral.into_iter().chain(self.scaled(at, "thousand", 1000.0, &hundreds)).collect()
    }

    /// What `smaller` reads, or so many of `word` and then some more.
    fn scaled(self, at: usize, word: &str, size: f64, smaller: &dyn Fn(usize) -> Vec<Found>) -> Vec<Found> {
        let mut found = smaller(at);
        for (count, end) in found.clone().into_iter().chain(self.0.word(at, "a").map(|end| (1.0, end))) {
            let Some(end) = self.0.word(end, word) else { continue };
            let rests = [end].into_iter().chain(self.0.word(end, "and")).flat_map(smaller);
            found.extend(rests.chain([(0.0, end)]).map(|(rest, end)| (count * size + rest, end)));
        }
        found
    }

    fn below_hundred(self, at: usize) -> Vec<Found> {
        let mut found: Vec<Found> = self.listed(at, &SMALL, 0, 1).collect();
        for (tens, end) in self.listed(at, &TENS, 20, 10) {
            let ones = self.listed(end, &SMALL[1..10], 1, 1).chain([(0.0, end)]);
            found.extend(ones.map(|(ones, end)| (tens + ones, end)));
        }
        found
    }
}
