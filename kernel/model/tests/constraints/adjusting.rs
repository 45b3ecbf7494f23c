//! Least squares, least movement, and what happens when constraints disagree.

use serde_json::json;

use crate::{ask, assert_at, assert_near, at, refuse, run, session_after};

const TRIANGLE: &str = "point (0 0) as A; point (4 0) as B; point (1 2) as C; constrain fix A; constrain fix B";

#[test]
fn the_drawing_moves_as_little_as_it_can() {
    let session = session_after("point (0 0) as A; point (3 4) as B; point (9 9) as C; constrain distance A B = 15");
    assert_at(&session, "A", (-3.0, -4.0));
    assert_at(&session, "B", (6.0, 8.0));
    assert_eq!(at(&session, "C"), (9.0, 9.0).into());
    let session = session_after(&format!("{TRIANGLE}; constrain area A B C = 10"));
    assert_at(&session, "C", (1.0, 5.0));
    assert_eq!([at(&session, "A"), at(&session, "B")], [(0.0, 0.0).into(), (4.0, 0.0).into()]);
    let square = "point (1 1) as A; point (-1 1) as B; point (-1 -1) as C; point (1 -1) as D";
    assert_at(&session_after(&format!("{square}; constrain area D C B A = 36 +- 5")), "A", (3.0, 3.0));
}

#[test]
fn measurements_meet_at_their_weighted_mean_however_unequal() {
    for [first, second] in [[0.1, 0.2], [1e-3, 1.0], [1e-9, 1.0], [1e3, 1e6], [1e-12, 2e-12]] {
        let mut session = session_after(&format!(
            "point (0 0) as A; point (1 1) as B; point (5 0) as C; constrain fix A
             constrain distance A B = 10 +- {first}; constrain distance A B = 11 +- {second}
             constrain distance B C = 3 +- {second}; constrain distance B C = 4 +- {second}"
        ));
        let weights = [first, second].map(|sigma: f64| sigma.powi(-2));
        assert_near(
            ask(&mut session, "distance A B"),
            (10.0 * weights[0] + 11.0 * weights[1]) / (weights[0] + weights[1]),
        );
        assert_near(ask(&mut session, "distance B C"), 3.5);
    }
}

#[test]
fn the_first_guess_does_not_bias_what_is_determined() {
    for guess in ["(1 2)", "(300 900)", "(2 0.001)", "(-40 1)"] {
        let mut session = session_after(&TRIANGLE.replace("(1 2)", guess));
        run(&mut session, "constrain distance A C = 3 +- 100; constrain distance B C = 5 +- 1000");
        assert_at(&session, "C", (0.0, 3.0));
    }
}

#[test]
fn guesses_in_a_line_or_on_one_spot_will_do() {
    for (guess, sigma) in ["(2 0)", "(0 0)", "(4 0)"].into_iter().flat_map(|guess| [(guess, ""), (guess, "+- 0.1")]) {
        let mut session = session_after(&TRIANGLE.replace("(1 2)", guess));
        run(&mut session, &format!("constrain distance A C = 3 {sigma}; constrain distance B C = 5 {sigma}"));
        assert_near(at(&session, "C").x, 0.0);
        assert_near(at(&session, "C").y.abs(), 3.0);
    }
    let mut session = session_after("point (1 1) as A; point (1 1) as B; point (1 1) as C; constrain area A B C = 2");
    assert_near(ask(&mut session, "area A B C"), 2.0);
}

#[test]
fn sides_too_short_for_a_triangle_share_the_shortfall() {
    let mut session = session_after(TRIANGLE);
    run(&mut session, "constrain distance A C = 1 +- 0.1");
    let outcome = run(&mut session, "constrain distance B C = 2 +- 0.1");
    assert!(outcome.warnings[0].contains("constraints 3, 4"), "{:?}", outcome.warnings);
    assert!(at(&session, "C").distance((1.5, 0.0).into()) < 1e-6, "{}", at(&session, "C"));
    let report = run(&mut session, "constraints").fields;
    assert_eq!(report["conflicts"], json!([3, 4]));
    assert_near(report["constraints"][2]["correction"].as_f64().unwrap(), 0.5);
    run(&mut session, "constraint delete 4");
    assert_near(ask(&mut session, "distance A C"), 1.0);
    run(&mut session, "constraint edit 3 distance A C = 1; constrain distance B C = 3");
    assert!(at(&session, "C").distance((1.0, 0.0).into()) < 1e-6, "{}", at(&session, "C"));
}

