//! The language of constraints: arithmetic, definitions and mistakes.

use fastrand::Rng;
use tracestitch_model::Cause;

use crate::{ask, assert_near, refuse, rounds, run, session_after};

const SCENE: &str =
    "point (0 0) as A; point (3 4) as B; point (5 1) as C; circle (9 9) 2 as O; rectangle (0 0) (4 2) as R";

#[test]
fn arithmetic_has_the_usual_precedence() {
    let mut session = session_after(SCENE);
    for (text, value) in [
        ("1 + 2 * 3 - 8 / 4 / 2", 6.0),
        ("-2^2 + 2^-1", -3.5),
        ("distance A B*2-x B", 7.0),
        ("sqrt (3^2 + 16) * cos 60 + max 1 (abs (-4))", 6.5),
        ("distance B (3 -1) # a comment", 5.0),
        ("1,5e1 + .5", 15.5),
    ] {
        assert_near(ask(&mut session, text), value);
    }
}

#[test]
fn any_name_of_an_object_will_do() {
    for name in
        ["p-1", "1", "area", "x", "A'", "p.2", "A.p1", "\"two words\"", "\"# (\"", "\"and\"", "Größe", "pi", "by"]
    {
        let mut session = session_after(&format!("point (0 0) as A; point (3 4) as {name}"));
        run(&mut session, &format!("constrain distance A {name} = 10 +- 0.1"));
        let text = run(&mut session, "constraints").fields["constraints"][0]["text"].as_str().unwrap().to_owned();
        run(&mut session, &format!("constrain {text}"));
        assert_near(ask(&mut session, &format!("distance {name} A")), 10.0);
    }
}

#[test]
fn definitions_compose_and_their_users_follow() {
    let mut session = session_after("polyline (0 0) (4 1) (5 5) (-1 4) close as S; define side = 3");
    run(&mut session, "define corner a b = perpendicular a b and equal a b");
    run(&mut session, "define square a b c d w = corner a b and corner b c and corner c d and length a = w");
    run(&mut session, "constrain square S.s1 S.s2 S.s3 S.s4 side");
    assert_near(ask(&mut session, "area S"), 9.0);
    run(&mut session, "define side = 2 * 2.5; define diagonal = distance S.p1 S.p3");
    assert_near(ask(&mut session, "diagonal ^ 2"), 50.0);
    refuse(&mut session, "define side = diagonal + 1", "square");
    refuse(&mut session, "define side = side + 1", "by itself");
    refuse(&mut session, "define corner a = horizontal a", "`corner` takes a");
    refuse(&mut session, "undefine corner", "`square` uses it");
    run(&mut session, "constraint delete 1; undefine square; undefine corner");
}

#[test]
fn a_mistake_gets_its_position_and_cause() {
    let mut session = session_after(&format!("{SCENE}; block as lump"));
    for (formula, column, cause) in [
        ("distance A B = 3 * * 2", 20, "a value is due, not `*`"),
        ("distance A B =", 15, "a value is missing"),
        ("distnace A B = 3", 1, "did you mean `distance`?"),
        ("distance A Z9 = 3", 12, "nothing named `Z9`"),
        ("distance A B 10", 14, "is `=` missing?"),
        ("distance A B = (1 + 2", 22, "`)` is missing"),
        ("distance A B = 1)", 17, "has no `(`"),
        ("distance(A, B) = 1", 11, "put spaces between"),
        ("distance A B = 1,234", 17, "a point before decimals"),
        ("distance A B = 5mm", 17, "an operator is due, not `m`"),
        ("distance A B = 1e99", 16, "between -1e50 and 1e50"),
        ("distance A B = nan", 16, "nothing named `nan`"),
        ("distance A B = 1 +- -1", 21, "standard deviation"),
        ("distance A B = 1 +-", 20, "standard deviation"),
        ("on A R.s9", 6, "has no `s9`"),
        ("fix lump", 5, "is a surface"),
    ] {
        let message = refuse(&mut session, &format!("constrain {formula}"), cause).message;
        assert!(message.contains(&format!("column {column} of `{formula}`")), "{message}");
    }
    for (formula, cause) in [
        ("distance A B", "add `= VALUE`"),
        ("distance A = 1", "`distance` takes two points"),
        ("area A B = 1", "three or more points"),
        ("radius R = 1", "a circular arc"),
        ("1 = 1", "about no drawing"),
        ("x A = 1 / 0", "no number"),
        ("A = 1", "geometry stands where a number is due"),
        ("parallel A A B C", "no length"),
    ] {
        refuse(&mut session, &format!("constrain {formula}"), cause);
    }
}

