//! Geometry made of terms.

use std::f64::consts::PI;

use kurbo::common::GAUSS_LEGENDRE_COEFFS_24;

use crate::solver::{Pair, Term};

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "shapes live only while one constraint is evaluated")]
pub enum Shape<'t> {
    Point(Pair<'t>),
    Line([Pair<'t>; 2]),
    Conic(Conic<'t>),
    /// One or more, end to end.
    Cubics(Vec<[Pair<'t>; 4]>),
    /// A curve of several spans, and whether it is closed.
    Chain(Vec<Shape<'t>>, bool),
}

/// The points `centre + u cos a + v sin a`, for `a` within half the sweep of zero.
#[derive(Clone, Copy)]
pub struct Conic<'t> {
    pub centre: Pair<'t>,
    pub u: Pair<'t>,
    pub v: Pair<'t>,
    pub sweep: Term<'t>,
    /// If it is circular.
    pub radius: Option<Term<'t>>,
    /// Unless it is whole.
    pub ends: Option<[Pair<'t>; 2]>,
}

impl<'t> Conic<'t> {
    /// The squares of two conjugate radii, as complex numbers, add up to that of the way from the centre to a focus.
    fn focus_squared(&self) -> Pair<'t> {
        self.u.times(self.u) + self.v.times(self.v)
    }

    /// The direction of an ellipse's long axis.
    pub fn axis(&self) -> Pair<'t> {
        Pair::from_angle(self.focus_squared().angle() / 2.0)
    }

    /// The sum and the difference of an ellipse's radii.
    pub fn proportions(&self) -> [Term<'t>; 2] {
        let (u, v) = (self.u, self.v.turned() * self.v.start().cross(self.u.start()).signum());
        [(u + v).length(), (u - v).length()]
    }
}

/// A curved segment that a contact slides along, with a parameter from 0 to 1.
#[derive(Clone, Copy)]
pub enum Track<'t> {
    /// A whole ellipse: its centre and two radii.
    Round([Pair<'t>; 3]),
    Cubic([Pair<'t>; 4]),
}

impl<'t> Track<'t> {
    /// The point and the velocity.
    pub fn at(&self, t: Term<'t>) -> [Pair<'t>; 2] {
        match *self {
            Self::Round([centre, u, v]) => {
                let Pair { x: cos, y: sin } = Pair::from_angle((t - 0.5) * (2.0 * PI));
                [centre + u * cos + v * sin, (v * cos - u * sin) * (2.0 * PI)]
            }
            Self::Cubic([a, b, c, d]) => {
                let between = |from: Pair<'t>, to: Pair<'t>| from + (to - from) * t;
                let middle = between(b, c);
                let (first, second) = (between(between(a, b), middle), between(middle, between(c, d)));
                [between(first, second), (second - first) * 3.0]
            }
        }
    }

    /// As it lies now, for searches that should leave nothing on the tape.
    pub fn still(&self) -> Self {
        match self {
            Self::Round(parts) => Self::Round(parts.map(|part| part.start().into())),
            Self::Cubic(parts) => Self::Cubic(parts.map(|part| part.start().into())),
        }
    }

    /// The length of the middle `share` of it, by Gauss-Legendre quadrature in four parts.
    fn length(&self, share: Term<'t>) -> Term<'t> {
        let samples = (0..4).flat_map(|part| {
            GAUSS_LEGENDRE_COEFFS_24
                .iter()
                .map(move |(weight, x)| (weight / 8.0, (f64::from(part) - 1.5 + x / 2.0) / 4.0))
        });
        sum(samples.map(|(weight, offset)| self.at(share * offset + 0.5)[1].length() * weight)) * share
    }
}

impl<'t> Shape<'t> {
    pub fn as_point(&self) -> Option<Pair<'t>> {
        if let Self::Point(point) = self { Some(*point) } else { None }
    }

    pub fn as_circle(&self) -> Option<(Pair<'t>, Term<'t>)> {
        if let Self::Conic(conic) = self { Some((conic.centre, conic.radius?)) } else { None }
    }

    pub fn ends(&self) -> Option<[Pair<'t>; 2]> {
        match self {
            Self::Line(ends) => Some(*ends),
            Self::Conic(conic) => conic.ends,
            Self::Cubics(cubics) => Some([cubics.first()?[0], cubics.last()?[3]]),
            Self::Point(_) | Self::Chain(..) => None,
        }
    }

    /// The way that it runs at its start (0) or its end (1), of any length.
    pub fn heading(&self, end: usize) -> Option<Pair<'t>> {
        match self {
            Self::Line([start, end]) => Some(*end - *start),
            Self::Conic(conic) => {
                let Pair { x: cos, y: sin } = Pair::from_angle(conic.sweep * (end as f64 - 0.5));
                Some(conic.v * cos - conic.u * sin)
            }
            Self::Cubics(cubics) => {
                let [a, b, c, d] = cubics[end * (cubics.len() - 1)];
                let chords = if end == 0 { [b - a, c - a, d - a] } else { [d - c, d - b, d - a] };
                chords.into_iter().find(|chord| chord.start().hypot() > 0.0)
            }
            Self::Point(_) | Self::Chain(..) => None,
        }
    }

    pub fn tracks(&self) -> Vec<Track<'t>> {
        match self {
            Self::Conic(conic) => vec![Track::Round([conic.centre, conic.u, conic.v])],
            Self::Cubics(cubics) => cubics.iter().copied().map(Track::Cubic).collect(),
            _ => Vec::new(),
        }
    }

    pub fn length(&self) -> Term<'t> {
        match self {
            Self::Point(_) => 0.0.into(),
            Self::Line([start, end]) => (*end - *start).length(),
            Self::Conic(Conic { radius: Some(radius), sweep, .. }) => *radius * *sweep,
            Self::Conic(conic) => self.tracks()[0].length(conic.sweep / (2.0 * PI)),
            Self::Cubics(_) => sum(self.tracks().iter().map(|track| track.length(1.0.into()))),
            Self::Chain(spans, _) => sum(spans.iter().map(Self::length)),
        }
    }

    /// The signed area that a line from the origin sweeps in following it.
    pub fn swept_area(&self) -> Term<'t> {
        let of_cubic = |&[a, b, c, d]: &[Pair<'t>; 4]| {
            (a.cross(b * 6.0 + c * 3.0 + d) + b.cross(c + d) * 3.0 + c.cross(d) * 6.0) / 20.0
        };
        match self {
            Self::Point(_) => 0.0.into(),
            Self::Line([start, end]) => start.cross(*end) / 2.0,
            Self::Conic(Conic { u, v, sweep, ends, .. }) => {
                let chord = ends.map_or(0.0.into(), |[start, end]| start.cross(end));
                (chord + u.cross(*v) * (*sweep - sweep.sin())) / 2.0
            }
            Self::Cubics(cubics) => sum(cubics.iter().map(of_cubic)),
            Self::Chain(spans, _) => sum(spans.iter().map(Self::swept_area)),
        }
    }
}

pub fn sum<'t>(terms: impl Iterator<Item = Term<'t>>) -> Term<'t> {
    terms.fold(0.0.into(), |total, term| total + term)
}
