//! From the packets of any number of devices to signals.

use std::collections::HashMap;

use crate::evdev::{EvdevPen, EvdevPuck};
use crate::puck::{Buttons, Puck, deflection};
use crate::spacenavd::Spacenavd;
use crate::{Device, DeviceId, HidPen, Kind, Packet, Payload, PenReport, Protocol, Signal, is_3d_mouse};

#[derive(Default)]
pub struct Decoder {
    devices: HashMap<DeviceId, (Driver, Option<Signal>)>,
}

enum Driver {
    HidPen(HidPen),
    EvdevPen(EvdevPen),
    Puck(Puck),
    EvdevPuck(EvdevPuck),
    Spacenavd(Spacenavd),
}

impl Driver {
    fn of(device: &Device) -> Option<Self> {
        let buttons = || Buttons::of_model(device.vendor, device.product);
        let is_known = is_3d_mouse(device.vendor, device.product);
        match &device.protocol {
            Protocol::Hid(descriptor) => (HidPen::new(descriptor).map(Self::HidPen))
                .or_else(|| Puck::described(descriptor, buttons()).map(Self::Puck))
                .or_else(|| is_known.then(|| Self::Puck(Puck::bare(buttons())))),
            Protocol::BareHid => Some(Self::Puck(Puck::bare(buttons()))),
            Protocol::Evdev(_) if is_known => Some(Self::EvdevPuck(EvdevPuck::new(buttons()))),
            Protocol::Evdev(axes) => EvdevPen::new(axes).map(Self::EvdevPen),
            Protocol::Spacenavd => Some(Self::Spacenavd(Spacenavd::new())),
        }
    }

    fn buttons(&mut self) -> Option<&mut Buttons> {
        match self {
            Self::HidPen(_) | Self::EvdevPen(_) => None,
            Self::Puck(puck) => Some(&mut puck.buttons),
            Self::EvdevPuck(puck) => Some(&mut puck.buttons),
            Self::Spacenavd(daemon) => Some(&mut daemon.buttons),
        }
    }
}

impl Decoder {
    /// Reports that are cut short or unknown give nothing. A device that is unplugged lets go of everything.
    pub fn decode(&mut self, packet: &Packet) -> Vec<Signal> {
        if let Payload::Plugged(_) | Payload::Unplugged = packet.payload {
            let released = self.unplug(packet.device);
            if let Payload::Plugged(device) = &packet.payload {
                self.devices.extend(Driver::of(device).map(|driver| (packet.device, (driver, None))));
            }
            return released;
        }
        let Some((driver, at_rest)) = self.devices.get_mut(&packet.device) else { return Vec::new() };
        let pen = |report: Option<PenReport>| Vec::from_iter(report.map(Signal::Pen));
        let signals = match (driver, &packet.payload) {
            (Driver::HidPen(driver), Payload::Bytes(bytes)) => pen(driver.decode(bytes)),
            (Driver::Puck(driver), Payload::Bytes(bytes)) => driver.decode(bytes),
            (Driver::Spacenavd(driver), Payload::Bytes(bytes)) => driver.decode(bytes),
            (Driver::EvdevPen(driver), &Payload::Event { kind, code, value }) => pen(driver.decode(kind, code, value)),
            (Driver::EvdevPuck(driver), &Payload::Event { kind, code, value }) => driver.decode(kind, code, value),
            _ => Vec::new(),
        };
        for signal in &signals {
            match *signal {
                Signal::Pen(PenReport { position, .. }) => {
                    *at_rest = Some(Signal::Pen(PenReport { position, ..PenReport::default() }));
                }
                Signal::Deflection { .. } => *at_rest = Some(deflection([0; 6])),
                _ => {}
            }
        }
        signals
    }

    /// `None` for a device that is gone, or whose reports cannot be decoded.
    pub fn kind(&self, device: DeviceId) -> Option<Kind> {
        Some(match self.devices.get(&device)?.0 {
            Driver::HidPen(_) | Driver::EvdevPen(_) => Kind::Pen,
            Driver::Puck(_) | Driver::EvdevPuck(_) | Driver::Spacenavd(_) => Kind::SpaceMouse,
        })
    }

    fn unplug(&mut self, device: DeviceId) -> Vec<Signal> {
        let Some((mut driver, at_rest)) = self.devices.remove(&device) else { return Vec::new() };
        let released = driver.buttons().map(|buttons| buttons.hold(Vec::new()));
        at_rest.into_iter().chain(released.into_iter().flatten()).collect()
    }
}
