//! Strokes drawn by people, and what each was meant to be.

use std::path::Path;

use serde_json::Value;
use tracestitch_sketch::{Figure, Kind, Sample};

/// A "circle" may be read as an ellipse that is longer than wide by this.
const VISIBLY_OVAL: f64 = 1.2;

pub struct Drawn {
    pub label: String,
    pub source: String,
    pub samples: Vec<Sample>,
}

impl Drawn {
    /// The source, and the person in it. One source names no people, so there it is the day.
    pub fn person(&self) -> (&str, String) {
        let path: Vec<&str> = self.source.split(['/', '#']).collect();
        let day = || path[2].split(' ').nth(1).unwrap().parse::<u64>().unwrap() / 86_400;
        (path[0], if path[0] == "bouchal" { day().to_string() } else { path[1].split('-').next().unwrap().into() })
    }

    pub fn is(&self, figure: &Figure) -> bool {
        let read = (figure.kind(), figure.corners());
        match (&self.label[..], figure) {
            ("circle", Figure::Oval(oval)) => oval.is_circle() || oval.radii.x > VISIBLY_OVAL * oval.radii.y,
            ("rectangle", _) => read == (Kind::Polygon, 4),
            ("triangle", _) => read == (Kind::Polygon, 3),
            ("polyline", _) if self.source.contains("check") => read == (Kind::Polyline, 1),
            ("polyline", _) if self.source.contains("bracket") => read == (Kind::Polyline, 2),
            ("polyline" | "zigzag", _) => read == (Kind::Polyline, 4),
            (label, _) => read.0.word() == label,
        }
    }
}

pub fn strokes() -> Vec<Drawn> {
    let folder = std::env::var("TRACESTITCH_DATA")
        .unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data").into());
    let drawn = |line: &str| {
        let value: Value = serde_json::from_str(line).unwrap();
        let points: Vec<[f64; 3]> = serde_json::from_value(value["points"].clone()).unwrap();
        let samples = points.into_iter().map(|[x, y, ms]| Sample { point: (x, y).into(), ms }).collect();
        Drawn {
            label: value["label"].as_str().unwrap().into(),
            source: value["source"].as_str().unwrap().into(),
            samples,
        }
    };
    let text = std::fs::read_to_string(Path::new(&folder).join("strokes/strokes.jsonl")).unwrap();
    text.lines().map(drawn).collect()
}
