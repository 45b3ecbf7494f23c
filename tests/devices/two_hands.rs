//! The bytes of a pen and of a 3D mouse, played at once into the real window.

use std::io::Write;
use std::os::unix::net::UnixListener;
use std::time::Duration;

use tracestitch_devices::{DeviceId, Packet, Payload, Recorder};
use tracestitch_mesh::{DVec3, Pose};
use tracestitch_model::Session;

use crate::bytes::{self, ERASER, TIP, buttons_report, deflection_report, event, pen_report};
use crate::desktop::{CANVAS_HEIGHT, Desktop, Paint, Picture, Point};
use crate::scene::{SHEET, Scene, capsule, on_screen};

const PEN: DeviceId = DeviceId(0);
const PUCK: DeviceId = DeviceId(1);
/// Both devices report this often, in milliseconds.
const PERIOD: u32 = 4;

/// A recording in the making.
struct Take {
    packets: Vec<Packet>,
    time: Duration,
    /// The pen's switches, its place in the model and its pressure.
    pen: (u8, Point, u16),
    /// What the 3D mouse's buttons are set to, from 1 on.
    orders: Vec<String>,
}

impl Take {
    fn new(pen: Point) -> Self {
        let mut take = Self { packets: Vec::new(), time: Duration::ZERO, pen: (0, pen, 0), orders: Vec::new() };
        take.send(PEN, Payload::Plugged(bytes::tablet()));
        take.send(PUCK, Payload::Plugged(bytes::space_mouse()));
        take
    }

    fn send(&mut self, device: DeviceId, payload: Payload) {
        self.packets.push(Packet { device, time: self.time, payload });
    }

    /// For `ms`, the pen goes straight to a point while the 3D mouse is deflected. Damaged reports come between.
    fn both(&mut self, ms: u32, to: Point, counts: [i16; 6]) {
        let ((switches, from, pressure), steps) = (self.pen, ms / PERIOD);
        for step in 0..=steps {
            let at = [0, 1].map(|k| from[k] + (to[k] - from[k]) * f64::from(step) / f64::from(steps));
            self.send(PEN, Payload::Bytes(pen_report(switches, on_screen(at), pressure)));
            self.send(PUCK, Payload::Bytes(deflection_report(if step < steps { counts } else { [0; 6] })));
            self.send(PEN, Payload::Bytes(pen_report(0, [0.0; 2], 0)[..7].into()));
            self.send(PUCK, Payload::Bytes(deflection_report([-350; 6])[..7].into()));
            self.send(PUCK, Payload::Bytes(vec![0x55; 13]));
            self.time += Duration::from_millis(PERIOD.into());
        }
        self.pen.1 = to;
    }

    /// For a few frames.
    fn rest(&mut self) {
        self.both(120, self.pen.1, [0; 6]);
    }

    fn touch(&mut self, switches: u8, pressure: u16) {
        self.pen = (switches, self.pen.1, pressure);
        self.rest();
    }

    fn press_buttons_for(&mut self, orders: &[&str]) {
        for order in orders {
            for mask in [1 << (12 + self.orders.len()), 0] {
                self.send(PUCK, Payload::Bytes(buttons_report(mask)));
            }
            self.orders.push(order.to_string());
        }
        self.rest();
    }

    /// Both devices are unplugged where the recording ends.
    fn play(self, script: &str) -> (Scene, Desktop) {
        let buttons = self.orders.iter().zip(1..).map(|(order, button)| format!("{button} = '{order}'\n"));
        let scene = Scene::new(script, &format!("[spacemouse.buttons]\n{}", buttons.collect::<String>()));
        let mut recorder = Recorder::new(std::io::BufWriter::new(std::fs::File::create(scene.file("take")).unwrap()));
        self.packets.iter().for_each(|packet| recorder.write(packet).unwrap());
        drop(recorder);
        let desktop = Desktop::open_until(scene.folder(), &[&Scene::SCRIPT, &"--play", &"take"], Picture::has_window);
        (scene, desktop)
    }
}

