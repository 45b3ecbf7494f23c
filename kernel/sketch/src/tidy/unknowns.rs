//! A figure as a list of numbers, and how far a change in them moves it.

use kurbo::{Point, Vec2};
use tracestitch_curve::Segment;

use crate::dense::{Cholesky, dot};
use crate::figure::{Figure, Oval, Side, segment_of};

/// A chain's numbers are its points, and then the shape of each arc. An oval's are its centre and its shape.
pub(super) struct Unknowns {
    pub figure: Figure,
    /// The numbers of the figure as it was drawn.
    pub drawn: Vec<f64>,
    /// Where each side's own numbers start.
    shapes: Vec<usize>,
    /// Points on the curved sides as drawn, which those should stay near.
    anchors: Vec<(usize, Point)>,
    /// Movement, squared, is near `|Lᵀ change|²`.
    pub metric: Cholesky,
}

impl Unknowns {
    pub fn new(figure: Figure) -> Option<Self> {
        let (mut drawn, mut shapes, mut anchors) = (Vec::new(), Vec::new(), Vec::new());
        match &figure {
            Figure::Loop(_) => {}
            Figure::Oval(oval) => {
                drawn.extend([oval.centre.x, oval.centre.y, oval.radii.x]);
                drawn.extend([oval.radii.y, oval.tilt()].into_iter().filter(|_| !oval.is_circle()));
                anchors.extend((0..5).map(|step| (0, oval.at(f64::from(step) * std::f64::consts::TAU / 5.0))));
            }
            Figure::Chain { points, sides } => {
                drawn.extend(points.iter().flat_map(|point| [point.x, point.y]));
                for (i, side) in sides.iter().enumerate() {
                    shapes.push(drawn.len());
                    let places: &[f64] = match *side {
                        Side::Line | Side::Spline(_) => &[],
                        Side::Arc { sweep } => {
                            drawn.push(sweep);
                            &[0.33, 0.67]
                        }
                        Side::Elliptic { sweep, ratio, tilt } => {
                            drawn.extend([sweep, ratio, tilt]);
                            &[0.2, 0.4, 0.6, 0.8]
                        }
                    };
                    let segment = segment_of(points[i], side, points[(i + 1) % points.len()]);
                    anchors.extend(places.iter().map(|&t| (i, segment.point(t))));
                }
            }
        }
        let mut unknowns = Self { figure, drawn, shapes, anchors, metric: Cholesky::new(Vec::new())? };
        unknowns.metric = Cholesky::new(unknowns.movement_matrix())?;
        Some(unknowns)
    }

    fn movement_matrix(&self) -> Vec<Vec<f64>> {
        const NUDGE: f64 = 1e-6;
        // Keeps numbers that hardly move the figure from running away.
        const STIFFNESS: f64 = 1e-4;
        let column = |i: usize| {
            let mut nudged = self.drawn.clone();
            nudged[i] += NUDGE;
            self.shifts(&nudged).map(|shift| shift / NUDGE).collect()
        };
        let columns: Vec<Vec<f64>> = (0..self.drawn.len()).map(column).collect();
        let entry = |i: usize, j: usize| dot(&columns[i], &columns[j]) + if i == j { STIFFNESS } else { 0.0 };
        (0..columns.len()).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect()
    }

