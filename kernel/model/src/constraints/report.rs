//! How the constraints of a document stand: their corrections, their conflicts, and what they leave free.

use std::collections::BTreeMap;

use tracestitch_constraint::{CONFLICT, Mobility};
use tracestitch_curve::Affine;

use super::{Element, Expression, Number};
use crate::{Document, Error, Result};

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// One for each constraint, oldest first.
    pub lines: Vec<Line>,
    /// The degrees of freedom that are left in the constrained curves.
    pub freedom: usize,
    /// How many equations there are beyond those needed.
    pub redundancy: usize,
    /// Of the points and radii of the constrained curves. Directions are in the element's own drawing.
    pub mobilities: BTreeMap<Element, Mobility>,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub number: Number,
    pub standing: Standing,
    /// What the drawing has, less what the constraint asks for.
    pub correction: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Holds,
    /// It says in part what others say.
    Redundant,
    /// Its correction is too great for its standard deviation.
    Conflicts,
    Off,
    /// Its drawings do not lie in one plane.
    Rests,
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Redundant => "redundant",
            Self::Conflicts => "conflicts",
            Self::Off => "off",
            Self::Rests => "rests",
        }
    }
}

impl Document {
    pub fn constraint_report(&self) -> Report {
        let constraints = self.constraints();
        let (mut report, mut lines) = (Report::default(), BTreeMap::new());
        for cluster in self.clusters(constraints.list.shared()) {
            // Only a file that was edited by hand has constraints that make no sense, and they must still be listed.
            let Ok(diagnosis) = cluster.paper.diagnose(&cluster.constraints()) else { continue };
            for (place, entry) in cluster.entries.iter().enumerate() {
                let correction = cluster.paper.read(&entry.constraint).ok().map(|reading| reading.correction);
                let standing = match entry.constraint.sigma.zip(correction) {
                    Some((sigma, correction)) if correction.abs() > CONFLICT * sigma => Standing::Conflicts,
                    _ if diagnosis.redundant.binary_search(&place).is_ok() => Standing::Redundant,
                    _ => Standing::Holds,
                };
                lines.insert(entry.number, (standing, correction));
            }
            let own = |(element, mobility): (Element, Mobility)| match mobility {
                Mobility::Along(way) => {
                    let back: Affine = cluster.paper.map(element.owner).inverse().with_translation(Default::default());
                    (element, Mobility::Along((back * way.to_point()).to_vec2()))
                }
                _ => (element, mobility),
            };
            report.mobilities.extend(diagnosis.mobilities.into_iter().map(own));
            report.freedom += diagnosis.freedom;
            report.redundancy += diagnosis.redundancy;
        }
        for entry in constraints.iter() {
            let (standing, correction) = lines.remove(&entry.number).unwrap_or_else(|| {
                let reading = self
                    .common_paper(&constraints.elements_of(entry))
                    .and_then(|paper| paper.read(&entry.constraint).ok());
                (if entry.constraint.off { Standing::Off } else { Standing::Rests }, reading.map(|it| it.correction))
            });
            report.lines.push(Line { number: entry.number, standing, correction });
        }
        report
    }

    /// The number that an expression stands for, in the axes that a constraint on it would have.
    pub(crate) fn value_of(&self, expression: &Expression) -> Result<f64> {
        let mut aligned = expression.uses(Expression::needs_axes).then(|| self.fork());
        aligned.iter_mut().try_for_each(|document| document.align_for(expression))?;
        aligned.as_ref().unwrap_or(self).paper_for(expression)?.measure(expression).map_err(Error::refused)
    }

    pub(crate) fn paper_for(&self, expression: &Expression) -> Result<tracestitch_constraint::Paper> {
        let paper = self.common_paper(&expression.all_elements(&self.constraints().definitions));
        paper.ok_or_else(|| Error::refused("those drawings do not lie in one plane; move them into one first"))
    }
}
