//! AppKit's tablet events. A local monitor reads them, and hands each on to winit unchanged.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ptr::NonNull;
use std::rc::Rc;
use std::time::Duration;

use block2::RcBlock;
use objc2_app_kit::{NSEvent, NSEventMask, NSEventSubtype, NSEventType, NSPointingDeviceType, NSView};
use raw_window_handle::RawWindowHandle;
use tracestitch_devices::PenReport;

pub const ADVICE: &str = "macOS tells of a pen only once it is over the window. Install the tablet maker's driver.";

pub struct Backend(Rc<RefCell<Vec<(PenReport, Duration)>>>);

pub fn system_pens() -> Result<Vec<String>, String> {
    Ok(Vec::new())
}

impl Backend {
    pub fn attach(handle: RawWindowHandle) -> Result<Self, Box<dyn Error>> {
        let RawWindowHandle::AppKit(handle) = handle else { return Err("the window is not an AppKit one".into()) };
        let (reports, eraser) = (Rc::new(RefCell::new(Vec::new())), Cell::new(false));
        let (view, shared) = (handle.ns_view.cast::<NSView>(), reports.clone());
        // SAFETY: monitors run on the main thread with a valid event, and the one window lasts as long as its events.
        let listen = RcBlock::new(move |event: NonNull<NSEvent>| unsafe {
            let time = Duration::try_from_secs_f64(event.as_ref().timestamp()).unwrap_or_default();
            let report = report(event.as_ref(), view.as_ref(), &eraser);
            shared.borrow_mut().extend(report.map(|report| (report, time)));
            event.as_ptr()
        });
        let mask = (NSEventMask::TabletPoint | NSEventMask::TabletProximity | NSEventMask::MouseMoved)
            | (NSEventMask::LeftMouseDown | NSEventMask::LeftMouseUp | NSEventMask::LeftMouseDragged)
            | (NSEventMask::RightMouseDown | NSEventMask::RightMouseUp | NSEventMask::RightMouseDragged)
            | (NSEventMask::OtherMouseDown | NSEventMask::OtherMouseUp | NSEventMask::OtherMouseDragged);
        // SAFETY: this is the main thread, and the handler returns the event that it was given.
        let monitor = unsafe {
            // Otherwise AppKit keeps only the last sample of each frame.
            NSEvent::setMouseCoalescingEnabled(false);
            NSEvent::addLocalMonitorForEventsMatchingMask_handler(mask, &listen)
        };
        std::mem::forget(monitor.ok_or("the window's events cannot be read")?);
        Ok(Self(reports))
    }

    /// The reports since the last call, with the system's times.
    pub fn read(&mut self) -> Result<Vec<(PenReport, Duration)>, Box<dyn Error>> {
        Ok(self.0.take())
    }
}

/// `event` must be a tablet's or a mouse's, since others raise an exception when asked for their subtype.
unsafe fn report(event: &NSEvent, view: &NSView, eraser: &Cell<bool>) -> Option<PenReport> {
    // SAFETY: each property is read only from the kind of event that has it.
    unsafe {
        let subtype = match event.r#type() {
            NSEventType::TabletPoint => NSEventSubtype::TabletPoint,
            NSEventType::TabletProximity => NSEventSubtype::TabletProximity,
            _ => event.subtype(),
        };
        if subtype == NSEventSubtype::TabletProximity {
            // No later event says which end this is.
            eraser.set(event.pointingDeviceType() == NSPointingDeviceType::Eraser);
            return (!event.isEnteringProximity()).then(PenReport::default);
        }
        (subtype == NSEventSubtype::TabletPoint).then_some(())?;
        let (point, scale) =
            (view.convertPoint_fromView(event.locationInWindow(), None), view.window()?.backingScaleFactor());
        let down = if view.isFlipped() { point.y } else { view.bounds().size.height - point.y };
        let (tilt, buttons) = (event.tilt(), event.buttonMask().0);
        Some(PenReport {
            position: [point.x * scale, down * scale],
            pressure: event.pressure().into(),
            tilt: [90.0 * tilt.x, -90.0 * tilt.y],
            in_range: true,
            contact: buttons & 1 != 0,
            eraser: eraser.get(),
            barrel: [buttons & 2 != 0, buttons & 4 != 0],
        })
    }
}
