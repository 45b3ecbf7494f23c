//! Reads the input reports of a HID report descriptor.
//!
//! `hidreport` refuses some descriptors of real devices, panics on others, and allocates whatever a count asks for. So
//! it is given a copy in which all but the short, named inputs are padding.

use hidreport::{Field, Report, ReportDescriptor, VariableField};

use crate::Range;

/// Twice what Linux allows.
const LONGEST: usize = 8192;
/// No pen or 3D mouse has more values in one item.
const MOST_VALUES: u32 = 64;

/// The generic desktop page, and the usages of its axes.
pub(crate) const DESKTOP: u16 = 0x01;
pub(crate) const SLIDES: [u16; 3] = [0x30, 0x31, 0x32];
pub(crate) const TURNS: [u16; 3] = [0x33, 0x34, 0x35];

/// The first byte of each kind of item, without the two bits of its size.
mod item {
    pub const INPUT: u8 = 0x80;
    pub const OUTPUT: u8 = 0x90;
    pub const COLLECTION: u8 = 0xA0;
    pub const FEATURE: u8 = 0xB0;
    pub const END_COLLECTION: u8 = 0xC0;
    pub const USAGE_PAGE: u8 = 0x04;
    pub const LOGICAL_MINIMUM: u8 = 0x14;
    pub const LOGICAL_MAXIMUM: u8 = 0x24;
    pub const REPORT_SIZE: u8 = 0x74;
    pub const REPORT_ID: u8 = 0x84;
    pub const REPORT_COUNT: u8 = 0x94;
    pub const PUSH: u8 = 0xA4;
    pub const POP: u8 = 0xB4;
    pub const USAGE: u8 = 0x08;
    pub const USAGE_MINIMUM: u8 = 0x18;
    pub const USAGE_MAXIMUM: u8 = 0x28;
}

pub(crate) struct Layout {
    pub id: Option<u8>,
    /// With the id.
    pub bytes: usize,
    values: Vec<VariableField>,
}

/// One value of a report.
#[derive(Clone)]
pub(crate) struct Slot(VariableField);

impl Layout {
    /// The input reports, or none if the descriptor makes no sense.
    pub fn all(descriptor: &[u8]) -> Vec<Self> {
        let parsed = tamed(descriptor).and_then(|bytes| ReportDescriptor::try_from(&bytes).ok());
        let value = |field: &Field| match field {
            Field::Variable(value) if (1..=32).contains(&value.bits.len()) => Some(value.clone()),
            _ => None,
        };
        let reports = parsed.iter().flat_map(|parsed| parsed.input_reports());
        reports
            .map(|report| Self {
                id: report.report_id().map(u8::from),
                bytes: report.size_in_bytes(),
                values: report.fields().iter().filter_map(value).collect(),
            })
            .collect()
    }

    pub fn slot(&self, page: u16, id: u16) -> Option<Slot> {
        let usage = u32::from(page) << 16 | u32::from(id);
        self.values.iter().find(|value| u32::from(&value.usage) == usage).cloned().map(Slot)
    }
}

impl Slot {
    /// The report must be as long as its layout.
    pub fn read(&self, report: &[u8]) -> f64 {
        match self.0.extract(report) {
            Ok(value) if value.is_signed() => i32::from(value).into(),
            Ok(value) => u32::from(value).into(),
            Err(_) => 0.0,
        }
    }

    pub fn range(&self) -> Range {
        let (min, max) = (i32::from(self.0.logical_minimum), i32::from(self.0.logical_maximum));
        // A maximum with its top bit set, over a minimum that is not negative, is meant as unsigned.
        let unsigned = max as u32 & (u32::MAX >> (32 - self.0.bits.len()));
        Range { min: min.into(), max: if min >= 0 && max < 0 { unsigned.into() } else { max.into() } }
    }
}

fn tamed(mut rest: &[u8]) -> Option<Vec<u8>> {
    use item::*;
    const PADDING: [u8; 2] = [INPUT | 1, 0x01];
    /// Like any main item it uses up the usages before it, but it adds nothing to an input report.
    const BLANK_FEATURE: [u8; 2] = [FEATURE | 1, 0x01];
    (rest.len() <= LONGEST).then_some(())?;
    let (mut tame, mut counts, mut is_named) = (vec![USAGE_PAGE | 1, 0x01], vec![0], false);
    while let [head, after @ ..] = rest {
        let size = if *head == 0xFE { 2 + usize::from(*after.first()?) } else { [0, 1, 2, 4][usize::from(head & 3)] };
        let (tag, (data, after)) = (head & 0xFC, after.split_at_checked(size)?);
        let value = data.iter().rev().fold(0u32, |value, &byte| value << 8 | u32::from(byte));
        let [low, high, ..] = value.to_le_bytes();
        rest = after;
        match tag {
            INPUT if is_named && value & 3 == 2 && *counts.last()? <= MOST_VALUES => tame.extend([INPUT | 1, 0x02]),
            INPUT => tame.extend(PADDING),
            OUTPUT | COLLECTION | FEATURE | END_COLLECTION => tame.extend(BLANK_FEATURE),
            // The meaning of these depends on their length.
            USAGE | LOGICAL_MINIMUM | LOGICAL_MAXIMUM if size > 0 => tame.extend([head].into_iter().chain(data)),
            USAGE | LOGICAL_MINIMUM | LOGICAL_MAXIMUM | USAGE_PAGE | REPORT_SIZE | REPORT_ID | REPORT_COUNT
            | USAGE_MINIMUM | USAGE_MAXIMUM => tame.extend([tag | 2, low, high]),
            PUSH | POP => tame.push(tag),
            _ => {}
        }
        match tag {
            USAGE | USAGE_MAXIMUM => is_named = true,
            REPORT_COUNT => *counts.last_mut()? = value,
            PUSH => counts.push(*counts.last()?),
            POP => _ = counts.pop(),
            // A main item has these two bits clear, and uses up the usages.
            _ => is_named &= tag & 0x0C != 0,
        }
    }
    Some(tame)
}
