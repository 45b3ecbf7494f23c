//! `tracestitch hear`, and the microphones and voices of `tracestitch devices`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;
use tracestitch_hearing::{ModelStore, Progress, Segmenter, read_wav};
use tracestitch_mesh::{DVec2, DVec3};
use tracestitch_model::spoken::Pointed;
use tracestitch_preferences::SettingsFile;
use tracestitch_voice::{Phrasebook, Recogniser, VoiceSettings};

use super::{Failure, complain, print};
use crate::window::voice::phrases::{Awaited, Blank, orders};

#[derive(clap::Args)]
pub struct Hear {
    /// Recordings, each of one command
    #[arg(value_name = "FILE.wav", required = true)]
    files: Vec<PathBuf>,
    /// The names of the objects that may be spoken of
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(default_value = "ball,ring,block,sphere,cylinder,cone,torus,plane,circle")]
    objects: Vec<String>,
    /// A folder with Whisper's files, in place of the one in the settings or the download
    #[arg(long, value_name = "FOLDER")]
    model: Option<PathBuf>,
    /// Print one JSON object for each file, with the words and the time in ms
    #[arg(long)]
    json: bool,
}

pub fn hear(Hear { files, objects, model, json }: Hear) -> Result<(), Failure> {
    // A bad first file is reported before anything is downloaded.
    read_wav(&files[0])?;
    let settings: VoiceSettings = SettingsFile::of_user().map(|file| file.read()).transpose()?.unwrap_or_default();
    let number = Some(Blank { field: "number", order: "{number}".into() });
    let orders = orders(&settings, Awaited { number, ..Awaited::default() });
    let whisper = ModelStore::new(model.or(settings.model)).load(report_download())?;
    let recogniser = Recogniser::new(whisper, Phrasebook { objects, orders, ..Phrasebook::default() });
    for file in files {
        let sound = read_wav(&file)?;
        let (start, mut words, mut command) = (Instant::now(), Vec::new(), None);
        for utterance in Segmenter::split(&sound) {
            let recognition = recogniser.recognise(&utterance.samples)?;
            words.push(recognition.text);
            command = recognition.intent.and_then(|intent| intent.line(pointed).ok());
            if command.is_some() {
                break;
            }
        }
        let ms = start.elapsed().as_secs_f64() * 1e3;
        print(&match json {
            true => json!({ "file": file.to_string_lossy(), "command": command, "words": words.join(" "), "ms": ms })
                .to_string(),
            false => command.unwrap_or("-".into()),
        })?;
    }
    Ok(())
}

/// There is no pen: "here" is the origin, and "this" stays a name.
fn pointed(_: f64) -> Pointed {
    let (object, origin) = (Some("this".to_owned()), Some(DVec2::ZERO));
    let everything = vec!["everything".into()];
    Pointed { object, everything, pen: origin, in_plane: origin, in_world: Some(DVec3::ZERO), ..Pointed::default() }
}

fn report_download() -> impl FnMut(Progress) -> ControlFlow<()> {
    const STEP: u64 = 50_000_000;
    let mut reported = None;
    move |Progress { done, total }| {
        if let Some(total) = total.filter(|&total| total > STEP && reported.replace(done / STEP) != Some(done / STEP)) {
            complain(&format!("downloading the speech model, once: {} of {} MB", done / 1_000_000, total / 1_000_000));
        }
        ControlFlow::Continue(())
    }
}

/// Headings at the margin, and what was found or how to mend it indented by two spaces.
pub fn devices() -> Vec<String> {
    let mut microphones = tracestitch_voice::microphones();
    if microphones.is_empty() {
        microphones.push("None. Plug one in, and check the input in the system's sound settings.".into());
    }
    let mut voices = tracestitch_speech::voices().unwrap_or_else(|fault| vec![fault]);
    if voices.is_empty() {
        voices.push("None for English. Install one in the system's speech settings.".into());
    }
    let section = |heading: &str, lines: Vec<String>| {
        [heading.to_owned()].into_iter().chain(lines.into_iter().map(|line| format!("  {line}")))
    };
    section("Microphones", microphones).chain(section("Voices", voices)).collect()
}
