//! DXF.
//!
//! The reader is our own: the `dxf` crate, which writes our files, drops entities that it does not know without a
//! word, and what is skipped has to be reported.

mod entities;
mod pairs;
mod spline;
mod write;

use std::collections::HashMap;

use parry3d_f64::glamx::{DAffine3, DVec3};

pub(crate) use write::write;

use crate::error::quoted;
use crate::harvest::Harvest;
use crate::{Fault, Scale};
use pairs::{BINARY_MARK, Pair, Record};

const DEEPEST: usize = 64;
/// In the flags of a layer.
const FROZEN: u32 = 1;
/// In the flags of a block that stands for another file.
const EXTERNAL: u32 = 4;

/// The millimetres in each unit that `$INSUNITS` names, from 1 on.
const UNITS: [f64; 24] = {
    const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;
    #[rustfmt::skip]
    let units = [
        25.4, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 25.4e-6, 25.4e-3, 914.4, 1e-7, 1e-6, 1e-3, 1e2, 1e4, 1e5, 1e12,
        1.495_978_707e14, 9.460_730_472_580_8e18, 3.085_677_581_491_367e19,
        SURVEY_FOOT, SURVEY_FOOT / 12.0, SURVEY_FOOT * 3.0, SURVEY_FOOT * 5280.0,
    ];
    units
};

pub(crate) fn read(bytes: &[u8]) -> Result<(Harvest, Scale), Fault> {
    if bytes.starts_with(b"AC10") {
        return Err("it is DWG under another name; save the drawing as DXF".into());
    }
    let text;
    let pairs = match bytes.strip_prefix(BINARY_MARK) {
        Some(binary) => pairs::from_binary(binary)?,
        None => {
            text = tracestitch_formats::decode_text(bytes);
            pairs::from_text(&text)?
        }
    };
    let records: Vec<Record> = pairs.chunk_by(|_, next| next.code != 0).map(Record).collect();
    let section = |name: &str| {
        let first = records.iter().position(|record| record.kind() == "SECTION" && record.text(2) == name);
        first.and_then(|first| records[first..].split(|record| record.kind() == "ENDSEC").next()).unwrap_or_default()
    };

    let mut reader = Reader::default();
    for layer in section("TABLES").iter().filter(|record| record.kind() == "LAYER") {
        let (frozen, off) = (layer.flags(70)? & FROZEN != 0, layer.number(62, 7.0)? < 0.0);
        reader.layers.insert(layer.text(2).to_uppercase(), Layer { frozen, off, centre: is_centre(layer.text(6)) });
    }
    for block in section("BLOCKS").split(|record| record.kind() == "ENDBLK") {
        if let Some(head) = block.iter().position(|record| record.kind() == "BLOCK") {
            reader.blocks.insert(block[head].text(2).to_uppercase(), &block[head..]);
        }
    }
    let context = Context { map: DAffine3::IDENTITY, layer: Layer::default(), depth: 0 };
    reader.entities(section("ENTITIES").get(1..).unwrap_or_default(), context)?;

    let header = section("HEADER").first().map_or(&[][..], |record| record.0);
    let unit = header.windows(2).find(|pair| pair[0].text() == "$INSUNITS").map(|pair| pair[1].number()).transpose()?;
    let millimetres = unit.and_then(|unit| UNITS.get((unit as usize).checked_sub(1)?));
    Ok((reader.harvest, millimetres.map_or(Scale::Unstated, |&millimetres| Scale::Millimetres(millimetres))))
}

fn is_centre(line_type: &str) -> bool {
    line_type.to_uppercase().starts_with("CENTER")
}

#[derive(Default)]
struct Reader<'a> {
    layers: HashMap<String, Layer>,
    /// Each starts with its `BLOCK` record.
    blocks: HashMap<String, &'a [Record<'a>]>,
    harvest: Harvest,
}

