//! The two forms of a curve, its level of detail and its curvature.

use serde_json::json;
use tracestitch_curve::edit::{self, Stretch};
use tracestitch_curve::{Curve, Kind, Point, Scheme};

use super::needs;
use crate::drafting::report_drawing;
use crate::language::{Name, choice, commands, name_text};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, Outcome, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bezier,
    TwoPoint,
    FourPoint,
    SixPoint,
}

choice!(Form { Bezier = "bezier", TwoPoint = "two-point", FourPoint = "four-point", SixPoint = "six-point" });

const MOST_NODES: usize = 100_000;

commands! {
    /// Turns a drawing's curves into Bézier paths, or into subdivision curves of a scheme. Corners stay.
    "convert" in Curve, if needs::drawing, say [
        "convert {drawing} to a subdivision curve {form=four-point}", "convert {drawing} to a bezier path {form=bezier}",
    ];
    pub struct Convert {
        /// Drawing
        drawing: Name,
        /// Form
        form: Form,
        /// How far the shape may change, if not a thousandth of its size
        "within" tolerance: Option<f64>,
    }

    /// Adds a node in the middle of each span, everywhere or along the stretch between two points.
    "refine" in Curve, if needs::drawing, say ["refine {drawing}"];
    pub struct Refine {
        /// Drawing
        drawing: Name,
        /// One end of a stretch
        "from" start: Option<Point>,
        /// Its other end
        "to" end: Option<Point>,
    }

    /// Removes every other node, everywhere or along the stretch between two points. Ends and creases stay.
    "coarsen" in Curve, if needs::drawing, say ["coarsen {drawing}"];
    pub struct Coarsen {
        /// Drawing
        drawing: Name,
        /// One end of a stretch
        "from" start: Option<Point>,
        /// Its other end
        "to" end: Option<Point>,
    }

    /// Reports how a drawing bends. The results are `least_radius`, `inflections` and `teeth`, each of which is
    /// `[x, y, curvature]`, positive in a left turn.
    "comb" in Inspect, if needs::drawing, say ["(measure|check) the curvature of {drawing}"];
    pub struct Comb {
        /// Drawing
        drawing: Name,
        /// About how many teeth
        "teeth" teeth: u32 = "100",
    }
}

impl Convert {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, drawing) = document.find_drawing(&self.drawing)?;
        let size = drawing.bounds().unwrap_or_default().size().max_side();
        let tolerance = self.tolerance.unwrap_or(1e-3 * size);
        if tolerance < 1e-7 * size {
            return Err(Error::refused(format!(
                "for this drawing the tolerance must be at least {}",
                rounded(1e-7 * size)
            )));
        }
        let converted = |curve: &Curve| match self.form {
            _ if matches!(curve.kind(), Kind::Point | Kind::Centreline) => curve.clone(),
            Form::Bezier => edit::to_bezier(curve, tolerance),
            Form::TwoPoint => curve.to_subdivision(Scheme::TwoPoint, tolerance),
            Form::FourPoint => curve.to_subdivision(Scheme::FourPoint, tolerance),
            Form::SixPoint => curve.to_subdivision(Scheme::SixPoint, tolerance),
        };
        document.edit_drawing(id, |curves| curves.iter_mut().for_each(|curve| *curve = converted(curve)))?;
        Ok(report_drawing(document, id, "Converted"))
    }
}

impl Refine {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if document.find_drawing(&self.drawing)?.1.nodes().count() > MOST_NODES {
            return Err(Error::refused(format!("a drawing of over {MOST_NODES} nodes cannot be refined further")));
        }
        change_detail(document, &self.drawing, [self.start, self.end], ["Refined", "finer"], edit::refine)
    }
}

impl Coarsen {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        change_detail(document, &self.drawing, [self.start, self.end], ["Coarsened", "coarser"], edit::coarsen)
    }
}

fn change_detail(
    document: &mut Document,
    name: &Name,
    ends: [Option<Point>; 2],
    [done, wanted]: [&str; 2],
    change: fn(&Curve, &[usize]) -> Curve,
) -> Result<Outcome> {
    let (id, drawing) = document.find_drawing(name)?;
    let before = drawing.nodes().count();
    match ends {
        [None, None] => document.edit_drawing(id, |curves| {
            for curve in curves.iter_mut().filter(|curve| curve.kind() != Kind::Centreline) {
                *curve = change(curve, &Vec::from_iter(0..curve.nodes().len() - usize::from(!curve.is_closed())));
            }
        }),
        [Some(start), Some(end)] => {
            let (picked, start) = document.pick_place(start, &Some(name.clone()))?;
            let spans = Stretch::between(picked.curve(), start, picked.place(end)).spans(picked.curve());
            document.replace_curve(&picked, [change(picked.curve(), &spans)])
        }
        _ => Err(Error::refused("a stretch needs both `from` and `to`")),
    }?;
    let after = document.find_drawing(name)?.1.nodes().count();
    if after == before {
        return Err(Error::refused(format!("`{}` can be no {wanted} there", name_text(&name.0))));
    }
    let message = format!("{done} {}, from {before} nodes to {after}.", name.0);
    Ok(Outcome { message, ..report_drawing(document, id, done) })
}

impl Comb {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        if !(1..=100_000).contains(&self.teeth) {
            return Err(Error::refused("a comb has 1 to 100000 teeth"));
        }
        let (id, drawing) = document.find_drawing(&self.drawing)?;
        let drawing = drawing.transformed(document.plane_map(id).unwrap_or_default());
        let (length, mut teeth, mut inflections) = (drawing.length(), Vec::new(), 0);
        for curve in drawing.curves() {
            let own = edit::comb(curve, (f64::from(self.teeth) * curve.length() / length).ceil() as usize);
            let bent = own.iter().filter(|tooth| tooth.curvature.abs() * length > 1e-6);
            let mut turns: Vec<bool> = bent.map(|tooth| tooth.curvature > 0.0).collect();
            turns.extend(turns.first().copied().filter(|_| curve.is_closed()));
            inflections += turns.windows(2).filter(|pair| pair[0] != pair[1]).count();
            teeth.extend(own);
        }
        let sharpest = teeth.iter().map(|tooth| tooth.curvature.abs()).fold(0.0, f64::max);
        let radius = (sharpest * length > 1e-6).then(|| sharpest.recip());
        let (name, unit) = (&self.drawing.0, document.layout().unit.symbol());
        let message = match radius {
            Some(radius) => {
                format!("{name}: least radius {} {unit}, {}.", rounded(radius), counted(inflections, "inflection"))
            }
            None => format!("{name} does not bend."),
        };
        let teeth: Vec<_> = teeth.iter().map(|tooth| json!([tooth.point.x, tooth.point.y, tooth.curvature])).collect();
        Ok(Outcome::new(message).with("least_radius", radius).with("inflections", inflections).with("teeth", teeth))
    }
}
