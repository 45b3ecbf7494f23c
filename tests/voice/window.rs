//! The real window, which listens and answers in a [`Room`].

use std::f64::consts::TAU;
use std::ops::ControlFlow;
use std::path::Path;

use tracestitch_hearing::ModelStore;

use crate::desktop::{Desktop, Paint, Point};
use crate::room::{Room, within};

fn open(folder: &Path, listen: &str, script: &str) -> Desktop {
    ModelStore::new(None).download(|_| ControlFlow::Continue(())).unwrap();
    std::fs::create_dir_all(folder.join("home/tracestitch")).unwrap();
    let settings = format!("[general]\nlog_commands = true\n[voice]\nlisten = \"{listen}\"\n");
    std::fs::write(folder.join("home/tracestitch/settings.toml"), settings).unwrap();
    std::fs::write(folder.join("scene.trace"), script).unwrap();
    Desktop::open(folder, &[&"scene.trace"])
}

/// The lines of the log that hold `part`, without their times and devices.
fn logged(folder: &Path, part: &str) -> Vec<String> {
    let log = std::fs::read_to_string(folder.join("home/tracestitch/commands.log")).unwrap_or_default();
    log.lines().filter(|line| line.contains(part)).filter_map(|line| Some(line.rsplit_once('\t')?.1.into())).collect()
}

#[track_caller]
fn wait_for_log(desktop: &Desktop, folder: &Path, part: &str, count: usize) {
    desktop.wait_for(part, |_| logged(folder, part).len() >= count);
}

/// Whisper misspells the synthesiser's voice, so it is enough that most of the letters come in their order.
#[track_caller]
fn assert_says(heard: &str, meant: &str) {
    let mut common = vec![0; meant.len() + 1];
    for letter in heard.bytes() {
        let before = common.clone();
        for (place, wanted) in meant.bytes().enumerate() {
            common[place + 1] = if letter == wanted { before[place] + 1 } else { before[place + 1].max(common[place]) };
        }
    }
    assert!(10 * common[meant.len()] >= 6 * meant.len(), "`{heard}` is not `{meant}`");
}

/// Says a harmless thing until the model has loaded, and it is heard.
fn greet(folder: &Path, room: &Room, say: impl Fn(&str)) {
    let is_heard = || {
        room.wait_for_quiet();
        say("display shaded");
        within(15, || !logged(folder, "voice\tasked\tshaded").is_empty())
    };
    assert!(within(180, is_heard), "nothing is heard");
    room.wait_for_quiet();
}

#[test]
#[ignore = "downloads the model"]
fn a_command_in_mid_stroke_runs_and_is_answered_aloud_and_the_stroke_is_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, scene) =
        (folder.path(), "plane 100 100 as sheet\nguide sheet\ncircle (70 0) 5 as profile\nview top\n");
    let room = Room::open(folder).with_speech_service();
    let desktop = open(folder, "always", scene);
    greet(folder, &room, |words| room.say(words));
    let [low, high] = desktop.picture().extent(Paint::Guide);
    // Every sample is a corner, so that none can be lost unnoticed.
    let corner = |step: u32| {
        let (angle, radius) = (TAU * f64::from(step) / 120.0, if step.is_multiple_of(2) { 0.4 } else { 0.3 });
        let along = |axis: usize, share: f64| low[axis] + (high[axis] - low[axis]) * (0.5 + radius * share);
        [along(0, angle.cos()), along(1, angle.sin())]
    };
    let star: Vec<Point> = (0..=120).map(corner).collect();
    desktop.drag(1, &star);
    wait_for_log(&desktop, folder, "command\ttrace", 1);
    room.say("undo");
    assert_says(&room.reply(), "trace");
    wait_for_log(&desktop, folder, "command\tundo", 1);

    desktop.move_along(&star[..1]);
    desktop.xdotool("mousedown 1");
    let reply = std::thread::scope(|scope| {
        let talk = scope.spawn(|| (room.say("display wireframe"), room.reply()).1);
        let moves: Vec<_> = star[..110].iter().map(|[x, y]| format!("mousemove {x:.0} {y:.0} sleep 0.04")).collect();
        desktop.xdotool(&moves.join(" "));
        talk.join().unwrap()
    });
    assert_says(&reply, "frame");
    assert_eq!(logged(folder, "command\ttrace").len(), 1);
    desktop.move_along(&star[110..]);
    desktop.xdotool("mouseup 1");
    wait_for_log(&desktop, folder, "command\ttrace", 2);
    let [in_silence, with_speech] = <[String; 2]>::try_from(logged(folder, "command\ttrace")).unwrap();
    assert!(in_silence.contains("close") && in_silence.matches('(').count() >= 110, "{in_silence}");
    assert_eq!(with_speech, in_silence);

    // The answer, "Front view", is itself a command.
    room.say("view front");
    assert_says(&room.reply(), "frontview");
    room.say("revolve the profile");
    assert_says(&room.reply(), "nocentrelineyet,drawone,thenrevolve");
    let orders = ["shaded", "undo", "wireframe", "view front", "revolve", "revolve profile 360"];
    assert_eq!(logged(folder, "voice\tasked"), orders);
}

