//! Stretching and cutting whole pieces.

use std::collections::BTreeSet;
use std::sync::Arc;

use tracestitch_constraint::CurveId;
use tracestitch_constraint::piece::{Piece, Refusal};
use tracestitch_curve::{Affine, Point, Vec2};

use super::needs;
use crate::constraints::{Element, ElementName, ElementNames, Part};
use crate::language::{NewName, commands};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, Outcome, Result};

commands! {
    /// Moves pieces, sides or points. A piece is a closed curve, and takes along what its drawing has inside it. A side
    /// bends so that one place on it moves while its ends stay, and a point keeps its tangents.
    "piece move" in Piece, if needs::drawing, say [];
    pub struct Shift {
        /// Pieces, sides or points
        elements: ElementNames,
        /// Offset
        "by" by: Vec2,
        /// Place on a side, from 0 to 1
        "at" place: f64 = "0.5",
    }

    /// Splits sides or points. A side gets a new point and keeps its shape. A point becomes two, joined by a line.
    "piece split" in Piece, if needs::drawing, say [];
    pub struct Split {
        /// Sides or points
        elements: ElementNames,
        /// Place on a side, from 0 to 1
        "at" place: f64 = "0.5",
    }

    /// Splits a piece in two along a straight line. The results are the second one's `name` and both `areas`.
    "piece cut" in Piece, if needs::drawing, say [];
    pub struct Cut {
        /// Piece
        piece: ElementName,
        /// From
        from: Point,
        /// To
        to: Point,
        /// Name of the second piece
        name: NewName,
    }

    /// Removes pieces, sides or points. A side's ends become one point, and a point's sides become one side.
    "piece remove" in Piece, if needs::drawing, say [];
    pub struct Remove {
        /// Pieces, sides or points
        elements: ElementNames,
    }

    /// Replaces sides by lines, or all the sides of pieces.
    "piece straighten" in Piece, if needs::drawing, say [];
    pub struct Straighten {
        /// Pieces or sides
        elements: ElementNames,
    }

    /// Locks points, so that the two sides at each act as one and keep their angle.
    "piece lock" in Piece, if needs::drawing, say [];
    pub struct Lock {
        /// Points
        points: ElementNames,
    }

    /// Lets locked points be moved by themselves again.
    "piece unlock" in Piece, if needs::drawing, say [];
    pub struct Unlock {
        /// Points
        points: ElementNames,
    }
}

impl Shift {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let groups = document.by_curve(&document.find_elements(&self.elements)?);
        let whole = groups.iter().filter(|(_, chosen)| chosen.iter().any(|element| element.part == Part::Outline));
        let whole = document.with_contents(&Vec::from_iter(whole.map(|group| group.0)));
        for &CurveId(owner, index) in &whole {
            let shift = Affine::translate(document.own_vector(owner, self.by)?);
            document.edit_drawing(owner.into(), |curves| curves[index] = curves[index].transformed(shift))?;
        }
        for (id @ CurveId(owner, index), chosen) in groups.into_iter().filter(|group| !whole.contains(&group.0)) {
            let by = document.own_vector(owner, self.by)?;
            let (points, sides): (Vec<Element>, Vec<Element>) =
                chosen.iter().partition(|each| each.part == Part::Point);
            if let Some(&locked) = points.iter().find(|&&point| document.is_locked(point)) {
                return document.with_piece(locked, |_| Err(Refusal::Locked));
            }
            let moved: BTreeSet<_> = points.iter().map(|point| point.node).collect();
            let shifted = document.shifted(owner, document.curve_at(id), |node| moved.contains(&node).then_some(by));
            document.edit_drawing(owner.into(), |curves| curves[index] = shifted)?;
            for side in sides {
                document.reshape_piece(side, |piece| piece.bend(side.node, self.place, by))?;
            }
        }
        let (unit, [x, y]) = (document.layout().unit.symbol(), [self.by.x, self.by.y].map(rounded));
        Ok(Outcome::new(format!("Moved {} by ({x} {y}) {unit}.", subject(&self.elements))))
    }
}