#[derive(Clone, Copy, Default)]
struct Layer {
    frozen: bool,
    /// Unlike a frozen one, it leaves the parts of its inserts that are on other layers.
    off: bool,
    /// Whether its line type is that of centrelines.
    centre: bool,
}

#[derive(Clone, Copy)]
struct Context {
    map: DAffine3,
    /// The layer of the insert, which stands in for layer 0 inside a block.
    layer: Layer,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn entities(&mut self, records: &'a [Record<'a>], context: Context) -> Result<(), Fault> {
        for group in records.chunk_by(|_, next| ["VERTEX", "ATTRIB", "SEQEND"].contains(&next.kind())) {
            self.entity(group, context).map_err(|fault| fault.at(group[0].0.first().and_then(Pair::line)))?;
        }
        Ok(())
    }

    /// `group` is an entity and the records that belong to it.
    fn entity(&mut self, group: &'a [Record<'a>], context: Context) -> Result<(), Fault> {
        let (record, name) = (group[0], group[0].text(8).to_uppercase());
        let bytes: usize = group.iter().flat_map(|record| record.0).map(|pair| 4 + pair.text().len()).sum();
        self.harvest.spend(2 * group.len() + bytes / 64)?;
        let inherits = context.depth > 0 && name == "0";
        let layer = if inherits { context.layer } else { self.layers.get(&name).copied().unwrap_or_default() };
        if context.depth == 0 && record.flags(67)? == 1 {
            self.harvest.skip("entities in paper space");
        } else if record.flags(60)? == 1 || layer.frozen || (layer.off && record.kind() != "INSERT") {
            self.harvest.skip("hidden entities");
        } else if record.kind() == "INSERT" {
            group.iter().filter(|record| record.kind() == "ATTRIB").for_each(|_| self.harvest.skip("ATTRIB"));
            self.insert(record, Context { layer, depth: context.depth + 1, ..context })?;
        } else if record.kind() == "POINT" && name == "DEFPOINTS" {
            self.harvest.skip("POINT");
        } else {
            let by_layer = ["", "BYLAYER"].contains(&record.text(6).to_uppercase().as_str());
            let centre = if by_layer { layer.centre } else { is_centre(record.text(6)) };
            entities::read(group, context.map, centre, &mut self.harvest)?;
        }
        Ok(())
    }

    fn insert(&mut self, record: Record, context: Context) -> Result<(), Fault> {
        let Some(&block) = self.blocks.get(&record.text(2).to_uppercase()) else {
            self.harvest.skip("inserts of missing blocks");
            return Ok(());
        };
        if context.depth > DEEPEST {
            let name = quoted(record.text(2));
            return Err(
                format!("the block {name} holds itself, or blocks nest more than {DEEPEST} deep; explode it").into()
            );
        } else if block[0].flags(70)? & EXTERNAL != 0 && block.len() == 1 {
            self.harvest.skip("links to other files");
        }
        let scale = DVec3::new(record.number(41, 1.0)?, record.number(42, 1.0)?, record.number(43, 1.0)?);
        let placed = context.map
            * entities::own_plane(record)?
            * DAffine3::from_translation(record.point(10, DVec3::ZERO)?)
            * DAffine3::from_rotation_z(record.number(50, 0.0)?.to_radians());
        let sized = DAffine3::from_scale(scale) * DAffine3::from_translation(-block[0].point(10, DVec3::ZERO)?);
        let (columns, rows) = (record.flags(70)?.max(1), record.flags(71)?.max(1));
        let spacing = DVec3::new(record.number(44, 0.0)?, record.number(45, 0.0)?, 0.0);
        self.harvest.spend((columns as usize).saturating_mul(rows as usize))?;
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
            let step = DAffine3::from_translation(spacing * DVec3::new(column.into(), row.into(), 0.0));
            self.entities(&block[1..], Context { map: placed * step * sized, ..context })?;
        }
        Ok(())
    }
}
