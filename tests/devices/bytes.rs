//! What a tablet, a 3D mouse and spacenavd send.

use tracestitch_devices::{Device, Protocol};

use crate::desktop::Point;

pub const TIP: u8 = 1;
pub const LOWER_BARREL: u8 = 2;
pub const UPPER_BARREL: u8 = 4;
/// As a Wacom tells it: turned over and touching, with the tip off.
pub const ERASER: u8 = 8 | 16;
pub const IN_RANGE: u8 = 32;

/// It has 20 counts to each pixel of a window of 1440 by 900.
pub fn tablet() -> Device {
    let descriptor: [&[u8]; 6] = [
        &[0x05, 0x0D, 0x09, 0x02, 0xA1, 0x01, 0x85, 0x02],
        // Six switches and padding.
        &[0x09, 0x42, 0x09, 0x44, 0x09, 0x5A, 0x09, 0x45, 0x09, 0x3C, 0x09, 0x32, 0x15, 0x00, 0x25, 0x01],
        &[0x75, 0x01, 0x95, 0x06, 0x81, 0x02, 0x95, 0x02, 0x81, 0x03, 0x75, 0x10, 0x95, 0x01],
        // X up to 28800, Y up to 18000, and pressure up to 1000.
        &[0x0B, 0x30, 0x00, 0x01, 0x00, 0x26, 0x80, 0x70, 0x81, 0x02],
        &[0x0B, 0x31, 0x00, 0x01, 0x00, 0x26, 0x50, 0x46, 0x81, 0x02],
        &[0x09, 0x30, 0x26, 0xE8, 0x03, 0x81, 0x02, 0xC0],
    ];
    Device { name: "Tablet".into(), protocol: Protocol::Hid(descriptor.concat()), ..Device::default() }
}

pub fn pen_report(switches: u8, [x, y]: Point, pressure: u16) -> Vec<u8> {
    let words = [(20.0 * x).round() as u16, (20.0 * y).round() as u16, pressure];
    [2, IN_RANGE | switches].into_iter().chain(words.into_iter().flat_map(u16::to_le_bytes)).collect()
}

pub fn space_mouse() -> Device {
    Device { name: "SpaceMouse Wireless".into(), vendor: 0x256F, product: 0xC62E, protocol: Protocol::BareHid }
}

pub fn deflection_report(counts: [i16; 6]) -> Vec<u8> {
    [1].into_iter().chain(counts.into_iter().flat_map(i16::to_le_bytes)).collect()
}

pub fn buttons_report(mask: u32) -> Vec<u8> {
    [3].into_iter().chain(mask.to_le_bytes()).collect()
}

/// An event of spacenavd that starts with these words.
pub fn event(words: &[i32]) -> Vec<u8> {
    words.iter().chain(&[0; 8]).take(8).flat_map(|word| word.to_ne_bytes()).collect()
}
