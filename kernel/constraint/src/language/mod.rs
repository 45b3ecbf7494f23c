//! The language of constraints: `distance A B = 2 * width and horizontal A B`.

mod parse;
mod print;
mod saved;
mod words;

use kurbo::Point;
use tracestitch_curve::NodeId;

pub(crate) use parse::MAX_NESTING;
pub use parse::{Mistake, Names, Reader};
pub use words::Word;

/// A drawing, by the number that its document knows it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Owner(pub u64);

/// Something in a drawing that a constraint can be about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element {
    pub owner: Owner,
    pub node: NodeId,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// The node itself.
    Point,
    /// The segment that starts at the node. One of a circle or an ellipse stands for the whole of it.
    Segment,
    /// The centre of that segment, which is an arc.
    Centre,
    /// The whole curve that holds the node.
    Outline,
}

impl Part {
    const LETTERS: [(Self, char); 4] =
        [(Self::Point, 'p'), (Self::Segment, 's'), (Self::Centre, 'c'), (Self::Outline, 'o')];

    pub fn of(self, owner: Owner, node: NodeId) -> Element {
        Element { owner, node, part: self }
    }

    /// Reads an ending such as `p3`.
    pub fn from_ending(ending: &str) -> Option<(Self, NodeId)> {
        let (part, digits) =
            Self::LETTERS.iter().find_map(|&(part, letter)| Some((part, ending.strip_prefix(letter)?)))?;
        Some((part, NodeId(digits.parse().ok()?)))
    }
}

impl Element {
    /// What follows the drawing's name and a full stop, such as `p3`.
    pub fn ending(self) -> String {
        format!("{}{}", Part::LETTERS[self.part as usize].1, self.node.0)
    }
}

/// A number, a piece of geometry or a statement. It is saved as its text.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(f64),
    /// `(x y)`, in the coordinates of the first drawing that is named.
    Place(Point),
    Element(Element),
    Call(Word, Vec<Self>),
    /// A definition, or a parameter of the one that this stands in.
    Named(String, Vec<Self>),
    Negated(Box<Self>),
    /// The operators are all of one precedence.
    Chain(Box<Self>, Vec<(Operator, Self)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Equals,
    AtMost,
    AtLeast,
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

impl Operator {
    pub(crate) fn symbol(self) -> &'static str {
        ["and", "=", "<=", ">=", "+", "-", "*", "/", "^"][self as usize]
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::And => Precedence::And,
            Self::Equals | Self::AtMost | Self::AtLeast => Precedence::Comparison,
            Self::Plus | Self::Minus => Precedence::Sum,
            Self::Times | Self::Over => Precedence::Product,
            Self::Power => Precedence::Power,
        }
    }
}

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Call,
    Operand,
}

impl Word {
    pub fn of(self, elements: &[Element]) -> Expression {
        Expression::Call(self, elements.iter().copied().map(Expression::Element).collect())
    }
}

impl Expression {
    pub fn equals(self, other: Self) -> Self {
        Self::Chain(Box::new(self), vec![(Operator::Equals, other)])
    }

    /// The measure and the operator of a statement such as `distance A B = 5`, and what it is compared with.
    pub fn as_dimension(&self) -> Option<(&Self, Operator, &Self)> {
        let Self::Chain(measure, links) = self else { return None };
        let [(operator, value)] = &links[..] else { return None };
        (operator.precedence() == Precedence::Comparison).then_some((measure, *operator, value))
    }

    /// Calls `visit` with this and everything in it, from left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Call(_, operands) | Self::Named(_, operands) => operands.iter().for_each(|each| each.walk(visit)),
            Self::Negated(inner) => inner.walk(visit),
            Self::Chain(first, links) => {
                first.walk(visit);
                links.iter().for_each(|link| link.1.walk(visit));
            }
            Self::Number(_) | Self::Place(_) | Self::Element(_) => {}
        }
    }

    /// Whether its meaning may turn with the axes of its drawing, or shift with their origin.
    pub fn needs_axes(&self) -> bool {
        use Word::*;
        match self {
            Self::Call(word, _) => matches!(word, Horizontal | Vertical | Mirrored | Direction | X | Y),
            Self::Named(_, operands) => !operands.is_empty(),
            other => matches!(other, Self::Place(_)),
        }
    }

    pub fn uses(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |each| found |= test(each));
        found
    }

    pub fn elements(&self) -> Vec<Element> {
        let mut elements = Vec::new();
        self.walk(&mut |each| elements.extend(if let Self::Element(element) = each { Some(*element) } else { None }));
        elements
    }

    /// With other elements, unless `change` has none for one of them.
    pub fn with_elements(&self, change: &impl Fn(Element) -> Option<Element>) -> Option<Self> {
        let all = |operands: &[Self]| operands.iter().map(|each| each.with_elements(change)).collect::<Option<_>>();
        Some(match self {
            Self::Element(element) => Self::Element(change(*element)?),
            Self::Call(word, operands) => Self::Call(*word, all(operands)?),
            Self::Named(name, operands) => Self::Named(name.clone(), all(operands)?),
            Self::Negated(inner) => Self::Negated(inner.with_elements(change)?.into()),
            Self::Chain(first, links) => {
                let links = links.iter().map(|(operator, each)| Some((*operator, each.with_elements(change)?)));
                Self::Chain(first.with_elements(change)?.into(), links.collect::<Option<_>>()?)
            }
            Self::Number(_) | Self::Place(_) => self.clone(),
        })
    }
}
