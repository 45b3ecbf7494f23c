//! Adding a tidied stroke to a drawing, with its relations as constraints.

use tracestitch_constraint::{Element, Expression, Part, Word};
use tracestitch_curve::{Curve, Drawing, Point, Segment};

use crate::join::{add_joined, find_segment, is_joinable};
use crate::relation::{Item, Owner, Relation, RelationKind};
use crate::{Shape, Sheet};

/// An item in the finished drawings. The ends of a side are in the order in which it was drawn.
#[derive(Clone, Copy)]
struct Found {
    element: Element,
    ends: [Element; 2],
    /// As it now runs, in the coordinates of its drawing.
    segment: Option<Segment>,
}

impl Shape {
    /// The places of the sheets with a curve that this one carries on.
    pub fn continues<'a>(&'a self, sheets: &'a [Sheet]) -> impl Iterator<Item = usize> + 'a {
        let is_loose = |curve: &Curve, node: usize| is_joinable(curve) && curve.segments_around(node).is_none();
        self.relations.iter().filter_map(move |relation| match (relation.kind, &relation.items[..]) {
            (RelationKind::Coincident, &[Item::Point(Owner::New(new)), Item::Point(Owner::Old(sheet, old))]) => {
                let drawing = sheets[sheet].drawing;
                let (curve, node) = drawing.find(old)?;
                (is_loose(&self.curve, new) && is_loose(&drawing.curves()[curve], node)).then_some(sheet)
            }
            _ => None,
        })
    }

    /// The drawing of `target` with the curve added, and the constraints to keep with it.
    ///
    /// `sheets` are those that the stroke was tidied among. `target` need not be one, but must have the plane's axes.
    pub fn added_to(&self, target: Sheet, sheets: &[Sheet]) -> (Drawing, Vec<Expression>) {
        let curve = match target.to_plane == kurbo::Affine::IDENTITY {
            true => self.curve.clone(),
            false => self.curve.transformed(target.to_plane.inverse()),
        };
        let mut drawing = target.drawing.clone();
        drawing.edit(|curves| add_joined(curves, curve.clone()));
        let joined = &drawing.curves()[drawing.curves().len() - 1];
        let find = |item: &Item| {
            let (Item::Point(owner) | Item::Side(owner) | Item::Centre(owner)) = *item;
            let (sheet, source, node) = match owner {
                Owner::New(node) => (target, &curve, node),
                Owner::Old(sheet, id) => {
                    let (curve, node) = sheets[sheet].drawing.find(id)?;
                    (sheets[sheet], &sheets[sheet].drawing.curves()[curve], node)
                }
            };
            let is_moved = matches!(owner, Owner::New(_))
                || (sheet.owner == target.owner
                    && joined.nodes().iter().any(|other| other.id == source.nodes()[node].id));
            let home = if is_moved { joined } else { source };
            let element = |part: Part, node: usize| part.of(sheet.owner, home.nodes()[node % home.nodes().len()].id);
            if let Item::Point(_) = item {
                let point = element(
                    Part::Point,
                    if is_moved { nearest_node(joined, source.nodes()[node].point) } else { node },
                );
                return Some(Found { element: point, ends: [point; 2], segment: None });
            }
            // The spans of a subdivision curve are not segments that a constraint could name.
            source.subdivision().is_none().then_some(())?;
            let (place, is_reversed) =
                if is_moved { find_segment(joined, &source.segments()[node])? } else { (node, false) };
            let part = if let Item::Side(_) = item { Part::Segment } else { Part::Centre };
            let ends =
                [is_reversed, !is_reversed].map(|is_second| element(Part::Point, place + usize::from(is_second)));
            Some(Found { element: element(part, place), ends, segment: Some(home.segments()[place]) })
        };
        let stored = |relation: &Relation| {
            Some(constraints(relation, &relation.items.iter().map(find).collect::<Option<Vec<_>>>()?))
        };
        let constraints = self.relations.iter().filter_map(stored).flatten().collect();
        (drawing, constraints)
    }
}

fn nearest_node(curve: &Curve, point: Point) -> usize {
    let gap = |&node: &usize| curve.nodes()[node].point.distance_squared(point);
    (0..curve.nodes().len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0)
}

fn constraints(relation: &Relation, items: &[Found]) -> Vec<Expression> {
    use RelationKind::*;
    let all: Vec<Element> = items.iter().map(|item| item.element).collect();
    let is_line = matches!(items[0].segment, Some(Segment::Line(_)));
    let distance = |a: Element, b: Element| Word::Distance.of(&[a, b]);
    let equal = || Word::Equal.of(&all[..2]);
    let chords = || [items[0].ends, items[1].ends].concat();
    let equal_chords =
        || distance(items[0].ends[0], items[0].ends[1]).equals(distance(items[1].ends[0], items[1].ends[1]));
    let direction = |degrees: f64| vec![Word::Direction.of(&all).equals(Expression::Number(degrees))];
    match relation.kind {
        // Joining has made them one node, which keeps its own continuity.
        Coincident if all[0] == all[1] => Vec::new(),
        Tangent if all.len() == 3 && items[1].ends.contains(&all[2]) => Vec::new(),
        Coincident => vec![Word::Coincident.of(&all)],
        On => vec![Word::On.of(&all)],
        Tangent => vec![Word::Tangent.of(&all[..2])],
        Concentric => vec![Word::Concentric.of(&all)],
        Horizontal | Level => vec![Word::Horizontal.of(&all)],
        Vertical | Plumb => vec![Word::Vertical.of(&all)],
        Isometric => {
            let radians = match items[0].segment {
                Some(Segment::Arc(arc)) => arc.to_kurbo().x_rotation,
                segment => segment.map_or(0.0, |line| line.tangent(0.0).atan2()),
            };
            direction(radians.to_degrees().round())
        }
        Parallel => vec![Word::Parallel.of(&all)],
        Perpendicular => vec![Word::Perpendicular.of(&all)],
        Collinear => items[0].ends.iter().map(|&end| Word::On.of(&[end, all[1]])).collect(),
        Interval => vec![Word::Parallel.of(&all[..2]), distance(all[0], all[1]).equals(distance(all[2], all[3]))],
        Mitre => vec![distance(all[0], all[1]).equals(distance(all[0], all[2]))],
        Centred => vec![distance(all[0], items[1].ends[0]).equals(distance(all[0], items[1].ends[1]))],
        EqualLength | EqualRadius => vec![equal()],
        Congruent if is_line => vec![Word::Parallel.of(&all), equal()],
        Congruent => vec![Word::Parallel.of(&chords()), equal_chords(), equal()],
        Mirrored => vec![Word::Mirrored.of(&all)],
        Symmetric => vec![Word::Symmetric.of(&all)],
    }
}
