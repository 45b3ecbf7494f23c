//! How commands spell elements and formulas: `A` for a whole drawing, `plot.p3` for a part of one.

use std::fmt::{self, Display};

use tracestitch_constraint::{Mistake, Names, Reader};
use tracestitch_curve::Drawing;

use super::{Constraint, Element, Expression, Part, Word};
use crate::language::{Custom, Token, Words, custom, name_text, number_text, suggestion};
use crate::{Document, Error, Object, Result};

const LONGEST_FORMULA: usize = 100_000;

/// The rest of a line, which is read when the command runs and names have meanings.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula(pub String);

/// The text of one element.
#[derive(Clone, Debug, PartialEq)]
pub struct ElementName(pub String);

#[derive(Clone, Debug, PartialEq)]
pub struct ElementNames(pub Vec<ElementName>);

impl Custom for Formula {
    const USAGE: &'static str = "FORMULA";
    const DESCRIPTION: &'static str = "a formula, such as `distance A B = 10`";
    const EXAMPLE: &'static str = "distance A B = 10";

    fn read(words: &mut Words) -> Result<Self> {
        let (line, mut scan) = (words.rest(), *words);
        while !scan.is_finished() {
            match scan.rest().find(['"', '#']).unwrap_or(scan.rest().len()) {
                0 => _ = scan.take()?,
                plain => scan.skip(plain),
            }
        }
        *words = scan;
        match line[..line.len() - scan.rest().len()].replace(|c: char| c.is_control(), " ").trim() {
            "" => Err(Error::syntax("the formula is missing")),
            text if text.len() > LONGEST_FORMULA => {
                Err(Error::syntax(format!("a formula may be {LONGEST_FORMULA} bytes long at most; split it up")))
            }
            text => Ok(Self(text.into())),
        }
    }
}

impl Custom for ElementName {
    const USAGE: &'static str = "ELEMENT";
    const DESCRIPTION: &'static str = "a drawing or a part of one, such as `plot.p3`";
    const EXAMPLE: &'static str = "plot.p3";

    fn read(words: &mut Words) -> Result<Self> {
        let text = words.rest();
        let quoted = match words.take()? {
            Some(Token::Word(word)) => return Ok(Self(word.into())),
            Some(Token::Quoted(_)) => text[..text.len() - words.rest().len()].trim_end(),
            _ => return Err(Error::syntax(format!("{} must be {}", Self::USAGE, Self::DESCRIPTION))),
        };
        let ending = if text[quoted.len()..].starts_with('.') { Self::read(words)?.0 } else { String::new() };
        Ok(Self(format!("{quoted}{ending}")))
    }
}

impl Custom for ElementNames {
    const USAGE: &'static str = "ELEMENT...";
    const DESCRIPTION: &'static str = "drawings or parts of them, such as `plot.p3`";
    const EXAMPLE: &'static str = "plot.p3 plot.s1";

    fn read(words: &mut Words) -> Result<Self> {
        let mut names = vec![ElementName::read(words)?];
        while matches!(words.peek()?, Some(Token::Word(_) | Token::Quoted(_))) && !comes_keyword(words) {
            names.push(ElementName::read(words)?);
        }
        Ok(Self(names))
    }
}

/// The words that end a list of elements.
const KEYWORDS: [&str; 4] = ["at", "by", "for", "as"];

fn comes_keyword(words: &Words) -> bool {
    matches!(words.peek(), Ok(Some(Token::Word(word))) if KEYWORDS.contains(&word))
}

custom!(Formula);
custom!(ElementName);
custom!(ElementNames);

impl Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Display for ElementName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Display for ElementNames {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Vec::from_iter(self.0.iter().map(|name| name.0.as_str())).join(" "))
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::syntax(mistake)
    }
}

impl Names for Document {
    fn element(&self, text: &str) -> Result<Option<(Element, usize)>, String> {
        let named = |name: &str| self.objects().iter().find(|object| object.name == name);
        let mut words = Words::new(text);
        if text.starts_with('"') {
            let Ok(Some(Token::Quoted(bytes))) = words.take() else { return Err("a quote is not closed".into()) };
            let name = String::from_utf8_lossy(&bytes);
            let object = named(&name).ok_or_else(|| self.unknown(&name))?;
            let length = text[..text.len() - words.rest().len()].trim_end().len();
            let ending = text[length..].strip_prefix('.').map(|rest| &rest[..end_of(rest, char::is_alphanumeric)]);
            return Ok(Some((self.part_of(object, ending)?, length + ending.map_or(0, |ending| 1 + ending.len()))));
        }
        // A name may hold signs that are also operators, so the longest one that exists is meant.
        let whole = end_of(text, |c| !c.is_whitespace() && !"()\"".contains(c)).min(text.floor_char_boundary(256));
        let cuts = text[..whole].rmatch_indices(|c: char| !c.is_alphanumeric() && !"_.".contains(c));
        for name in std::iter::once(whole).chain(cuts.map(|cut| cut.0)).map(|end| &text[..end]) {
            let parted = || name.rsplit_once('.').and_then(|(stem, ending)| Some((named(stem)?, Some(ending))));
            if let Some((object, ending)) = named(name).map(|object| (object, None)).or_else(parted) {
                return Ok(Some((self.part_of(object, ending)?, name.len())));
            }
        }
        Ok(None)
    }

