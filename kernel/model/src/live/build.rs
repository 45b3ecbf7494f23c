//! From a recipe to a mesh in world coordinates.

use tracestitch_curve::{Curve, Kind, Place, Point, Vec2};
use tracestitch_mesh::sweep::{self, Chain, Ends, Path, Section, SweepError, Transition};
use tracestitch_mesh::{Bounds, DQuat, DVec2, DVec3, Mesh, Pose};

use super::chains::{Fineness, Source, centreline_of, chain, diagonal};
use super::{Form, Recipe};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, PlaceKind, Result, SketchPlane};

/// Tolerances as shares of a curve's size. A surface that bends both ways pays twice for a finer one.
const BENT_ONCE: f64 = 1e-5;
const BENT_TWICE: f64 = 4e-5;

pub(super) struct Made {
    pub mesh: Mesh,
    pub warnings: Vec<String>,
}

impl Recipe {
    pub(super) fn build(&self, document: &Document) -> Result<Made> {
        let source = |id| Source::of(document, id);
        match self.form {
            Form::Extrusion { profile, distance, backward } => {
                self.extrude(source(profile), if backward { -distance } else { distance })
            }
            Form::Revolution { profile, centreline, angle } => self.revolve(source(profile), source(centreline), angle),
            Form::Sweep { profile, path } => self.sweep(source(profile), source(path)),
            Form::Loft { ref sections, straight } => {
                let transition = if straight { Transition::Straight } else { Transition::Smooth };
                self.loft(&sections.iter().copied().map(source).collect::<Vec<_>>(), transition)
            }
        }
    }

    fn ends(&self) -> Ends {
        if self.caps { Ends::Capped } else { Ends::Open }
    }

    fn fineness(&self, share: f64) -> Fineness {
        Fineness { within: self.within, share }
    }

    fn extrude(&self, profile: Source, distance: f64) -> Result<Made> {
        let least = 4e-6 * diagonal(profile.bounds()?);
        if distance.abs() <= least {
            return Err(Error::refused(format!("the distance must be more than {}, either way", rounded(least))));
        }
        let chains = profile.chains(self.fineness(BENT_ONCE))?;
        let mesh = sweep::extrude(chains, distance, self.ends()).map_err(|error| explain(error, profile.pose))?;
        Ok(Made { mesh: mesh.posed(&profile.pose), warnings: self.uncapped(profile) })
    }

    fn revolve(&self, profile: Source, centreline: Source, angle: f64) -> Result<Made> {
        if !(0.01..=360.0).contains(&angle.abs()) {
            return Err(Error::refused("the angle must be between 0.01 and 360 degrees, either way"));
        }
        let (frame, fineness) = (lathe(profile, centreline)?, self.fineness(BENT_TWICE));
        let chains = carried(profile.chains(fineness)?, frame.inverse() * profile.pose);
        let radius = chains.iter().map(|chain| chain.bounds().max.x).fold(0.0, f64::max);
        let tolerance = fineness.for_size(radius * 8.0_f64.sqrt())?;
        let made = sweep::revolve(chains, angle, self.ends(), tolerance).map_err(|error| explain(error, frame))?;
        let clipped =
            made.clipped.then(|| "the profile crosses the centreline, so only its wider side was turned".into());
        Ok(Made { mesh: made.mesh.posed(&frame), warnings: Vec::from_iter(clipped) })
    }

    fn sweep(&self, profile: Source, path: Source) -> Result<Made> {
        let (curve, fineness) = (path.only_curve("a path")?, self.fineness(BENT_TWICE));
        if curve.length() == 0.0 {
            return Err(path.refuse("has no length; draw a curve for the path"));
        }
        let upright = across_path(profile, path, curve)?;
        let tangents = [Place::START, curve.end_place()].map(|place| curve.tangent_at(place));
        let route = Path { chain: chain(curve, fineness)?, tangents: tangents.map(|t| DVec2::new(t.x, t.y)) };
        let made = sweep::along(carried(profile.chains(fineness)?, upright), route, self.ends()).map_err(|error| {
            let on_path = matches!(error, SweepError::Cusp(_));
            explain(error, if on_path { path.pose } else { profile.pose * upright.inverse() })
        })?;
        let mut warnings = self.uncapped(profile);
        warnings.extend(made.fold.map(|place| {
            let [x, y] = place.to_array().map(rounded);
            format!("the surface folds where the path bends at ({x} {y}); ease that bend or use a narrower profile")
        }));
        Ok(Made { mesh: made.mesh.posed(&path.pose), warnings })
    }

