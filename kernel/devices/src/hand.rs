//! From how far a device is deflected to how far it has moved things, whatever the frame rate.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Right, up and toward the viewer; then counter-clockwise about each of those.
pub type Axes = [f64; 6];

/// How a deflection becomes a speed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Response {
    pub slide_speed: f64,
    pub turn_speed: f64,
    /// The part of the range that does nothing. A 3D mouse rests up to 20 counts of 350 off centre.
    pub dead_zone: f64,
    /// The exponent. Above 1, small deflections are finer.
    pub curve: f64,
    pub inverted: [bool; 6],
}

impl Default for Response {
    fn default() -> Self {
        Self { slide_speed: 1.0, turn_speed: 1.0, dead_zone: 0.06, curve: 1.5, inverted: [false; 6] }
    }
}

impl Response {
    /// It starts from zero at the edge of the dead zone, so there is no jump.
    pub fn speeds(&self, deflection: Axes) -> Axes {
        std::array::from_fn(|axis| {
            let beyond = ((deflection[axis].abs() - self.dead_zone) / (1.0 - self.dead_zone)).clamp(0.0, 1.0);
            let gain = if axis < 3 { self.slide_speed } else { self.turn_speed };
            beyond.powf(self.curve).copysign(deflection[axis]) * if self.inverted[axis] { -gain } else { gain }
        })
    }
}

/// Sums speeds over the times of their reports.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hand {
    speeds: Axes,
    /// Up to here they are summed.
    since: Duration,
    until: Duration,
    travel: Axes,
}

impl Hand {
    /// A 3D mouse that is deflected keeps reporting. One that has lost its radio link cannot say that it stopped.
    pub const SILENCE: Duration = Duration::from_millis(250);

    /// The speeds from `time` on, for as long as they `last` without another report.
    pub fn push(&mut self, time: Duration, speeds: Axes, last: Duration) {
        self.advance(time);
        (self.speeds, self.until) = (speeds, time.saturating_add(last));
    }

    /// The travel since the last call, in seconds at speed 1.
    pub fn take(&mut self, now: Duration) -> Axes {
        self.advance(now);
        std::mem::take(&mut self.travel)
    }

    /// Whether the last report still holds.
    pub fn is_heard(&self) -> bool {
        self.since < self.until
    }

    pub fn is_moving(&self) -> bool {
        self.is_heard() && self.speeds != [0.0; 6]
    }

    fn advance(&mut self, now: Duration) {
        let seconds = now.min(self.until).saturating_sub(self.since).as_secs_f64();
        self.travel.iter_mut().zip(self.speeds).for_each(|(travel, speed)| *travel += speed * seconds);
        self.since = self.since.max(now);
    }
}
