//! A sound server of the test's own, whose microphone hears all that its loudspeaker plays.

use std::fs::File;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tracestitch_hearing::{ModelStore, RATE};

pub struct Room {
    folder: PathBuf,
    /// The server, and then its clients.
    processes: Vec<Child>,
}

pub fn synthesise(words: &str, file: &Path) {
    let flite = Command::new("flite").args(["-voice", "rms", "-t", words, "-o"]).arg(file).status();
    assert!(flite.expect("flite is installed").success());
}

/// Whether it came to hold in that time.
pub fn within(seconds: u64, mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed().as_secs() >= seconds {
            return false;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    true
}

impl Room {
    /// For the desktop in the same folder.
    pub fn open(folder: &Path) -> Self {
        let mut room = Self { folder: folder.into(), processes: Vec::new() };
        let modules = ["-L", "module-native-protocol-unix", "-L", "module-null-sink sink_name=room"];
        room.start(room.command("pulseaudio").args(["-n", "--exit-idle-time=-1"]).args(modules));
        let has_microphone = || room.command("pactl").args(["set-default-source", "room.monitor"]).status().unwrap();
        assert!(within(60, || has_microphone().success()), "the sound server does not start");
        let recording = File::create(folder.join("room.raw")).unwrap();
        let format = ["--format=float32le", "--rate=16000", "--channels=1", "--latency-msec=50"];
        room.start(room.command("parec").args(format).stdout(recording));
        room
    }

    pub fn with_speech_service(mut self) -> Self {
        self.start(self.command("speech-dispatcher").args(["--run-single", "--timeout", "0"]));
        assert!(within(60, || self.folder.join("speech-dispatcher/speechd.sock").exists()));
        self
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("XDG_RUNTIME_DIR", &self.folder).env("XDG_CONFIG_HOME", self.folder.join("home"));
        command.env_remove("PULSE_SERVER").stdout(Stdio::null()).stderr(Stdio::null());
        command
    }

    fn start(&mut self, command: &mut Command) {
        self.processes.push(command.spawn().unwrap_or_else(|error| panic!("{command:?} cannot be run: {error}")));
    }

    /// All that could be heard so far.
    pub fn sound(&self) -> Vec<f32> {
        let bytes = std::fs::read(self.folder.join("room.raw")).unwrap();
        bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample)).collect()
    }

    pub fn wait_for_quiet(&self) {
        let is_quiet = |sound: Vec<f32>| sound.rchunks_exact(3 * RATE / 2).next().is_some_and(|end| !is_loud(end));
        assert!(within(60, || is_quiet(self.sound())), "the room does not fall quiet");
    }

    /// Returns when the words have ended.
    pub fn say(&self, words: &str) {
        let file = self.folder.join("words.wav");
        synthesise(words, &file);
        assert!(self.command("paplay").arg("--latency-msec=200").arg(file).status().unwrap().success());
    }

    /// What the program says next, as plain Whisper reads it, in lower case and without spaces.
    pub fn reply(&self) -> String {
        // The user's own last word may still be on its way to the recording.
        let start = self.sound().len() + RATE / 4;
        assert!(within(120, || self.sound().get(start..).is_some_and(is_loud)), "the program says nothing");
        self.wait_for_quiet();
        let whisper = ModelStore::new(None).load(|_| ControlFlow::Continue(())).unwrap();
        let sound = self.sound().split_off(start);
        let first = sound.iter().position(|sample| is_loud(&[*sample])).unwrap().saturating_sub(RATE / 4);
        whisper.transcribe(&sound[first..]).unwrap().to_lowercase().replace([' ', '-'], "")
    }
}

fn is_loud(sound: &[f32]) -> bool {
    sound.iter().any(|sample| sample.abs() > 0.02)
}

impl Drop for Room {
    fn drop(&mut self) {
        for process in self.processes.iter_mut().rev() {
            // Asked politely, the speech service ends its synthesisers too.
            let _ = Command::new("sh").args(["-c", &format!("kill {}", process.id())]).status();
            if !within(10, || !matches!(process.try_wait(), Ok(None))) {
                let _ = process.kill();
            }
        }
    }
}
