//! The types that a command's fields can have.

use std::path::PathBuf;

use kurbo::{Point, Vec2};
use tracestitch_mesh::{DVec2, DVec3};

use super::Syntax;
use crate::Script;

/// What a parameter takes, which tells a form what to show for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The name of an object that exists.
    Object,
    /// One or more of them.
    Objects,
    /// A word or quoted text, such as a new name.
    Text,
    Path {
        written: bool,
        extensions: &'static [&'static str],
    },
    Number,
    /// A whole number, zero or more.
    Count,
    /// `(u v)`
    Point,
    /// One or more `(u v)`.
    Points,
    /// `(x y)`, a place in the sketch plane.
    PlanePoint,
    /// One or more of them.
    PlanePoints,
    /// `(dx dy)`, a step in the sketch plane.
    PlaneOffset,
    /// `(x y z)`
    Vector,
    /// `x`, `y`, `z`, `-x`, `-y`, `-z` or a vector that is not zero.
    Direction,
    /// A vector, or one number for all three axes.
    Factors,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// The parameter's name, present or not.
    Flag,
    /// Text in a syntax of the command's own.
    Custom(&'static Syntax),
}

impl Kind {
    /// What stands for the value in a usage line, for a parameter of this name.
    pub(super) fn placeholder(self, name: &str) -> String {
        let upper = name.to_uppercase();
        match self {
            Self::Objects => format!("{}...", upper.strip_suffix('S').unwrap_or(&upper)),
            Self::Path { .. } => format!("\"{upper}\""),
            Self::Point => "(u v)".into(),
            Self::Points => "(u v)...".into(),
            Self::PlanePoint => "(x y)".into(),
            Self::PlanePoints => "(x y)...".into(),
            Self::PlaneOffset => "(dx dy)".into(),
            Self::Custom(syntax) => syntax.usage.into(),
            Self::Vector => "(x y z)".into(),
            Self::Choice(words) => words.join("|"),
            Self::Flag => name.into(),
            Self::Object | Self::Text | Self::Number | Self::Count | Self::Direction | Self::Factors => upper,
        }
    }
}

/// An argument of any kind.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Absent,
    Object(Name),
    Objects(Vec<Name>),
    Text(String),
    Path(PathBuf),
    Number(f64),
    Count(u32),
    Point(DVec2),
    Points(Vec<DVec2>),
    Vector(DVec3),
    Choice(usize),
    Flag(bool),
    Custom(String),
}

pub(crate) trait Argument: Sized {
    const KIND: Kind;
    const OPTIONAL: bool = false;
    const KEYWORD: Option<&'static str> = None;

    fn into_value(self) -> Value;
    fn from_value(value: Value) -> Option<Self>;
}

/// The name of an object that exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(pub String);

impl<T: Into<String>> From<T> for Name {
    fn from(name: T) -> Self {
        Self(name.into())
    }
}

/// `as NAME`. Without it, a free name is made up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NewName(pub Option<String>);

/// Of any length but zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction(pub DVec3);

