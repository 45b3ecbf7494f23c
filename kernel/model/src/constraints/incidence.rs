//! Reading incidences off a drawing: where it ends on other curves, and where it crosses them.

use tracestitch_curve::{Curve, Place, Point, crossings};

use super::{Constraint, Element, Number, Owner, Part, Word};
use crate::language::NewName;
use crate::{Document, Error, ObjectId, Result};

/// An end that runs on past a crossing by less than this share of its curve was meant to stop there.
const OVERSHOOT: f64 = 0.2;

const MOST_CROSSINGS: usize = 200;

/// A curve of another drawing, in the coordinates of the one that is being attached.
struct Other {
    owner: Owner,
    curve: Curve,
}

impl Other {
    fn segment(&self, place: Place) -> Element {
        Part::Segment.of(self.owner, self.curve.nodes()[self.curve.node_before(place)].id)
    }
}

/// Ends within `reach` of another shown drawing are moved onto it and kept there. Each crossing gets a new point.
pub(crate) fn attach(document: &mut Document, id: ObjectId, reach: f64) -> Result<Vec<Number>> {
    let back = document.plane_map(id)?.inverse();
    let mut drawing = (**document.drawing(id).expect("the object is a drawing")).clone();
    let Some(near) = drawing.bounds().map(|bounds| bounds.inflate(reach, reach)) else { return Ok(Vec::new()) };
    let mut others = Vec::new();
    for (object, theirs, map) in document.drawings_in_plane().filter(|(object, ..)| object.id != id) {
        let curves =
            theirs.curves().iter().filter(|curve| (back * map).transform_rect_bbox(curve.bounds()).overlaps(near));
        others.extend(curves.map(|curve| Other { owner: object.id.into(), curve: curve.transformed(back * map) }));
    }
    let (owner, mut relations, mut crossed) = (Owner::from(id), Vec::new(), Vec::new());
    drawing.edit(|curves| {
        for curve in curves {
            let ends = if curve.is_closed() { 0 } else { curve.nodes().len().min(2) };
            for last in [false, true].into_iter().take(ends) {
                let node = if last { curve.nodes().len() - 1 } else { 0 };
                let Some((word, element, point)) = landing(curve, last, &others, reach) else { continue };
                let id = curve.nodes()[node].id;
                curve.move_nodes(|each| if each.id == id { point } else { each.point });
                relations.push(word.of(&[Part::Point.of(owner, id), element]));
            }
            let own = Other { owner, curve: curve.clone() };
            let slack = reach.max(1e-6 * curve.length());
            let inside = |point: Point| {
                curve.is_closed() || [curve.start(), curve.end()].iter().all(|end| end.distance(point) > slack)
            };
            for other in &others {
                let found =
                    crossings(curve, &other.curve).into_iter().filter(|[place, _]| inside(curve.point_at(*place)));
                crossed.extend(
                    found.map(|[ours, theirs]| (curve.point_at(ours), [own.segment(ours), other.segment(theirs)])),
                );
            }
        }
    });
    if crossed.len() > MOST_CROSSINGS {
        return Err(Error::refused(format!(
            "it crosses other curves more than {MOST_CROSSINGS} times; hide some of them first"
        )));
    }
    document.replace_drawing(id, drawing)?;
    for (point, segments) in crossed {
        if is_marked(document, segments) {
            continue;
        }
        let marker = document.add_drawing(&NewName(None), "crossing", Curve::point(back.inverse() * point))?;
        let node = document.drawing(marker).expect("it was just added").curves()[0].nodes()[0].id;
        relations.extend(segments.map(|segment| Word::On.of(&[Part::Point.of(marker.into(), node), segment])));
    }
    let constraints = &mut document.state.constraints;
    relations.retain(|says| constraints.iter().all(|entry| entry.constraint.says != *says));
    Ok(relations.into_iter().map(|says| constraints.add(Constraint::inferred(says))).collect())
}

/// What an end was meant to lie on, and where: a point, else a curve, else a curve that it has just run past.
fn landing(curve: &Curve, last: bool, others: &[Other], reach: f64) -> Option<(Word, Element, Point)> {
    let end = if last { curve.end() } else { curve.start() };
    let nearest = |found: Vec<(Word, Element, Point)>, reach: f64| {
        let within = found.into_iter().filter(|each| each.2.distance(end) <= reach);
        within.min_by(|a, b| a.2.distance(end).total_cmp(&b.2.distance(end)))
    };
    let (mut nodes, mut feet, mut passed) = (Vec::new(), Vec::new(), Vec::new());
    for other in others {
        let on = |place: Place| (Word::On, other.segment(place), other.curve.point_at(place));
        nodes.extend(
            other.curve.nodes().iter().map(|node| (Word::Coincident, Part::Point.of(other.owner, node.id), node.point)),
        );
        if !other.curve.segments().is_empty() {
            feet.push(on(other.curve.nearest(end)));
            let beyond =
                |place: Place| if last { curve.length() - curve.length_to(place) } else { curve.length_to(place) };
            let near_end = crossings(curve, &other.curve)
                .into_iter()
                .filter(|places| beyond(places[0]) < OVERSHOOT * curve.length());
            passed.extend(near_end.map(|places| on(places[1])));
        }
    }
    nearest(nodes, reach)
        .or_else(|| nearest(passed.clone(), reach))
        .or_else(|| nearest(feet, reach))
        .or_else(|| nearest(passed, f64::MAX))
}

/// Whether some point is kept on both segments already.
fn is_marked(document: &Document, [first, second]: [Element; 2]) -> bool {
    let stated = || document.constraints().iter().map(|entry| &entry.constraint.says);
    stated().any(|says| match says.elements()[..] {
        [point, _] if *says == Word::On.of(&[point, first]) => {
            stated().any(|other| *other == Word::On.of(&[point, second]))
        }
        _ => false,
    })
}
