//! A desktop for one test: an X server of its own, the real program on it, and a hand and an eye.

#![allow(dead_code, reason = "each test program uses only some of it")]

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

const SCREEN: [usize; 2] = [1440, 900];
/// The part of the picture that no panel or bar lies over: left, top, right, bottom.
const CANVAS: [usize; 4] = [80, 44, 1010, 864];
/// Of the whole canvas between the panels, in pixels.
pub const CANVAS_CENTRE: Point = [596.0, 454.0];
pub const CANVAS_HEIGHT: f64 = 828.0;
/// Only a failure takes this long.
const PATIENCE: Duration = Duration::from_secs(180);

/// Drawing in software takes every core, so the windows take turns.
static TURN: Mutex<()> = Mutex::new(());

pub type Point = [f64; 2];

pub struct Desktop {
    program: Child,
    server: Child,
    display: String,
    _turn: MutexGuard<'static, ()>,
}

/// Rows of red, green and blue.
#[derive(PartialEq)]
pub struct Picture(Vec<u8>);

#[derive(Clone, Copy, PartialEq)]
pub enum Paint {
    Guide,
    Selection,
    LiveTrace,
    Object,
    Intersection,
    /// Also a loose end.
    Fault,
}

impl Desktop {
    /// Waits for a guide surface. The user's settings and data are those in `folder/home`.
    pub fn open(folder: &Path, files: &[&dyn AsRef<OsStr>]) -> Self {
        Self::open_until(folder, files, |picture| picture.count(Paint::Guide) > 10_000)
    }

    pub fn open_until(folder: &Path, files: &[&dyn AsRef<OsStr>], is_ready: impl Fn(&Picture) -> bool) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-screen", "0", &format!("{}x{}x24", SCREEN[0], SCREEN[1])]);
        Self::open_on(server, folder, files, is_ready)
    }

    /// With any X server that has a screen of the usual size.
    pub fn open_on(
        mut server: Command,
        folder: &Path,
        files: &[&dyn AsRef<OsStr>],
        is_ready: impl Fn(&Picture) -> bool,
    ) -> Self {
        let turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        server.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-dpi", "96"]);
        let mut server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("X is installed");
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next().expect("X starts").unwrap();
        let display = format!(":{number}");
        let mut program = Command::new(env!("CARGO_BIN_EXE_tracestitch"));
        program.args(files).current_dir(folder).env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1");
        for variable in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
            program.env(variable, folder.join("home"));
        }
        // Not the 3D mouse of whoever runs the tests.
        program.env("SPNAV_SOCKET", folder.join("spnav.sock"));
        // Nor their microphone and speech service.
        program.env("XDG_RUNTIME_DIR", folder).env("SPEECHD_CMD", "false").env_remove("PULSE_SERVER");
        program.env("PULSE_COOKIE", folder.join("home/pulse/cookie"));
        let desktop = Self { program: program.spawn().unwrap(), server, display, _turn: turn };
        desktop.wait_to_see("the first picture", is_ready);
        // There is no window manager to hand out the keyboard.
        desktop.xdotool("search --onlyvisible --name tracestitch windowfocus --sync");
        desktop
    }

    fn output(&self, program: &str, arguments: &[&str]) -> Vec<u8> {
        let output = Command::new(program).args(arguments).env("DISPLAY", &self.display).output();
        let output = output.unwrap_or_else(|error| panic!("{program} cannot be run: {error}"));
        assert!(output.status.success(), "{program} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    pub fn xdotool(&self, words: &str) -> String {
        String::from_utf8(self.output("xdotool", &words.split(' ').collect::<Vec<_>>())).unwrap()
    }

    pub fn keys(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    /// Types a line, and Enter after it.
    pub fn enter(&self, text: &str) {
        self.output("xdotool", &["type", text]);
        self.keys("Return");
    }

    pub fn move_along(&self, points: &[Point]) {
        self.xdotool(&points.iter().map(|[x, y]| format!("mousemove {x:.0} {y:.0}")).collect::<Vec<_>>().join(" "));
    }

    pub fn drag(&self, button: u8, points: &[Point]) {
        self.move_along(&points[..1]);
        self.xdotool(&format!("mousedown {button}"));
        self.move_along(points);
        self.xdotool(&format!("mouseup {button}"));
    }

    pub fn click(&self, point: Point) {
        self.drag(1, &[point]);
    }

    /// Does something by its name in the palette.
    pub fn ask_for(&self, action: &str) {
        self.keys("ctrl+k");
        self.wait_for_dialog(true);
        self.enter(action);
        self.wait_for_dialog(false);
    }

    pub fn title(&self) -> String {
        self.xdotool("search --onlyvisible --name tracestitch getwindowname").trim().into()
    }

    pub fn picture(&self) -> Picture {
        Picture(self.output("import", &["-silent", "-window", "root", "-depth", "8", "rgb:-"]))
    }

    pub fn wait_for(&self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// The first picture of which `holds` is true.
    pub fn wait_to_see(&self, what: &str, holds: impl Fn(&Picture) -> bool) -> Picture {
        let mut seen = None;
        self.wait_for(what, |desktop| holds(seen.insert(desktop.picture())));
        seen.unwrap()
    }

    /// A dialog dims all else, the menu bar included, in either theme.
    pub fn wait_for_dialog(&self, is_open: bool) {
        self.wait_to_see("a dialog to open or close", |picture| {
            matches!(picture.colour([2.0, 2.0])[2], ..25 | 100..230) == is_open
        });
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        let start = Instant::now();
        while self.program.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < PATIENCE, "the program does not end");
            std::thread::sleep(Duration::from_millis(100));
        }
        self.program.wait().unwrap()
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let test = std::thread::current().name().unwrap_or("window").replace("::", "-");
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test + ".png");
            let _ = Command::new("import")
                .args(["-silent", "-window", "root"])
                .env("DISPLAY", &self.display)
                .arg(&path)
                .status();
            eprintln!("{} shows the screen", path.display());
        }
        let _ = self.program.kill();
        let _ = self.program.wait();
        // Asked politely, the server removes its socket.
        let _ = Command::new("sh").args(["-c", &format!("kill {}", self.server.id())]).status();
        let _ = self.server.wait();
    }
}

