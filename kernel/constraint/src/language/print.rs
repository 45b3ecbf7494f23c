//! From an expression to text that reads back the same.

use super::{Element, Expression, Precedence};

impl Expression {
    pub fn text(&self, name: &dyn Fn(Element) -> String) -> String {
        let applied = |head: &str, operands: &[Self]| {
            operands.iter().fold(head.to_owned(), |text, each| text + " " + &each.within(Precedence::Operand, name))
        };
        match self {
            Self::Number(number) => number_text(*number),
            Self::Place(place) => format!("({} {})", number_text(place.x), number_text(place.y)),
            Self::Element(element) => name(*element),
            Self::Call(word, operands) => applied(word.name(), operands),
            Self::Named(head, operands) => applied(head, operands),
            Self::Negated(inner) => format!("-{}", inner.within(Precedence::Sign, name)),
            Self::Chain(first, links) => {
                let link = |each: &Self, is_first: bool| match each.precedence() {
                    Precedence::Sign if !is_first => each.text(name),
                    precedence if precedence > self.precedence() => each.text(name),
                    _ => format!("({})", each.text(name)),
                };
                let start = link(first, true);
                links
                    .iter()
                    .fold(start, |text, (operator, each)| text + " " + operator.symbol() + " " + &link(each, false))
            }
        }
    }

    fn within(&self, least: Precedence, name: &dyn Fn(Element) -> String) -> String {
        if self.precedence() >= least { self.text(name) } else { format!("({})", self.text(name)) }
    }

    fn precedence(&self) -> Precedence {
        match self {
            Self::Number(number) if number.is_sign_negative() => Precedence::Sign,
            Self::Negated(_) => Precedence::Sign,
            Self::Call(_, operands) | Self::Named(_, operands) if !operands.is_empty() => Precedence::Call,
            Self::Chain(_, links) => links.first().map_or(Precedence::And, |link| link.0.precedence()),
            _ => Precedence::Operand,
        }
    }
}

fn number_text(number: f64) -> String {
    let text = format!("{number:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}
