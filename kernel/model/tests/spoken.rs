//! What spoken phrases mean.

use tracestitch_mesh::{DVec2, DVec3};
use tracestitch_model::language::{Kind, Parameter};
use tracestitch_model::spoken::{Grammar, Meaning, Pointed, Understanding};
use tracestitch_model::{Command, Declaration, Session, Unit};

const OBJECTS: [&str; 6] = ["head", "lid", "sphere", "sphere2", "my_scan", "at"];

fn grammar(unit: Unit) -> Grammar {
    let mut grammar = Grammar::new(OBJECTS, unit);
    Declaration::all().for_each(|command| grammar.add_command(command).unwrap());
    grammar
}

/// The pen is over the head for the first half of a phrase, and then over the lid.
fn pointed(when: f64) -> Pointed {
    let (object, x) = if when < 0.6 { ("head", 1.0) } else { ("lid", 4.0) };
    let (flat, in_world) = (Some(DVec2::new(x, 2.0)), Some(DVec3::new(x, 2.0, 3.0)));
    Pointed { object: Some(object.into()), pen: flat, in_plane: flat, in_world, ..Pointed::default() }
}

fn line(grammar: &Grammar, text: &str) -> String {
    match grammar.understand(text) {
        Understanding::Whole(intent) => intent.line(pointed).unwrap_or_else(|error| error.to_string()),
        Understanding::Start => "...".into(),
        Understanding::None => "-".into(),
    }
}