impl Picture {
    pub fn colour(&self, [x, y]: Point) -> [u8; 3] {
        self.0.as_chunks().0[y as usize * SCREEN[0] + x as usize]
    }

    /// An empty screen is black.
    pub fn has_window(&self) -> bool {
        self.colour([2.0, 2.0]) != [0; 3]
    }

    /// What a pixel shows, by its hue, whatever the light on it.
    pub fn paint(&self, point: Point) -> Option<Paint> {
        let [red, green, blue] = self.colour(point).map(f64::from);
        Some(match (green / red, blue / red) {
            _ if red.max(green).max(blue) < 90.0 => return None,
            (1.15..1.4, 1.35..1.8) => Paint::Guide,
            (0.6..0.76, ..0.5) => Paint::Selection,
            (0.86..0.93, ..0.45) => Paint::LiveTrace,
            (0.92..1.0, 0.82..0.985) => Paint::Object,
            (2.5.., 2.0..) if green > blue => Paint::Intersection,
            (0.22..0.34, 0.4..0.55) => Paint::Fault,
            _ => return None,
        })
    }

    pub fn all(&self, paint: Paint) -> impl Iterator<Item = Point> {
        let [left, top, right, bottom] = CANVAS;
        let points = (top..bottom).flat_map(move |y| (left..right).map(move |x| [x as f64, y as f64]));
        points.filter(move |&point| self.paint(point) == Some(paint))
    }

    pub fn count(&self, paint: Paint) -> usize {
        self.all(paint).count()
    }

    /// The top left and the bottom right corner of all that has this paint.
    pub fn extent(&self, paint: Paint) -> [Point; 2] {
        self.all(paint).fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], [x, y]| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x + 1.0), high[1].max(y + 1.0)]]
        })
    }
}
