//! `tracestitch devices`: what is plugged in and how to mend what is not, and recordings of raw input.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tracestitch_devices::{Decoder, Kind, Packet, Payload, Recorder, Recording, Signal};
use tracestitch_input::{Feed, FoundHid, Habits, HidWatch, Waker};
use tracestitch_panels::Appearance;
use tracestitch_pen::PenSettings;
use tracestitch_preferences::{Error, Section, SettingsFile};
use tracestitch_spacemouse::{GamepadSettings, KeySettings, SpaceMouseSettings, spacenavd};
use tracestitch_speech::SpeechSettings;
use tracestitch_voice::VoiceSettings;

use super::{Failure, complain, print, voice};

const UDEV_RULE: &str = include_str!("../../assets/70-tracestitch.rules");
const UDEV_ADVICE: [&str; 3] = [
    "To allow reading them, run these and plug the device in again:",
    "  tracestitch devices --udev-rule | sudo tee /etc/udev/rules.d/70-tracestitch.rules",
    "  sudo udevadm control --reload",
];

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Devices {
    /// Save the raw input of pens and 3D mice in a new file, until Ctrl+C
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Decode a recording of hid-recorder, evemu or --record, and print a line of JSON for each sample
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// Print the udev rule that lets Linux users read these devices
    #[arg(long)]
    udev_rule: bool,
}

pub fn devices(arguments: Devices) -> Result<(), Failure> {
    match arguments {
        Devices { record: Some(path), .. } => record(&path),
        Devices { replay: Some(path), .. } => replay(&path),
        Devices { udev_rule: true, .. } => print(UDEV_RULE.trim_end()),
        _ => list().into_iter().chain(voice::devices()).try_for_each(|line| print(&line)),
    }
}

fn list() -> Vec<String> {
    let hid = FoundHid::survey();
    let raw = |kind| {
        let found = hid.iter().filter(move |(found, _)| found.kind == kind);
        found.map(|(found, opens)| opens.clone().map_or_else(|why| why, |()| format!("{}: raw HID", found.name)))
    };
    let socket = spacenavd::socket();
    let daemon = spacenavd::answers(&socket).then(|| format!("spacenavd at {}", socket.display()));
    let is_locked = cfg!(target_os = "linux") && hid.iter().any(|(_, opens)| opens.is_err());
    let no_3d_mouse = format!(
        "None found. Plug one in; the arrow keys and a gamepad do the same job.{}",
        if cfg!(target_os = "linux") { " It needs spacenavd running, or our udev rule (--udev-rule)." } else { "" }
    );
    let (system_pens, no_pen) = match tracestitch_pen::system_pens() {
        Ok(pens) => (pens, format!("None found. {}", tracestitch_pen::ADVICE)),
        Err(cause) => (Vec::new(), format!("None found, since {cause}. Run this on the desktop.")),
    };
    let gamepads = tracestitch_spacemouse::gamepads().unwrap_or_else(|cause| vec![format!("Unknown: {cause}")]);
    let sections = [
        ("Pens", system_pens.into_iter().chain(raw(Kind::Pen)).collect(), no_pen),
        ("3D mice", daemon.into_iter().chain(raw(Kind::SpaceMouse)).collect(), no_3d_mouse),
        ("Gamepads", gamepads, "None found. Plug one in, or pair it.".into()),
        ("Settings", Vec::from_iter(settings()), "Not kept, since there is no home folder.".into()),
    ];
    let mut lines = Vec::new();
    for (heading, found, otherwise) in sections {
        lines.push(heading.into());
        lines.extend(if found.is_empty() { vec![otherwise] } else { found }.iter().map(|line| format!("  {line}")));
        lines.extend(UDEV_ADVICE.iter().filter(|_| is_locked && heading == "3D mice").map(|line| format!("  {line}")));
    }
    lines
}

