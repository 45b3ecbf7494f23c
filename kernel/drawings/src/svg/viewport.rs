//! Lengths, transforms and view boxes.

use std::str::FromStr;

use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, TransformOrigin, ViewBox};
use tracestitch_curve::{Affine, Point, Vec2};

use crate::Fault;
use crate::error::quoted;

const PIXELS_PER_INCH: f64 = 96.0;
const PIXELS_PER_MILLIMETRE: f64 = PIXELS_PER_INCH / 25.4;

/// An element's attributes, with the size that percentages refer to.
#[derive(Clone, Copy)]
pub(super) struct Lengths<'a> {
    pub node: Node<'a, 'a>,
    pub viewport: Vec2,
}

/// The map that turns the page upright, the page's size in user units, and the millimetres in one of those.
///
/// The view box keeps the place that its numbers give it.
pub(super) fn page(root: Node) -> Result<(Affine, Vec2, f64), Fault> {
    let absolute = |name| {
        let length = parsed::<Length>(name, root.attribute(name))?.filter(|length| length.unit != LengthUnit::Percent);
        Ok::<_, Fault>(length.map(|length| pixels(length, 0.0)).filter(|&pixels| pixels > 0.0))
    };
    let (width, height) = (absolute("width")?, absolute("height")?);
    let upright = |top_and_bottom: f64| Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, top_and_bottom]);
    let Some(view) = parsed::<ViewBox>("viewBox", root.attribute("viewBox"))? else {
        let size = Vec2::new(width.unwrap_or(300.0), height.unwrap_or(150.0));
        return Ok((upright(height.unwrap_or(0.0)), size, PIXELS_PER_MILLIMETRE.recip()));
    };
    let (across, down) = (width.map(|width| width / view.w), height.map(|height| height / view.h));
    let scale = Vec2::new(across.or(down).unwrap_or(1.0), down.or(across).unwrap_or(1.0));
    let scale = fitted(scale, aspect_ratio(root)?);
    let map = Affine::scale_non_uniform(1.0, scale.y / scale.x) * upright(2.0 * view.y + view.h);
    Ok((map, Vec2::new(view.w, view.h), scale.x / PIXELS_PER_MILLIMETRE))
}

impl Lengths<'_> {
    pub fn length(self, name: &str) -> Result<Option<f64>, Fault> {
        let whole = match name {
            "r" => self.viewport.hypot() / std::f64::consts::SQRT_2,
            _ if name == "height" || name.contains('y') => self.viewport.y,
            _ => self.viewport.x,
        };
        Ok(parsed(name, self.node.attribute(name))?.map(|length| pixels(length, whole)))
    }

    pub fn point(self, x: &str, y: &str) -> Result<Point, Fault> {
        Ok(Point::new(self.length(x)?.unwrap_or(0.0), self.length(y)?.unwrap_or(0.0)))
    }

    pub fn transform(self, transform: Option<&str>, origin: Option<&str>) -> Result<Affine, Fault> {
        // As a CSS property it spells out the units that the attribute implies.
        let bare = transform.map(|text| text.replace("px", "").replace("deg", ""));
        let Some(Transform { a, b, c, d, e, f }) = parsed("transform", bare.as_deref())? else {
            return Ok(Affine::IDENTITY);
        };
        let origin = parsed::<TransformOrigin>("transform-origin", origin)?.map_or(Vec2::ZERO, |at| {
            Vec2::new(pixels(at.x_offset, self.viewport.x), pixels(at.y_offset, self.viewport.y))
        });
        Ok(Affine::translate(origin) * Affine::new([a, b, c, d, e, f]) * Affine::translate(-origin))
    }

    /// The map into an inner `svg` or a `symbol`, and the viewport there. A `use` may give it another size.
    pub fn nested_viewport(self, used_by: Option<Node>) -> Result<(Affine, Vec2), Fault> {
        let side = |name, whole| {
            let given =
                used_by.map(|node| Lengths { node, viewport: self.viewport }.length(name)).transpose()?.flatten();
            Ok::<_, Fault>(given.or(self.length(name)?).unwrap_or(whole))
        };
        let size = Vec2::new(side("width", self.viewport.x)?, side("height", self.viewport.y)?);
        let corner = self.point("x", "y")?.to_vec2();
        let Some(view) = parsed::<ViewBox>("viewBox", self.node.attribute("viewBox"))? else {
            return Ok((Affine::translate(corner), size));
        };
        let ratio = aspect_ratio(self.node)?;
        let scale = fitted(Vec2::new(size.x / view.w, size.y / view.h), ratio);
        let (across, down) = match ratio.align {
            Align::None | Align::XMinYMin => (0.0, 0.0),
            Align::XMidYMin => (0.5, 0.0),
            Align::XMaxYMin => (1.0, 0.0),
            Align::XMinYMid => (0.0, 0.5),
            Align::XMidYMid => (0.5, 0.5),
            Align::XMaxYMid => (1.0, 0.5),
            Align::XMinYMax => (0.0, 1.0),
            Align::XMidYMax => (0.5, 1.0),
            Align::XMaxYMax => (1.0, 1.0),
        };
        let x = corner.x - view.x * scale.x + across * (size.x - view.w * scale.x);
        let y = corner.y - view.y * scale.y + down * (size.y - view.h * scale.y);
        Ok((Affine::new([scale.x, 0.0, 0.0, scale.y, x, y]), Vec2::new(view.w, view.h)))
    }
}

fn aspect_ratio(node: Node) -> Result<AspectRatio, Fault> {
    let text = node.attribute("preserveAspectRatio").map(str::trim);
    if text == Some("none") {
        return Ok(AspectRatio { align: Align::None, ..AspectRatio::default() });
    }
    Ok(parsed("preserveAspectRatio", text)?.unwrap_or_default())
}

fn fitted(scale: Vec2, ratio: AspectRatio) -> Vec2 {
    let even = if ratio.slice { scale.x.max(scale.y) } else { scale.x.min(scale.y) };
    if ratio.align == Align::None { scale } else { Vec2::new(even, even) }
}

fn pixels(Length { number, unit }: Length, whole: f64) -> f64 {
    number
        * match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Em => 16.0,
            LengthUnit::Ex => 8.0,
            LengthUnit::In => PIXELS_PER_INCH,
            LengthUnit::Cm => 10.0 * PIXELS_PER_MILLIMETRE,
            LengthUnit::Mm => PIXELS_PER_MILLIMETRE,
            LengthUnit::Pt => PIXELS_PER_INCH / 72.0,
            LengthUnit::Pc => PIXELS_PER_INCH / 6.0,
            LengthUnit::Percent => whole / 100.0,
        }
}

fn parsed<T: FromStr>(name: &str, text: Option<&str>) -> Result<Option<T>, Fault> {
    let text = text.map(str::trim).filter(|text| !["", "auto", "none"].contains(text));
    // Commas also part the numbers of paths, so a file with decimal commas cannot be read with any certainty.
    let hint = |text: &str| if text.contains(',') { "; SVG needs decimal points, not commas" } else { "" };
    let parse =
        |text: &str| text.parse().map_err(|_| format!("{} is not a valid {name}{}", quoted(text), hint(text)).into());
    text.map(parse).transpose()
}
