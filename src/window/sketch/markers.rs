//! The candidates on the canvas, and the relations of one of them.

use bevy::math::Vec2;
use tracestitch_curve::{Curve, Point, Segment};
use tracestitch_mesh::{DVec2, Pose};
use tracestitch_model::commands::sketching::Offer;
use tracestitch_panels::egui::{Align2, Color32, Painter, Pos2, Shape, Stroke, pos2};
use tracestitch_panels::{icon, theme};
use tracestitch_sketch::{Candidate, Relation, RelationKind};
use tracestitch_viewport::{Lens, palette};

use super::on_screen;

pub(super) const RELATED: palette::Rgb = palette::CROSSING;
const RADIUS: f32 = 9.0;

pub(super) fn symbol(kind: RelationKind) -> &'static str {
    use RelationKind::*;
    match kind {
        Coincident => icon::LINK_SIMPLE,
        On => icon::GIT_COMMIT,
        Tangent => icon::BEZIER_CURVE,
        Concentric => icon::RADIO_BUTTON,
        Symmetric => icon::BUTTERFLY,
        Horizontal => icon::MINUS,
        Vertical => icon::LINE_VERTICAL,
        Isometric => icon::CUBE,
        Interval => icon::ROWS,
        Mirrored => icon::FLIP_HORIZONTAL,
        Congruent => icon::COPY_SIMPLE,
        Collinear => icon::DOTS_THREE,
        Parallel => icon::NOTCHES,
        Perpendicular => icon::ANGLE,
        EqualRadius => icon::CIRCLE_DASHED,
        Mitre => icon::ARROW_ELBOW_RIGHT,
        Centred => icon::ALIGN_CENTER_HORIZONTAL_SIMPLE,
        Plumb => icon::ALIGN_LEFT_SIMPLE,
        Level => icon::ALIGN_BOTTOM_SIMPLE,
        EqualLength => icon::EQUALS,
    }
}

struct Canvas<'a> {
    painter: &'a Painter,
    lens: &'a Lens,
    plane: Pose,
    /// Where markers and numbers stand already.
    taken: Vec<Vec2>,
    /// The candidates, which they should not hide.
    paths: Vec<Vec<Vec2>>,
}

/// Paints every candidate, and the relations of the one at `shown`. Returns where the others' numbers are.
pub(super) fn paint(painter: &Painter, lens: &Lens, plane: Pose, offer: &Offer, shown: usize) -> Vec<(usize, Vec2)> {
    let mut canvas = Canvas { painter, lens, plane, taken: Vec::new(), paths: Vec::new() };
    let curves: Vec<&Curve> = offer.candidates.iter().map(Candidate::curve).collect();
    canvas.paths = curves.iter().map(|curve| canvas.path(curve.segments())).collect();
    let (candidate, others) = (&offer.candidates[shown], (0..curves.len()).filter(|&place| place != shown));
    candidate.relations().iter().for_each(|relation| canvas.partners(relation));
    for place in others.clone() {
        canvas.dashes(&canvas.paths[place], theme::TEXT.gamma_multiply(0.75));
    }
    match candidate {
        Candidate::Draw(_) => canvas.line(&canvas.paths[shown], *theme::ACCENT),
        Candidate::Erase(_) => canvas.dashes(&canvas.paths[shown], theme::colour(palette::PROBLEM)),
    }
    let badges = others.filter_map(|place| Some((place, canvas.number(place, most_apart(&curves, place))?))).collect();
    candidate.relations().iter().for_each(|relation| canvas.markers(relation));
    badges
}

/// The point by which a candidate is most easily told from the rest.
fn most_apart(curves: &[&Curve], place: usize) -> Point {
    let (own, length) = (curves[place], curves[place].length());
    let apart = |point: Point| {
        let others = curves.iter().enumerate().filter(|&(other, _)| other != place);
        let gaps = others.map(|(_, curve)| curve.distance_to(point));
        gaps.fold(0.0, |sum, gap| sum + gap.sqrt())
    };
    let places = own.places_at_lengths((0..=12).map(|step| length * f64::from(step) / 12.0));
    let points = places.into_iter().map(|place| own.point_at(place)).map(|point| (apart(point), point));
    points.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(own.start(), |(_, point)| point)
}

fn at(point: Vec2) -> Pos2 {
    pos2(point.x, point.y)
}

