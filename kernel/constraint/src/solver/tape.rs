//! Ordinary arithmetic that records itself, so that geometry is written once and differentiated for free.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::formula::{Formula, Function, Operation};

#[derive(Default)]
pub struct Tape(RefCell<Vec<Operation>>);

/// A number that depends on the unknowns.
#[derive(Clone, Copy)]
pub struct Term<'t> {
    /// `None` for a constant.
    record: Option<(&'t Tape, u32)>,
    /// The value while all unknowns are zero, which is the drawing as it stands.
    pub start: f64,
}

impl Tape {
    /// `start + scale * x[index]`. Each index may be asked for once.
    pub fn unknown(&self, index: usize, start: f64, scale: f64) -> Term<'_> {
        Term { record: Some((self, self.push(Operation::Unknown { index, scale, offset: start }))), start }
    }

    pub fn len(&self) -> usize {
        self.0.borrow().len()
    }

    fn push(&self, operation: Operation) -> u32 {
        let mut operations = self.0.borrow_mut();
        operations.push(operation);
        operations.len() as u32 - 1
    }
}

impl From<f64> for Term<'_> {
    fn from(start: f64) -> Self {
        Self { record: None, start }
    }
}

impl Term<'_> {
    pub fn is_constant(self) -> bool {
        self.record.is_none()
    }

    /// The part of the tape that leads to this term.
    pub fn formula(self) -> Formula {
        let Some((tape, last)) = self.record else { return Formula::new(vec![Operation::Constant(self.start)]) };
        let tape = tape.0.borrow();
        let (mut waiting, mut used) = (BTreeSet::from([last]), Vec::new());
        while let Some(place) = waiting.pop_last() {
            used.push(place);
            if let Operation::Apply(_, arguments) = tape[place as usize] {
                waiting.extend(arguments);
            }
        }
        used.reverse();
        let renumbered = |&place: &u32| match tape[place as usize] {
            Operation::Apply(function, arguments) => {
                Operation::Apply(function, arguments.map(|old| used.partition_point(|&each| each < old) as u32))
            }
            other => other,
        };
        Formula::new(used.iter().map(renumbered).collect())
    }

    pub fn apply(self, function: Function, other: impl Into<Self>) -> Self {
        let other = other.into();
        let start = function.at(self.start, other.start).0;
        let is = |term: Self, value: f64| term.is_constant() && term.start == value;
        match (function, self.record.or(other.record)) {
            (_, None) => start.into(),
            (Function::Add | Function::Subtract, _) if is(other, 0.0) => self,
            (Function::Add, _) if is(self, 0.0) => other,
            (Function::Multiply, _) if is(self, 0.0) || is(other, 0.0) => start.into(),
            (Function::Multiply | Function::Divide, _) if is(other, 1.0) => self,
            (Function::Multiply, _) if is(self, 1.0) => other,
            (_, Some((tape, _))) => {
                let place =
                    |term: Self| term.record.map_or_else(|| tape.push(Operation::Constant(term.start)), |r| r.1);
                Self { record: Some((tape, tape.push(Operation::Apply(function, [self, other].map(place))))), start }
            }
        }
    }

    pub fn sin(self) -> Self {
        self.apply(Function::Sin, self)
    }

    pub fn cos(self) -> Self {
        self.apply(Function::Cos, self)
    }

    /// The magnitude, for as long as the sign stays what it is. Unlike `abs` it has no kink to hide in.
    pub fn unsigned(self) -> Self {
        if self.start < 0.0 { -self } else { self }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $function:ident),*) => {$(
        impl<'t, T: Into<Term<'t>>> $operator<T> for Term<'t> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.apply(Function::$function, other)
            }
        }
    )*};
}
operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Term<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

/// A point or a vector of terms.
#[derive(Clone, Copy)]
pub struct Pair<'t> {
    pub x: Term<'t>,
    pub y: Term<'t>,
}

impl From<kurbo::Vec2> for Pair<'_> {
    fn from(vector: kurbo::Vec2) -> Self {
        Self { x: vector.x.into(), y: vector.y.into() }
    }
}

impl<'t> Pair<'t> {
    pub fn from_angle(angle: Term<'t>) -> Self {
        Self { x: angle.cos(), y: angle.sin() }
    }

    pub fn start(self) -> kurbo::Vec2 {
        kurbo::Vec2::new(self.x.start, self.y.start)
    }

    /// Whether the two are one point by construction, not only for now.
    pub fn is(self, other: Self) -> bool {
        let unknowns = |pair: Self| pair.x.formula().unknowns().collect::<Vec<_>>();
        self.start() == other.start() && unknowns(self) == unknowns(other)
    }

    pub fn dot(self, other: Self) -> Term<'t> {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> Term<'t> {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> Term<'t> {
        self.x.apply(Function::Hypot, self.y)
    }

    /// Turned a quarter anticlockwise.
    pub fn turned(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    /// The product as complex numbers: turned and scaled as `other` is from (1, 0).
    pub fn times(self, other: Self) -> Self {
        self * other.x + self.turned() * other.y
    }

    /// [`Self::angle_to`], from +X.
    pub fn angle(self) -> Term<'t> {
        Self::from(kurbo::Vec2::new(1.0, 0.0)).angle_to(self)
    }

    /// In radians, anticlockwise. It starts within ±π and is smooth for half a turn either way from there.
    pub fn angle_to(self, other: Self) -> Term<'t> {
        let relative = Self { x: self.dot(other), y: self.cross(other) };
        let start = relative.start().atan2();
        let change = relative.times(kurbo::Vec2::from_angle(-start).into());
        change.y.apply(Function::Atan2, change.x) + start
    }
}

impl Add for Pair<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Pair<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<'t, T: Into<Term<'t>>> Mul<T> for Pair<'t> {
    type Output = Self;

    fn mul(self, factor: T) -> Self {
        let factor = factor.into();
        Self { x: self.x * factor, y: self.y * factor }
    }
}
