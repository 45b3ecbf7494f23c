//! The closed lines along which a field passes a level.

use tracestitch_curve::{Point, Rect, Vec2};

use super::field::Field;

/// In pixels. Anything smaller is noise, and has no shape to speak of.
const LEAST_AREA: f64 = 24.0;

pub(super) struct Contour {
    pub points: Vec<Point>,
    /// Positive round a piece, negative round a hole.
    pub area: f64,
    /// Whether it runs along the edge of the picture.
    pub is_cut_off: bool,
    bounds: Rect,
}

impl Contour {
    pub fn surrounds(&self, other: &Self) -> bool {
        let probe = other.points[0];
        let passes_right = |&(a, b): &(Point, Point)| {
            (a.y > probe.y) != (b.y > probe.y) && ((b - a).cross(probe - a) > 0.0) == (b.y > a.y)
        };
        self.bounds.contains_rect(other.bounds) && sides(&self.points).filter(passes_right).count() % 2 == 1
    }
}

pub(super) fn sides(points: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    points.iter().copied().zip(points.iter().copied().cycle().skip(1))
}

/// Walks along the cracks between pixels above the level and pixels below it, with a point on each crack.
pub(super) fn all(field: &Field<f32>, level: f32) -> Vec<Contour> {
    let value = |[x, y]: [isize; 2]| {
        let within = (0..field.width as isize).contains(&x) && (0..field.height as isize).contains(&y);
        within.then(|| field.at(x as usize, y as usize))
    };
    let inside = |pixel| value(pixel).is_some_and(|value| value > level);
    let step = |[x, y]: [isize; 2], [across, down]: [isize; 2]| [x + across, y + down];
    const LEFT: [isize; 2] = [-1, 0];
    let (mut passed, mut contours) = (vec![false; field.values.len()], Vec::new());
    for index in (0..passed.len()).filter(|&index| field.values[index] > level) {
        let start = [(index % field.width) as isize, (index / field.width) as isize];
        if passed[index] || inside(step(start, LEFT)) {
            continue;
        }
        let (mut pixel, mut outward, mut points, mut is_cut_off) = (start, LEFT, Vec::new(), false);
        while points.is_empty() || (pixel, outward) != (start, LEFT) {
            let own = pixel[1] as usize * field.width + pixel[0] as usize;
            passed[own] |= outward == LEFT;
            let beyond = value(step(pixel, outward));
            is_cut_off |= beyond.is_none();
            let share = beyond.map_or(0.5, |beyond| (field.values[own] - level) / (field.values[own] - beyond));
            let centre = Point::new(pixel[0] as f64 + 0.5, pixel[1] as f64 + 0.5);
            points.push(centre + Vec2::new(outward[0] as f64, outward[1] as f64) * f64::from(share));
            let onward = [-outward[1], outward[0]];
            (pixel, outward) = match step(pixel, onward) {
                ahead if inside(step(ahead, outward)) => (step(ahead, outward), [-onward[0], -onward[1]]),
                ahead if inside(ahead) => (ahead, outward),
                _ => (pixel, onward),
            };
        }
        let area = sides(&points).map(|(a, b)| a.to_vec2().cross(b.to_vec2())).sum::<f64>() / 2.0;
        if area.abs() >= LEAST_AREA {
            let bounds = points.iter().fold(Rect::from_points(points[0], points[0]), |all, &point| all.union_pt(point));
            contours.push(Contour { points, area, is_cut_off, bounds });
        }
    }
    contours
}
