//! Random survey networks against a dense solution that shares no code with the solver.

use fastrand::Rng;
use tracestitch_curve::Point;

use crate::{at, rounds, run, session_after};

const SIZE: f64 = 100.0;

/// A distance between two points, or the area of more.
struct Observation {
    points: Vec<usize>,
    value: f64,
    sigma: Option<f64>,
}

fn measure(points: &[usize], x: &[f64]) -> f64 {
    let corner = |place: usize| [0, 1].map(|axis| x[2 * points[place % points.len()] + axis]);
    match points.len() {
        2 => (corner(0)[0] - corner(1)[0]).hypot(corner(0)[1] - corner(1)[1]),
        n => (0..n).map(|i| corner(i)[0] * corner(i + 1)[1] - corner(i)[1] * corner(i + 1)[0]).sum::<f64>().abs() / 2.0,
    }
}

fn gradient(points: &[usize], x: &[f64]) -> Vec<f64> {
    let shifted = |i: usize, by: f64| {
        measure(points, &Vec::from_iter(x.iter().enumerate().map(|(j, x)| x + if i == j { by } else { 0.0 })))
    };
    (0..x.len()).map(|i| (shifted(i, 1e-4) - shifted(i, -1e-4)) / 2e-4).collect()
}

/// Gauss-Jordan elimination. Each row ends with its right-hand side.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    for column in 0..size {
        let pivot = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs())).unwrap();
        rows.swap(column, pivot);
        let lead: Vec<f64> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&lead).for_each(|(entry, lead)| *entry -= factor * lead);
        }
        rows[column] = lead;
    }
    rows.iter().map(|row| row[size]).collect()
}

/// Gauss-Newton with Lagrange multipliers, the first two points fixed. With `pull`, it also keeps near the start.
fn adjusted(start: &[f64], observations: &[Observation], pull: f64) -> Vec<f64> {
    let (mut x, unknowns) = (start.to_vec(), start.len() - 4);
    let size = unknowns + observations.len();
    for _ in 0..40 {
        let mut rows = vec![vec![0.0; size + 1]; size];
        (0..unknowns).for_each(|i| (rows[i][i], rows[i][size]) = (pull, pull * (start[i + 4] - x[i + 4])));
        for (row, observation) in (unknowns..).zip(observations) {
            for (i, &slope) in gradient(&observation.points, &x)[4..].iter().enumerate() {
                (rows[row][i], rows[i][row]) = (slope, slope);
            }
            rows[row][row] = -observation.sigma.map_or(0.0, |sigma| sigma * sigma);
            rows[row][size] = observation.value - measure(&observation.points, &x);
        }
        x[4..].iter_mut().zip(eliminate(rows)).for_each(|(x, step)| *x += step);
    }
    x
}

/// Points round a circle, so that no three are in a line, and rough guesses at all but the first two.
fn network(random: &mut Rng, count: usize) -> [Vec<f64>; 2] {
    let mut place = |i: usize| {
        let angle = (i as f64 + 0.4 * random.f64()) * std::f64::consts::TAU / count as f64;
        [angle.cos(), angle.sin()].map(|part| part * SIZE / 2.0)
    };
    let truth: Vec<f64> = (0..count).flat_map(&mut place).collect();
    let guess =
        truth.iter().enumerate().map(|(i, x)| if i < 4 { *x } else { x + 4.0 * (random.f64() - 0.5) }).collect();
    [truth, guess]
}

fn text(observation: &Observation) -> String {
    let names: Vec<String> = observation.points.iter().map(|point| format!("P{point}")).collect();
    let sigma = observation.sigma.map(|sigma| format!(" +- {sigma}")).unwrap_or_default();
    format!("{} {} = {}{sigma}", if names.len() == 2 { "distance" } else { "area" }, names.join(" "), observation.value)
}

fn compare(guess: &[f64], constraints: &str, expected: &[f64], freedom: usize) {
    let points: String =
        guess.chunks(2).enumerate().map(|(i, p)| format!("point ({} {}) as P{i}\n", p[0], p[1])).collect();
    let mut session = session_after(&format!("{points}constrain fix P0\nconstrain fix P1\n{constraints}"));
    for (i, expected) in expected.chunks(2).enumerate() {
        let error = at(&session, &format!("P{i}")).distance(Point::new(expected[0], expected[1]));
        assert!(error < 1e-8 * SIZE, "P{i} is {error} off after\n{}", session.history().join("\n"));
    }
    assert_eq!(run(&mut session, "constraints").fields["freedom"], freedom);
}

#[test]
fn overdetermined_networks_agree() {
    for seed in 0..rounds(12) {
        let (mut random, count) = (Rng::with_seed(seed), 4 + seed as usize % 4);
        let [truth, guess] = network(&mut random, count);
        let pairs = (2..count).flat_map(|b| (0..b).map(move |a| vec![a, b]));
        let mut observe = |(place, points): (usize, Vec<usize>)| {
            let sigma = 10_f64.powf(-3.0 * random.f64()) * if points.len() > 2 { 30.0 } else { 0.5 };
            let value = measure(&points, &truth) + sigma * (2.0 * random.f64() - 1.0);
            Observation { points, value, sigma: (place != 3).then_some(sigma) }
        };
        let observations: Vec<_> =
            pairs.chain([(0..count).collect(), vec![3, 2, 0]]).enumerate().map(&mut observe).collect();
        let constraints: String = observations.iter().map(|each| format!("constrain {}\n", text(each))).collect();
        compare(&guess, &constraints, &adjusted(&truth, &observations, 0.0), 0);
    }
}

#[test]
fn underdetermined_networks_end_nearest_to_their_sketch() {
    for seed in 0..rounds(12) {
        let (mut random, count) = (Rng::with_seed(seed), 4 + seed as usize % 4);
        let [truth, guess] = network(&mut random, count);
        let sets = (2..count).map(|b| vec![b - 1, b]).chain([(0..count).collect()]);
        let observations: Vec<_> =
            sets.map(|points| Observation { value: measure(&points, &truth), points, sigma: None }).collect();
        let all = Vec::from_iter(observations.iter().map(text)).join(" and ");
        let sigma = if seed % 2 == 0 { "" } else { "+- 3" };
        compare(&guess, &format!("constrain {all} {sigma}"), &adjusted(&guess, &observations, 1.0), count - 3);
    }
}
