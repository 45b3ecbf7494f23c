//! The words that the language knows from the start.

macro_rules! words {
    ($($word:ident $name:literal $takes:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word {
            $(#[doc = $takes] $word,)*
        }

        impl Word {
            pub const ALL: &[Self] = &[$(Self::$word),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// The operands that it takes, in words.
            pub fn takes(self) -> &'static str {
                [$($takes),*][self as usize]
            }
        }
    };
}

// Relations, then measures, then arithmetic: `is_relation` and `is_geometric` go by this order.
words! {
    Fix "fix" "points, segments or curves, or a point and its place (x y)",
    Coincident "coincident" "two points",
    On "on" "a point, and a line, an arc or a curved segment",
    Midpoint "midpoint" "a point and a line",
    Horizontal "horizontal" "a line, two points or an ellipse",
    Vertical "vertical" "a line, two points or an ellipse",
    Parallel "parallel" "two lines or ellipses",
    Perpendicular "perpendicular" "two lines or ellipses",
    Tangent "tangent" "two segments, of which one at least is curved",
    Equal "equal" "two lines, two circular arcs or two ellipses",
    Concentric "concentric" "two arcs",
    Symmetric "symmetric" "two points, and the line between them",
    Mirrored "mirrored" "two lines or two arcs",
    Distance "distance" "two points, a point and a line or circular arc, or two lines",
    Length "length" "a segment or a curve, or points in order",
    Radius "radius" "a circular arc",
    Angle "angle" "two lines, three points with the corner in the middle, or an arc",
    Direction "direction" "a line, two points or an ellipse",
    Area "area" "a closed curve, or three or more points in order",
    X "x" "a point",
    Y "y" "a point",
    Sqrt "sqrt" "a number",
    Abs "abs" "a number",
    Sin "sin" "a number of degrees",
    Cos "cos" "a number of degrees",
    Tan "tan" "a number of degrees",
    Min "min" "two numbers",
    Max "max" "two numbers",
    Pi "pi" "nothing",
}

impl Word {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|word| word.name() == name)
    }

    /// Whether it is a statement by itself.
    pub(crate) fn is_relation(self) -> bool {
        (self as usize) < Self::Distance as usize
    }

    /// Whether its operands are geometry, not numbers.
    pub fn is_geometric(self) -> bool {
        (self as usize) < Self::Sqrt as usize
    }
}