#[track_caller]
fn assert_lines(grammar: &Grammar, cases: &[(&str, &str)]) {
    let got: Vec<_> = cases.iter().map(|&(text, wanted)| (text, line(grammar, text), wanted)).collect();
    let wrong: Vec<_> = got.iter().filter(|(_, got, wanted)| got != wanted).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_command_that_needs_no_pointing_can_be_said_and_no_other_hides_it() {
    let grammar = grammar(Unit::Millimetre);
    let mut faults = Vec::new();
    for (example, meaning) in grammar.examples() {
        let (Meaning::Command(command), Understanding::Whole(intent)) = (meaning, grammar.understand(&example)) else {
            faults.push(format!("`{example}` is not understood"));
            continue;
        };
        match intent.line(pointed) {
            Ok(line) if matches!(intent.meaning, Meaning::Command(other) if other.name == command.name) => {
                assert!(line.starts_with(command.name));
            }
            line => faults.push(format!("`{example}` should be `{}`, and is {line:?}", command.name)),
        }
    }
    for command in Declaration::all().filter(|command| command.example_phrase().is_none()) {
        let is_pointed = |parameter: &Parameter| match parameter.kind {
            Kind::Points | Kind::PlanePoints => true,
            // A drag has a start and an end, which no "here" can be while the pen is down.
            Kind::PlanePoint => ["adjust", "drag"].contains(&command.name),
            Kind::Custom(_) => !["formula", "sizes"].contains(&parameter.name),
            _ => false,
        };
        if !command.parameters.iter().any(|parameter| !parameter.optional && is_pointed(parameter)) {
            faults.push(format!("`{}` needs no pointing, and so needs a `say` clause", command.name));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_radius_in_centimetres_and_a_diameter_in_millimetres_are_one_command() {
    let grammar = grammar(Unit::Millimetre);
    let said = line(&grammar, "Draw a semicircle of radius five centimetres");
    assert_eq!(said, line(&grammar, "sketch a half circle one hundred millimetres in diameter"));
    assert_eq!(said, line(&grammar, " Sketch a half-circle, 100mm in diameter, please."));
    let mut session = Session::default();
    let made = session.run_line(&said).unwrap().fields["name"].as_str().unwrap().to_owned();
    let length = session.run_line(&format!("measure {made}")).unwrap().fields["length"].as_f64().unwrap();
    assert!((length - 50.0 * std::f64::consts::PI).abs() < 1e-9);
}

#[test]
fn numbers_come_in_words_or_digits_with_any_unit() {
    let mut grammar = Grammar::new([], Unit::Centimetre);
    for kind in ["length", "angle", "area", "factor", "count"] {
        grammar.add(&format!("{kind} {{x:{kind}}}"), "{x}").unwrap();
    }
    #[rustfmt::skip]
    assert_lines(&grammar, &[
        ("length zero", "0"), ("length nineteen", "19"), ("length sixty-six", "66"), ("length 1,250", "1250"),
        ("length a hundred and five", "105"), ("length twelve thousand three hundred forty", "12340"),
        ("length two point oh five", "2.05"), ("length point five", "0.5"), ("length .25", "0.25"),
        ("length 2.5.", "2.5"), ("length -3", "-3"), ("length minus two and a half", "-2.5"), ("length 3/4", "0.75"),
        ("length 3mm", "0.3"), ("length two meters", "200"), ("length half an inch", "1.27"), ("length 1 foot", "30.48"),
        ("angle 45°", "45"), ("angle a quarter turn", "90"), ("angle 5 mm", "-"), ("area 50 square mm", "0.5"),
        ("factor 150%", "1.5"), ("count 2.5", "..."), ("count twelve", "12"), ("length 1/0", "..."), ("length 5 5", "-"),
    ]);
}

#[test]
fn synonyms_padding_and_names_are_understood() {
    #[rustfmt::skip]
    assert_lines(&grammar(Unit::Millimetre), &[
        ("Could you please undo that?", "undo"), ("Top view, thanks.", "view top"), ("I'd like to view top", "view top"),
        ("hide the head and my scan", "hide head my_scan"), ("Hide sphere two.", "hide sphere2"), ("hide sphere", "hide sphere"),
        ("subtract the lid from the head", "difference head lid"), ("mirror at in x", "mirror \"at\" x at 0"),
        ("move the head up 2 cm", "move head (0 0 20)"), ("move lid 5 to the left", "move lid (-5 0 0)"),
        ("rotate lid 30 degrees around the Y-axis", "turn lid y 30"), ("rename head as Mask", "rename head as mask"),
        ("make a box 10x20x5 called base", "block (10 20 5) at (0 0 0) segments 1 as base"),
        ("add a cylinder 3 cm high", "cylinder 10 30 at (0 0 0) segments 96"), ("thicken", "thicken"),
        ("draw a", "..."), ("thicken the he", "..."), ("hide the cat", "-"), ("[Music]", "-"), ("undo the damage", "-"),
    ]);
}

#[test]
fn each_this_and_here_means_its_own_moment() {
    assert_lines(
        &grammar(Unit::Millimetre),
        &[
            ("stitch this to that", "stitch head lid"),
            ("what is the area", "query area head"),
            ("what is the area of this", "query area lid"),
            ("draw a circle of radius 3", "circle (1 2) 3"),
            ("draw a circle of radius 3 here", "circle (4 2) 3"),
            ("how far is it from here to that point please", "query distance (1 2 3) (4 2 3)"),
        ],
    );
    let Understanding::Whole(intent) = grammar(Unit::Millimetre).understand("delete this") else { panic!() };
    assert!(intent.line(|_| Pointed::default()).unwrap_err().to_string().contains("point at it"));
}

#[test]
fn a_name_that_is_no_objects_is_found_however_it_is_spelt() {
    let grammar = grammar(Unit::Millimetre).with_names(["Seam_lines", "layer2"]);
    assert_lines(
        &grammar,
        &[
            ("hide the layer seam lines", "layer hide Seam_lines"),
            ("show layer layer two", "layer show layer2"),
            ("new layer called Darts", "layer new darts"),
        ],
    );
}

#[test]
fn a_number_that_is_lacking_can_be_said_afterwards() {
    let mut grammar = grammar(Unit::Millimetre);
    let lacking = |text| match grammar.understand(text) {
        Understanding::Whole(intent) => intent.lacking_number(pointed),
        _ => panic!("{text}"),
    };
    assert!(["thicken the lid by 2", "rename the lid", "undo"].into_iter().all(|text| lacking(text).is_none()));
    let (parameter, order) = lacking("thicken the lid").unwrap();
    grammar.add(&format!("{{{}}}", parameter.name), &order).unwrap();
    assert_eq!(line(&grammar, "half an inch").parse::<Command>().unwrap().to_string(), "thicken lid 12.7");
}

#[test]
fn a_users_phrase_is_checked_and_can_take_values() {
    let mut grammar = Grammar::new(OBJECTS, Unit::Millimetre);
    grammar.add("(puff|blow) up {object} by {depth}", "thicken {object} {depth}").unwrap();
    assert_lines(&grammar, &[("Please blow up the head by 1 cm.", "thicken \"head\" 10")]);
    let deep = "(".repeat(500);
    for (pattern, cause) in [
        ("(open", "not closed"),
        ("shut]", "does not belong"),
        ("a {y}", "has no {y}"),
        ("a {x:colour}", "no kind of value"),
        ("a {x/0}", "cannot be divided"),
        ("[maybe]", "needs a word"),
        (&deep, "too many brackets"),
    ] {
        assert!(grammar.add(pattern, "sphere {x}").unwrap_err().contains(cause), "{pattern}");
    }
}

#[test]
fn misheard_words_resemble_the_phrase_that_was_meant_and_talk_resembles_none() {
    let grammar = grammar(Unit::Millimetre);
    for (heard, meant) in [
        ("New top.", "view top"),
        ("Thicken the lit by 120.5mm.", "thicken the lid by one hundred twenty point five millimeters"),
        ("Choose free.", "choose three"),
        ("Scale the lit by 2.", "scale the lid by two"),
        ("Could you sub-divide, pleas?", "could you subdivide please"),
    ] {
        assert_eq!(grammar.resembling(&["", heard], 0.5)[0], meant);
    }
    for talk in ["The garden looks lovely in June.", "", "…", "ß 1e999 漢字", &"la ".repeat(9999)] {
        assert_eq!(grammar.resembling(&[talk], 0.2), [""; 0]);
    }
}

#[test]
fn no_pattern_or_text_panics_or_hangs() {
    let pieces = [
        "[a]",
        "(",
        ")",
        "[",
        "]",
        "|",
        "{x}",
        "{x:objects}",
        "{",
        "}",
        "é",
        "İ",
        "1",
        ".",
        "-",
        " ",
        "a",
        "/",
        "this",
    ];
    let mut random = fastrand::Rng::with_seed(6);
    let mut jumble = || (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>();
    let mut grammar = Grammar::new(["é", "İ1", "--"], Unit::Inch);
    grammar.add(&("[a] ".repeat(60) + "b"), "undo").unwrap();
    assert!(!matches!(grammar.understand(&("a ".repeat(30) + "c")), Understanding::Whole(_)));
    let sound = (0..500).filter(|_| grammar.add(&jumble(), "{x}").is_ok()).count();
    let understood = (0..500).filter(|_| !["-", "..."].contains(&&*line(&grammar, &jumble()))).count();
    assert!(sound > 10 && understood > 0);
}

#[test]
fn a_question_gets_one_figure_with_its_unit() {
    let mut session = Session::default();
    let mut run = |line: &str| session.run_line(line).map_or_else(|error| error.to_string(), |outcome| outcome.message);
    run("block (1 2 3) as box");
    run("circle (0 0) 1 as disc");
    assert_eq!(run("query area box"), "The area of box is 22 mm².");
    assert_eq!(run("query volume box"), "The volume of box is 6 mm³.");
    assert_eq!(run("query size box"), "The size of box is 1 by 2 by 3 mm.");
    assert_eq!(run("query length disc"), "The length of disc is 6.283 mm.");
    assert_eq!(run("query distance (1 0 0) (4 4 0)"), "The distance is 5 mm.");
    assert!(run("query volume disc").contains("only a closed surface"));
}
