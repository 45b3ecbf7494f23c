//! Strokes drawn by people. In each source every other person, in sorted order, is kept for judging only.

use std::collections::{BTreeMap, BTreeSet};

use tracestitch_curve::Drawing;
use tracestitch_sketch::{Figure, Hints, Kind, Sample};

use crate::hand::timed;
use crate::people::Drawn;
use crate::shapes;

/// For tuning, and for judging.
fn strokes() -> (Vec<Drawn>, Vec<Drawn>) {
    let all = crate::people::strokes();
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
