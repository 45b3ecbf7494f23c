//! What can be said or asked of some elements, for a menu.

use super::{Constraint, Element, Expression, Part, Word};
use crate::Document;

/// A relation that can be stated, or a measure with its value.
#[derive(Clone, Debug)]
pub struct Offer {
    pub name: String,
    /// `None` for a definition.
    pub word: Option<Word>,
    /// As `constrain` or `ask` takes it.
    pub text: String,
    pub value: Option<f64>,
}

impl Document {
    /// The words and definitions that make sense of these elements, as they come or with the points first.
    pub fn offers(&self, elements: &[Element]) -> Vec<Offer> {
        let is_point = |element: &Element| matches!(element.part, Part::Point | Part::Centre);
        let mut points_first = elements.to_vec();
        points_first.sort_by_key(|element| !is_point(element));
        let points = elements.iter().filter(|element| is_point(element)).count();
        let words = Word::ALL.iter().filter(|word| word.is_geometric() && is_natural(**word, points, elements.len()));
        let definitions = self.constraints().definitions.iter().filter(|(_, it)| it.parameters.len() == elements.len());
        let heads = words.map(|&word| (word.name(), Some(word))).chain(definitions.map(|it| (it.0.as_str(), None)));
        let offer = |(name, word): (&str, Option<Word>)| {
            [&points_first[..], elements].into_iter().find_map(|order| {
                let operands = order.iter().copied().map(Expression::Element).collect();
                let says = match word {
                    Some(word) => Expression::Call(word, operands),
                    None => Expression::Named(name.into(), operands),
                };
                let value = self.value_of(&says).ok();
                let fits =
                    value.is_some() || self.paper_for(&says).ok()?.read(&Constraint::exact(says.clone())).is_ok();
                fits.then(|| Offer { name: name.into(), word, text: self.expression_text(&says), value })
            })
        };
        heads.filter(|_| !elements.is_empty()).filter_map(offer).collect()
    }
}

/// Any two points can stand for a line, but a menu that read them so everywhere would be long and puzzling.
fn is_natural(word: Word, points: usize, all: usize) -> bool {
    match word {
        Word::Parallel | Word::Perpendicular | Word::Equal | Word::Mirrored => points == 0,
        Word::Distance => all == 2,
        Word::Angle => points == 0 || (points, all) == (3, 3),
        Word::Length => points != 2,
        Word::On | Word::Midpoint => points == 1,
        Word::Symmetric => all == 3,
        _ => true,
    }
}
