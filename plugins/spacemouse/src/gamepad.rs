//! Gamepads as 3D mice. `gilrs` waits on a thread of its own, so that a stick wakes the window.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use gilrs::{Axis, Button, EventType, Gilrs};
use tracestitch_devices::{Axes, DeviceId, is_3d_mouse};
use tracestitch_input::{Buttons, Habits, Preferred, Source, Waker, Wire};

use crate::{Controller, GamepadSettings, Hands};

const BUTTONS: [(Button, &str); 13] = [
    (Button::South, "south"),
    (Button::East, "east"),
    (Button::North, "north"),
    (Button::West, "west"),
    (Button::Select, "select"),
    (Button::Start, "start"),
    (Button::Mode, "mode"),
    (Button::LeftThumb, "left stick"),
    (Button::RightThumb, "right stick"),
    (Button::DPadUp, "up"),
    (Button::DPadDown, "down"),
    (Button::DPadLeft, "left"),
    (Button::DPadRight, "right"),
];
/// A bumper is on or off, so it rolls at a part of full speed.
const ROLL: f64 = 0.5;

/// A gamepad as it is after an event. One that has gone is at rest, and has no name.
#[derive(Clone, Default)]
struct Pad {
    name: String,
    /// Left and right: to the right, and up.
    sticks: [[f64; 2]; 2],
    /// The right one's value less the left one's.
    triggers: f64,
    bumpers: f64,
    down: Vec<&'static str>,
}

impl Pad {
    fn of(pad: &gilrs::Gamepad) -> Self {
        let pressed = |button| pad.button_data(button).map_or(0.0, |data| f64::from(data.value()));
        let sticks = [[Axis::LeftStickX, Axis::LeftStickY], [Axis::RightStickX, Axis::RightStickY]];
        Self {
            name: pad.name().replace(char::is_control, " "),
            sticks: sticks.map(|stick| stick.map(|axis| pad.value(axis).into())),
            triggers: pressed(Button::RightTrigger2) - pressed(Button::LeftTrigger2),
            bumpers: pressed(Button::RightTrigger) - pressed(Button::LeftTrigger),
            down: BUTTONS.into_iter().filter(|&(button, _)| pad.is_pressed(button)).map(|(_, name)| name).collect(),
        }
    }

    /// The stick under the free hand slides, and the other turns.
    fn deflection(&self, left_handed: bool) -> Axes {
        let ([right, up], [spin, tip]) =
            (self.sticks[usize::from(left_handed)], self.sticks[usize::from(!left_handed)]);
        [right, up, self.triggers, -tip, spin, -ROLL * self.bumpers]
    }
}

/// Linux lists some 3D mice as joysticks too.
fn is_gamepad(pad: &gilrs::Gamepad) -> bool {
    !pad.vendor_id().zip(pad.product_id()).is_some_and(|(vendor, product)| is_3d_mouse(vendor, product))
}

/// The names of those that are connected now.
pub fn gamepads() -> Result<Vec<String>, String> {
    let gilrs = Gilrs::new().map_err(|error| error.to_string())?;
    Ok(gilrs.gamepads().filter(|(_, pad)| is_gamepad(pad)).map(|(_, pad)| Pad::of(&pad).name).collect())
}

#[derive(Resource)]
pub struct Gamepads {
    changes: Mutex<Receiver<(DeviceId, Instant, Pad)>>,
    pads: BTreeMap<DeviceId, Pad>,
}

impl Gamepads {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.pads.values().map(|pad| pad.name.as_str()).filter(|name| !name.is_empty())
    }
}

