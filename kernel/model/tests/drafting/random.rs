use fastrand::Rng;
use tracestitch_curve::Drawing;
use tracestitch_model::Cause;

use super::*;

const SCENE: &str = "circle (0 0) 3 as a\nspline (-4 0) (-1 2) (1 -2) (4 0) as b\n\
    spline (0 0) (4 1) (3 4) (-1 3) close four-point as c\nrectangle (-2 -2) (2 2) as d\n\
    spline (-3 -3) (0 -1) (3 -3) six-point as e\nellipse (1 0) 3 2 as g\nguide g\ncentreline (0 -5) (0 5)";

/// `P` is a point, `N` a number and `D` a drawing.
const LINES: [&str; 30] = [
    "line P P",
    "arc P P P",
    "spline P P P",
    "spline P P P P four-point",
    "follow P P",
    "follow P P P close",
    "stroke P P P P gravity N",
    "place D by P turn N",
    "place g by P scale N",
    "adjust P P",
    "adjust P P tangent",
    "continuity P g1",
    "continuity P c2",
    "crease P",
    "drag P P by P twist N",
    "drag P P by P blend N",
    "fair N P P",
    "snip P",
    "cut P P P",
    "cut along D",
    "erase vertex P",
    "erase edge P",
    "join D D gap N",
    "bridge P P tangent",
    "unfold D",
    "convert D four-point",
    "convert D bezier",
    "refine D from P to P",
    "coarsen D",
    "comb D",
];

fn any_line(random: &mut Rng, extreme: bool) -> String {
    // Whole numbers make things touch and overlap.
    let number = |random: &mut Rng| match random.u8(..if extreme { 5 } else { 4 }) {
        0..3 => f64::from(random.i8(-4..=4)),
        3 => random.f64() * 8.0 - 4.0,
        _ => [1e-9, 1e9, 5e-324, 1e50, -1e50][random.usize(..5)],
    };
    let words = LINES[random.usize(..LINES.len())].split(' ').map(|word| match word {
        "P" => points_text([(number(random), number(random))]),
        "N" => format!("{:?}", number(random).abs()),
        "D" => ["a", "b", "c", "d", "e"][random.usize(..5)].into(),
        _ => word.into(),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn any_run_of_edits_leaves_sound_drawings_and_can_be_undone() {
    for seed in 0..common::rounds(60) {
        let (mut random, mut session, mut steps) = (Rng::with_seed(seed), after(SCENE), 0);
        let start = drawings(&session);
        for _ in 0..12 {
            let (line, before) = (any_line(&mut random, seed % 3 == 0), drawings(&session));
            let result = session.run_line(&line);
            let script = format!("{}\n{line}", session.history().join("\n"));
            match result {
                Err(error) => {
                    assert!(error.cause == Cause::Refused && drawings(&session) == before, "{script}\n{error}")
                }
                Ok(_) => steps += usize::from(!line.starts_with("comb")),
            }
            for (_, drawing) in drawings(&session) {
                let again: Result<Drawing, _> = serde_json::from_str(&serde_json::to_string(&*drawing).unwrap());
                assert!(again.is_ok_and(|again| again.length() == drawing.length()), "{script}");
            }
        }
        run(&mut session, &"undo\n".repeat(steps));
        assert!(drawings(&session) == start);
    }
}

#[test]
fn the_areas_of_cut_pieces_add_up() {
    let mut random = Rng::with_seed(7);
    let mut cuts = 0;
    for shape in SCENE.lines().filter(|line| line.ends_with(['a', 'c', 'd'])).cycle().take(150) {
        let mut session = after(shape);
        let whole = drawings(&session)[0].1.curves()[0].area();
        let path =
            points_text((0..random.usize(2..6)).map(|_| (f64::from(random.i8(-4..=4)), f64::from(random.i8(-4..=4)))));
        cuts += usize::from(session.run_line(&format!("cut {path}")).is_ok());
        let sum: f64 = drawings(&session).iter().map(|(object, _)| measured(&mut session, &object.name, "area")).sum();
        assert!((sum - whole).abs() < 1e-6 * whole, "{shape}\ncut {path}");
    }
    assert!(cuts > 75, "{cuts}");
}