#[test]
fn a_guide_surface_slides_and_snaps_under_the_brush_and_one_undo_takes_all_back() {
    let mut take = Take::new([0.0, 0.0]);
    take.press_buttons_for(&["brush", "brush radius 5", "steer guide"]);
    take.touch(TIP, 1000);
    // The pen goes 5 to the right, and the sheet 20.52 to the left at 90 a second. That is 4 pixels past the mark.
    take.both(228, [5.0, 0.0], [-350, 0, 0, 0, 0, 0]);
    take.rest();
    take.touch(0, 0);
    let (moved, kept, back) = ("export \"moved.off\" sheet", "export \"slot.off\" slot", "export \"back.off\" sheet");
    take.press_buttons_for(&[moved, "keep as slot", kept, "undo", "undo", back]);
    let (scene, desktop) = take.play(&format!("{SHEET}block (4 4 4) at (-20 42 0) as mark\n"));
    scene.wait_for_log(&desktop, "pen\tcommand\tbrush 5 ");
    desktop.wait_for("the last export", |_| scene.file("back.off").exists());

    assert!(scene.surface("moved.off").1.centre().abs_diff_eq(DVec3::new(-20.0, 0.0, 0.0), 1e-12));
    let (area, slot) = scene.surface("slot.off");
    assert!((area / capsule(5.0, 25.0) - 1.0).abs() < 0.005, "{area}");
    assert!(slot.min.abs_diff_eq(DVec3::new(-25.0, -5.0, 0.0), 0.05), "{}", slot.min);
    assert!(slot.max.abs_diff_eq(DVec3::new(10.0, 5.0, 0.0), 0.05), "{}", slot.max);
    assert_eq!(scene.surface("back.off").1.centre(), DVec3::ZERO);
    assert_eq!(tracestitch_model::info(&scene.file("back.off")).unwrap().fields["triangles"], 98);
}

#[test]
fn a_ruler_turns_about_the_pen_and_snaps_to_a_loose_end_and_one_undo_takes_all_back() {
    let mut take = Take::new([-30.0, 0.3]);
    take.press_buttons_for(&["follow"]);
    take.touch(TIP, 500);
    take.both(100, [-10.0, 0.0], [0; 6]);
    take.rest();
    // At 2.2 radians a second, this is 43.4 degrees of the 45 that lead to the post.
    take.both(344, [-10.0, 0.0], [0, 0, 0, 0, 0, -350]);
    take.rest();
    take.both(160, [10.3, 19.6], [0; 6]);
    take.touch(0, 0);
    take.press_buttons_for(&["save \"drawn.stitch\"", "export \"line.dxf\" post", "undo", "save \"back.stitch\""]);
    let (scene, desktop) = take.play("line (-40 0) (40 0) as ruler\nguide ruler\nline (10 20) (10 40) as post\n");
    scene.wait_for_log(&desktop, "pen\tcommand\tstroke ");
    desktop.wait_for("the last file", |_| scene.file("back.stitch").exists());

    let ruler_and_post = |name: &str| {
        let mut session = Session::default();
        session.run_line(&format!("open {:?}", scene.file(name))).unwrap();
        let length = session.run_line("measure post").unwrap().fields["length"].as_f64().unwrap();
        let [ruler, _] = session.document().objects() else { panic!("the stroke joins the post") };
        (ruler.pose, length)
    };
    let ruler = ruler_and_post("drawn.stitch").0;
    let off_ruler = |x, y| ruler.inverse().transform_point3(DVec3::new(x, y, 0.0)).y.abs();
    assert!(off_ruler(10.0, 20.0) < 1e-9 && off_ruler(-10.0, 0.0) < 0.01, "{ruler}");
    let length = tracestitch_model::info(&scene.file("line.dxf")).unwrap().fields["length"].as_f64().unwrap();
    assert!((length - (20.0 + 800f64.sqrt() + 20.0)).abs() < 0.02, "{length}");
    assert_eq!(ruler_and_post("back.stitch"), (Pose::IDENTITY, 20.0));
}