#[test]
fn far_origins_and_odd_scales_cost_no_accuracy() {
    for (origin, unit) in [(2_600_000.0, 1.0), (0.0, 1e-9), (0.0, 1e9)] {
        let [a, b, c] =
            [(0.0, 0.0), (4.0, 0.0), (1.0, 2.0)].map(|(x, y)| format!("({} {})", origin + x * unit, origin + y * unit));
        let session = session_after(&format!(
            "point {a} as A; point {b} as B; point {c} as C; constrain fix A B
             constrain distance A C = 3 * {unit}; constrain area A B C = 4.8 * {unit} ^ 2 +- {unit}"
        ));
        assert_near((at(&session, "C").x - origin) / unit, 1.8);
        assert_near((at(&session, "C").y - origin) / unit, 2.4);
    }
}

#[test]
fn a_contradiction_names_just_the_constraints_at_fault() {
    let mut session =
        session_after(&format!("{TRIANGLE}; point (7 7) as D; constrain distance C D = 4; constrain distance A C = 1"));
    let message = refuse(&mut session, "constrain distance B C = 2", "contradict").message;
    for named in ["1 (`fix A`)", "2 (`fix B`)", "4 (`distance A C = 1`)", "5 (`distance B C = 2`)"] {
        assert!(message.contains(named), "{message}");
    }
    assert!(!message.contains("C D"), "{message}");
    let message = refuse(&mut session, "constrain distance D C = 4.00001", "3 (`distance C D = 4`), 5 (").message;
    assert!(!message.contains("fix"), "{message}");
    refuse(&mut session, "constrain distance A C >= 2", "4 (`distance A C = 1`)");
    refuse(&mut session, "constrain distance A A = 2", "distance A A");
    refuse(&mut session, "constrain distance C D = -2", "never negative");
    run(&mut session, "line (0 0) (5 1) as L; constrain horizontal L");
    refuse(&mut session, "constrain vertical L", "5 (`horizontal L`), 6 (`vertical L`)");
}

#[test]
fn a_search_without_an_end_is_given_up() {
    let mut session = session_after("point (1 1) as A; point (2 2) as B; constrain fix A");
    refuse(&mut session, "constrain 1 / distance A B = -1", "1 / distance A B");
    refuse(&mut session, "constrain 1 / distance A B = -1 +- 0.1", "1 / distance A B");
}

#[test]
fn inequalities_bind_only_when_they_must() {
    let mut session =
        session_after("point (0 0) as A; point (3 4) as B; constrain fix A; constrain 2 <= distance A B <= 10");
    assert_eq!(at(&session, "B"), (3.0, 4.0).into());
    run(&mut session, "pull B (30 40)");
    assert_at(&session, "B", (6.0, 8.0));
    run(&mut session, "pull B (0 5)");
    assert_at(&session, "B", (0.0, 5.0));
    run(&mut session, "constrain x B >= 3; constrain y B = 20 +- 1");
    assert_at(&session, "B", (3.0, 91_f64.sqrt()));
    run(&mut session, "constrain y B <= 2 +- 0.5");
    assert_near(at(&session, "B").y, (20.0 + 4.0 * 2.0) / 5.0);
}

#[test]
fn the_report_says_what_is_free_and_what_is_said_twice() {
    let mut session = session_after(&format!("{TRIANGLE}; constrain distance A C = 3"));
    let report = run(&mut session, "constraints").fields;
    assert_eq!([&report["freedom"], &report["redundancy"], &report["free"]], [&json!(1), &json!(0), &json!(["C"])]);
    run(
        &mut session,
        "constrain distance B C = 5; constrain perpendicular A B A C; circle (9 9) 1 as O; constrain fix O.c1",
    );
    let report = run(&mut session, "constraints").fields;
    assert_eq!(
        [&report["freedom"], &report["redundancy"], &report["free"]],
        [&json!(1), &json!(1), &json!(["radius O.s1"])]
    );
    let standing = |place: usize| report["constraints"][place]["standing"].as_str().unwrap();
    assert_eq!([standing(4), standing(5)], ["redundant", "holds"]);
}

