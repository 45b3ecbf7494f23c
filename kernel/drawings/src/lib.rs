//! SVG, DXF and scanned templates.
