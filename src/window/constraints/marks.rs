//! The constraints on the drawing: a badge for a relation, and a value with its dimension lines for a measure.

use std::f32::consts::{PI, TAU};

use bevy::prelude::{InMut, Res, ResMut};
use tracestitch_constraint::Paper;
use tracestitch_curve::Point;
use tracestitch_mesh::DVec2;
use tracestitch_model::Unit;
use tracestitch_model::constraints::{Element, Expression, Part, Word};
use tracestitch_panels::egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};
use tracestitch_panels::{Desk, figure, theme};
use tracestitch_viewport::palette;
use tracestitch_workbench::Tool;

use super::elements::Elements;
use super::ledger::{Ledger, Row, unit_of};
use super::{Constraining, symbol};

/// Of more constraints than this in sight, only those nearest to the pen are marked.
const MOST_MARKED: usize = 80;
/// In pixels: the height of a mark, and how far a dimension line stands off.
const HEIGHT: f32 = 20.0;
const STAND_OFF: f32 = 30.0;

struct Canvas<'a> {
    painter: &'a Painter,
    paper: &'a Paper,
    view: tracestitch_viewport::Paper,
    unit: Unit,
    /// Where marks stand already.
    taken: Vec<Rect>,
    /// They go under all marks.
    leaders: Vec<Shape>,
}

/// A place to stand a mark by, and the way that leads clear of the drawing.
#[derive(Clone, Copy)]
struct Anchor {
    at: Pos2,
    away: Vec2,
}

pub fn paint(
    InMut(ui): InMut<Ui>,
    desk: Desk,
    (ledger, elements): (Res<Ledger>, Res<Elements>),
    mut state: ResMut<Constraining>,
) {
    let pen = desk.pen.at.map(|pen| pen.on_screen());
    let lit = [state.opened, state.pointed, pen.and_then(|pen| state.mark_at(pen))];
    state.marks.clear();
    if desk.settings.tool != Tool::Constrain {
        return;
    }
    let (summary, room) = (desk.bench.summary(), ui.max_rect());
    let (view, unit) = (desk.lens.paper(summary.plane), summary.layout.unit);
    let (painter, underneath) = (ui.painter(), ui.painter().add(Shape::Noop));
    let mut canvas = Canvas { painter, paper: &elements.paper, view, unit, taken: Vec::new(), leaders: Vec::new() };
    let in_sight =
        |row: &Row| row.elements.iter().find_map(|&it| canvas.along(it, 0.5).filter(|&at| room.contains(at)));
    let mut rows: Vec<(&Row, Pos2)> = ledger.rows.iter().filter_map(|row| Some((row, in_sight(row)?))).collect();
    rows.retain(|(row, _)| lit.contains(&Some(row.line.number)) || !row.elements.iter().all(|&it| canvas.is_tiny(it)));
    if rows.len() > MOST_MARKED {
        let pen = pen.map_or(room.center(), |pen| pos2(pen.x, pen.y));
        let rank = |(row, at): &(&Row, Pos2)| if lit.contains(&Some(row.line.number)) { 0.0 } else { at.distance(pen) };
        rows.select_nth_unstable_by(MOST_MARKED, |a, b| rank(a).total_cmp(&rank(b)));
        rows.truncate(MOST_MARKED);
    }
    // Values have the first choice of places.
    rows.sort_by_key(|(row, _)| (row.dimension.is_none(), row.line.number));
    for (row, _) in rows {
        let (number, first) = (row.line.number, canvas.taken.len());
        canvas.constraint(row, if lit.contains(&Some(number)) { *theme::ACCENT } else { row.colour() });
        state.marks.extend(canvas.taken[first..].iter().map(|&rect| (number, rect)));
    }
    painter.set(underneath, canvas.leaders);
}

