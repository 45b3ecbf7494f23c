//! Drawings in and out, at their true size in the document's unit.

use std::path::Path;

use tracestitch_curve::{Affine, Drawing};
use tracestitch_drawings::{Imported, Named, Repeats, Scale};
use tracestitch_mesh::{DVec3, Pose};

use crate::language::name_text;
use crate::outcome::{counted, in_file};
use crate::{Document, Error, ObjectId, Outcome, Result, SketchPlane, Unit};

/// For a scan that states none. It is what most scanners are set to.
const USUAL_DPI: f64 = 300.0;

pub(crate) fn is_drawing_file(path: &Path) -> bool {
    tracestitch_drawings::Format::of(path).is_some()
}

/// The file's curves in `unit` or, with a `width`, as wide as that. The texts are warnings.
pub(crate) fn read_drawing(
    path: &Path,
    unit: Unit,
    width: Option<f64>,
    repeats: Repeats,
) -> Result<(Drawing, Vec<String>)> {
    if width.is_some_and(|width| width <= 0.0) {
        return Err(Error::refused("the width must be greater than zero"));
    }
    let Imported { drawing, scale, mut warnings } = tracestitch_drawings::read(path, repeats)?;
    let own_width = drawing.bounds().map_or(0.0, |bounds| bounds.width());
    let factor = match (width, scale) {
        (Some(_), _) if own_width == 0.0 => {
            return Err(in_file(path, "its curves have no width; import it without one"));
        }
        (Some(width), _) => width / own_width,
        (None, Scale::Millimetres(millimetres)) => millimetres / unit.millimetres(),
        (None, Scale::Screen(millimetres)) => {
            warnings.push("states the resolution of a screen, as photographs do; if the size is wrong, `import` it with a `width`".into());
            millimetres / unit.millimetres()
        }
        (None, Scale::Pixels) => {
            warnings.push(format!(
                "states no resolution, so {USUAL_DPI} dpi is assumed; otherwise `import` it with a `width`"
            ));
            25.4 / USUAL_DPI / unit.millimetres()
        }
        (None, Scale::Unstated) => {
            warnings.push(format!(
                "states no unit, so its numbers are taken as {}; otherwise `import` it with a `width`",
                unit.symbol()
            ));
            1.0
        }
    };
    // Going by way of pixels must not cost a drawing in the document's own unit its round numbers.
    let drawing = if (factor - 1.0).abs() < 1e-14 { drawing } else { drawing.transformed(Affine::scale(factor)) };
    drawing.check().map_err(|bad| in_file(path, bad))?;
    Ok((drawing, warnings.into_iter().map(|warning| format!("{}: {warning}", path.display())).collect()))
}

/// Writes drawings as they are seen on the sketch plane or, if they are not parallel to that, on the first one's.
pub(crate) fn write_drawings(path: &Path, document: &Document, ids: &[ObjectId]) -> Result<Outcome> {
    let seen_on = |plane: SketchPlane, id: ObjectId| {
        let pose = document.object(id).pose;
        let place = plane.project(pose.translation).to_vec2();
        let turned = SketchPlane(Pose::from_mat3(plane.0.matrix3)).map_from(&Pose { translation: DVec3::ZERO, ..pose });
        turned.map(|map| map.then_translate(place))
    };
    let first = ids.first().filter(|&&id| seen_on(document.layout().plane, id).is_none());
    let plane = first.map_or(document.layout().plane, |&id| SketchPlane(document.object(id).pose));
    let named = |&id: &ObjectId| {
        let name = &document.object(id).name;
        let refuse = |fault: &str| in_file(path, format!("not written: `{}` {fault}", name_text(name)));
        let drawing =
            document.drawing(id).ok_or_else(|| refuse("is a surface; export it as .stl, .obj, .ply or .off"))?;
        let map = seen_on(plane, id).ok_or_else(|| refuse("is not parallel to the others; export it by itself"))?;
        Ok(Named { name, drawing: drawing.transformed(map) })
    };
    let drawings: Vec<Named> = ids.iter().map(named).collect::<Result<_>>()?;
    tracestitch_drawings::write(path, &drawings, document.layout().unit.millimetres())?;
    let curves: usize = drawings.iter().map(|named| named.drawing.curves().len()).sum();
    Ok(Outcome::new(format!("Wrote {} to {}.", counted(curves, "curve"), path.display())).with("curves", curves))
}
