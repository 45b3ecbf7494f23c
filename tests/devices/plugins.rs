//! The plugins for devices, frame by frame, with no window system.

use std::io::Write;
use std::os::unix::net::UnixListener;
use std::time::{Duration, Instant};

use bevy::input::ButtonState;
use bevy::input::mouse::MouseButtonInput;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::window::WindowEvent;
use tracestitch_devices::{Device, Kind};
use tracestitch_input::{
    Drag, InputPlugin, Link, Motion, Order, PointerButton, PointerChange, PointerSample, PushToTalk, Source, Wire,
};
use tracestitch_pen::PenPlugin;
use tracestitch_spacemouse::{Hands, SpaceMousePlugin};

use crate::bytes::{self, LOWER_BARREL, TIP, UPPER_BARREL, deflection_report, event, pen_report};

const PRESSED: PointerChange = PointerChange::Pressed(PointerButton::Primary);
const RELEASED: PointerChange = PointerChange::Released(PointerButton::Primary);

struct Rig {
    app: App,
    daemon: UnixListener,
    /// What the frames have told so far.
    slide: DVec3,
    orders: Vec<String>,
    samples: Vec<PointerSample>,
    _folder: tempfile::TempDir,
}

impl Rig {
    fn new() -> Self {
        let (folder, mut app) = (tempfile::tempdir().unwrap(), App::new());
        let socket = folder.path().join("spnav.sock");
        let daemon = UnixListener::bind(&socket).unwrap();
        let primary_window = Some(Window { resolution: (1440, 900).into(), ..default() });
        app.add_plugins((bevy::input::InputPlugin, WindowPlugin { primary_window, ..default() }));
        app.add_plugins((InputPlugin, PenPlugin, SpaceMousePlugin { socket }));
        Self { app, daemon, slide: DVec3::ZERO, orders: Vec::new(), samples: Vec::new(), _folder: folder }
    }

    fn plug(&self, device: Device) -> Link {
        self.app.world().resource::<Wire>().feed().plug(device)
    }

    fn frames(&mut self, count: usize) {
        for _ in 0..count {
            self.app.update();
            let world = self.app.world_mut();
            let mut motions = world.resource_mut::<Messages<Motion>>();
            self.slide += motions.drain().filter(|m| m.source == Source::SpaceMouse).map(|m| m.slide).sum::<DVec3>();
            self.orders.extend(world.resource_mut::<Messages<Order>>().drain().map(|order| order.text));
            self.samples.extend(world.resource_mut::<Messages<PointerSample>>().drain());
        }
    }

    fn until(&mut self, holds: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
            std::thread::sleep(Duration::from_millis(5));
            self.frames(1);
        }
    }

    fn is_deflected(&self) -> bool {
        self.app.world().resource::<Hands>().deflection(Source::SpaceMouse) != [0.0; 6]
    }

    fn talks(&self) -> bool {
        self.app.world().resource::<PushToTalk>().is_held()
    }

    fn assert_still(&mut self) {
        let before = self.slide;
        self.frames(5);
        assert_eq!(self.slide, before);
    }

    fn window(&mut self) -> (Entity, Mut<'_, Window>) {
        self.app.world_mut().query::<(Entity, &mut Window)>().single_mut(self.app.world_mut()).unwrap()
    }

    fn clicks(&self) -> Vec<PointerChange> {
        self.samples.iter().map(|sample| sample.change).filter(|change| [PRESSED, RELEASED].contains(change)).collect()
    }
}

#[test]
fn all_that_both_hands_sent_reaches_the_next_frame() {
    let mut rig = Rig::new();
    let (pen, puck) = (rig.plug(bytes::tablet()), rig.plug(bytes::space_mouse()));
    pen.send(&pen_report(TIP, [100.0, 450.0], 0));
    rig.frames(1);
    assert_eq!(rig.clicks(), [PRESSED]);
    rig.samples.clear();
    for step in 0..200 {
        pen.send(&pen_report(TIP, [100.0 + f64::from(step), 450.0], 4 * step));
        puck.send(&deflection_report([0, 0, -350, 0, 0, 0]));
    }
    rig.frames(1);
    let seen = rig.samples.iter().map(|sample| (sample.position.x, sample.stylus.unwrap().pressure));
    assert!(seen.eq((0..200).map(f64::from).map(|step| (100.0 + step, 4.0 * step / 1000.0))));
    assert_eq!(rig.slide.normalize().round(), DVec3::Y);
}