impl FromWorld for Gamepads {
    fn from_world(world: &mut World) -> Self {
        let ((sender, changes), waker) = (channel(), world.get_resource_or_init::<Waker>().clone());
        std::thread::spawn(move || -> Option<()> {
            let mut gilrs = Gilrs::new().ok()?;
            let mut changed: Vec<_> = gilrs.gamepads().map(|(id, _)| (id, false)).collect();
            loop {
                for (id, is_gone) in changed.drain(..).filter(|&(id, _)| is_gamepad(&gilrs.gamepad(id))) {
                    let pad = if is_gone { Pad::default() } else { Pad::of(&gilrs.gamepad(id)) };
                    sender.send((DeviceId(usize::from(id) as u32), Instant::now(), pad)).ok()?;
                    waker.wake();
                }
                let Some(event) = gilrs.next_event_blocking(None) else {
                    // Where waiting is not supported, this must not spin.
                    std::thread::sleep(Duration::from_millis(4));
                    continue;
                };
                changed.push((event.id, event.event == EventType::Disconnected));
            }
        });
        Self { changes: Mutex::new(changes), pads: BTreeMap::new() }
    }
}

pub(crate) fn read(
    (mut gamepads, wire, windows): (ResMut<Gamepads>, Res<Wire>, Query<&Window>),
    (settings, habits): (Res<Preferred<GamepadSettings>>, Res<Preferred<Habits>>),
    (mut hands, mut buttons): (ResMut<Hands>, Buttons),
) {
    let (Gamepads { changes, pads }, is_focused) = (&mut *gamepads, windows.iter().all(|window| window.focused));
    // A stick that is held still says nothing, so its speed lasts until it does.
    let mut push = |id, time, pad: &Pad| {
        let deflection = pad.deflection(habits.left_handed);
        let speeds = if is_focused { settings.response.speeds(deflection) } else { [0.0; 6] };
        hands.push((Source::Gamepad, id), time, [deflection, speeds], Duration::MAX);
    };
    for (id, instant, pad) in changes.get_mut().expect("the channel is never locked").try_iter() {
        let before = pads.insert(id, pad.clone()).unwrap_or_default().down;
        before.iter().filter(|name| !pad.down.contains(name)).for_each(|name| buttons.release(Source::Gamepad, name));
        for name in pad.down.iter().filter(|name| is_focused && !before.contains(name)) {
            buttons.press(Source::Gamepad, name, settings.text_of(name));
        }
        push(id, wire.time_of(instant), &pad);
    }
    pads.iter().for_each(|(&id, pad)| push(id, wire.now(), pad));
}

#[cfg(test)]
mod tests {
    use bevy::math::DVec3;
    use tracestitch_input::{AddPreferences, InputPlugin, Motion, Order};

    use super::*;

    #[test]
    fn a_stick_that_is_held_keeps_steering_until_its_gamepad_goes() {
        let ((sender, changes), mut app) = (channel(), App::new());
        app.add_plugins((bevy::input::InputPlugin, WindowPlugin::default(), InputPlugin))
            .add_preferences::<GamepadSettings>()
            .insert_resource(Gamepads { changes: Mutex::new(changes), pads: default() })
            .init_resource::<Hands>()
            .add_systems(Update, (read, crate::tell_motion).chain());
        let mut frame = |pad: Option<Pad>| {
            pad.into_iter().for_each(|pad| sender.send((DeviceId(0), Instant::now(), pad)).unwrap());
            app.update();
            let slide: DVec3 = app.world_mut().resource_mut::<Messages<Motion>>().drain().map(|m| m.slide).sum();
            let orders = app.world_mut().resource_mut::<Messages<Order>>().drain().map(|order| order.text).collect();
            (slide.normalize_or_zero().round(), orders)
        };
        let pushed = Pad { sticks: [[0.05, 1.0], [0.0; 2]], down: vec!["north"], ..default() };
        assert_eq!(frame(Some(pushed)), (DVec3::Y, vec!["scale up".to_owned()]));
        assert_eq!(frame(None), (DVec3::Y, Vec::new()));
        frame(Some(Pad::default()));
        assert_eq!(frame(None), (DVec3::ZERO, Vec::new()));
    }

    #[test]
    fn the_sticks_change_places_for_a_left_hander() {
        let pad = Pad { sticks: [[0.1, 0.2], [0.3, 0.4]], triggers: 0.5, bumpers: 1.0, ..default() };
        assert_eq!(pad.deflection(false), [0.1, 0.2, 0.5, -0.4, 0.3, -0.5]);
        assert_eq!(pad.deflection(true), [0.3, 0.4, 0.5, -0.2, 0.1, -0.5]);
    }
}
