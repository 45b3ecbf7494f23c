//! Applying Slater's operations to pieces in a document.

use std::collections::BTreeMap;
use std::sync::Arc;

use tracestitch_constraint::CurveId;
use tracestitch_constraint::piece::{Piece, Refusal};
use tracestitch_curve::{Affine, Curve, Drawing, Point, Vec2, crossings};

use super::{Element, ElementNames, Part};
use crate::language::NewName;
use crate::{Document, Error, ObjectId, Result};

impl Document {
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

    /// A vector of the sketch plane in the coordinates of an element's drawing.
    pub(crate) fn own_vector(&self, element: Element, vector: Vec2) -> Result<Vec2> {
        let back = self.plane_map(element.owner.into())?.inverse().with_translation(Vec2::ZERO);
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
        let shaped = self.with_piece(element, |piece| edit(piece).map(|()| piece.curve()))?;
        let (CurveId(owner, index), _) = self.by_curve(&[element])[0];
        self.edit_drawing(owner.into(), |curves| curves[index] = shaped)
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
        let goes = |curve: &Curve| parted.contains(curve.point_at(curve.place_at_length(curve.length() / 2.0)));
        let (going, mut staying): (Vec<Curve>, Vec<Curve>) = others().cloned().partition(goes);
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
