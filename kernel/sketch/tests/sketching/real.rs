//! Strokes drawn by people. In each source every other person, in sorted order, is kept for judging only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;
use tracestitch_curve::Drawing;
use tracestitch_sketch::{Figure, Hints, Kind, Sample};

use crate::hand::timed;
use crate::shapes;

/// A "circle" may be read as an ellipse that is longer than wide by this.
const VISIBLY_OVAL: f64 = 1.2;

struct Drawn {
    label: String,
    source: String,
    samples: Vec<Sample>,
}

impl Drawn {
    /// The source, and the person in it. One source names no people, so there it is the day.
    fn person(&self) -> (&str, String) {
        let path: Vec<&str> = self.source.split(['/', '#']).collect();
        let day = || path[2].split(' ').nth(1).unwrap().parse::<u64>().unwrap() / 86_400;
        (path[0], if path[0] == "bouchal" { day().to_string() } else { path[1].split('-').next().unwrap().into() })
    }

    fn is(&self, figure: &Figure) -> bool {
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

/// For tuning, and for judging.
fn strokes() -> (Vec<Drawn>, Vec<Drawn>) {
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
    let all: Vec<Drawn> = text.lines().map(drawn).collect();
    let mut people: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (source, person) in all.iter().map(Drawn::person) {
        people.entry(source.into()).or_default().insert(person);
    }
    all.into_iter()
        .partition(|drawn| people[drawn.person().0].iter().step_by(2).any(|person| *person == drawn.person().1))
}

fn read(samples: &[Sample]) -> Figure {
    shapes(&Drawing::default(), samples, Hints::default()).swap_remove(0).figure
}

/// With `--nocapture` it prints the tables in docs/sketching.md.
#[test]
#[ignore = "needs the shared data"]
fn real_strokes_are_read_right() {
    let (tuning, judging) = strokes();
    for (name, set) in [("tuning", tuning), ("judging", judging)] {
        let figures: Vec<(&Drawn, Figure)> = set.iter().map(|drawn| (drawn, read(&drawn.samples))).collect();
        println!("| Drawn as | {} | Right |", Kind::ALL.map(Kind::word).join(" | "));
        for label in ["line", "circle", "ellipse", "arc", "polyline", "zigzag", "triangle", "rectangle", "curve"] {
            let row: Vec<_> = figures.iter().filter(|(drawn, _)| drawn.label == label).collect();
            let cells =
                Kind::ALL.map(|kind| row.iter().filter(|(_, figure)| figure.kind() == kind).count().to_string());
            let right = row.iter().filter(|(drawn, figure)| drawn.is(figure)).count();
            println!("| {label} | {} | {right} of {} |", cells.join(" | "), row.len());
        }
        let right = figures.iter().filter(|(drawn, figure)| drawn.is(figure)).count();
        println!("{name}: {right} of {}", set.len());
        assert!(100 * right >= 95 * set.len());
    }
}

#[test]
#[ignore = "needs the shared data"]
fn real_strokes_are_read_right_when_turned_shrunk_and_thinned() {
    let (_, judging) = strokes();
    let changed = |drawn: &Drawn| {
        let map = tracestitch_curve::Affine::rotate(0.8).then_scale(1e-3);
        let kept =
            drawn.samples.iter().step_by(if drawn.samples.len() > 40 { 2 } else { 1 }).chain(drawn.samples.last());
        timed(kept.map(|sample| map * sample.point)).into_iter().map(|at| Sample { ms: 0.0, ..at }).collect::<Vec<_>>()
    };
    let right = judging.iter().filter(|drawn| drawn.is(&read(&changed(drawn)))).count();
    println!("changed: {right} of {}", judging.len());
    assert!(100 * right >= 95 * judging.len());
}