impl Canvas<'_> {
    fn point(&self, point: Point) -> Option<Vec2> {
        on_screen(self.lens, self.plane, [point]).pop()
    }

    fn path(&self, segments: &[Segment]) -> Vec<Vec2> {
        let points = segments.iter().flat_map(|segment| {
            let pixel = self.lens.paper(self.plane).pixel_at(DVec2::new(segment.start().x, segment.start().y));
            let steps = segment.steps(0.2 * pixel).min(200);
            (0..=steps).map(move |step| segment.point(step as f64 / steps as f64))
        });
        let mut path = on_screen(self.lens, self.plane, points);
        path.dedup();
        path
    }

    fn line(&self, path: &[Vec2], colour: Color32) {
        self.painter.line(path.iter().copied().map(at).collect(), Stroke::new(2.5, colour));
    }

    fn dashes(&self, path: &[Vec2], colour: Color32) {
        // Zoomed far in, a line would have millions of dashes.
        let length: f32 = path.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let (path, dash) = (path.iter().copied().map(at).collect::<Vec<_>>(), (length / 2000.0).max(4.0));
        self.painter.extend(Shape::dashed_line(&path, (1.3, colour), dash, dash));
    }

    /// Lights up the sides that a relation is to, and draws a thread to its points.
    fn partners(&self, relation: &Relation) {
        for shape in &relation.shapes[1..] {
            match self.path(&[*shape])[..] {
                [point] => {
                    self.dashes(
                        &self.point(relation.at).into_iter().chain([point]).collect::<Vec<_>>(),
                        theme::colour(RELATED).gamma_multiply(0.6),
                    );
                    self.painter.circle(at(point), 3.5, theme::colour(RELATED), (1.0, theme::colour(palette::CASING)));
                }
                ref path => self.line(path, theme::colour(RELATED)),
            }
        }
    }

    /// The same symbol stands by the new stroke and by each side that it does not touch.
    fn markers(&mut self, relation: &Relation) {
        use RelationKind::{Concentric, EqualRadius, On, Tangent};
        let partners = match relation.kind {
            On | Tangent => &[][..],
            Concentric | EqualRadius => &relation.shapes[1..2],
            _ => &relation.shapes[1..],
        };
        let sides = partners.iter().filter(|shape| shape.start() != shape.end());
        let mut points: Vec<Point> = [relation.at].into_iter().chain(sides.map(|side| side.point(0.5))).collect();
        points.dedup();
        for point in points {
            if let Some(centre) = self.point(point).map(|anchor| self.room_near(anchor)) {
                self.painter.circle(
                    at(centre),
                    RADIUS,
                    theme::colour(palette::CASING),
                    (1.0, theme::colour(RELATED).gamma_multiply(0.5)),
                );
                self.painter.text(
                    at(centre),
                    Align2::CENTER_CENTER,
                    symbol(relation.kind),
                    theme::text(12.0),
                    theme::colour(RELATED),
                );
            }
        }
    }

    fn number(&mut self, place: usize, point: Point) -> Option<Vec2> {
        let anchor = self.point(point)?;
        let centre = self.room_near(anchor);
        self.painter.line_segment([at(anchor), at(centre)], (1.0, *theme::MUTED));
        self.painter.circle_filled(at(anchor), 2.0, *theme::TEXT);
        self.painter.circle(at(centre), RADIUS, *theme::TEXT, (1.0, theme::colour(palette::CASING)));
        self.painter.text(
            at(centre),
            Align2::CENTER_CENTER,
            place + 1,
            theme::text(13.0),
            theme::colour(palette::CASING),
        );
        Some(centre)
    }

    /// The nearest place that is clear of the candidates and of what stands already.
    fn room_near(&mut self, anchor: Vec2) -> Vec2 {
        let hides = |place: Vec2, ends: &[Vec2]| {
            let along = ends[1] - ends[0];
            let nearest = ends[0] + along * ((place - ends[0]).dot(along) / along.length_squared()).clamp(0.0, 1.0);
            nearest.distance(place) < RADIUS + 3.0
        };
        let is_free = |place: &Vec2| {
            self.taken.iter().all(|other| other.distance(*place) > 2.0 * RADIUS + 1.0)
                && !self.paths.iter().flat_map(|path| path.windows(2)).any(|ends| hides(*place, ends))
        };
        let mut around = (0..64u8).map(|step| {
            anchor
                + Vec2::from_angle(-0.8 + f32::from(step) * std::f32::consts::FRAC_PI_8)
                    * (19.0 + f32::from(step / 16) * 14.0)
        });
        *self.taken.push_mut(around.find(is_free).unwrap_or(anchor))
    }
}