impl Split {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let elements = document.find_elements(&self.elements)?;
        if elements.iter().any(|element| element.part == Part::Outline) {
            return Err(Error::refused("a whole piece is split along a line; use `piece cut`"));
        }
        let mut added = Vec::new();
        for element in elements {
            document.reshape_piece(element, |piece| match element.part {
                Part::Point => piece.split_point(element.node),
                _ => piece.split_side(element.node, self.place),
            })?;
            let (curve, node) = document.own_paper([element]).find(element).expect("a split keeps the point");
            let point = Part::Point.of(element.owner, document.curve_at(curve).nodes()[node + 1].id);
            added.push(document.element_name(point).0);
        }
        Ok(Outcome::new(format!("Split {}.", subject(&self.elements))).with("points", added))
    }
}

impl Cut {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let piece = document.find_element(&self.piece)?;
        let whole = document.curve_at(document.by_curve(&[piece])[0].0).area();
        let new = document.cut_piece(piece, [self.from, self.to], &self.name)?;
        let (name, unit) = (document.object(new).name.as_str(), document.layout().unit.symbol());
        let parted = document.curve_at(CurveId(new.into(), 0)).area();
        let message = format!("Cut {name} off {}: {} of {} {unit}².", self.piece, rounded(parted), rounded(whole));
        Ok(Outcome::new(message).with("name", name).with("areas", [whole - parted, parted]))
    }
}

impl Remove {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for (CurveId(owner, index), chosen) in document.by_curve(&document.find_elements(&self.elements)?) {
            if chosen.iter().all(|element| element.part != Part::Outline) {
                document.reshape_piece(chosen[0], |piece| remove_all(piece, &chosen))?;
            } else if document.drawing(owner.into()).is_some_and(|drawing| drawing.curves().len() > 1) {
                document.edit_drawing(owner.into(), |curves| _ = curves.remove(index))?;
            } else {
                document.remove(owner.into());
            }
        }
        Ok(Outcome::new(format!("Removed {}.", subject(&self.elements))))
    }
}

/// Removing a side takes its last point away, so sides go from last to first.
fn remove_all(piece: &mut Piece, chosen: &[Element]) -> Result<(), Refusal> {
    let nodes = piece.curve().nodes().to_vec();
    for part in [Part::Segment, Part::Point] {
        for node in nodes.iter().rev().filter(|node| chosen.contains(&part.of(chosen[0].owner, node.id))) {
            match if part == Part::Segment { piece.remove_side(node.id) } else { piece.remove_point(node.id) } {
                Err(Refusal::Missing) => {}
                result => result?,
            }
        }
    }
    Ok(())
}

impl Straighten {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        for element in document.find_elements(&self.elements)? {
            match element.part {
                Part::Outline => document.reshape_piece(element, Piece::straighten)?,
                Part::Segment => document.reshape_piece(element, |piece| piece.straighten_side(element.node))?,
                _ => return Err(Error::refused("a point cannot be straightened; name a side or a piece")),
            }
        }
        Ok(Outcome::new(format!("Straightened {}.", subject(&self.elements))))
    }
}

impl Lock {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let points = points(document, &self.points)?;
        points.iter().try_for_each(|&point| document.with_piece(point, |_| Ok(())))?;
        Arc::make_mut(&mut document.state.constraints.locks).extend(points);
        Ok(Outcome::new(format!("Locked {}.", subject(&self.points))))
    }
}

impl Unlock {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let points = points(document, &self.points)?;
        Arc::make_mut(&mut document.state.constraints.locks).retain(|point| !points.contains(point));
        Ok(Outcome::new(format!("Unlocked {}.", subject(&self.points))))
    }
}

/// Refuses an element that is no point.
pub(super) fn points(document: &Document, names: &ElementNames) -> Result<Vec<Element>> {
    let elements = document.find_elements(names)?;
    match elements.iter().find(|element| element.part != Part::Point) {
        None => Ok(elements),
        Some(&other) => {
            Err(Error::refused(format!("{} is no point; name one, as in bodice.p3", document.element_name(other))))
        }
    }
}

/// How a message names the elements.
pub(super) fn subject(names: &ElementNames) -> String {
    if names.0.len() > 3 { counted(names.0.len(), "element") } else { names.to_string() }
}
