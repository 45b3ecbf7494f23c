//! Applying Slater's operations to pieces in a document.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use tracestitch_constraint::CurveId;
use tracestitch_constraint::piece::{Piece, Refusal};
use tracestitch_curve::{Affine, Curve, Drawing, NodeId, Point, Vec2, crossings};

use super::{Element, ElementNames, Owner, Part};
use crate::language::NewName;
use crate::{Document, Error, ObjectId, Result};

impl Document {
    /// The smallest closed curve that is shown around a point of the sketch plane.
    pub fn piece_at(&self, point: Point) -> Option<Element> {
        let around = self.drawings_in_plane().flat_map(|(object, drawing, map)| {
            let own = map.inverse() * point;
            let curves = drawing.curves().iter().filter(move |curve| curve.is_closed() && curve.contains(own));
            curves.map(|curve| (curve.area(), Part::Outline.of(object.id.into(), curve.nodes()[0].id)))
        });
        around.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, outline)| outline)
    }

    /// Each once. A centre is no part of a piece.
    pub(crate) fn find_elements(&self, ElementNames(names): &ElementNames) -> Result<Vec<Element>> {
        let mut elements = names.iter().map(|name| self.find_element(name)).collect::<Result<Vec<_>>>()?;
        elements.sort_unstable();
        elements.dedup();
        match elements.iter().find(|element| element.part == Part::Centre) {
            None => Ok(elements),
            Some(&centre) => Err(Error::refused(format!(
                "{} is a centre; name a piece, a side or a point",
                self.element_name(centre)
            ))),
        }
    }

    /// A vector of the sketch plane in the coordinates of a drawing.
    pub(crate) fn own_vector(&self, owner: Owner, vector: Vec2) -> Result<Vec2> {
        let back = self.plane_map(owner.into())?.inverse().with_translation(Vec2::ZERO);
        Ok((back * vector.to_point()).to_vec2())
    }

    /// The elements on each curve, later curves first, so that removing one leaves the others where they are.
    pub(crate) fn by_curve(&self, elements: &[Element]) -> Vec<(CurveId, Vec<Element>)> {
        let (paper, mut groups) = (self.own_paper(elements.iter().copied()), BTreeMap::<_, Vec<_>>::new());
        for (curve, element) in elements.iter().filter_map(|&element| Some((paper.find(element)?.0, element))) {
            groups.entry(curve).or_default().push(element);
        }
        groups.into_iter().rev().collect()
    }

    pub(crate) fn curve_at(&self, CurveId(owner, index): CurveId) -> &Curve {
        &self.drawing(owner.into()).expect("the curve was found here").curves()[index]
    }

    /// Runs `edit` on the piece of an element. A refusal names that element.
    pub(crate) fn with_piece<R>(
        &self,
        element: Element,
        edit: impl FnOnce(&mut Piece) -> Result<R, Refusal>,
    ) -> Result<R> {
        let (curve, _) = self.own_paper([element]).find(element).ok_or_else(|| Error::refused(Refusal::Missing))?;
        let piece = Piece::new(self.curve_at(curve), |node| self.is_locked(Part::Point.of(element.owner, node)));
        let named = |refusal| Error::refused(format!("{}: {refusal}", self.element_name(element)));
        piece.and_then(|mut piece| edit(&mut piece)).map_err(named)
    }

    pub(crate) fn reshape_piece(
        &mut self,
        element: Element,
        edit: impl FnOnce(&mut Piece) -> Result<(), Refusal>,
    ) -> Result<()> {
        let (id @ CurveId(owner, index), _) = self.by_curve(&[element])[0];
        let shaped = self.with_piece(element, |piece| match has_sides(self.curve_at(id)) {
            true => edit(piece).map(|()| piece.curve()),
            false => Err(Refusal::Subdivided),
        })?;
        self.edit_drawing(owner.into(), |curves| curves[index] = shaped)
    }

    /// A curve of a drawing with some of its points moved. A grain line, a dart or a notch may go along with a piece.
    pub(crate) fn shifted(&self, owner: Owner, curve: &Curve, offset: impl Fn(NodeId) -> Option<Vec2>) -> Curve {
        let mut curve = curve.clone();
        match Piece::new(&curve, |node| self.is_locked(Part::Point.of(owner, node))) {
            _ if curve.nodes().iter().all(|node| offset(node.id).is_none_or(|offset| offset == Vec2::ZERO)) => {}
            Ok(mut piece) if has_sides(&curve) => {
                piece.shift_points(offset);
                curve = piece.curve();
            }
            _ => curve.move_nodes(|node| node.point + offset(node.id).unwrap_or_default()),
        }
        curve
    }

    /// These curves, and the holes and marks that their drawings have inside them.
    pub(crate) fn with_contents(&self, pieces: &[CurveId]) -> BTreeSet<CurveId> {
        let contents = |&piece: &CurveId| {
            let curves = self.drawing(piece.0.into()).expect("the curve was found here").curves();
            let is_inside = move |&at: &usize| at == piece.1 || lies_in(&curves[at], &curves[piece.1]);
            (0..curves.len()).filter(is_inside).map(move |at| CurveId(piece.0, at))
        };
        pieces.iter().flat_map(contents).collect()
    }

    /// Cuts a piece in two along a line of the sketch plane. The second half becomes a new drawing, and takes with it
    /// the curves inside it and the locks and grading of its points.
    pub(crate) fn cut_piece(&mut self, piece: Element, line: [Point; 2], name: &NewName) -> Result<ObjectId> {
        let (id, CurveId(owner, index)) = (ObjectId::from(piece.owner), self.by_curve(&[piece])[0].0);
        let back: Affine = self.plane_map(id)?.inverse();
        let [kept, parted] = self.with_piece(piece, |piece| piece.cut(back * line[0], back * line[1]))?;
        let whole = Drawing::clone(self.drawing(id).expect("the piece is in it"));
        let others = || whole.curves().iter().enumerate().filter(|&(at, _)| at != index).map(|(_, curve)| curve);
        let edge = Curve::line(parted.nodes()[parted.nodes().len() - 1].point, parted.start());
        if others().any(|curve| curve.is_closed() && !crossings(curve, &edge).is_empty()) {
            return Err(Error::refused(
                "the cut runs through a hole in the piece; cut beside it, or remove the hole first",
            ));
        }
        let (going, mut staying): (Vec<Curve>, Vec<Curve>) =
            others().cloned().partition(|curve| lies_in(curve, &parted));
        staying.insert(index.min(staying.len()), kept);
        let mut second = whole.clone();
        second.edit(|curves| *curves = std::iter::once(parted.clone()).chain(going).collect());
        let (stem, pose) = (self.object(id).name.clone(), self.object(id).pose);
        let nodes: Vec<_> = second.nodes().map(|node| node.id).collect();
        let new = self.add_drawing(name, &stem, second)?;
        (self.object_mut(new).pose, self.object_mut(new).layer) = (pose, self.object(id).layer);
        self.edit_drawing(id, |curves| *curves = staying)?;
        let constraints = &mut self.state.constraints;
        for [old, new] in nodes.into_iter().map(|node| [owner, new.into()].map(|owner| Part::Point.of(owner, node))) {
            if constraints.locks.contains(&old) {
                Arc::make_mut(&mut constraints.locks).insert(new);
            }
            if let Some(rule) = constraints.grading.rules.get(&old).cloned() {
                Arc::make_mut(&mut constraints.grading).rules.insert(new, rule);
            }
        }
        Ok(new)
    }
}

/// Whether one segment joins each node to the next.
fn has_sides(curve: &Curve) -> bool {
    curve.segments().len() <= curve.nodes().len()
}

/// By its middle, since a dart or a notch starts on the piece's edge.
fn lies_in(curve: &Curve, piece: &Curve) -> bool {
    let is_smaller = !curve.is_closed() || curve.area() < piece.area();
    piece.is_closed() && is_smaller && piece.contains(curve.point_at(curve.place_at_length(curve.length() / 2.0)))
}
