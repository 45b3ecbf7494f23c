//! Colours as files spell them.

use crate::scanner::Scanner;

/// Red, green, blue and opacity, each from 0 to 1.
pub type Colour = Option<[f32; 4]>;

/// For what has no colour, in a format that wants one everywhere.
pub(crate) const PLAIN: [f32; 4] = [0.8, 0.8, 0.8, 1.0];

/// Stands for an opacity that the file does not give, until [`normalise`] knows the scale.
const UNSTATED: f32 = f32::NEG_INFINITY;

/// Three or four numbers as they stand in a file.
pub(crate) fn raw(numbers: &[f32]) -> Colour {
    match *numbers {
        [red, green, blue] => Some([red, green, blue, UNSTATED]),
        [red, green, blue, opacity] => Some([red, green, blue, opacity]),
        _ => None,
    }
    .filter(|_| numbers.iter().all(|number| number.is_finite()))
}

/// The numbers that are left on a line, up to the first word that is none.
pub(crate) fn trailing<'a>(scanner: &mut Scanner, numbers: &'a mut [f32; 12]) -> &'a [f32] {
    let mut count = 0;
    while count < numbers.len()
        && let Some(number) = scanner.optional_number()
    {
        numbers[count] = number as f32;
        count += 1;
    }
    &numbers[..count]
}

/// An index into a colour map. The map is not in the file, so this only keeps different indices apart.
pub(crate) fn of_index(index: f32) -> Colour {
    let channel = |step: f64| (64.0 + 191.0 * (f64::from(index.abs()) * step + 0.5).fract()).round() as f32;
    raw(&[channel(0.819_172_5), channel(0.671_043_6), channel(0.549_700_5)])
}

/// Brings [`raw`] colours to the range from 0 to 1, and the array to `count` entries unless there are no colours.
pub(crate) fn normalise(colours: &mut Vec<Colour>, count: usize) {
    // Only normals are negative.
    if colours.iter().flatten().any(|colour| colour[..3].iter().any(|&channel| channel < 0.0)) {
        colours.clear();
    }
    let is_large = |colour: &[f32; 4]| colour.iter().any(|&channel| channel > 1.5);
    let has_bytes = colours.iter().flatten().any(is_large);
    for colour in colours.iter_mut().flatten() {
        let is_whole = colour.iter().all(|channel| channel.floor() == *channel);
        let full = if is_large(colour) || has_bytes && is_whole { 255.0 } else { 1.0 };
        *colour = colour.map(|channel| if channel == UNSTATED { 1.0 } else { (channel / full).clamp(0.0, 1.0) });
    }
    colours.resize(if colours.is_empty() { 0 } else { count }, None);
}

#[inline]
pub(crate) fn set(colours: &mut Vec<Colour>, places: std::ops::Range<usize>, colour: Colour) {
    if colour.is_some() {
        colours.resize(places.start, None);
        colours.resize(places.end, colour);
    }
}

/// Adds the colours of `added` things to those of `known` things.
pub(crate) fn append(colours: &mut Vec<Colour>, known: usize, more: &[Colour], added: usize) {
    if !colours.is_empty() || !more.is_empty() {
        colours.resize(known, None);
        colours.extend(more);
        colours.resize(known + added, None);
    }
}

pub(crate) fn bytes(colour: Colour) -> [u8; 4] {
    colour.unwrap_or(PLAIN).map(|channel| (channel * 255.0).round() as u8)
}

/// Whether whole numbers up to 255 would be read back as exactly these colours.
pub(crate) fn are_bytes(colours: &[Colour]) -> bool {
    let exact = |&colour: &[f32; 4]| bytes(Some(colour)).map(|byte| f32::from(byte) / 255.0) == colour;
    colours.iter().flatten().all(exact) && colours.iter().any(|&colour| bytes(colour).iter().any(|&byte| byte > 1))
}

/// Adds the first `channels` of a colour to the line that was just printed.
pub(crate) fn print(line: &mut Vec<u8>, colour: Colour, channels: usize, as_bytes: bool) {
    line.pop();
    for (fraction, byte) in colour.unwrap_or(PLAIN).into_iter().zip(bytes(colour)).take(channels) {
        line.push(b' ');
        match as_bytes {
            true => line.extend(itoa::Buffer::new().format(byte).as_bytes()),
            false => line.extend(zmij::Buffer::new().format_finite(fraction).as_bytes()),
        }
    }
    line.push(b'\n');
}
