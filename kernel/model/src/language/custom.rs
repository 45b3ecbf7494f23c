//! Argument types that a command module spells in its own way.

use std::fmt::Display;

use super::text::Words;
use crate::Result;

/// A field type with its own syntax. After implementing this, `custom!(Type);` lets a command have such a field.
///
/// `Display` must print text that [`Self::read`] turns into the same value.
pub(crate) trait Custom: Display + Sized {
    /// What stands for it in a usage line, such as `(x y ms)...`.
    const USAGE: &'static str;
    /// Completes "... must be".
    const DESCRIPTION: &'static str;
    /// Any text that it reads.
    const EXAMPLE: &'static str;

    /// Takes what belongs to the value, and leaves the rest of the line. It also vets values that were made in code.
    fn read(words: &mut Words) -> Result<Self>;
}

/// What the parser and the forms know of a [`Custom`] type.
#[derive(Debug)]
pub struct Syntax {
    pub usage: &'static str,
    pub description: &'static str,
    pub example: &'static str,
    /// Reads a value and prints it again.
    pub(super) respell: fn(&mut Words) -> Result<String>,
}

impl Syntax {
    pub(crate) const fn of<T: Custom>() -> Self {
        let respell = |words: &mut Words| T::read(words).map(|value| value.to_string());
        Self { usage: T::USAGE, description: T::DESCRIPTION, example: T::EXAMPLE, respell }
    }
}

impl PartialEq for Syntax {
    fn eq(&self, other: &Self) -> bool {
        (self.usage, self.description) == (other.usage, other.description)
    }
}

impl Eq for Syntax {}

macro_rules! custom {
    ($type:ty) => {
        impl $crate::language::Argument for $type {
            const KIND: $crate::language::Kind =
                $crate::language::Kind::Custom(&$crate::language::Syntax::of::<Self>());

            fn into_value(self) -> $crate::language::Value {
                $crate::language::Value::Custom(self.to_string())
            }

            fn from_value(value: $crate::language::Value) -> Option<Self> {
                let $crate::language::Value::Custom(text) = value else { return None };
                $crate::language::Custom::read(&mut $crate::language::Words::new(&text)).ok()
            }
        }
    };
}
pub(crate) use custom;
