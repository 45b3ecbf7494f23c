//! What a document keeps: constraints and definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::{Element, Expression};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constraint {
    pub says: Expression,
    /// The standard deviation, in the unit of what is compared. Without one, the constraint is exact.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sigma: Option<f64>,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub off: bool,
    /// Whether it was read off a stroke, not stated.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub inferred: bool,
}

impl Constraint {
    pub fn exact(says: Expression) -> Self {
        Self { says, sigma: None, off: false, inferred: false }
    }

    pub fn inferred(says: Expression) -> Self {
        Self { inferred: true, ..Self::exact(says) }
    }
}

/// A named value, measure or relation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Definition {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<String>,
    pub means: Expression,
}

impl Definition {
    /// Whether it uses this name, itself or through others.
    pub fn leads_to(&self, name: &str, definitions: &Definitions) -> bool {
        let (mut waiting, mut seen) = (vec![self], BTreeSet::new());
        while let Some(Self { parameters, means }) = waiting.pop() {
            means.walk(&mut |each| match each {
                Expression::Named(used, _) if !parameters.contains(used) && seen.insert(used.as_str()) => {
                    waiting.extend(definitions.get(used));
                }
                _ => {}
            });
        }
        seen.contains(name)
    }
}

pub type Definitions = BTreeMap<String, Definition>;

impl Expression {
    /// Its elements, and after them those of the definitions that it uses.
    pub fn all_elements(&self, definitions: &Definitions) -> Vec<Element> {
        let (mut elements, mut waiting, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        let mut next = Some(self);
        while let Some(expression) = next {
            expression.walk(&mut |each| match each {
                Self::Element(element) => elements.push(*element),
                Self::Named(name, _) if seen.insert(name) => waiting.extend(definitions.get(name).map(|it| &it.means)),
                _ => {}
            });
            next = waiting.pop();
        }
        elements
    }
}
