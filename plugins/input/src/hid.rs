//! Finds pens and 3D mice among the HID devices, and reads each on a thread of its own for as long as it is there.

use std::collections::{HashMap, HashSet};
use std::ffi::CString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use bevy::prelude::*;
use hidapi::{DeviceInfo, HidApi, HidDevice};
use tracestitch_devices::{Device, Kind, Protocol, is_3d_mouse};

use crate::{Feed, Wire};

const LOOK_EVERY: Duration = Duration::from_secs(2);
/// In milliseconds: how soon a reader notices that it is no longer wanted.
const READ_PATIENCE: i32 = 250;

/// A device that is there, and may or may not open.
pub struct FoundHid {
    pub kind: Kind,
    pub name: String,
    info: DeviceInfo,
}

/// A receiver has several interfaces under one id, so ids count only where the system tells no usage.
fn kind_of(usage: (u16, u16), vendor: u16, product: u16) -> Option<Kind> {
    match usage {
        (0x01, 0x08) => Some(Kind::SpaceMouse),
        (0x0D | 0xFF0D, 0x01 | 0x02) => Some(Kind::Pen),
        (0, _) | (0x01, 0x04) if is_3d_mouse(vendor, product) => Some(Kind::SpaceMouse),
        _ => None,
    }
}

impl FoundHid {
    /// Each device, with whether it can be read and, if not, what to do.
    pub fn survey() -> Vec<(Self, Result<(), String>)> {
        let Ok(api) = HidApi::new() else { return Vec::new() };
        let tried = |found: Self| {
            let opens = found.open(&api).map(drop);
            (found, opens)
        };
        Self::all(&api).into_iter().map(tried).collect()
    }

    fn all(api: &HidApi) -> Vec<Self> {
        let mut paths = HashSet::new();
        let found = api.device_list().filter_map(|info| {
            let (vendor, product) = (info.vendor_id(), info.product_id());
            let kind = kind_of((info.usage_page(), info.usage()), vendor, product)?;
            let name = info.product_string().unwrap_or("Unnamed").replace(char::is_control, " ");
            Some(Self { kind, name: format!("{name} ({vendor:04x}:{product:04x})"), info: info.clone() })
        });
        found.filter(|found| paths.insert(found.info.path().to_owned())).collect()
    }

    fn open(&self, api: &HidApi) -> Result<HidDevice, String> {
        let remedy = match (std::env::consts::OS, self.kind) {
            ("linux", _) => "install the udev rule, as `tracestitch devices` explains",
            (_, Kind::SpaceMouse) => "quit 3DxWare, which keeps it to itself",
            (_, Kind::Pen) => "this system keeps pens to itself, so leave raw HID off",
        };
        self.info.open_device(api).map_err(|error| format!("{} cannot be opened ({error}); {remedy}", self.name))
    }

    fn described(&self, device: &HidDevice) -> Device {
        let mut bytes = [0; hidapi::MAX_REPORT_DESCRIPTOR_SIZE];
        let protocol = match device.get_report_descriptor(&mut bytes) {
            Ok(length @ 1..) => Protocol::Hid(bytes[..length].into()),
            _ if self.kind == Kind::SpaceMouse => Protocol::BareHid,
            _ => Protocol::Hid(Vec::new()),
        };
        Device { name: self.name.clone(), vendor: self.info.vendor_id(), product: self.info.product_id(), protocol }
    }
}

/// One thread looks for both kinds, because on macOS `hidapi` must stay on one.
#[derive(Resource, Clone)]
pub struct HidWatch(Arc<[AtomicBool; 2]>, thread::Thread);

impl FromWorld for HidWatch {
    fn from_world(world: &mut World) -> Self {
        Self::start(world.get_resource_or_init::<Wire>().feed())
    }
}

impl HidWatch {
    /// It reads nothing until something is wanted.
    pub fn start(feed: Feed) -> Self {
        let wanted = Arc::<[AtomicBool; 2]>::default();
        let shared = wanted.clone();
        Self(wanted, thread::spawn(move || watch(&feed, &shared)).thread().clone())
    }

    pub fn want(&self, kind: Kind, is_wanted: bool) {
        if self.0[kind as usize].swap(is_wanted, Ordering::Relaxed) != is_wanted {
            self.1.unpark();
        }
    }
}

fn watch(feed: &Feed, wanted: &Arc<[AtomicBool; 2]>) {
    let Ok(mut api) = HidApi::new() else { return };
    let mut readers: HashMap<CString, JoinHandle<()>> = HashMap::new();
    let mut failures: HashMap<CString, u32> = HashMap::new();
    loop {
        thread::park_timeout(LOOK_EVERY);
        readers.retain(|_, reader| !reader.is_finished());
        if wanted.iter().all(|flag| !flag.load(Ordering::Relaxed)) || api.refresh_devices().is_err() {
            continue;
        }
        let failed_before = std::mem::take(&mut failures);
        for found in FoundHid::all(&api) {
            let (path, wanted) = (found.info.path().to_owned(), wanted.clone());
            let is_wanted = move || wanted[found.kind as usize].load(Ordering::Relaxed);
            if readers.contains_key(&path) || !is_wanted() {
                continue;
            }
            match found.open(&api) {
                Ok(device) => {
                    let link = feed.plug(found.described(&device));
                    let read = move || {
                        let mut report = [0; 1024];
                        while let (true, Ok(length)) = (is_wanted(), device.read_timeout(&mut report, READ_PATIENCE)) {
                            if length > 0 && !link.send(&report[..length]) {
                                break;
                            }
                        }
                    };
                    readers.insert(path, thread::spawn(read));
                }
                Err(trouble) => {
                    // Rights are granted a moment after a device appears, so only the second failure is told.
                    let count = failed_before.get(&path).map_or(1, |count| count.saturating_add(1));
                    failures.insert(path, count);
                    if count == 2 {
                        feed.warn(trouble);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_3d_mouse_is_known_by_its_usage_and_else_by_its_ids() {
        assert_eq!(kind_of((1, 8), 0x256F, 0xC6FF), Some(Kind::SpaceMouse));
        assert_eq!(kind_of((0, 0), 0x046D, 0xC626), Some(Kind::SpaceMouse));
        // The ordinary mouse on a universal receiver, another maker's joystick, and a touch screen.
        let others = [kind_of((1, 2), 0x256F, 0xC652), kind_of((1, 4), 0x046D, 0xC215), kind_of((0x0D, 4), 0x056A, 1)];
        assert_eq!(others, [None; 3]);
    }
}
