//! Text to commands and back.

use std::collections::HashSet;

use fastrand::Rng;
use tracestitch_mesh::DVec3;
use tracestitch_model::commands::objects::{Delete, Rename};
use tracestitch_model::commands::{files, inspect, poses};
use tracestitch_model::language::{Direction, GeometryOut, Kind, NewName, Parameter, number_text};
use tracestitch_model::{Cause, Command, Declaration, Script, Session};

use crate::{content, names, refuse, run, session_after};

#[rustfmt::skip]
const AWKWARD: [&str; 22] = [
    "as", "at", "about", "close", "x", "top", "7", "-1", "1e5", "nan", "inf", "two words", " padded ", "# hash",
    "(1 2)", "say \"hi\"", r"back\slash\", r"\x41", "it's", "“Größe”", "頭部", "$(date) `date`",
];

#[track_caller]
fn assert_round_trip(command: Command) {
    let text = command.to_string();
    let again: Command = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!((&again, again.to_string()), (&command, text));
    assert_eq!(command.to_string().lines().count(), 1);
}

#[test]
fn awkward_names_and_paths_stay_text() {
    for text in AWKWARD.into_iter().chain(["", "line\ndelete a", "tab\t\r\0"]) {
        let (name, new) = (|| text.into(), NewName(Some(text.into())));
        assert_round_trip(Rename { object: name(), name: text.into() }.into());
        assert_round_trip(Delete { objects: vec![name(), "b".into(), name()] }.into());
        assert_round_trip(files::Import::of(text.as_ref(), new).into());
        assert_round_trip(files::Export { file: GeometryOut(text.into()), objects: vec![name()] }.into());
        assert_round_trip(inspect::Help { command: Some(text.into()), word: Some(text.into()) }.into());
        assert_round_trip(poses::Turn { object: name(), axis: Direction(DVec3::X), degrees: 1.0, pivot: None }.into());
    }
}

#[test]
#[cfg(unix)]
fn a_path_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let command = Command::for_file(std::ffi::OsStr::from_bytes(b"Gr\xF6\xDFe.obj").as_ref());
    assert_eq!(command.to_string(), r#"import "Gr\xF6\xDFe.obj""#);
    assert_round_trip(command);
}

#[test]
fn objects_answer_to_awkward_names() {
    let mut session = session_after("block as a");
    let mut former = "a";
    for name in AWKWARD {
        session.run(&Rename { object: former.into(), name: name.into() }.into()).unwrap();
        session.run(&poses::Move { object: name.into(), by: DVec3::X }.into()).unwrap();
        assert_eq!(names(&session), [name]);
        former = name;
    }
    assert!(content(&session_after(&session.history().join("\n"))) == content(&session));
    run(&mut session, "block as about\nturn about z 90 about (0 0 0)\nblock as 2\nscale 2 2");
}

#[test]
fn numbers_keep_every_bit() {
    let mut random = Rng::with_seed(1);
    let any = std::iter::repeat_with(|| f64::from_bits(random.u64(..))).filter(|x| x.abs() <= 1e50).take(2000);
    for number in any.chain([-0.0, 5e-324, 0.1 + 0.2, 1e50, 1e16, -100.0]) {
        assert_eq!(number_text(number).parse::<f64>().unwrap().to_bits(), number.to_bits());
        assert_round_trip(poses::Move { object: "a".into(), by: DVec3::new(number, 0.0, -number) }.into());
    }
}

#[test]
fn spacing_comments_order_and_defaults_do_not_matter() {
    for (typed, meant) in [
        ("  move\ta(+1. .5   -2E+1)# why", "move a (1 0.5 -20)"),
        ("move \"a\" ( 1\u{A0}2 3 )", "move a (1 2 3)"),
        ("sphere", "sphere 10 at (0 0 0) segments 96"),
        ("sphere as b segments 1e1 at (1 2 3) 2", "sphere 2 at (1 2 3) segments 10 as b"),
        ("import \"#1 (old).obj\" # \"", "import \"#1 (old).obj\""),
        ("turn a Z 90", "turn a (0 0 1) 90"),
        ("scale a 2", "scale a (2 2 2)"),
    ] {
        assert_eq!(typed.parse::<Command>().unwrap(), meant.parse().unwrap());
    }
}