/// Where they are, or what is wrong with them.
fn settings() -> Option<String> {
    fn table<S: Section>(file: &SettingsFile) -> (&'static str, Option<Error>) {
        (S::NAME, file.read::<S>().err())
    }
    let file = SettingsFile::of_user()?;
    let tables = [
        table::<Habits>,
        table::<Appearance>,
        table::<PenSettings>,
        table::<SpaceMouseSettings>,
        table::<GamepadSettings>,
        table::<KeySettings>,
        table::<VoiceSettings>,
        table::<SpeechSettings>,
    ];
    let (names, faults): (Vec<_>, Vec<_>) = tables.iter().map(|table| table(&file)).unzip();
    let fault = faults.into_iter().flatten().next().or_else(|| file.check_tables(&names).err());
    Some(fault.map_or(file.path().display().to_string(), |fault| fault.to_string()))
}

fn record(path: &Path) -> Result<(), Failure> {
    let socket = spacenavd::socket();
    let (has_daemon, hid) = (spacenavd::answers(&socket), FoundHid::survey());
    if !has_daemon && hid.iter().all(|(_, opens)| opens.is_err()) {
        return Err("there is no pen or 3D mouse to record; `tracestitch devices` says how to mend that".into());
    }
    let unwritable = |error| format!("{}: cannot be written: {error}; choose another name", path.display());
    let mut recorder = Recorder::new(File::create_new(path).map_err(unwritable)?);
    let (feed, arrivals) = Feed::new(Waker::none());
    let watch = HidWatch::start(feed.clone());
    watch.want(Kind::Pen, true);
    tracestitch_spacemouse::watch(socket, feed, watch);
    for arrival in arrivals {
        let Ok(packet) = arrival.inspect_err(|trouble| complain(trouble)) else { continue };
        recorder.write(&packet).map_err(unwritable)?;
        match packet.payload {
            Payload::Plugged(device) => complain(&format!("recording {}; Ctrl+C ends it", device.name)),
            Payload::Unplugged => complain("a device was unplugged"),
            _ => {}
        }
    }
    Ok(())
}

/// Refuses a recording in which no pen and no 3D mouse says anything.
pub fn read(path: &Path) -> Result<Recording, Failure> {
    let (recording, mut decoder) = (Recording::read(path)?, Decoder::default());
    if let [first, more @ ..] = &recording.cut_short[..] {
        let more = if more.is_empty() { String::new() } else { format!(", as are {} more", more.len()) };
        complain(&format!("{}:{first}: warning: this report is cut short and is skipped{more}", path.display()));
    }
    if recording.packets.iter().all(|packet| decoder.decode(packet).is_empty()) {
        let advice = "record it with hid-recorder or, if its descriptor names no pen, with evemu-record";
        return Err(format!("{}: it holds no report of a pen or a 3D mouse; {advice}", path.display()).into());
    }
    Ok(recording)
}

fn replay(path: &Path) -> Result<(), Failure> {
    let mut decoder = Decoder::default();
    let lines =
        |packet: &Packet| decoder.decode(packet).into_iter().map(|signal| as_json(packet, signal)).collect::<Vec<_>>();
    read(path)?.packets.iter().flat_map(lines).try_for_each(|line| print(&line.to_string()))
}

fn as_json(packet: &Packet, signal: Signal) -> Value {
    let time = packet.time.as_secs_f64();
    match signal {
        Signal::Pen(pen) => json!({
            "time": time, "x": pen.position[0], "y": pen.position[1], "pressure": pen.pressure, "contact": pen.contact,
            "eraser": pen.eraser, "in_range": pen.in_range, "tilt": pen.tilt, "barrel": pen.barrel,
        }),
        Signal::Deflection { counts, axes } => {
            json!({ "time": time, "counts": counts, "slide": axes[..3], "turn": axes[3..] })
        }
        Signal::Button { name, down } => json!({ "time": time, "button": name, "down": down }),
        Signal::Battery(charge) => json!({ "time": time, "battery": charge }),
    }
}
