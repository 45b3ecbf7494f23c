//! Finding the curve that a point of the sketch plane means.

use std::sync::Arc;

use tracestitch_curve::{Affine, Curve, Drawing, Place, Point};

use crate::language::{Name, name_text};
use crate::{Document, Error, ObjectId, Result, Role};

/// The `wanted` of a [`Document::pick`] for which any curve would do.
pub(crate) const ANY_CURVE: &str = "curve; draw one first";

/// A drawing in the sketch plane that a command may edit.
#[derive(Clone)]
pub(crate) struct Sheet {
    pub id: ObjectId,
    pub drawing: Arc<Drawing>,
    /// The drawing's coordinates from the plane's. It keeps lengths.
    pub own_from_plane: Affine,
}

/// One curve of a sheet.
pub(crate) struct Picked {
    pub sheet: Sheet,
    pub index: usize,
}

impl Picked {
    pub fn curve(&self) -> &Curve {
        &self.sheet.drawing.curves()[self.index]
    }

    pub fn own(&self, point: Point) -> Point {
        self.sheet.own_from_plane * point
    }

    pub fn place(&self, near: Point) -> Place {
        self.curve().nearest(self.own(near))
    }
}

impl Document {
    pub(crate) fn sheet(&self, name: &Name) -> Result<Sheet> {
        let (id, drawing) = self.find_drawing(name)?;
        Ok(Sheet { id, drawing: Arc::clone(drawing), own_from_plane: self.plane_map(id)?.inverse() })
    }

    /// The shown drawings in the sketch plane, newest first, but for guides and locked ones.
    pub(crate) fn open_sheets(&self) -> Vec<Sheet> {
        let open =
            self.drawings_in_plane().filter(|(object, ..)| object.role == Role::Model && !self.layout().locks(object));
        let mut sheets: Vec<Sheet> = open
            .map(|(object, drawing, map)| Sheet {
                id: object.id,
                drawing: Arc::clone(drawing),
                own_from_plane: map.inverse(),
            })
            .collect();
        sheets.reverse();
        sheets
    }

    /// The drawing that is named, or else [`Self::open_sheets`].
    pub(crate) fn sheets(&self, only: &Option<Name>) -> Result<Vec<Sheet>> {
        let sheets =
            only.as_ref().map_or_else(|| Ok(self.open_sheets()), |name| self.sheet(name).map(|one| vec![one]))?;
        if sheets.is_empty() {
            return Err(Error::refused(
                "the sketch plane has no curve to edit; draw one, unlock its layer, or name a guide with `on NAME`",
            ));
        }
        Ok(sheets)
    }

    /// Of the things that `candidates` finds on each curve, the one that lies nearest to a point.
    ///
    /// It is given that point in the curve's coordinates. `wanted` names such a thing for the error.
    pub(crate) fn pick<T>(
        &self,
        (near, only): (Point, &Option<Name>),
        wanted: &str,
        candidates: impl Fn(&Curve, Point) -> Vec<(Point, T)>,
    ) -> Result<(Picked, T)> {
        let (sheets, mut best) = (self.sheets(only)?, None::<(f64, &Sheet, usize, T)>);
        for sheet in &sheets {
            let near = sheet.own_from_plane * near;
            for (index, curve) in sheet.drawing.curves().iter().enumerate() {
                for (point, thing) in candidates(curve, near) {
                    if best.as_ref().is_none_or(|best| point.distance(near) < best.0) {
                        best = Some((point.distance(near), sheet, index, thing));
                    }
                }
            }
        }
        let (_, sheet, index, thing) = best.ok_or_else(|| {
            let within = only.as_ref().map_or("the sketch plane".into(), |name| format!("`{}`", name_text(&name.0)));
            Error::refused(format!("{within} has no {wanted}"))
        })?;
        Ok((Picked { sheet: sheet.clone(), index }, thing))
    }

    pub(crate) fn pick_place(&self, near: Point, only: &Option<Name>) -> Result<(Picked, Place)> {
        self.pick((near, only), ANY_CURVE, |curve, near| {
            let place = (!curve.segments().is_empty()).then(|| curve.nearest(near));
            Vec::from_iter(place.map(|place| (curve.point_at(place), place)))
        })
    }

    pub(crate) fn pick_node(&self, near: Point, only: &Option<Name>) -> Result<(Picked, usize)> {
        self.pick((near, only), ANY_CURVE, |curve, _| curve.nodes().iter().map(|node| node.point).zip(0..).collect())
    }

    /// Puts other curves in the place of one. A drawing that is left with none is removed.
    pub(crate) fn replace_curve(&mut self, picked: &Picked, others: impl IntoIterator<Item = Curve>) -> Result<()> {
        let (id, index) = (picked.sheet.id, picked.index);
        let left = self.edit_drawing(id, |curves| {
            curves.splice(index..=index, others);
            curves.len()
        })?;
        if left == 0 {
            self.remove(id);
        }
        Ok(())
    }
}
