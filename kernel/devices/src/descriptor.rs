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

pub(crate) const DESKTOP: u16 = 0x01;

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
    const INPUT: u8 = 0x80;
    const PADDING: [u8; 2] = [0x81, 0x01];
    /// Like any main item it uses up the usages before it, but it adds nothing to an input report.
    const BLANK_FEATURE: [u8; 2] = [0xB1, 0x01];
    (rest.len() <= LONGEST).then_some(())?;
    let (mut tame, mut counts, mut is_named) = (vec![0x05, 0x01], vec![0], false);
    while let [head, after @ ..] = rest {
        let size = if *head == 0xFE { 2 + usize::from(*after.first()?) } else { [0, 1, 2, 4][usize::from(head & 3)] };
        let (tag, (data, after)) = (head & 0xFC, after.split_at_checked(size)?);
        let value = data.iter().rev().fold(0u32, |value, &byte| value << 8 | u32::from(byte));
        let [low, high, ..] = value.to_le_bytes();
        rest = after;
        match tag {
            INPUT if is_named && value & 3 == 2 && *counts.last()? <= MOST_VALUES => tame.extend([INPUT | 1, 0x02]),
            INPUT => tame.extend(PADDING),
            // Outputs, features and collections.
            0x90 | 0xA0 | 0xB0 | 0xC0 => tame.extend(BLANK_FEATURE),
            // A usage, and the logical minimum and maximum, whose meaning depends on their length.
            0x08 | 0x14 | 0x24 if size > 0 => tame.extend([head].into_iter().chain(data)),
            // Those when empty; the usage page; the report's size, id and count; a range of usages.
            0x08 | 0x14 | 0x24 | 0x04 | 0x74 | 0x84 | 0x94 | 0x18 | 0x28 => tame.extend([tag | 2, low, high]),
            // Push and pop.
            0xA4 | 0xB4 => tame.push(tag),
            _ => {}
        }
        match tag {
            0x08 | 0x28 => is_named = true,
            0x94 => *counts.last_mut()? = value,
            0xA4 => counts.push(*counts.last()?),
            0xB4 => _ = counts.pop(),
            _ => is_named &= tag & 0x0C != 0,
        }
    }
    Some(tame)
}