    fn is_defined(&self, name: &str) -> bool {
        self.constraints().definitions.contains_key(name)
    }

    fn unknown(&self, word: &str) -> String {
        let objects = self.drawings().map(|(object, _)| object.name.as_str());
        let defined = self.constraints().definitions.keys().map(String::as_str);
        let near = suggestion(word, objects.chain(defined).chain(Word::ALL.iter().map(|word| word.name())));
        let hint = near.map_or("draw it, or `define` it".into(), |near| format!("did you mean `{}`?", name_text(near)));
        format!("there is nothing named `{}`; {hint}", name_text(&word.chars().take(40).collect::<String>()))
    }
}

fn end_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// What a drawing's bare name stands for.
fn whole(object: &Object, drawing: &Drawing) -> Option<Element> {
    let [curve] = drawing.curves() else { return None };
    let part = if curve.segments().is_empty() { Part::Point } else { Part::Outline };
    Some(part.of(object.id.into(), curve.nodes()[0].id))
}

impl Document {
    fn part_of(&self, object: &Object, ending: Option<&str>) -> Result<Element, String> {
        let name = name_text(&object.name);
        let drawing =
            self.drawing(object.id).ok_or_else(|| format!("`{name}` is a surface, and this needs a drawing"))?;
        let first = drawing.nodes().next().map_or(1, |node| node.id.0);
        let hint = format!(
            "name a point, a segment, a centre or an outline, as in {name}.p{first}, .s{first}, .c{first} or .o{first}"
        );
        let Some(ending) = ending else {
            return whole(object, drawing).ok_or_else(|| format!("`{name}` is not one curve; {hint}"));
        };
        let (part, node) = Part::from_ending(ending).ok_or_else(|| format!("`{name}` has no such part; {hint}"))?;
        let element = part.of(object.id.into(), node);
        let missing = || format!("`{name}` has no `{}`; the Constrain tool shows the names", element.ending());
        self.own_paper([element]).find(element).map(|_| element).ok_or_else(missing)
    }

    /// Text that every command reads as this element.
    pub fn element_name(&self, element: Element) -> ElementName {
        let Some((object, drawing)) = self.get(element.owner.into()).zip(self.drawing_of(element.owner)) else {
            return ElementName("?".into());
        };
        let (name, ending) = (object.name.as_str(), element.ending());
        let is_whole = whole(object, drawing).is_some_and(|whole| whole.part == element.part);
        let stem = name.split(['-', '.']).next().unwrap_or_default();
        let misread = stem == "and"
            || KEYWORDS.contains(&name)
            || self.is_defined(stem)
            || (!is_whole && {
                let joined = format!("{name}.{ending}");
                self.objects().iter().any(|other| other.name == joined)
            });
        let name = if misread && name_text(name) == name { format!("\"{name}\"") } else { name_text(name) };
        ElementName(if is_whole { name } else { format!("{name}.{ending}") })
    }

    pub fn find_element(&self, ElementName(text): &ElementName) -> Result<Element> {
        match Names::element(self, text).map_err(Error::refused)? {
            Some((element, length)) if length == text.len() => Ok(element),
            _ => Err(Error::refused(self.unknown(text))),
        }
    }

    pub fn expression_text(&self, expression: &Expression) -> String {
        expression.text(&|element| self.element_name(element).0)
    }

    /// What `constrain` would take to state it.
    pub fn constraint_text(&self, constraint: &Constraint) -> String {
        let sigma = constraint.sigma.map(|sigma| format!(" +- {}", number_text(sigma))).unwrap_or_default();
        self.expression_text(&constraint.says) + &sigma
    }

    /// What `define` would take to state it.
    pub fn definition_text(&self, name: &str) -> String {
        let Some(definition) = self.constraints().definitions.get(name) else { return name.into() };
        let heading = definition.parameters.iter().fold(name.to_owned(), |text, parameter| text + " " + parameter);
        format!("{heading} = {}", self.expression_text(&definition.means))
    }

    pub(crate) fn read_constraint(&self, Formula(text): &Formula) -> Result<Constraint> {
        let mut reader = Reader::new(text, self);
        let constraint = Constraint::exact(reader.expression()?);
        let constraint = Constraint { sigma: reader.sigma()?, ..constraint };
        Ok(reader.finish().map(|()| constraint)?)
    }
}
