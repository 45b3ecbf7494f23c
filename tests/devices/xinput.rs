//! The XInput2 back end, against an X.Org server whose `inputtest` driver makes a pen out of what a socket is sent.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::process::Command;

use crate::desktop::{Desktop, Paint, Point};
use crate::scene::{SHEET, Scene, capsule, on_screen};

const ENDS: [&str; 2] = ["stylus", "eraser"];
const LAYOUT: &str = r#"
Section "ServerFlags"
    Option "AutoAddDevices" "false"
    Option "AutoAddGPU" "false"
EndSection
Section "Device"
    Identifier "card"
    Driver "dummy"
    VideoRam 16384
EndSection
Section "Monitor"
    Identifier "monitor"
    HorizSync 30-80
    VertRefresh 50-70
    Modeline "1440x900" 106.5 1440 1528 1672 1904 900 903 909 934
EndSection
Section "Screen"
    Identifier "screen"
    Device "card"
    Monitor "monitor"
    DefaultDepth 24
    SubSection "Display"
        Modes "1440x900"
        Virtual 1440 900
    EndSubSection
EndSection
Section "ServerLayout"
    Identifier "desk"
    Screen "screen"
    InputDevice "Tablet stylus"
    InputDevice "Tablet eraser"
EndSection
"#;

fn server(scene: &Scene) -> Command {
    let device = |end| {
        format!(
            "Section \"InputDevice\"\nIdentifier \"Tablet {end}\"\nDriver \"inputtest\"\nOption \"SocketPath\" {:?}\n\
             Option \"DeviceType\" \"PointerAbsolute\"\nOption \"PointerHasPressure\" \"true\"\nEndSection\n",
            scene.file(end)
        )
    };
    std::fs::write(scene.file("xorg.conf"), ENDS.map(device).concat() + LAYOUT).unwrap();
    // Debian's wrapper admits only users at the console.
    let own = "/usr/lib/xorg/Xorg";
    let mut server = Command::new(if std::path::Path::new(own).exists() { own } else { "Xorg" });
    server.arg("-config").arg(scene.file("xorg.conf")).arg("-configdir").arg(scene.folder());
    server.arg("-logfile").arg(scene.file("xorg.log"));
    server
}

/// One end of the pen.
struct End(UnixStream);

impl End {
    fn of(scene: &Scene, end: &str) -> Self {
        let mut end = Self(UnixStream::connect(scene.file(end)).unwrap());
        // Version 1.1 of the protocol, and the server's answer.
        end.send(0, &[1u16, 1].map(u16::to_ne_bytes).concat());
        end.0.read_exact(&mut [0; 12]).unwrap();
        end
    }

    fn send(&mut self, kind: u32, body: &[u8]) {
        self.0.write_all(&[&(8 + body.len() as u32).to_ne_bytes(), &kind.to_ne_bytes(), body].concat()).unwrap();
    }

    /// A header of `words` padded to 8 bytes, and then the axes: a flag, a mask of those that are set, and 128 values.
    fn send_axes(&mut self, kind: u32, words: &[u32], mask: u8, values: [f64; 5]) {
        let mut body: Vec<u8> = words.iter().chain(&[0, 0]).flat_map(|word| word.to_ne_bytes()).collect();
        body.extend([mask].into_iter().chain([0; 11]));
        body.extend(values.into_iter().chain([0.0; 123]).flat_map(f64::to_ne_bytes));
        self.send(kind, &body);
    }

    /// Pressure is up to 1000.
    fn go(&mut self, [x, y]: Point, pressure: f64) {
        self.send_axes(2, &[1], 0b10011, [x / 1440.0 * 65536.0, y / 900.0 * 65536.0, 0.0, 0.0, pressure]);
    }

    fn button(&mut self, number: u32, is_down: bool) {
        self.send_axes(4, &[1, number, is_down.into()], 0, [0.0; 5]);
    }

    fn stroke(&mut self, y: f64, pressure: f64) {
        for x in -10..=10i32 {
            self.go(on_screen([x.into(), y]), pressure);
            if x.abs() == 10 {
                self.button(1, x < 0);
            }
        }
    }
}

#[test]
fn a_pen_of_the_window_system_presses_erases_and_flicks_through_the_pie() {
    let scene = Scene::new(SHEET, "[pen]\nupper_button = 'brush radius 5'\npie = ['fit', 'brush']\n");
    let desktop = Desktop::open_on(server(&scene), scene.folder(), &[&Scene::SCRIPT], |picture| {
        (picture.extent(Paint::Guide)[0][0] - on_screen([-30.0, 0.0])[0]).abs() < 3.0
    });
    let [mut tip, mut eraser] = ENDS.map(|end| End::of(&scene, end));
    tip.go(on_screen([0.0, 0.0]), 0.0);
    tip.button(3, true);
    tip.button(3, false);
    tip.button(2, true);
    desktop.wait_to_see("the pie menu", |picture| picture.paint(on_screen([10.0, 3.0])).is_none());
    tip.go(on_screen([0.0, -12.0]), 0.0);
    tip.button(2, false);
    scene.wait_for_log(&desktop, "pen\tasked\tbrush radius 5");
    desktop.wait_to_see("the menu closed", |picture| picture.paint(on_screen([10.0, 3.0])).is_some());

    // These pressures give 0.6 of the radius, and all of it.
    tip.stroke(15.0, 400.0);
    scene.wait_for_log(&desktop, "pen\tcommand\tbrush 5 ");
    eraser.stroke(-15.0, 900.0);
    desktop.wait_to_see("a slot", |picture| picture.paint(on_screen([0.5, -15.5])).is_none());
    desktop.keys("ctrl+j");
    for line in ["keep as band", "export \"band.off\" band", "export \"sheet.off\" sheet"] {
        desktop.enter(line);
    }
    desktop.wait_for("the last export", |_| scene.file("sheet.off").exists());
    let (band, slot) = (scene.surface("band.off").0, 3600.0 - scene.surface("sheet.off").0);
    assert!((band / capsule(3.0, 20.0) - 1.0).abs() < 0.01, "{band}");
    assert!((slot / capsule(5.0, 20.0) - 1.0).abs() < 0.01, "{slot}");
}