#[test]
fn a_mistake_gets_its_cause_and_a_way_out() {
    let mut session = session_after("block as head\nsphere as ball\nundo");
    for (line, words) in [
        ("improt \"a.obj\"", "did you mean `import`?"),
        ("Move head (1 2 3)", "did you mean `move`?"),
        ("frobnicate", "`help` lists them"),
        ("view", "needs one of top, front, right"),
        ("view fornt", "did you mean `front`?"),
        ("(1 2)", "starts with the name of a command"),
        ("move head", "(x y z) is missing"),
        ("move head (1 2)", "usage: move OBJECT (x y z)"),
        ("move head 1 2 3", "three numbers in brackets"),
        ("move head (1, 2, 3)", "put spaces between numbers"),
        ("move head (−1 2 3)", "hyphen"),
        ("move head (1 2 3", "`(` has no `)`"),
        ("move head 1 2 3)", "`)` has no `(`"),
        ("move head (1 2 3) now", "`now` does not belong here"),
        ("move head (nan 0 0)", "`nan` is not a number"),
        ("move head (1e999 0 0)", "between -1e50 and 1e50"),
        ("sphere 2,500", "a point before decimals"),
        ("sphere 5mm", "`5mm` is not a number"),
        ("sphere segmnts 8", "did you mean `segments`?"),
        ("sphere segments 8.5", "a whole number"),
        ("sphere segments -8", "a whole number"),
        ("sphere as a as b", "given twice"),
        ("sphere as", "is missing"),
        ("import head.obj", "a path in quotes"),
        ("import \"head.obj", "not closed"),
        ("import 'head.obj'", "straight double mark"),
        ("import “head.obj”", "straight double mark"),
        (r#"import "C:\temp\new.obj""#, "write / between folders"),
    ] {
        assert_eq!(refuse(&mut session, line, words).cause, Cause::Syntax);
    }
    refuse(&mut session, "measure haed", "did you mean `head`?");
    refuse(&mut session, "delete head ball", "no object named `ball`");
    refuse(&mut Session::default(), "measure a", "the document is empty");
    assert!(refuse(&mut session, &"\u{1B}x".repeat(100_000), "no command").message.len() < 200);
}

#[test]
fn a_command_made_in_code_is_checked_like_a_typed_one() {
    let mut session = session_after("block as a");
    for command in [
        Command::from(poses::Move { object: "a".into(), by: DVec3::NAN }),
        poses::Turn { object: "a".into(), axis: Direction(DVec3::ZERO), degrees: 1.0, pivot: None }.into(),
        Delete { objects: Vec::new() }.into(),
    ] {
        assert_eq!(session.run(&command).unwrap_err().cause, Cause::Refused);
    }
}

/// Script text for a parameter, often of an extreme value.
fn any_argument(parameter: &Parameter, random: &mut Rng) -> String {
    const NUMBERS: [&str; 14] =
        ["0", "-0", "1", "-1", "2", "3", "0.5", "-4", "7", "1e-9", "1e9", "5e-324", "1e50", "-1e50"];
    let mut pick = |words: &[&str]| words[random.usize(..words.len())].to_string();
    let mut tuple = |length| format!("({})", Vec::from_iter((0..length).map(|_| pick(&NUMBERS))).join(" "));
    let value = match parameter.kind {
        Kind::Point | Kind::PlanePoint | Kind::PlaneOffset => tuple(2),
        Kind::Points | Kind::PlanePoints => [tuple(2), tuple(2), tuple(2)].join(" "),
        Kind::Vector | Kind::Direction | Kind::Factors => tuple(3),
        Kind::Object => pick(&["a", "b", "c"]),
        Kind::Objects => pick(&["a", "b", "c", "a b", "c a c"]),
        Kind::Text => pick(&["d", "a", "\"\"", "\"e f\""]),
        Kind::Path { .. } => pick(&["\"\"", "\"no/such/folder.off\"", "\"no/such/folder.stitch\""]),
        Kind::Number => pick(&NUMBERS),
        Kind::Count => pick(&["0", "1", "3", "4294967295"]),
        Kind::Choice(words) => pick(words),
        Kind::Flag => parameter.name.into(),
        Kind::Custom(syntax) => syntax.example.into(),
    };
    format!(" {} {value}", parameter.keyword.unwrap_or_default())
}

#[test]
fn every_command_takes_extreme_arguments_or_changes_nothing() {
    const SCENE: &str =
        "block (4 4 4) as a\nsphere 2 at (1 1 1) segments 8 as b\nplane 9 9 segments 2 as c\nguide a b c";
    let mut random = Rng::with_seed(2);
    for declaration in Declaration::all() {
        for _ in 0..if declaration.parameters.is_empty() { 1 } else { 60 } {
            let mut line = declaration.name.to_string();
            for parameter in declaration.parameters {
                if !parameter.optional || random.u8(..3) > 0 {
                    line += &any_argument(parameter, &mut random);
                }
            }
            let Ok(command) = line.parse::<Command>() else { panic!("{line} does not parse") };
            assert_round_trip(command.clone());
            let mut session = session_after(SCENE);
            let before = content(&session);
            match session.run(&command) {
                Err(error) => assert!(error.cause != Cause::Bug && content(&session) == before, "{line}: {error}"),
                Ok(_) => {
                    for (object, mesh) in content(&session) {
                        let positions = mesh.to_arrays(&object.pose).0;
                        assert!(positions.as_flattened().iter().all(|x| x.abs() <= 1e50), "{line}");
                    }
                }
            }
        }
    }
}

#[test]
fn no_text_upsets_the_parser() {
    let mut words: Vec<&str> = Declaration::all().map(|command| command.name).chain(AWKWARD).collect();
    words.extend(["(", ")", "\"", "\\", "\\x", "#", "é", "(1 2 3)", "2"].repeat(8));
    let mut random = Rng::with_seed(3);
    for _ in 0..20_000 {
        let word = |_| [words[random.usize(..words.len())], if random.u8(..4) > 0 { " " } else { "" }].concat();
        if let Ok(command) = (0..4).map(word).collect::<String>().parse() {
            assert_round_trip(command);
        }
    }
}

#[test]
fn declarations_do_not_collide_and_help_knows_them_all() {
    let (mut session, mut names, mut keys) = (Session::default(), HashSet::new(), HashSet::new());
    let overview = run(&mut session, "help").message;
    for command in Declaration::all() {
        assert!(names.insert(command.name) && command.shortcut.is_none_or(|key| keys.insert(key)), "{}", command.name);
        assert!(overview.contains(command.name));
        assert!(run(&mut session, &format!("help {}", command.name)).message.contains(&command.usage()));
    }
    refuse(&mut session, "help spher", "did you mean `sphere`?");
}

#[test]
fn scripts_read_alike_in_any_encoding_and_count_their_lines() {
    let text = "# Größe\n\nblock as Würfel\n   # indented\nmove Würfel (1 2 3) # why\nmove\n";
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in [
        text.into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|letter| letter as u8).collect(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        marked.into_bytes(),
    ] {
        std::fs::write(&file, &bytes).unwrap();
        let streamed = Script::stream("pipe", &bytes[..]).map(Result::unwrap).collect();
        for parts in [vec![Script::read(file.path()).unwrap()], streamed] {
            let lines: Vec<_> = parts.iter().flat_map(Script::commands).collect();
            let [Ok((3, _)), Ok((5, command)), Err(error)] = &lines[..] else { panic!("{lines:?}") };
            assert_eq!(command.to_string(), "move Würfel (1 2 3)");
            assert!(error.message.starts_with(&format!("{}:6: ", parts[0].name())), "{error}");
        }
    }
}
