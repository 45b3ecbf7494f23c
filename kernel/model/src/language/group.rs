//! The menu that a command is in.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    File,
    Edit,
    Create,
    Object,
    /// Making curves.
    Draw,
    /// Editing curves.
    Curve,
    /// The sketch plane, layers, grids, units and tags.
    Layout,
    Sketch,
    Constrain,
    Piece,
    /// Surfaces from curves.
    Surface,
    Trace,
    Region,
    Stitch,
    Shape,
    View,
    Inspect,
}

impl Group {
    pub const ALL: [Self; 17] = {
        use Group::*;
        [
            File, Edit, Create, Object, Draw, Curve, Layout, Sketch, Constrain, Piece, Surface, Trace, Region, Stitch,
            Shape, View, Inspect,
        ]
    };

    pub fn title(self) -> String {
        format!("{self:?}")
    }
}