impl Canvas<'_> {
    fn on_screen(&self, point: Point) -> Option<Pos2> {
        self.view.on_screen(DVec2::new(point.x, point.y)).map(|at| pos2(at.x, at.y))
    }

    /// A point itself, or the place so far along a side or an outline.
    fn along(&self, element: Element, share: f64) -> Option<Pos2> {
        let segments = self.paper.segments(element);
        let Some(last) = segments.len().checked_sub(1) else { return self.on_screen(self.paper.point(element)?) };
        let place = share * segments.len() as f64;
        let index = (place as usize).min(last);
        self.on_screen(self.paper.map(element.owner) * segments[index].point(place - index as f64))
    }

    /// Whether it is a side too short on the screen for a mark to tell it from the next.
    fn is_tiny(&self, element: Element) -> bool {
        let [start, middle] = [0.0, 0.5].map(|share| self.along(element, share));
        !self.paper.segments(element).is_empty() && start.zip(middle).is_some_and(|(a, b)| a.distance(b) < 4.0)
    }

    /// The middle of an element's curve.
    fn heart(&self, element: Element) -> Option<Pos2> {
        let curve = self.paper.curve(self.paper.find(element)?.0);
        let some = curve.nodes().iter().step_by(1 + curve.nodes().len() / 32).map(|node| node.point.to_vec2());
        let mean = some.clone().fold(Point::ORIGIN, |sum, point| sum + point / some.len() as f64);
        self.on_screen(self.paper.map(element.owner) * mean)
    }

    fn anchor(&self, element: Element) -> Option<Anchor> {
        let count = self.paper.segments(element).len();
        // In the middle of a segment, and not at a corner.
        let share = ((count / 2) as f64 + 0.5) / count.max(1) as f64;
        let [before, at, after] = [share - 1e-3, share, share + 1e-3].map(|share| self.along(element, share));
        let (at, across) = (at?, (after? - before?).normalized().rot90());
        let outward = (at - self.heart(element)? + vec2(0.3, -0.4)).normalized();
        Some(Anchor { at, away: if count == 0 { outward } else { across * across.dot(outward).signum() } })
    }

    fn constraint(&mut self, row: &Row, colour: Color32) -> Option<()> {
        let (word, says) = (row.word(), &row.constraint.says);
        let Some((measure @ Expression::Call(..), ..)) =
            says.as_dimension().filter(|_| word.is_some_and(Word::is_geometric))
        else {
            // These are about one place, which is that of their first element.
            let is_local = matches!(word, Some(Word::On | Word::Coincident | Word::Midpoint | Word::Concentric));
            for &element in row.elements.iter().take(if is_local { 1 } else { 4 }) {
                self.anchor(element).into_iter().for_each(|at| self.mark(at, 17.0, symbol(word), colour));
            }
            return Some(());
        };
        let (elements, stroke) = (measure.elements(), Stroke::new(1.0, colour.gamma_multiply(0.75)));
        let ends: Vec<Pos2> = elements.iter().flat_map(|&element| self.corners(element)).collect();
        let are_points = ends.len() == elements.len();
        let first = self.anchor(*elements.first()?)?;
        let (anchor, gap) = match (word?, &ends[..]) {
            (Word::Distance | Word::Length, &[a, b]) if are_points || elements.len() == 1 => {
                (self.dimension([a, b], self.heart(elements[0])?, stroke), 0.0)
            }
            (Word::Distance, &[point, a, b]) if self.paper.point(elements[0]).is_some() => {
                (self.drop(point, [a, b], stroke), 0.0)
            }
            (Word::Distance, &[a, b, point]) => (self.drop(point, [a, b], stroke), 0.0),
            (Word::Distance, &[a, b, c, d]) => (self.drop(c.lerp(d, 0.5), [a, b], stroke), 0.0),
            (Word::Angle, &[a, corner, b]) if are_points => (self.angle(corner, [a, b], stroke), 16.0),
            (Word::Angle, &[a, b, c, d])
                if let Some(corner) = meeting([a, b], [c, d]).filter(|&at| self.painter.clip_rect().contains(at)) =>
            {
                let far = |p: Pos2, q: Pos2| if p.distance(corner) > q.distance(corner) { p } else { q };
                (self.angle(corner, [far(a, b), far(c, d)], stroke), 16.0)
            }
            (Word::Area, _) if are_points => {
                let ring: Vec<Pos2> = ends.iter().chain(ends.first()).copied().collect();
                let middle = ends.iter().fold(Pos2::ZERO, |sum, at| sum + at.to_vec2() / ends.len() as f32);
                self.painter.add(Shape::line(ring, stroke));
                (Anchor { at: middle, away: Vec2::Y }, 0.0)
            }
            (Word::Area, _) => (Anchor { at: self.heart(elements[0])?, away: Vec2::Y }, 0.0),
            _ => (first, 22.0),
        };
        self.mark(anchor, gap, &self.caption(row), colour);
        Some(())
    }

    /// A point, or the two ends of a straight line.
    fn corners(&self, element: Element) -> Vec<Pos2> {
        let shares: &[f64] = match (element.part, self.paper.segments(element)) {
            (Part::Point | Part::Centre, _) => &[0.0],
            (_, [tracestitch_curve::Segment::Line(_)]) => &[0.0, 1.0],
            _ => &[],
        };
        shares.iter().filter_map(|&share| self.along(element, share)).collect()
    }

    fn caption(&self, row: &Row) -> String {
        let Some(dimension) = &row.dimension else { return String::new() };
        let prefix = match row.word() {
            Some(Word::Radius) => "R ",
            Some(Word::X) => "x ",
            Some(Word::Y) => "y ",
            _ => "",
        };
        let sign = dimension.sign.replace("<=", "≤").replace(">=", "≥");
        let sigma = row.constraint.sigma.map(|sigma| format!(" ± {}", figure(sigma))).unwrap_or_default();
        match dimension.value.parse::<f64>() {
            Ok(_) => format!("{prefix}{sign}{}{sigma}{}", dimension.value, unit_of(row.word(), self.unit)),
            Err(_) if dimension.value.len() > 24 => format!("{prefix}{sign}{}", symbol(None)),
            Err(_) => format!("{prefix}{sign}{}{sigma}", dimension.value),
        }
    }

    /// A line beside two points, on the side away from `heart`.
    fn dimension(&self, [a, b]: [Pos2; 2], heart: Pos2, stroke: Stroke) -> Anchor {
        let (middle, across) = (a.lerp(b, 0.5), (b - a).normalized().rot90());
        let away = across * across.dot(middle - heart + vec2(0.3, -0.4)).signum();
        let is_free = |&gap: &f32| self.is_free(Rect::from_center_size(middle + away * gap, vec2(50.0, HEIGHT)));
        let gap = (0..4u8).map(|step| STAND_OFF + 26.0 * f32::from(step)).find(is_free).unwrap_or(STAND_OFF);
        for end in [a, b] {
            self.painter.line_segment([end + away * 7.0, end + away * (gap + 5.0)], stroke);
        }
        self.arrow([a + away * gap, b + away * gap], stroke)
    }

    /// The perpendicular from a point to a line.
    fn drop(&self, point: Pos2, [a, b]: [Pos2; 2], stroke: Stroke) -> Anchor {
        let along = (b - a).normalized();
        let foot = a + along * along.dot(point - a);
        self.painter.line_segment([a, foot], stroke);
        self.arrow([point, foot], stroke)
    }

    fn arrow(&self, [a, b]: [Pos2; 2], stroke: Stroke) -> Anchor {
        let along = (b - a).normalized();
        self.painter.line_segment([a, b], stroke);
        for (tip, back) in [(a, along), (b, -along)] {
            let barbs = [1.0, -1.0].map(|side| tip + back * 8.0 + back.rot90() * 3.0 * side);
            self.painter.line(vec![barbs[0], tip, barbs[1]], stroke);
        }
        Anchor { at: a.lerp(b, 0.5), away: along.rot90() }
    }

    fn angle(&self, corner: Pos2, arms: [Pos2; 2], stroke: Stroke) -> Anchor {
        let [from, to] = arms.map(|arm| (arm - corner).angle());
        let way = |share: f32| Vec2::angled(from + share * ((to - from + PI).rem_euclid(TAU) - PI));
        let radius = 1.2 * STAND_OFF;
        self.painter.line((0..=16u8).map(|step| corner + way(f32::from(step) / 16.0) * radius).collect(), stroke);
        Anchor { at: corner + way(0.5) * radius, away: way(0.5) }
    }

    fn is_free(&self, rect: Rect) -> bool {
        !self.taken.iter().any(|other| other.intersects(rect))
    }

    /// Stands `gap` away from the anchor, or as near beside that as there is room.
    fn mark(&mut self, Anchor { at, away }: Anchor, gap: f32, text: &str, colour: Color32) {
        let galley = self.painter.layout_no_wrap(text.into(), theme::text(12.5), colour);
        let size = vec2(if text.chars().count() > 1 { galley.size().x + 14.0 } else { HEIGHT }, HEIGHT);
        let clear = if gap > 0.0 { gap + 0.5 * (size.x - HEIGHT) * away.x.abs() } else { 0.0 };
        let place = |step: u8| {
            let aside = [0.0, 1.0, -1.0, 2.0, -2.0][usize::from(step % 5)] * (HEIGHT + 4.0);
            let centre = at + away * (clear + f32::from(step / 5) * (HEIGHT + 4.0)) + away.rot90() * aside;
            Rect::from_center_size(centre.round(), size)
        };
        let rect = (0..20).map(place).find(|&rect| self.is_free(rect)).unwrap_or(place(0));
        let (fill, rim) = (theme::colour(palette::CASING), Stroke::new(1.0, colour.gamma_multiply(0.5)));
        // A mark that stands off says what it belongs to.
        if rect.distance_to_pos(at) > 11.0 {
            self.leaders.push(Shape::line_segment([at, rect.center()], rim));
        }
        self.painter.rect(rect, 0.5 * HEIGHT, fill, rim, StrokeKind::Inside);
        self.painter.galley(Align2::CENTER_CENTER.anchor_size(rect.center(), galley.size()).min, galley, colour);
        self.taken.push(rect);
    }
}

/// Of two endless lines.
fn meeting([a, b]: [Pos2; 2], [c, d]: [Pos2; 2]) -> Option<Pos2> {
    let across = (d - c).rot90();
    Some(a + (b - a) * ((c - a).dot(across) / (b - a).dot(across))).filter(|at| at.is_finite())
}