#[test]
#[ignore = "downloads the model"]
fn push_to_talk_acts_where_the_pen_was_asks_for_what_is_lacking_and_has_a_save_confirmed() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "plane 40 40 as west\nplane 40 40 at (50 0 0) as east\nguide west east\nsave \"a.stitch\"\nview top\n";
    let (folder, room) = (folder.path(), Room::open(folder.path()));
    let desktop = open(folder, "push-to-talk", scene);
    let say_then = |words: &str, after: &str| {
        // A slow frame must have seen the key by the time the words start.
        desktop.xdotool("keydown F4 sleep 1");
        room.say(words);
        desktop.xdotool(&format!("sleep 0.5 {after}keyup F4 sleep 2"));
    };
    let say = |words: &str| say_then(words, "");
    greet(folder, &room, say);
    room.say("display wireframe");
    let [low, high] = desktop.picture().extent(Paint::Guide);
    let [west, east] = [0.2, 0.8].map(|share| [low[0] + share * (high[0] - low[0]), (low[1] + high[1]) / 2.0]);
    desktop.move_along(&[west]);
    say_then("thicken this", &format!("mousemove {:.0} {:.0} ", east[0], east[1]));
    say("three centimetres");
    wait_for_log(&desktop, folder, "command\tthicken", 1);
    assert_eq!(logged(folder, "command\tthicken"), ["thicken west 30"]);

    let saved = || std::fs::read(folder.join("a.stitch")).unwrap();
    let before = saved();
    for words in ["save the document", "never mind", "confirm", "view front"] {
        say(words);
    }
    wait_for_log(&desktop, folder, "asked\tview front", 1);
    assert!(saved() == before);
    say("save the document");
    say("confirm");
    desktop.wait_for("the saved file", |_| saved() != before);
    assert!(logged(folder, "wireframe").is_empty());
}

#[test]
#[ignore = "downloads the model"]
fn a_microphone_that_is_missing_or_goes_is_reported_once_and_taken_up_when_it_comes() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let desktop = open(folder, "always", "sphere as ball\nguide ball\n");
    // The machine's own sound card, if it has one, stands in until there is a server.
    let has_card = Path::new("/dev/snd").exists();
    wait_for_log(&desktop, folder, "there is no microphone; plug one in", usize::from(!has_card));
    if has_card {
        return;
    }
    let room = Room::open(folder);
    greet(folder, &room, |words| room.say(words));
    for words in ["stop listening", "delete the ball", "start listening", "view front"] {
        room.say(words);
        room.wait_for_quiet();
    }
    wait_for_log(&desktop, folder, "asked\tview front", 1);
    drop(room);
    wait_for_log(&desktop, folder, "the microphone has gone; plug it in again", 1);
    desktop.keys("ctrl+z");
    wait_for_log(&desktop, folder, "command\tundo", 1);
    assert_eq!(logged(folder, "\terror\t").len(), 2);
    assert!(logged(folder, "delete").is_empty());
}