impl Direction {
    pub fn unit(self) -> DVec3 {
        // Dividing first keeps the square of a tiny vector from vanishing.
        (self.0 / self.0.abs().max_element()).normalize()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factors(pub DVec3);

/// A mesh, a drawing or a scan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GeometryIn(pub PathBuf);

/// A mesh or a drawing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GeometryOut(pub PathBuf);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DrawingOut(pub PathBuf);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentIn(pub PathBuf);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentOut(pub PathBuf);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptOut(pub PathBuf);

const IMPORTED_EXTENSIONS: &[&str] = &["off", "obj", "stl", "ply", "svg", "dxf", "png", "jpg", "jpeg"];
const EXPORTED_EXTENSIONS: &[&str] = &["off", "obj", "stl", "ply", "3mf", "glb", "svg", "dxf"];
const DOCUMENT_EXTENSIONS: &[&str] = &["stitch"];

macro_rules! arguments {
    ($($type:ty: $kind:expr, $variant:ident $(in $wrapper:ident)?;)*) => {$(
        impl Argument for $type {
            const KIND: Kind = $kind;

            fn into_value(self) -> Value {
                let inner = self;
                $(let $wrapper(inner) = inner;)?
                Value::$variant(inner)
            }

            fn from_value(value: Value) -> Option<Self> {
                let Value::$variant(inner) = value else { return None };
                Some(inner)$(.map($wrapper))?
            }
        }
    )*};
}

arguments! {
    Name: Kind::Object, Object;
    Vec<Name>: Kind::Objects, Objects;
    String: Kind::Text, Text;
    GeometryIn: Kind::Path { written: false, extensions: IMPORTED_EXTENSIONS }, Path in GeometryIn;
    GeometryOut: Kind::Path { written: true, extensions: EXPORTED_EXTENSIONS }, Path in GeometryOut;
    DrawingOut: Kind::Path { written: true, extensions: &["svg", "dxf"] }, Path in DrawingOut;
    DocumentIn: Kind::Path { written: false, extensions: DOCUMENT_EXTENSIONS }, Path in DocumentIn;
    DocumentOut: Kind::Path { written: true, extensions: DOCUMENT_EXTENSIONS }, Path in DocumentOut;
    ScriptOut: Kind::Path { written: true, extensions: &[Script::EXTENSION] }, Path in ScriptOut;
    f64: Kind::Number, Number;
    u32: Kind::Count, Count;
    DVec2: Kind::Point, Point;
    Vec<DVec2>: Kind::Points, Points;
    DVec3: Kind::Vector, Vector;
    Direction: Kind::Direction, Vector in Direction;
    Factors: Kind::Factors, Vector in Factors;
    bool: Kind::Flag, Flag;
}

macro_rules! plane_pairs {
    ($($type:ty: $kind:ident;)*) => {$(
        impl Argument for $type {
            const KIND: Kind = Kind::$kind;

            fn into_value(self) -> Value {
                Value::Point(DVec2::new(self.x, self.y))
            }

            fn from_value(value: Value) -> Option<Self> {
                DVec2::from_value(value).map(|pair| Self::new(pair.x, pair.y))
            }
        }
    )*};
}

plane_pairs! {
    Point: PlanePoint;
    Vec2: PlaneOffset;
}

impl Argument for Vec<Point> {
    const KIND: Kind = Kind::PlanePoints;

    fn into_value(self) -> Value {
        Value::Points(self.into_iter().map(|point| DVec2::new(point.x, point.y)).collect())
    }

    fn from_value(value: Value) -> Option<Self> {
        Some(Vec::<DVec2>::from_value(value)?.into_iter().map(|pair| Point::new(pair.x, pair.y)).collect())
    }
}

impl<T: Argument> Argument for Option<T> {
    const KIND: Kind = T::KIND;
    const OPTIONAL: bool = true;

    fn into_value(self) -> Value {
        self.map_or(Value::Absent, T::into_value)
    }

    fn from_value(value: Value) -> Option<Self> {
        Some(T::from_value(value))
    }
}

impl Argument for NewName {
    const KIND: Kind = Kind::Text;
    const OPTIONAL: bool = true;
    const KEYWORD: Option<&'static str> = Some("as");

    fn into_value(self) -> Value {
        self.0.into_value()
    }

    fn from_value(value: Value) -> Option<Self> {
        Some(Self(String::from_value(value)))
    }
}

/// Lets an enum be a command's field: `choice!(Edge { Soft = "soft", Sharp = "sharp" });`
macro_rules! choice {
    ($type:ty { $($variant:ident = $word:literal),+ $(,)? }) => {
        impl $crate::language::Argument for $type {
            const KIND: $crate::language::Kind = $crate::language::Kind::Choice(&[$($word),+]);

            fn into_value(self) -> $crate::language::Value {
                let place = [$(matches!(self, Self::$variant)),+].iter().position(|&same| same);
                $crate::language::Value::Choice(place.expect("every variant has a word"))
            }

            fn from_value(value: $crate::language::Value) -> Option<Self> {
                let $crate::language::Value::Choice(place) = value else { return None };
                [$(Self::$variant),+].into_iter().nth(place)
            }
        }
    };
}
pub(crate) use choice;