#[test]
fn a_palm_beside_the_pen_does_nothing() {
    let mut rig = Rig::new();
    let (pen, window) = (rig.plug(bytes::tablet()), rig.window().0);
    pen.send(&pen_report(TIP, [100.0, 450.0], 500));
    rig.frames(1);
    let click = |state| WindowEvent::from(MouseButtonInput { button: MouseButton::Left, state, window });
    let palm = CursorMoved { window, position: Vec2::new(300.0, 600.0), delta: None };
    rig.app.world_mut().write_message_batch([palm.into(), click(ButtonState::Pressed), click(ButtonState::Released)]);
    pen.send(&pen_report(TIP, [110.0, 450.0], 500));
    rig.frames(5);
    assert_eq!(rig.clicks(), [PRESSED]);
    assert!(rig.samples.iter().all(|sample| sample.position.y == 450.0));
}

#[test]
fn one_barrel_button_opens_the_pie_and_the_other_makes_a_drag_orbit() {
    let mut rig = Rig::new();
    let pen = rig.plug(bytes::tablet());
    for switches in [LOWER_BARREL, LOWER_BARREL, 0, UPPER_BARREL | TIP] {
        pen.send(&pen_report(switches, [100.0, 450.0], 0));
    }
    rig.frames(1);
    let press = rig.samples.last().unwrap();
    assert_eq!(rig.orders, ["pie menu"]);
    assert_eq!((press.change, press.stylus.unwrap().drag), (PRESSED, Some(Drag::Orbit)));
}

#[test]
fn unplugging_lifts_the_pen_where_it_was_and_stops_the_3d_mouse_at_once() {
    let mut rig = Rig::new();
    let (pen, puck) = (rig.plug(bytes::tablet()), rig.plug(bytes::space_mouse()));
    pen.send(&pen_report(TIP, [100.0, 450.0], 500));
    pen.send(&pen_report(TIP, [360.0, 225.0], 500));
    puck.send(&deflection_report([350, 0, 0, 0, 0, 0]));
    drop((pen, puck));
    rig.frames(1);
    rig.assert_still();
    let lift = rig.samples.iter().find(|sample| sample.change == RELEASED).unwrap();
    assert_eq!((rig.clicks(), lift.position.to_array()), (vec![PRESSED, RELEASED], [360.0, 225.0]));
}

#[test]
fn a_3d_mouse_at_rest_off_centre_or_meant_for_another_window_moves_nothing() {
    let mut rig = Rig::new();
    let puck = rig.plug(bytes::space_mouse());
    puck.send(&deflection_report([14, -18, 20, 0, 0, 0]));
    rig.frames(3);
    rig.window().1.focused = false;
    puck.send(&deflection_report([350; 6]));
    puck.send(&bytes::buttons_report(2));
    rig.frames(3);
    assert_eq!((rig.slide, rig.orders.len()), (DVec3::ZERO, 0));
}

#[test]
fn spacenavd_is_followed_through_cut_events_silence_and_a_restart() {
    let mut rig = Rig::new();
    let mut stream = rig.daemon.accept().unwrap().0;
    // An unknown kind of event, a push after a long rest, and the Fit button.
    let events = [event(&[77, 1]), event(&[0, 350, -18, 0, 20, 0, 0, 1_031_508]), event(&[1, 5]), event(&[2, 5])];
    for part in events.concat().chunks(13) {
        stream.write_all(part).unwrap();
        rig.frames(1);
    }
    rig.until(|rig| rig.orders == ["fit"] && !rig.is_deflected());
    // The push is never taken back, and counts for a quarter of a second.
    assert!(rig.slide.abs_diff_eq(DVec3::new(0.25, 0.0, 0.0), 1e-12), "{}", rig.slide);
    rig.assert_still();

    // The daemon dies with a button down, in the middle of an event.
    stream.write_all(&[event(&[1, 14]), event(&[0, 0, 350]), vec![0; 9]].concat()).unwrap();
    rig.until(Rig::talks);
    drop(stream);
    rig.until(|rig| !rig.talks());
    rig.assert_still();

    let mut stream = rig.daemon.accept().unwrap().0;
    stream.write_all(&event(&[1, 6])).unwrap();
    rig.until(|rig| rig.orders == ["fit", "view top"]);
    assert_eq!(rig.app.world().resource::<Wire>().plugged(Kind::SpaceMouse).count(), 1);
}
