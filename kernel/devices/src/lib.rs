//! Decoding pens and 3D mice from their bytes.
//!
//! A live device and a [`Recording`] both yield [`Packet`]s, and one [`Decoder`] turns those into [`Signal`]s. So a
//! recording tries all but the system call that reads the device.

mod decoder;
mod descriptor;
mod evdev;
mod hand;
mod hid_pen;
mod pen;
mod puck;
mod recorder;
mod recording;
mod spacenavd;

use std::time::Duration;

pub use decoder::Decoder;
pub use hand::{Axes, Hand, Response};
pub use hid_pen::HidPen;
pub use pen::{PenReport, PressureCurve, Range};
pub use puck::is_3d_mouse;
pub use recorder::Recorder;
pub use recording::{Recording, Unreadable};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeviceId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Pen,
    SpaceMouse,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    pub device: DeviceId,
    /// Since a start that all packets share.
    pub time: Duration,
    pub payload: Payload,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Payload {
    Plugged(Device),
    /// One HID report with its id first, or any stretch of spacenavd's stream.
    Bytes(Vec<u8>),
    /// One event of Linux's input layer.
    Event {
        kind: u16,
        code: u16,
        value: i32,
    },
    Unplugged,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Device {
    pub name: String,
    pub vendor: u16,
    pub product: u16,
    pub protocol: Protocol,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Protocol {
    /// With the report descriptor.
    Hid(Vec<u8>),
    /// The reports of a 3D mouse whose descriptor is not known.
    #[default]
    BareHid,
    /// With the code and the range of each absolute axis.
    Evdev(Vec<(u16, Range)>),
    Spacenavd,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Signal {
    Pen(PenReport),
    /// How far a 3D mouse is deflected: as it counts, and in the viewer's axes.
    Deflection {
        counts: [i32; 6],
        axes: Axes,
    },
    Button {
        name: String,
        down: bool,
    },
    /// In per cent.
    Battery(u8),
}

impl Device {
    pub fn spacenavd() -> Self {
        Self { name: "spacenavd".into(), protocol: Protocol::Spacenavd, ..Self::default() }
    }
}
