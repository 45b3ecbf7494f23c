//! Questions with one figure for an answer, short enough to be spoken.

use tracestitch_mesh::DVec3;

use super::inspect::Measure;
use super::needs;
use crate::language::{Name, choice, commands};
use crate::outcome::rounded_to;
use crate::{Command, Document, Error, Outcome, Result, Session};

const SPOKEN_DIGITS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Area,
    Volume,
    Length,
    Size,
}

choice!(Figure { Area = "area", Volume = "volume", Length = "length", Size = "size" });

commands! {
    /// Tells one figure of an object, with its unit. The result has the figure's name.
    "query" in Inspect, if needs::object, say [
        "(what is|what's|get|tell me|measure) (the|its|) {figure} [of {object}]",
        "how (big|large) is {object} {figure=size}",
        "how long is {object} {figure=length}",
    ];
    pub struct Query {
        /// Figure
        figure: Figure,
        /// Object
        object: Name,
    }

    /// Tells the distance between two points, with its unit. The result is `distance`.
    "query distance" in Inspect, say [
        "(how far is it|(what is|what's|get|measure) [the] distance) (from|between) {from} (to|and) {to}",
    ];
    pub struct QueryDistance {
        /// From
        from: DVec3,
        /// To
        to: DVec3,
    }
}

impl Query {
    fn run(self, session: &mut Session) -> Result<Outcome> {
        let measures = Command::from(Measure { object: self.object.clone() }).perform(session)?.fields;
        let (name, unit) = (&self.object.0, session.document().layout().unit.symbol());
        let (field, power, lack) = match self.figure {
            Figure::Area => ("area", "²", "only a surface or a closed curve has one; join its loose ends first"),
            Figure::Volume => ("volume", "³", "only a closed surface has one; fill its holes or thicken it first"),
            Figure::Length => ("length", "", "only a curve has one; ask for its size or its area"),
            Figure::Size => ("size", "", "it is empty or a single point"),
        };
        let extent = |axis: usize| {
            let bounds = measures.get("bounds")?;
            Some(bounds["max"][axis].as_f64()? - bounds["min"][axis].as_f64()?)
        };
        let figures: Vec<f64> = match self.figure {
            Figure::Size => (0..3).filter_map(extent).collect(),
            _ => measures.get(field).and_then(|figure| figure.as_f64()).into_iter().collect(),
        };
        let text = figures.iter().map(|&figure| rounded_to(figure, SPOKEN_DIGITS)).collect::<Vec<_>>().join(" by ");
        let outcome = Outcome::new(format!("The {field} of {name} is {text} {unit}{power}."));
        match figures[..] {
            [] => Err(Error::refused(format!("`{name}` has no {field}: {lack}"))),
            [figure] => Ok(outcome.with(field, figure)),
            _ => Ok(outcome.with(field, figures)),
        }
    }
}

impl QueryDistance {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (distance, unit) = (self.from.distance(self.to), document.layout().unit.symbol());
        Ok(Outcome::new(format!("The distance is {} {unit}.", rounded_to(distance, SPOKEN_DIGITS)))
            .with("distance", distance))
    }
}
