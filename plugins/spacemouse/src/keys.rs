//! Held keys as a 3D mouse: the arrows and the two page keys slide, and with Shift the arrows turn. Home and End roll.

use std::time::Duration;

use bevy::prelude::*;
use tracestitch_devices::{Axes, DeviceId};
use tracestitch_input::{Preferred, Source, Typing, Wire};

use crate::{Hands, KeySettings};

/// A key starts at the first of these speeds, so that a tap is a nudge, and has the second after [`RAMP`] seconds.
const SPEEDS: [f64; 2] = [0.01, 0.3];
const RAMP: f64 = 0.8;

/// How far a key takes things in the first `seconds` that it is held.
fn travel(seconds: f64) -> f64 {
    let ramp = seconds.min(RAMP);
    SPEEDS[0] * ramp + (SPEEDS[1] - SPEEDS[0]) * ramp * ramp / (2.0 * RAMP) + SPEEDS[1] * (seconds - ramp)
}

fn directions(keys: &ButtonInput<KeyCode>) -> Axes {
    let axis = |more, less| f64::from(keys.pressed(more)) - f64::from(keys.pressed(less));
    let (right, up) = (axis(KeyCode::ArrowRight, KeyCode::ArrowLeft), axis(KeyCode::ArrowUp, KeyCode::ArrowDown));
    let (nearer, roll) = (axis(KeyCode::PageUp, KeyCode::PageDown), axis(KeyCode::Home, KeyCode::End));
    match keys.any_pressed([KeyCode::ShiftLeft, KeyCode::ShiftRight]) {
        true => [0.0, 0.0, nearer, -up, right, roll],
        false => [right, up, nearer, 0.0, 0.0, roll],
    }
}

pub(crate) fn read(
    (keys, typing, wire): (Res<ButtonInput<KeyCode>>, Res<Typing>, Res<Wire>),
    settings: Res<Preferred<KeySettings>>,
    mut hands: ResMut<Hands>,
    // What was held in the last frame, since when, and when that frame was.
    mut held: Local<Option<(Axes, Duration, Duration)>>,
) {
    let (now, pressed) = (wire.now(), if typing.0 { [0.0; 6] } else { directions(&keys) });
    let mut push = |time, directions: Axes, speed: f64, last| {
        let speeds = directions.map(|direction| direction * speed * settings.speed);
        hands.push((Source::Keyboard, DeviceId::default()), time, [directions, speeds], last);
    };
    let start = held.map_or(now, |(_, start, _)| start);
    if let Some((directions, _, before)) = held.filter(|held| held.2 < now) {
        let [from, to] = [before, now].map(|time| (time - start).as_secs_f64());
        push(before, directions, (travel(to) - travel(from)) / (to - from), now - before);
    }
    *held = (pressed != [0.0; 6]).then_some((pressed, start, now));
    // The next frame puts the true speed in its place.
    push(now, pressed, SPEEDS[0], Duration::MAX);
}
