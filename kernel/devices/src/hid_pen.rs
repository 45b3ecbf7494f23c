//! A pen's HID reports, decoded as its descriptor lays them out.

use crate::descriptor::{DESKTOP, Layout, SLIDES, Slot};
use crate::{PenReport, Range};

const DIGITIZER: u16 = 0x0D;
/// Wacom's copy of the digitizer page, with X and Y added.
const WACOM: u16 = 0xFF0D;

// Usages of those pages.
const TIP_PRESSURE: u16 = 0x30;
const IN_RANGE: u16 = 0x32;
const INVERT: u16 = 0x3C;
const X_TILT: u16 = 0x3D;
const Y_TILT: u16 = 0x3E;
const TIP_SWITCH: u16 = 0x42;
const BARREL_SWITCH: u16 = 0x44;
const ERASER: u16 = 0x45;
const CONTACT_IDENTIFIER: u16 = 0x51;
const SECOND_BARREL_SWITCH: u16 = 0x5A;

pub struct HidPen {
    reports: Vec<Fields>,
    last: PenReport,
    /// While the eraser switch is on: whether it stands for the second barrel button, as it does on a Huion.
    switch_is_barrel: Option<bool>,
}

struct Fields {
    id: Option<u8>,
    bytes: usize,
    position: [Slot; 2],
    tip: Slot,
    pressure: Option<Slot>,
    tilt: [Option<Slot>; 2],
    in_range: Option<Slot>,
    invert: Option<Slot>,
    eraser: Option<Slot>,
    barrel: [Option<Slot>; 2],
}

impl Fields {
    fn of(layout: &Layout) -> Option<Self> {
        let pen = |id| layout.slot(DIGITIZER, id).or_else(|| layout.slot(WACOM, id));
        let axis = |id| layout.slot(DESKTOP, id).or_else(|| layout.slot(WACOM, 0x100 + id));
        let fields = Self {
            id: layout.id,
            bytes: layout.bytes,
            position: [axis(SLIDES[0])?, axis(SLIDES[1])?],
            tip: pen(TIP_SWITCH)?,
            pressure: pen(TIP_PRESSURE),
            tilt: [pen(X_TILT), pen(Y_TILT)],
            in_range: pen(IN_RANGE),
            invert: pen(INVERT),
            eraser: pen(ERASER),
            barrel: [pen(BARREL_SWITCH), pen(SECOND_BARREL_SWITCH)],
        };
        // Only fingers have a contact identifier.
        let is_pen = pen(CONTACT_IDENTIFIER).is_none() && (fields.pressure.is_some() || fields.barrel[0].is_some());
        is_pen.then_some(fields)
    }
}

impl HidPen {
    /// `None` if the descriptor names no pen.
    pub fn new(descriptor: &[u8]) -> Option<Self> {
        let reports: Vec<Fields> = Layout::all(descriptor).iter().filter_map(Fields::of).collect();
        (!reports.is_empty()).then(|| Self { reports, last: PenReport::default(), switch_is_barrel: None })
    }

    /// For each pen report: its id, its length, and the ranges of X, Y, pressure and tilt.
    pub fn layouts(&self) -> impl Iterator<Item = (Option<u8>, usize, [Option<Range>; 4])> {
        self.reports.iter().map(|Fields { id, bytes, position: [x, y], pressure, tilt, .. }| {
            (*id, *bytes, [Some(x), Some(y), pressure.as_ref(), tilt[0].as_ref()].map(|slot| slot.map(Slot::range)))
        })
    }

    /// `None` for a report that is cut short, or is about something else.
    pub fn decode(&mut self, report: &[u8]) -> Option<PenReport> {
        let fits = |fields: &&Fields| report.len() >= fields.bytes && fields.id.is_none_or(|id| report[0] == id);
        let fields = self.reports.iter().find(fits)?;
        let is_on = |slot: &Option<Slot>| slot.as_ref().is_some_and(|slot| slot.read(report) != 0.0);
        let fraction = |slot: &Slot| slot.range().fraction(slot.read(report));
        let (tip, invert, switch) = (fields.tip.read(report) != 0.0, is_on(&fields.invert), is_on(&fields.eraser));
        let pressure = fields.pressure.as_ref().map(fraction);
        // A real eraser comes turned over, or lands with pressure. It does not start in the air or in mid-stroke.
        let is_button = !invert && !self.last.eraser && (pressure == Some(0.0) || self.last.contact);
        self.switch_is_barrel = switch.then(|| self.switch_is_barrel.unwrap_or(is_button));
        let erases = self.switch_is_barrel == Some(false);
        let contact = tip || erases;
        self.last = PenReport {
            position: fields.position.each_ref().map(fraction),
            pressure: pressure.unwrap_or(f64::from(contact)),
            tilt: (fields.tilt.each_ref())
                .map(|slot| slot.as_ref().map_or(0.0, |slot| slot.range().degrees(slot.read(report)))),
            in_range: contact || fields.in_range.is_none() || is_on(&fields.in_range),
            contact,
            eraser: invert || erases,
            barrel: [is_on(&fields.barrel[0]), is_on(&fields.barrel[1]) || self.switch_is_barrel == Some(true)],
        };
        Some(self.last)
    }
}
