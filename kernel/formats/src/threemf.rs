//! 3MF for slicers: named objects with a unit and colours. The `threemf` crate writes no colours.

use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashMap;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::Part;
use crate::colours::bytes;
use crate::print::write_each;

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const PACKAGES: &str = "http://schemas.openxmlformats.org/package/2006";
const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const UNITS: [(&str, f64); 6] =
    [("millimeter", 1.0), ("micron", 1e-3), ("centimeter", 10.0), ("inch", 25.4), ("foot", 304.8), ("meter", 1e3)];

pub fn write(out: &mut dyn Write, parts: &[Part], millimetres: f64) -> io::Result<()> {
    // In memory, because some slicers cannot read an archive whose sizes follow its data.
    let mut archive = ZipWriter::new(io::Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_level(Some(2));
    archive.start_file("[Content_Types].xml", options)?;
    write!(archive, r#"{PROLOGUE}<Types xmlns="{PACKAGES}/content-types">"#)?;
    for (extension, kind) in
        [("rels", "openxmlformats-package.relationships"), ("model", "ms-package.3dmanufacturing-3dmodel")]
    {
        write!(archive, r#"<Default Extension="{extension}" ContentType="application/vnd.{kind}+xml"/>"#)?;
    }
    write!(archive, "</Types>")?;
    archive.start_file("_rels/.rels", options)?;
    write!(archive, r#"{PROLOGUE}<Relationships xmlns="{PACKAGES}/relationships">"#)?;
    write!(archive, r#"<Relationship Target="/3D/3dmodel.model" Id="model" Type="{SCHEMAS}/2013/01/3dmodel"/>"#)?;
    write!(archive, "</Relationships>")?;
    let most_bytes: usize =
        parts.iter().map(|part| 128 * (part.mesh.positions.len() + part.mesh.triangles.len())).sum();
    archive.start_file("3D/3dmodel.model", options.large_file(most_bytes > u32::MAX as usize))?;
    let mut model = BufWriter::new(&mut archive);
    write_model(&mut model, parts, millimetres)?;
    model.into_inner().map_err(io::IntoInnerError::into_error)?;
    out.write_all(archive.finish()?.get_ref())
}

fn write_model(out: &mut dyn Write, parts: &[Part], millimetres: f64) -> io::Result<()> {
    let known = UNITS.into_iter().find(|unit| (unit.1 / millimetres - 1.0).abs() < 1e-12);
    let (unit, scale) = known.map_or((UNITS[0].0, millimetres), |unit| (unit.0, 1.0));
    write!(out, r#"{PROLOGUE}<model unit="{unit}" xmlns="{SCHEMAS}/core/2015/02" "#)?;
    writeln!(out, r#"xmlns:m="{SCHEMAS}/material/2015/02"><resources>"#)?;
    let ids = || (1..=parts.len()).map(|number| 2 * number);
    parts.iter().zip(ids()).try_for_each(|(part, id)| write_object(out, part, id, scale))?;
    writeln!(out, "</resources><build>")?;
    ids().try_for_each(|id| writeln!(out, r#"<item objectid="{id}"/>"#))?;
    writeln!(out, "</build></model>")
}

/// Its colours get the id before its own.
fn write_object(out: &mut dyn Write, part: &Part, id: usize, scale: f64) -> io::Result<()> {
    let (palette, mut places) = (id - 1, FxHashMap::default());
    let mut properties = String::new();
    if part.has_colours() {
        writeln!(out, r#"<m:colorgroup id="{palette}">"#)?;
        for colour in (0..part.mesh.triangles.len()).flat_map(|face| part.corner_colours(face)).map(bytes) {
            let next = places.len();
            if *places.entry(colour).or_insert(next) == next {
                writeln!(out, r##"<m:color color="#{:08X}"/>"##, u32::from_be_bytes(colour))?;
            }
        }
        writeln!(out, "</m:colorgroup>")?;
        properties = format!(r#" pid="{palette}" pindex="0""#);
    }
    writeln!(out, r#"<object id="{id}" type="model" name="{}"{properties}><mesh><vertices>"#, escaped(&part.name))?;
    write_each(out, &part.mesh.positions, |text, _, position| {
        let [x, y, z] = position.map(|coordinate| coordinate * scale);
        _ = writeln!(text, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
    })?;
    writeln!(out, "</vertices><triangles>")?;
    write_each(out, &part.mesh.triangles, |text, face, &[a, b, c]| {
        // The format forbids a triangle with one corner twice.
        if a != b && b != c && c != a {
            _ = write!(text, r#"<triangle v1="{a}" v2="{b}" v3="{c}""#);
            if part.has_colours() {
                let [a, b, c] = part.corner_colours(face).map(|colour| places[&bytes(colour)]);
                _ = write!(text, r#" pid="{palette}" p1="{a}" p2="{b}" p3="{c}""#);
            }
            text.extend(b"/>\n");
        }
    })?;
    writeln!(out, "</triangles></mesh></object>")
}

fn escaped(name: &str) -> String {
    let escape = |letter: char| match letter {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", u32::from(letter)),
        _ if letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}') => " ".into(),
        _ => letter.into(),
    };
    name.chars().map(escape).collect()
}
