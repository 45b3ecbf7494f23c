//! Times the whole `sketch` command in drawings of 10,000 segments. Each stroke is undone before the next.

#[path = "../tests/strokes/doodles.rs"]
mod doodles;

use std::error::Error;
use std::time::Instant;

use doodles::hand::Hand;
use tracestitch_curve::{Curve, Point, Vec2};
use tracestitch_model::{Command, Session};

const SEGMENTS: usize = 10_000;
const STROKES: usize = 1000;
/// The width of the drawings, in cells of the doodles' lattice.
const CELLS: u32 = 100;

fn main() -> Result<(), Box<dyn Error>> {
    println!("| Drawing | Segments | Relations | Median | 99th percentile | Slowest |\n|{}", " --- |".repeat(6));
    time("Empty", Session::default(), CELLS)?;
    time("Imported lines, spread out", imported(CELLS)?, CELLS)?;
    time("Imported lines, all in one heap", imported(3)?, 3)?;
    time("Sketched stroke by stroke", sketched()?, CELLS)
}

fn segments(session: &Session) -> usize {
    session.document().drawings().flat_map(|(_, drawing)| drawing.curves()).map(Curve::segments).map(<[_]>::len).sum()
}

fn imported(cells: u32) -> Result<Session, Box<dyn Error>> {
    let (mut session, mut hand, folder) = (Session::default(), Hand::new(1), tempfile::tempdir()?);
    let line = |_| {
        let [x, y] = [(); 2].map(|()| hand.between(0.0, 40.0 * f64::from(cells)));
        let end = Point::new(x, y) + Vec2::from_angle(hand.between(0.0, 6.3)) * hand.between(20.0, 120.0);
        format!("0\nLINE\n10\n{x}\n20\n{y}\n11\n{}\n21\n{}\n", end.x, end.y)
    };
    let (lines, path) = ((0..SEGMENTS).map(line).collect::<String>(), folder.path().join("lines.dxf"));
    std::fs::write(&path, format!("0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF\n"))?;
    session.run_line(&format!("import {path:?} as lines"))?;
    Ok(session)
}

fn sketched() -> Result<Session, Box<dyn Error>> {
    let (mut session, mut hand) = (Session::default(), Hand::new(2));
    while segments(&session) < SEGMENTS {
        session.run_line(&doodles::doodle(&mut hand, CELLS))?;
    }
    Ok(session)
}

fn time(name: &str, mut session: Session, cells: u32) -> Result<(), Box<dyn Error>> {
    let (mut hand, mut times) = (Hand::new(3), Vec::new());
    for _ in 0..STROKES {
        let (stroke, start): (Command, _) = (doodles::doodle(&mut hand, cells).parse()?, Instant::now());
        session.run(&stroke)?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
        session.run_line("undo")?;
    }
    times.sort_by(f64::total_cmp);
    let [median, high, slowest] = [STROKES / 2, STROKES * 99 / 100, STROKES - 1].map(|rank| times[rank]);
    let (segments, relations) = (segments(&session), session.document().constraints().iter().count());
    println!("| {name} | {segments} | {relations} | {median:.2} ms | {high:.2} ms | {slowest:.2} ms |");
    Ok(())
}
