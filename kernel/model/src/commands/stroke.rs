//! A pen stroke in the sketch plane, during which guides may move.

use std::fmt::{self, Display};

use tracestitch_curve::{Affine, Curve, Point, Tracer};

use super::figures::{check_count, check_size};
use crate::language::{Custom, Name, Token, Words, custom, name_text, tuple_text};
use crate::{Document, Error, Result};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stroke(pub Vec<Sample>);

#[derive(Clone, Debug, PartialEq)]
pub enum Sample {
    Pen(Point),
    /// From here on, this takes the drawing's coordinates, as they were before the stroke, to the sketch plane's.
    Guide(Name, Affine),
}

impl Custom for Stroke {
    const USAGE: &str = "(x y)...";
    const DESCRIPTION: &str = "points of two numbers each, with any `guide NAME (a b c d e f)` between them";
    const EXAMPLE: &str = "(0 0) (1 2) (3 1)";

    fn read(words: &mut Words) -> Result<Self> {
        let mut samples = Vec::new();
        let wrong = || Error::syntax(format!("a stroke must be {}", Self::DESCRIPTION));
        loop {
            let guide = match words.accept("guide").then(|| words.take()).transpose()? {
                None => None,
                Some(Some(Token::Word(word))) => Some(word.to_owned()),
                Some(Some(Token::Quoted(bytes))) => Some(String::from_utf8(bytes).map_err(|_| wrong())?),
                Some(_) => return Err(wrong()),
            };
            samples.push(match (guide, words.tuple()?.as_deref()) {
                (None, None) if !samples.is_empty() => return Ok(Self(samples)),
                (None, Some(&[x, y])) => Sample::Pen(Point::new(x, y)),
                (Some(name), Some(&[a, b, c, d, e, f])) => Sample::Guide(Name(name), Affine::new([a, b, c, d, e, f])),
                _ => return Err(wrong()),
            });
            check_count(samples.len())?;
        }
    }
}

impl Display for Stroke {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words = self.0.iter().map(|sample| match sample {
            Sample::Pen(point) => tuple_text(&[point.x, point.y]),
            Sample::Guide(name, map) => format!("guide {} {}", name_text(&name.0), tuple_text(&map.as_coeffs())),
        });
        out.write_str(&words.collect::<Vec<_>>().join(" "))
    }
}

custom!(Stroke);

impl Stroke {
    pub(super) fn points(&self) -> Vec<Point> {
        self.0.iter().filter_map(|sample| if let Sample::Pen(point) = sample { Some(*point) } else { None }).collect()
    }

    /// What the pen draws when guides within `gravity` attract it. The guides stay where the stroke leaves them.
    pub(super) fn trace(&self, document: &mut Document, gravity: f64, close: bool) -> Result<Curve> {
        check_size(self.points().first().copied().unwrap_or_default(), gravity, "gravity")?;
        let (mut scene, mut tracer) = (document.scene(), Tracer::new(gravity));
        let mut moved = std::collections::BTreeMap::new();
        for sample in &self.0 {
            match sample {
                Sample::Pen(point) => tracer.feed(&scene, *point),
                Sample::Guide(name, map) => {
                    let id = document.sheet(name)?.id;
                    if !is_similarity(*map) {
                        return Err(Error::refused("in a stroke a guide may only slide, turn, flip and grow evenly"));
                    }
                    scene.set_pose(id.into(), *map);
                    moved.insert(id, *map);
                }
            }
        }
        let curve = tracer.curve(&scene, close).filter(|curve| !curve.segments().is_empty());
        let curve = curve.ok_or_else(|| Error::refused("the stroke drew nothing; move the pen further"))?;
        for (id, map) in moved {
            document.set_pose(id, document.layout().plane.pose_for(map))?;
        }
        Ok(curve)
    }
}

fn is_similarity(map: Affine) -> bool {
    let [a, b, c, d, ..] = map.as_coeffs();
    let (first, second) = (a * a + b * b, c * c + d * d);
    (1e-12..=1e12).contains(&first) && (first - second).abs().max((a * c + b * d).abs()) <= 1e-9 * first
}