    fn shifts<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        let points = x.iter().zip(&self.drawn).take(2 * self.point_count()).map(|(now, drawn)| now - drawn);
        let curves = self.anchors.chunk_by(|a, b| a.0 == b.0).flat_map(|anchors| {
            let oval = self.oval(x, anchors[0].0);
            anchors.iter().filter_map(move |&(_, anchor)| Some(oval?.distance(anchor)))
        });
        points.chain(curves)
    }

    /// The sum of the squares of how far the points and the curved sides have gone from where they were drawn.
    pub fn movement(&self, x: &[f64]) -> f64 {
        self.shifts(x).map(|shift| shift * shift).sum()
    }

    pub fn point_count(&self) -> usize {
        if let Figure::Chain { points, .. } = &self.figure { points.len() } else { 0 }
    }

    /// An oval is one side.
    pub fn side_count(&self) -> usize {
        self.shapes.len() + usize::from(matches!(self.figure, Figure::Oval(_)))
    }

    pub fn drawn_side(&self, side: usize) -> Option<&Side> {
        if let Figure::Chain { sides, .. } = &self.figure { sides.get(side) } else { None }
    }

    pub fn point(&self, x: &[f64], point: usize) -> Point {
        Point::new(x[2 * point], x[2 * point + 1])
    }

    /// The points that a chain's side leaves and reaches.
    pub fn ends(&self, side: usize) -> [usize; 2] {
        [side, (side + 1) % self.point_count()]
    }

    /// A spline counts as its chord.
    fn side(&self, x: &[f64], side: usize) -> Side {
        let shape = &x[self.shapes[side]..];
        match self.drawn_side(side) {
            Some(Side::Arc { .. }) => Side::Arc { sweep: shape[0] },
            Some(Side::Elliptic { .. }) => Side::Elliptic { sweep: shape[0], ratio: shape[1], tilt: shape[2] },
            _ => Side::Line,
        }
    }

    /// Of a chain.
    pub fn segment(&self, x: &[f64], side: usize) -> Segment {
        let [from, to] = self.ends(side).map(|end| self.point(x, end));
        segment_of(from, &self.side(x, side), to)
    }

    pub fn chord(&self, x: &[f64], side: usize) -> Vec2 {
        let [from, to] = self.ends(side);
        self.point(x, to) - self.point(x, from)
    }

    /// The oval that a side lies on.
    pub fn oval(&self, x: &[f64], side: usize) -> Option<Oval> {
        if let Figure::Oval(drawn) = &self.figure {
            let circle = Oval::circle(Point::new(x[0], x[1]), x[2]);
            return Some(if drawn.is_circle() {
                circle
            } else {
                Oval { radii: Vec2::new(x[2], x[3]), axis: Vec2::from_angle(x[4]), ..circle }
            });
        }
        let [from, to] = self.ends(side).map(|end| self.point(x, end));
        match self.side(x, side) {
            Side::Arc { sweep } => Some(Oval::through(from, to, sweep, 1.0, Vec2::new(1.0, 0.0))),
            Side::Elliptic { sweep, ratio, tilt } => {
                Some(Oval::through(from, to, sweep, ratio, Vec2::from_angle(tilt)))
            }
            _ => None,
        }
    }

    /// `None` if a side has all but vanished or turned inside out, or an ellipse has lost its long axis.
    pub fn figure(&self, x: &[f64]) -> Option<Figure> {
        let ratio = |x, side| self.oval(x, side).map_or(1.0, |oval| oval.radii.y / oval.radii.x);
        if (0..self.side_count()).any(|side| ratio(&self.drawn, side) < 0.9 && ratio(x, side) > 0.95) {
            return None;
        }
        let Figure::Chain { sides: drawn, .. } = &self.figure else {
            return match self.figure {
                Figure::Oval(_) => {
                    self.oval(x, 0).filter(|oval| oval.radii.x.min(oval.radii.y) > 0.01).map(Figure::Oval)
                }
                _ => Some(self.figure.clone()),
            };
        };
        let side = |(i, drawn): (usize, &Side)| {
            let (before, now) = (self.chord(&self.drawn, i), self.chord(x, i));
            let (shape, side) = (self.shapes[i], self.side(x, i));
            let is_sound = match side {
                Side::Elliptic { ratio, .. } if ratio < 0.02 => false,
                Side::Arc { sweep } | Side::Elliptic { sweep, .. } => {
                    (0.02..6.2).contains(&(sweep * self.drawn[shape].signum()))
                }
                _ => true,
            };
            let side = if matches!(drawn, Side::Spline(_)) { drawn.clone() } else { side };
            (is_sound && now.dot(before) >= 0.4 * before.length_squared()).then_some(side)
        };
        let sides = drawn.iter().enumerate().map(side).collect::<Option<_>>()?;
        Some(Figure::Chain { points: (0..self.point_count()).map(|i| self.point(x, i)).collect(), sides })
    }
}