#[test]
fn an_eraser_stroke_and_the_guide_s_move_outlast_unplugging_both_devices() {
    let mut take = Take::new([-10.0, 0.0]);
    take.press_buttons_for(&["brush radius 5", "steer guide"]);
    // Half of the pressure for the whole radius gives 0.6 of it.
    take.touch(ERASER, 400);
    take.both(100, [10.0, 0.0], [-350, 0, 0, 0, 0, 0]);
    // They never say that they are let go.
    take.packets.truncate(take.packets.len() - 4);
    let (scene, desktop) = take.play(SHEET);
    scene.wait_for_log(&desktop, "pen\tcommand\tmove sheet ");
    desktop.keys("ctrl+j");
    desktop.enter("export \"sheet.off\" sheet");
    desktop.wait_for("the export", |_| scene.file("sheet.off").exists());
    let (area, sheet) = scene.surface("sheet.off");
    assert!(((3600.0 - area) / capsule(3.0, 29.0) - 1.0).abs() < 0.005, "{area}");
    assert!((sheet.centre().x + 9.0).abs() < 1e-6, "{}", sheet.centre());
}

#[test]
fn an_eraser_that_leaps_while_the_guide_moves_leaves_no_notch_and_spares_the_far_side() {
    let mut take = Take::new([-10.0, 0.0]);
    take.press_buttons_for(&["brush radius 3", "steer guide"]);
    take.touch(ERASER, 1000);
    // Each leap is too long to be carried along, so the move after it ends a leg.
    for x in [-5.0, 0.0, 5.0, 10.0] {
        take.both(PERIOD, [x, 0.0], [0; 6]);
        take.rest();
        take.both(40, [x, 0.0], [-350, 0, 0, 0, 0, 0]);
        take.rest();
    }
    take.touch(0, 0);
    take.press_buttons_for(&["export \"box.off\" box"]);
    let (scene, desktop) = take.play("block (70 60 10) at (0 0 -5) as box\nguide box\n");
    desktop.wait_for("the export", |_| scene.file("box.off").exists());
    let (area, bounds) = scene.surface("box.off");
    assert!(((11_000.0 - area) / capsule(3.0, 20.0 - bounds.centre().x) - 1.0).abs() < 0.005, "{area}");
    // 160 ms at 90 a second, for a box whose centre is 205 from the eye and not 200.
    assert!((bounds.centre().x + 14.4 * 205.0 / 200.0).abs() < 1e-6, "{}", bounds.centre());
}

#[test]
fn a_push_from_spacenavd_wakes_the_window_and_silence_stops_the_view() {
    let scene = Scene::new(SHEET, "");
    let daemon = UnixListener::bind(scene.file("spnav.sock")).unwrap();
    let desktop = Desktop::open(scene.folder(), &[&Scene::SCRIPT]);
    let is_at = |picture: &Picture, moved: f64| {
        (picture.extent(Paint::Guide)[0][0] - on_screen([-30.0, 0.0])[0] - moved).abs() < 3.0
    };
    desktop.wait_to_see("the sheet", |picture| is_at(picture, 0.0));
    let mut stream = daemon.accept().unwrap().0;
    // Each push lasts for a quarter of a second, at 0.9 of the canvas's height in a second.
    for (count, moved) in [(-350, -0.225 * CANVAS_HEIGHT), (350, 0.0)] {
        stream.write_all(&event(&[0, count, -18, 0, 20])).unwrap();
        desktop.wait_to_see("the view moved", |picture| is_at(picture, moved));
        std::thread::sleep(Duration::from_secs(1));
        assert!(is_at(&desktop.picture(), moved));
    }
}