#[test]
fn a_pulled_point_goes_as_far_as_it_may() {
    let mut session = session_after("point (0 0) as A; point (3 4) as B; point (3 9) as C; constrain distance A B = 5");
    run(&mut session, "pull B (12 16)");
    assert_at(&session, "B", (12.0, 16.0));
    assert_at(&session, "A", (9.0, 12.0));
    run(&mut session, "constrain fix A; constrain distance B C = 5 +- 1; pull C (109 12)");
    assert!(at(&session, "C").distance((19.0, 12.0).into()) < 1e-6, "{}", at(&session, "C"));
    run(&mut session, "pull C (9 30) (0 12) (9 9) (12 12)");
    assert_at(&session, "C", (12.0, 12.0));
    run(&mut session, "pull A (0 0)");
    assert_at(&session, "A", (9.0, 12.0));
}

#[test]
fn the_parcel_is_split_as_in_the_paper() {
    let example = include_str!("../../../../assets/examples/parcel.trace");
    let mut session = session_after(example);
    let [corner, foot, head, last, next] =
        ["parcel.p1", "fence.p1", "fence.p2", "parcel.p5", "parcel.p2"].map(|name| at(&session, name));
    assert_near((foot - corner).cross(next - corner), 0.0);
    assert_near((head - last).cross(at(&session, "parcel.p4") - last), 0.0);
    assert_near((head - foot).dot(next - corner), 0.0);
    assert_near((head - corner).cross(last - foot) / 2.0, 900.0);
    assert_eq!(run(&mut session, "constraints").fields["freedom"], 0);
}

/// Measures of one drawing, exact or with noise, are stated one by one of a rough copy of it.
#[test]
fn what_is_true_of_a_drawing_is_solved_from_a_rough_copy() {
    let measures = [
        "distance R.p1 R.p3",
        "distance R.p2 R.p5",
        "distance R.p4 R.s1",
        "distance O.c1 R.p1",
        "distance O.c1 R.s3",
        "distance A.p1 R.p2",
        "length R.s1",
        "length R.s2",
        "length R.s4",
        "length R",
        "length A",
        "radius A",
        "radius O",
        "angle R.s1 R.s2",
        "angle R.p3 R.p4 R.p5",
        "angle A",
        "direction R.s5",
        "area R",
        "area R.p1 R.p2 R.p4",
        "area O",
        "x R.p1",
        "y R.p3",
    ];
    let mut failures = Vec::new();
    for seed in 0..crate::rounds(20) {
        let mut random = fastrand::Rng::with_seed(seed);
        let [mut truth, mut rough] = [(); 2].map(|()| {
            let places = [(0, 0), (60, 8), (70, 45), (30, 60), (-10, 35), (25, 25), (80, 0), (100, 20), (90, 50)];
            let [a, b, c, d, e, centre, start, through, end] = places
                .map(|(x, y)| format!("({} {})", f64::from(x) + 8.0 * random.f64(), f64::from(y) + 8.0 * random.f64()));
            let radius = 8.0 + 4.0 * random.f64();
            session_after(&format!(
                "polyline {a} {b} {c} {d} {e} close as R; circle {centre} {radius} as O; arc {start} {through} {end} as A"
            ))
        });
        let mut exact = Vec::new();
        for _ in 0..25 {
            let (measure, sigma) = (random.choice(measures).unwrap(), 10_f64.powf(-5.0 * random.f64()));
            let (value, is_exact) = (ask(&mut truth, measure), random.u8(..3) == 0);
            let line = match is_exact {
                true => format!("constrain {measure} = {value}"),
                false => format!("constrain {measure} = {} +- {sigma}", value + sigma * (4.0 * random.f64() - 2.0)),
            };
            if let Err(error) = rough.run_line(&line) {
                failures.push(format!("{}\n{line}\n{error:.60}", rough.history().join("\n"), error = error.message));
                break;
            }
            exact.extend(is_exact.then_some((measure, value)));
        }
        exact.into_iter().for_each(|(measure, value)| assert_near(ask(&mut rough, measure), value));
    }
    assert!(
        failures.is_empty(),
        "{} failed, among them\n{}",
        failures.len(),
        failures.iter().min_by_key(|it| it.len()).unwrap()
    );
}
