//! The menu that a command is in.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    File,
    Edit,
    Create,
    Object,
    Trace,
    Region,
    Stitch,
    Shape,
    View,
    Inspect,
}

impl Group {
    pub const ALL: [Self; 10] = {
        use Group::*;
        [File, Edit, Create, Object, Trace, Region, Stitch, Shape, View, Inspect]
    };

    pub fn title(self) -> String {
        format!("{self:?}")
    }
}
