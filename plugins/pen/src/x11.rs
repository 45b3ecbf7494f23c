//! XInput2, on X11 and under Xwayland.
//!
//! A connection of our own listens to each pen as a device by itself. That leaves the window's hold on the shared
//! pointer alone.

use std::error::Error;
use std::time::Duration;

use raw_window_handle::RawWindowHandle;
use tracestitch_devices::{PenReport, Range};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xinput::{
    ButtonPressEvent, ConnectionExt as _, Device, DeviceType, EventMask, Fp3232, ValuatorMode, XIDeviceInfo,
    XIEventMask,
};
use x11rb::protocol::xproto::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

pub const ADVICE: &str = "Bring the pen to the tablet once, since some drivers list it only then. If it is still missing, \
    install xserver-xorg-input-wacom or xserver-xorg-input-libinput, or turn on raw HID in the Devices tab.";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub struct Backend {
    connection: RustConnection,
    window: u32,
    pens: Vec<Pen>,
}

struct Pen {
    id: u16,
    name: String,
    /// The valuators for pressure and the two tilts, each with its number.
    axes: [Option<(u16, Range)>; 3],
    report: PenReport,
}

pub fn system_pens() -> std::result::Result<Vec<String>, String> {
    let pens = connect().and_then(|connection| Pen::all(&connection)).map_err(|error| error.to_string())?;
    let described =
        |pen: Pen| format!("{}: pressure{}", pen.name, if pen.axes[1].is_some() { " and tilt" } else { "" });
    Ok(pens.into_iter().map(described).collect())
}

fn connect() -> Result<RustConnection> {
    let (connection, _) = RustConnection::connect(None).map_err(|error| format!("no X display answers ({error})"))?;
    connection.xinput_xi_query_version(2, 2)?.reply()?;
    Ok(connection)
}

impl Backend {
    pub fn attach(handle: RawWindowHandle) -> Result<Self> {
        let window = match handle {
            RawWindowHandle::Xlib(handle) => handle.window.try_into()?,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return Err("the window is not on an X display".into()),
        };
        let mut backend = Self { connection: connect()?, window, pens: Vec::new() };
        let plugging = EventMask { deviceid: Device::ALL.into(), mask: vec![XIEventMask::HIERARCHY] };
        backend.connection.xinput_xi_select_events(backend.connection.setup().roots[0].root, &[plugging])?.check()?;
        backend.find_pens()?;
        Ok(backend)
    }

    /// The reports since the last call, with the server's times.
    pub fn read(&mut self) -> Result<Vec<(PenReport, Duration)>> {
        if !self.pens.is_empty() {
            // After a round trip we have every event of which the window has the mouse's copy.
            self.connection.get_input_focus()?.reply()?;
        }
        let mut reports = Vec::new();
        while let Some(event) = self.connection.poll_for_event()? {
            let (event, is_down) = match event {
                Event::XinputMotion(event) => (event, None),
                Event::XinputButtonPress(event) => (event, Some(true)),
                Event::XinputButtonRelease(event) => (event, Some(false)),
                Event::XinputHierarchy(event) => {
                    let is_gone = self.find_pens()?;
                    reports.extend(is_gone.then(|| (PenReport::default(), Duration::from_millis(event.time.into()))));
                    continue;
                }
                _ => continue,
            };
            let pen = self.pens.iter_mut().find(|pen| pen.id == event.deviceid);
            reports.extend(pen.map(|pen| (pen.update(&event, is_down), Duration::from_millis(event.time.into()))));
        }
        Ok(reports)
    }

    /// Returns whether a pen that was in use has gone.
    fn find_pens(&mut self) -> Result<bool> {
        let former = std::mem::replace(&mut self.pens, Pen::all(&self.connection)?);
        let mask = XIEventMask::MOTION | XIEventMask::BUTTON_PRESS | XIEventMask::BUTTON_RELEASE;
        for pen in &mut self.pens {
            // This fails if the pen has gone again, of which another event will tell.
            self.connection
                .xinput_xi_select_events(self.window, &[EventMask { deviceid: pen.id, mask: vec![mask] }])?;
            pen.report = former.iter().find(|old| old.id == pen.id).map_or(pen.report, |old| old.report);
        }
        self.connection.flush()?;
        Ok(former.iter().any(|old| old.report.in_range && self.pens.iter().all(|pen| pen.id != old.id)))
    }
}

impl Pen {
    fn all(connection: &RustConnection) -> Result<Vec<Self>> {
        let mut labels = [0; 3];
        for (atom, label) in labels.iter_mut().zip(["Abs Pressure", "Abs Tilt X", "Abs Tilt Y"]) {
            *atom = connection.intern_atom(false, label.as_bytes())?.reply()?.atom;
        }
        let devices = connection.xinput_xi_query_device(Device::ALL)?.reply()?.infos;
        Ok(devices.iter().filter_map(|device| Self::of(device, labels)).collect())
    }

    fn of(device: &XIDeviceInfo, labels: [u32; 3]) -> Option<Self> {
        let valuators = || device.classes.iter().filter_map(|class| class.data.as_valuator());
        let axes = labels.map(|label| {
            let axis = valuators().find(|axis| axis.label == label)?;
            Some((axis.number, Range { min: number(axis.min), max: number(axis.max) })).filter(|(_, r)| r.max > r.min)
        });
        let name = String::from_utf8_lossy(&device.name).replace(char::is_control, " ");
        // Drivers end a name with the kind of tool, and Xwayland adds a number to that.
        let lower = name.to_lowercase();
        let tool = lower.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or_default();
        let is_pen = device.type_ == DeviceType::SLAVE_POINTER
            && device.enabled
            && axes[0].is_some()
            && valuators().any(|axis| axis.number == 0 && axis.mode == ValuatorMode::ABSOLUTE)
            && device.classes.iter().all(|class| class.data.as_touch().is_none())
            && !["touch", "finger", "touchscreen", "touchpad", "pad", "cursor"].contains(&tool);
        let report = PenReport { eraser: lower.contains("eraser"), ..PenReport::default() };
        is_pen.then_some(Self { id: device.deviceid, name, axes, report })
    }

    fn update(&mut self, event: &ButtonPressEvent, is_down: Option<bool>) -> PenReport {
        let is_set = |mask: &[u32], bit: usize| mask.get(bit / 32).is_some_and(|word| word >> (bit % 32) & 1 == 1);
        // An event holds only the valuators that changed, and the buttons as they were before it.
        let sent = (0..32 * event.valuator_mask.len()).filter(|&bit| is_set(&event.valuator_mask, bit));
        for (valuator, &value) in sent.zip(&event.axisvalues) {
            match self.axes.map(|axis| axis.filter(|axis| usize::from(axis.0) == valuator)) {
                [Some((_, range)), ..] => self.report.pressure = range.fraction(number(value)),
                [_, Some((_, range)), _] => self.report.tilt[0] = range.degrees(number(value)),
                [.., Some((_, range))] => self.report.tilt[1] = range.degrees(number(value)),
                _ => {}
            }
        }
        let [contact, lower, upper] = [1, 2, 3].map(|button| {
            is_down.filter(|_| event.detail == button).unwrap_or(is_set(&event.button_mask, button as usize))
        });
        let position = [event.event_x, event.event_y].map(|fixed| f64::from(fixed) / 65536.0);
        self.report = PenReport { position, in_range: true, contact, barrel: [lower, upper], ..self.report };
        self.report
    }
}

fn number(fixed: Fp3232) -> f64 {
    f64::from(fixed.integral) + f64::from(fixed.frac) / 2f64.powi(32)
}