#[test]
fn limits_are_stated_and_met_quickly() {
    let mut session = session_after(SCENE);
    let nested = |depth: usize| format!("constrain x A = {}1{}", "(1 + ".repeat(depth), ")".repeat(depth));
    run(&mut session, &nested(32));
    assert_near(ask(&mut session, "x A"), 33.0);
    refuse(&mut session, &nested(33), "32 deep at most");
    refuse(&mut session, &format!("ask {}1", "-".repeat(50_000)), "32 deep at most");
    refuse(&mut session, &nested(100_000), "100000 bytes");
    assert_near(ask(&mut session, &format!("1{}", "+1".repeat(40_000))), 40_001.0);
    run(&mut session, "define f0 a = x a; define g0 a = x a");
    (1..=60).for_each(|n| _ = run(&mut session, &format!("define f{n} a = f{0} a + f{0} a", n - 1)));
    refuse(&mut session, "constrain f60 B = 1", "over 100000 parts");
    (1..=300).for_each(|n| _ = run(&mut session, &format!("define g{n} a = g{} a", n - 1)));
    refuse(&mut session, "constrain g300 B = 1", "nest too deeply");
}

#[test]
fn control_characters_round_a_formula_are_blanks() {
    let read = |line: &str| line.parse::<tracestitch_model::Command>().unwrap();
    assert_eq!(read("ask \0 1 + 2\x01"), read("ask 1 + 2"));
}

/// Whatever is accepted must print as text that means the same.
#[test]
fn mangled_formulas_are_refused_or_understood() {
    let seeds = [
        "distance A B = 2 * (w + -1) ^ 2 +- 0.1",
        "tangent O R.s2 and on C O",
        "1 <= area A B C / pi <= -w + 50",
        "symmetric A B R.s1",
        "angle R.s1 A C = 30",
        "fix O.c1 (1 2)",
        "length R = sqrt (x B) + 9",
        "mirrored R.s1 A B",
    ];
    let scraps: Vec<&str> =
        seeds.iter().flat_map(|seed| seed.split(' ')).chain(["\"", "é", "#", "0", ".", ","]).collect();
    let (mut random, mut session) = (Rng::with_seed(8), session_after(&format!("{SCENE}; define w = 3")));
    for _ in 0..rounds(600) {
        let mut words: Vec<&str> = random.choice(seeds).unwrap().split(' ').collect();
        let place = random.usize(..words.len());
        words.splice(place..place + random.usize(..2), random.choice(&scraps).copied().filter(|_| random.u8(..4) > 0));
        let line = format!("constrain {}", words.join(if random.u8(..8) == 0 { "" } else { " " }));
        match session.run_line(&line) {
            Err(error) => assert_ne!(error.cause, Cause::Bug, "{line}: {error}"),
            Ok(_) => {
                let first = session.document().constraints().iter().next().unwrap().constraint.clone();
                let saved = serde_json::to_string(&first).unwrap();
                assert_eq!(first, serde_json::from_str(&saved).unwrap(), "{line}");
                let text = session.document().constraint_text(&first);
                run(&mut session, &format!("undo; constrain {text}"));
                assert_eq!(first, session.document().constraints().iter().next().unwrap().constraint, "{line}");
                run(&mut session, "undo");
            }
        }
    }
}
