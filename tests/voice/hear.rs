//! `tracestitch hear`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::room::synthesise;

/// The user's settings are those in `folder`.
fn hear(folder: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Output {
    let mut program = Command::new(env!("CARGO_BIN_EXE_tracestitch"));
    program.arg("hear").args(arguments).current_dir(folder).env("XDG_CONFIG_HOME", folder).output().unwrap()
}

fn lines(output: Output) -> Vec<String> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

#[test]
#[ignore = "downloads the model"]
fn each_file_gives_its_command_in_order() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("tracestitch")).unwrap();
    let settings = "[voice.phrases]\n\"puff up {object} by {depth}\" = \"thicken {object} {depth}\"\n";
    std::fs::write(folder.path().join("tracestitch/settings.toml"), settings).unwrap();
    let cases = [
        ("view top", "view top"),
        ("draw a semicircle of radius five centimetres", "arc around (0 0) 50 0 180"),
        ("the view from the top was wonderful", "-"),
        ("sketch a half circle one hundred millimetres in diameter", "arc around (0 0) 50 0 180"),
        ("seven", "7"),
        ("puff up the ring by two centimetres", "thicken \"ring\" 20"),
    ];
    let files: Vec<_> = (0..cases.len()).rev().map(|place| folder.path().join(format!("{place}.wav"))).collect();
    cases.iter().zip(&files).for_each(|((words, _), file)| synthesise(words, file));
    assert_eq!(lines(hear(folder.path(), files)), cases.map(|case| case.1));
}

#[test]
#[ignore = "needs the shared data, and downloads the model"]
fn real_digits_are_heard_and_real_prose_and_noise_are_not() {
    let data = PathBuf::from(std::env::var_os("TRACESTITCH_DATA").unwrap_or("../shared/data".into()));
    let (speech, folder) = (data.join("speech").canonicalize().unwrap(), tempfile::tempdir().unwrap());
    let labels = std::fs::read_to_string(speech.join("expected.tsv")).unwrap();
    let digits = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    let wanted = |words: &str| match digits.iter().position(|&digit| digit == words) {
        None => (words.is_empty() || words.contains(' ')).then(|| "-".to_owned()),
        digit => digit.map(|digit| digit.to_string()),
    };
    let clips = labels.lines().skip(1).filter_map(|line| line.split_once('\t'));
    let clips: Vec<_> = clips.filter_map(|(file, words)| Some((speech.join(file), wanted(words)?))).collect();
    let heard = lines(hear(folder.path(), clips.iter().map(|clip| &clip.0)));
    assert_eq!((clips.len(), heard.len()), (26, 26));
    let wrong: Vec<_> = clips.iter().zip(&heard).filter(|((_, wanted), heard)| wanted != *heard).collect();
    assert!(wrong.len() <= 2 && wrong.iter().all(|((_, wanted), _)| wanted != "-"), "{wrong:#?}");
}

#[test]
fn a_bad_file_or_model_is_named_with_the_way_out() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("song.wav"), "ID3").unwrap();
    synthesise("undo", &folder.path().join("undo.wav"));
    for (arguments, status, message) in [
        (&["song.wav"][..], 1, "song.wav: this is no WAV file"),
        (&["gone.wav"], 1, "gone.wav: it cannot be read"),
        (&["undo.wav", "--model", "nowhere"], 1, "the folder needs config.json"),
        (&[], 2, "FILE.wav"),
    ] {
        let output = hear(folder.path(), arguments);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(status), 0));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}
