//! The other hand: 3D mice, gamepads and held keys.
//!
//! Each sets the speeds of a [`Hand`] at the times of its reports. Once a frame, what those add up to becomes a
//! [`Motion`].

mod gamepad;
mod keys;
mod settings;
pub mod spacenavd;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_devices::{Axes, DeviceId, Hand, Kind, Signal};
use tracestitch_input::{AddPreferences, Buttons, HidWatch, Motion, Preferred, Reported, Source, Step, Wire};

pub use gamepad::{Gamepads, gamepads};
pub use settings::{Controller, GamepadSettings, KeySettings, SpaceMouseSettings};

pub struct SpaceMousePlugin {
    /// Where spacenavd listens, if it runs.
    pub socket: PathBuf,
}

impl Plugin for SpaceMousePlugin {
    fn build(&self, app: &mut App) {
        app.add_preferences::<SpaceMouseSettings>()
            .add_preferences::<GamepadSettings>()
            .add_preferences::<KeySettings>()
            .init_resource::<HidWatch>()
            .init_resource::<Gamepads>()
            .init_resource::<Hands>()
            .add_systems(Update, (read_pucks, gamepad::read, keys::read, tell_motion).chain().in_set(Step::Devices));
        watch(self.socket.clone(), app.world().resource::<Wire>().feed(), app.world().resource::<HidWatch>().clone());
    }
}

/// Reads 3D mice through spacenavd while that runs, and directly while it does not. Both at once would act twice.
pub fn watch(socket: PathBuf, feed: tracestitch_input::Feed, hid: HidWatch) {
    std::thread::spawn(move || spacenavd::follow(&socket, &feed, |runs| hid.want(Kind::SpaceMouse, !runs)));
}

#[derive(Resource, Default)]
pub struct Hands {
    /// Two devices of one kind add up, and one that rests does not stop the other.
    hands: BTreeMap<(Source, DeviceId), (Hand, Axes)>,
    /// In per cent, if a 3D mouse has told.
    pub battery: Option<u8>,
}

impl Hands {
    /// How far a kind of device is deflected now, dead zone and all.
    pub fn deflection(&self, source: Source) -> Axes {
        let of_source = self.hands.iter().filter(|(key, _)| key.0 == source);
        of_source.fold([0.0; 6], |sum, (_, (_, axes))| std::array::from_fn(|k| sum[k] + axes[k]))
    }

    fn push(&mut self, key: (Source, DeviceId), time: Duration, [deflection, speeds]: [Axes; 2], last: Duration) {
        let (hand, shown) = self.hands.entry(key).or_default();
        hand.push(time, speeds, last);
        *shown = deflection;
    }
}

fn read_pucks(
    mut reported: MessageReader<Reported>,
    settings: Res<Preferred<SpaceMouseSettings>>,
    (mut hands, mut buttons): (ResMut<Hands>, Buttons),
) {
    for Reported { device, time, signal, is_for_us } in reported.read() {
        match signal {
            Signal::Deflection { axes, .. } => {
                let speeds = if *is_for_us { settings.response.speeds(*axes) } else { [0.0; 6] };
                hands.push((Source::SpaceMouse, *device), *time, [*axes, speeds], Hand::SILENCE);
            }
            Signal::Button { name, down: true } if *is_for_us => {
                buttons.press(Source::SpaceMouse, name, settings.text_of(name));
            }
            Signal::Button { name, .. } => buttons.release(Source::SpaceMouse, name),
            Signal::Battery(charge) => hands.battery = Some(*charge),
            Signal::Pen(_) => {}
        }
    }
}

fn tell_motion(
    (mut hands, wire): (ResMut<Hands>, Res<Wire>),
    (mut motions, mut redraw): (MessageWriter<Motion>, MessageWriter<RequestRedraw>),
) {
    hands.hands.retain(|&(source, _), (hand, _)| {
        let travel = hand.take(wire.now());
        if travel != [0.0; 6] {
            motions.write(Motion { slide: DVec3::from_slice(&travel), turn: DVec3::from_slice(&travel[3..]), source });
        }
        if hand.is_moving() {
            redraw.write(RequestRedraw);
        }
        hand.is_heard()
    });
}
