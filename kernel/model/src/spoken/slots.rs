//! How each kind of value is said.

use tracestitch_mesh::DVec3;

use super::intent::{Piece, Space};
use super::numbers::{Quantity, UNITS, in_words};
use super::pattern::{Part, fixed, word};
use super::words::plain;

#[derive(Clone, Copy)]
pub enum Slot {
    Number(Quantity),
    Object,
    Objects,
    /// A new name.
    Word,
    Choice(&'static [&'static str]),
    Flag(&'static str),
    Axis,
    Place(Space),
    /// "Ten millimetres up".
    Step(Space),
    /// "Ten by twenty by five".
    Size,
    /// A value that only the pattern itself can give.
    Unsayable,
}

const LENGTH: Part = Part::Number(Quantity::Length, 1.0);

impl Slot {
    /// What follows the colon in `{field:slot}`.
    pub fn named(name: &str) -> Result<Self, String> {
        Ok(match name {
            "length" => Self::Number(Quantity::Length),
            "area" => Self::Number(Quantity::Area),
            "angle" => Self::Number(Quantity::Angle),
            "number" => Self::Number(Quantity::Plain),
            "factor" => Self::Number(Quantity::Factor),
            "count" => Self::Number(Quantity::Count),
            "object" => Self::Object,
            "objects" => Self::Objects,
            "word" => Self::Word,
            "axis" => Self::Axis,
            "point" => Self::Place(Space::Plane),
            "position" => Self::Place(Space::World),
            "offset" => Self::Step(Space::World),
            "size" => Self::Size,
            _ => return Err(format!("`{name}` is no kind of value; try length, angle, number, object or point")),
        })
    }

    /// For a field of which only the name is known.
    pub fn by_name(field: &str) -> Self {
        let named = Self::named(field).ok().filter(|_| field != "size");
        named.unwrap_or(Self::Number(quantity_of(field)))
    }

    pub fn parts(self) -> Vec<Part> {
        let choices = match self {
            Self::Number(quantity) => return vec![Part::Number(quantity, 1.0)],
            Self::Word => return vec![Part::AnyWord],
            Self::Unsayable => vec![vec![Part::Word("\0".into())]],
            Self::Object => vec![
                meaning("(this|that) [one|object|surface|curve|drawing|shape]", Piece::This),
                [fixed("[the]"), vec![Part::ObjectName]].concat(),
                meaning("it", Piece::Chosen),
            ],
            Self::Objects => {
                let more = Part::Optional([fixed("and"), Self::Object.parts()].concat());
                vec![
                    [Self::Object.parts(), vec![more.clone(), more]].concat(),
                    meaning("these|those|them", Piece::Chosen),
                    meaning("everything|all [the] objects", Piece::Everything),
                ]
            }
            Self::Choice(words) => words.iter().map(|word| [said(word), vec![text(word)]].concat()).collect(),
            Self::Flag(name) => vec![[spelt(name), vec![text(name)]].concat()],
            Self::Axis => {
                let axis = |(sign, mark): (&str, &str), name: &str| {
                    meaning(&format!("[the] {sign} {name} [axis]"), Piece::Text(format!("{mark}{name}")))
                };
                let signs = [("", ""), ("(minus|negative)", "-")];
                signs.into_iter().flat_map(|sign| ["x", "y", "z"].map(|name| axis(sign, name))).collect()
            }
            Self::Place(space) => {
                let origin = Piece::Text(if space == Space::World { "(0 0 0)" } else { "(0 0)" }.into());
                let here = meaning("here|there|(this|that) (point|place|spot)", Piece::Here(space));
                vec![here, meaning("[the] origin", origin), tuple(space, "[comma]")]
            }
            Self::Size => vec![tuple(Space::World, "(by|x|times)")],
            Self::Step(space) => steps(space),
        };
        vec![Part::Choice(choices)]
    }
}

/// What a number with this name measures.
pub fn quantity_of(field: &str) -> Quantity {
    let has = |words: &[&str]| words.iter().any(|word| field.contains(word));
    match () {
        () if has(&["angle", "degrees", "turn", "twist", "sweep"]) => Quantity::Angle,
        () if has(&["factor", "scale"]) => Quantity::Factor,
        () if has(&["area"]) => Quantity::Area,
        () => Quantity::Length,
    }
}

/// The words of any text, such as a name. "scan_2" is "scan two" or "scan 2".
pub fn spelt(text: &str) -> Vec<Part> {
    let letters: Vec<char> = plain(text).chars().collect();
    let runs = letters.chunk_by(|a, b| (a.is_alphabetic(), *a == ' ') == (b.is_alphabetic(), *b == ' '));
    let part = |run: String| match run.parse().ok().and_then(in_words) {
        Some(words) => {
            let alike = [("2", "to"), ("2", "too"), ("4", "for")].into_iter().filter(|alike| alike.0 == run);
            let spellings = [run.as_str(), &words].into_iter().chain(alike.map(|alike| alike.1));
            Part::Choice(spellings.map(|spelling| vec![Part::Word(spelling.into())]).collect())
        }
        None => word(&run),
    };
    runs.filter(|run| run != &[' ']).map(String::from_iter).map(part).collect()
}

/// A word of a script. A unit's symbol is said in full.
fn said(word: &str) -> Vec<Part> {
    let unit = UNITS.iter().find(|(unit, _)| unit.symbol() == word);
    unit.map_or_else(|| spelt(word), |(_, names)| fixed(&names.join("|")))
}

fn text(text: &str) -> Part {
    Part::Give(Piece::Text(text.into()))
}

fn meaning(pattern: &str, piece: Piece) -> Vec<Part> {
    [vec![Part::Give(piece)], fixed(pattern)].concat()
}

fn tuple(space: Space, between: &str) -> Vec<Part> {
    let numbers = vec![vec![LENGTH]; if space == Space::World { 3 } else { 2 }];
    let between = Part::Choice(vec![fixed(between)]);
    [vec![text("(")], numbers.join(&between), vec![text(")")]].concat()
}

fn steps(space: Space) -> Vec<Vec<Part>> {
    let on_screen = [
        ("up|upward|upwards", DVec3::Y),
        ("down|downward|downwards", DVec3::NEG_Y),
        ("[to the] right", DVec3::X),
        ("[to the] left", DVec3::NEG_X),
        ("forward|forwards|closer", DVec3::Z),
        ("back|backward|backwards|away", DVec3::NEG_Z),
    ];
    let axes = [("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z)];
    let step = |said: &str, axis: DVec3, on_screen| {
        (space == Space::World || axis.z == 0.0).then(|| meaning(said, Piece::Toward { axis, space, on_screen }))
    };
    let axes =
        axes.into_iter().filter_map(|(name, axis)| step(&format!("(along|in) [the] {name} [axis]"), axis, false));
    let ways = on_screen.into_iter().filter_map(|(said, axis)| step(said, axis, space == Space::World)).chain(axes);
    let (way, length) = (vec![Part::Choice(ways.collect())], [fixed("[by]"), vec![LENGTH]].concat());
    vec![[&way[..], &length].concat(), [length, way].concat(), [fixed("[by]"), tuple(space, "[comma]")].concat()]
}