    fn loft(&self, sources: &[Source], transition: Transition) -> Result<Made> {
        if sources.len() < 2 {
            return Err(Error::refused("Only one section yet. Draw another on a different plane, then loft."));
        }
        let fineness = self.fineness(BENT_TWICE);
        let section = |source: &Source| {
            Ok(Section { chain: chain(source.only_curve("a section")?, fineness)?, frame: source.pose })
        };
        let sections: Vec<Section> = sources.iter().map(section).collect::<Result<_>>()?;
        let boxes = sections.iter().map(|section| section.chain.bounds().posed(&section.frame));
        let tolerance = fineness.for_size(boxes.fold(Bounds::EMPTY, Bounds::union).diagonal())?;
        let mesh = sweep::loft(sections, transition, self.ends(), tolerance).map_err(Error::refused)?;
        Ok(Made { mesh, warnings: Vec::new() })
    }

    fn uncapped(&self, profile: Source) -> Vec<String> {
        let open = profile.outlines().filter(|curve| !curve.is_closed()).count();
        Vec::from_iter(
            (self.caps && open > 0).then(|| format!("{} got walls but no caps", counted(open, "open curve"))),
        )
    }
}

/// The frame in which a profile turns: Y runs along the centreline, and X towards the profile's wider side.
pub(super) fn lathe(profile: Source, centreline: Source) -> Result<Pose> {
    let lone_line = centreline.only_curve("").ok().filter(|curve| curve.kind() == Kind::Line);
    let line = centreline_of(centreline.drawing).or(lone_line).filter(|line| line.length() > 0.0);
    let line = line.ok_or_else(|| centreline.refuse("is not a line to turn about; draw a `centreline`"))?;
    let [from, to] = [line.start(), line.end()].map(|end| centreline.in_world(end));
    let (plane, size) = (SketchPlane(profile.pose), diagonal(profile.bounds()?) + from.distance(to));
    if [from, to].iter().any(|&end| plane.to_world(plane.project(end)).distance(end) > 1e-6 * size) {
        return Err(centreline.refuse("is not in the profile's plane; draw the centreline there"));
    }
    let along = (to - from).normalize();
    let side = along.cross(plane.normal()).normalize();
    let frame = |side: DVec3| Pose::from_cols(side, along, side.cross(along), from);
    let chains = profile.chains(Fineness { within: None, share: 1e-3 })?;
    let reach = carried(chains, frame(side).inverse() * profile.pose).iter().map(Chain::bounds).reduce(Bounds::union);
    Ok(frame(if reach.is_some_and(|reach| reach.max.x + reach.min.x < -1e-6 * size) { -side } else { side }))
}

/// What takes the profile to coordinates across the path: X to the path's left, and Y out of its plane.
///
/// A profile whose plane the path pierces at one of its nodes keeps its place there. Any other is centred.
fn across_path(profile: Source, path: Source, curve: &Curve) -> Result<Pose> {
    let (bounds, normal) = (profile.bounds()?, profile.pose.z_axis);
    let centre = profile.in_world(bounds.center());
    let station = |node: usize| {
        let Vec2 { x, y } = curve.tangent_at(curve.node_place(node));
        (path.in_world(curve.nodes()[node].point), path.pose.matrix3 * DVec3::new(x, y, 0.0))
    };
    let pierces = |(point, tangent): &(DVec3, DVec3)| {
        tangent.dot(normal).abs() > 0.7 && (*point - centre).dot(normal).abs() <= 0.05 * diagonal(bounds)
    };
    let stations = (0..curve.nodes().len()).map(station).filter(pierces);
    let Some((point, tangent)) = stations.min_by(|a, b| a.0.distance(centre).total_cmp(&b.0.distance(centre))) else {
        let Point { x, y } = bounds.center();
        return Ok(Pose::from_translation(DVec3::new(-x, -y, 0.0)));
    };
    let squared = DQuat::from_rotation_arc(tangent, normal * tangent.dot(normal).signum());
    let [left, up, ahead] = [path.pose.z_axis.cross(tangent), path.pose.z_axis, tangent].map(|axis| squared * axis);
    let foot = point - normal * (point - centre).dot(normal);
    Ok(Pose::from_cols(left, up, ahead, foot).inverse() * profile.pose)
}

/// The chains under a map that keeps them in the XY plane.
fn carried(mut chains: Vec<Chain>, map: Pose) -> Vec<Chain> {
    let points = chains.iter_mut().flat_map(|chain| &mut chain.points);
    points.for_each(|point| *point = map.transform_point3(point.extend(0.0)).truncate());
    chains
}

/// `plane` places the point that the error names, if it names one.
fn explain(error: SweepError, plane: Pose) -> Error {
    let place = match error {
        SweepError::Tangled(place) | SweepError::Cusp(place) => Some(plane.transform_point3(place.extend(0.0))),
        _ => None,
    };
    Error::refused(error).at(PlaceKind::SelfCrossing, place.map(|place| [place; 2]))
}
