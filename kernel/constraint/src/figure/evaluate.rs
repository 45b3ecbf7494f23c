//! From an expression to terms and conditions.

use kurbo::{Affine, Point, Vec2};

use super::shape::Shape;
use super::{Condition, Figure};
use crate::language::MAX_NESTING;
use crate::solver::{Function, Pair, Term};
use crate::{Element, Expression, Operator, Word};

/// Definitions that each use the last one twice would take for ever to write out.
const MOST_STEPS: usize = 100_000;

#[derive(Clone, Copy)]
pub enum Value<'t> {
    Number(Term<'t>),
    /// A number that means the same after this period.
    Turning(Term<'t>, f64),
    Place(Point),
    Element(Element),
    /// Its conditions are among the figure's demands.
    Statement,
}

impl<'t> Value<'t> {
    pub fn number(self) -> Result<Term<'t>, String> {
        match self {
            Self::Number(term) | Self::Turning(term, _) => Ok(term),
            Self::Statement => Err("a statement stands where a number is due".into()),
            _ => Err("geometry stands where a number is due; measure it, as in `length L` or `x A`".into()),
        }
    }
}

/// The geometry that a word is about, and the axes of the first drawing among it.
pub(super) struct Operands<'t> {
    pub shapes: Vec<Shape<'t>>,
    pub origin: Vec2,
    pub right: Vec2,
    pub up: Vec2,
}

impl<'t> Operands<'t> {
    /// All but the first few as lines, each a straight segment or two points.
    pub fn lines(&self, skipped: usize) -> Option<Vec<[Pair<'t>; 2]>> {
        let (mut lines, mut rest) = (Vec::new(), self.shapes.get(skipped..)?);
        while !rest.is_empty() {
            let (line, after) = match rest {
                [Shape::Line(ends), after @ ..] => (*ends, after),
                [Shape::Point(start), Shape::Point(end), after @ ..] => ([*start, *end], after),
                _ => return None,
            };
            lines.push(line);
            rest = after;
        }
        Some(lines)
    }

    /// The way that each line runs, or the long axis of each ellipse.
    pub fn directions(&self) -> Option<Vec<Pair<'t>>> {
        let direction = |shape: &Shape<'t>| match shape {
            Shape::Line([start, end]) => Some(*end - *start),
            Shape::Conic(conic) if conic.radius.is_none() => Some(conic.axis()),
            _ => None,
        };
        let of_lines = self.lines(0).map(|lines| lines.into_iter().map(|[start, end]| end - start).collect());
        of_lines.or_else(|| self.shapes.iter().map(direction).collect())
    }

    /// All but the first few as one thing that a point can lie on.
    pub fn track(&self, skipped: usize) -> Option<Shape<'t>> {
        match self.shapes.get(skipped..)? {
            [Shape::Point(start), Shape::Point(end)] => Some(Shape::Line([*start, *end])),
            [shape] if shape.as_point().is_none() => Some(shape.clone()),
            _ => None,
        }
    }
}

pub(super) fn misuse(word: Word) -> String {
    format!("`{}` takes {}", word.name(), word.takes())
}

/// Where in the definitions an evaluation is.
struct Scope<'a, 't> {
    arguments: &'a [(&'a str, Value<'t>)],
    depth: usize,
}

impl<'t> Figure<'t> {
    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value<'t>, String> {
        self.value(expression, &Scope { arguments: &[], depth: 0 }, &mut 0)
    }

    fn value(
        &mut self,
        expression: &Expression,
        scope: &Scope<'_, 't>,
        steps: &mut usize,
    ) -> Result<Value<'t>, String> {
        *steps += 1;
        if *steps > MOST_STEPS || self.tape.len() > 100 * MOST_STEPS {
            return Err(format!("written out in full it would have over {MOST_STEPS} parts; simplify its definitions"));
        }
        if scope.depth > 6 * MAX_NESTING {
            return Err("its definitions nest too deeply; simplify them".into());
        }
        let scope = &Scope { depth: scope.depth + 1, ..*scope };
        let mut all = |operands: &[Expression]| {
            operands.iter().map(|operand| self.value(operand, scope, steps)).collect::<Result<Vec<_>, _>>()
        };
        match expression {
            Expression::Number(number) => Ok(Value::Number((*number).into())),
            Expression::Place(place) => Ok(Value::Place(*place)),
            Expression::Element(element) => Ok(Value::Element(*element)),
            Expression::Negated(inner) => Ok(Value::Number(-self.value(inner, scope, steps)?.number()?)),
            Expression::Call(word, operands) => {
                let values = all(operands)?;
                if word.is_geometric() { self.geometry(*word, &values) } else { arithmetic(*word, &values) }
            }
            Expression::Named(name, operands) => {
                let values = all(operands)?;
                if let Some(argument) = scope.arguments.iter().find(|argument| argument.0 == name) {
                    return Ok(argument.1);
                }
                let definition = self.paper.definitions.get(name).ok_or_else(|| format!("`{name}` is not defined"))?;
                if values.len() != definition.parameters.len()
                    || values.iter().any(|each| matches!(each, Value::Statement))
                {
                    let wanted = if definition.parameters.is_empty() {
                        "nothing".into()
                    } else {
                        definition.parameters.join(" ")
                    };
                    return Err(format!("`{name}` takes {wanted}"));
                }
                let arguments: Vec<_> = definition.parameters.iter().map(String::as_str).zip(values).collect();
                self.value(&definition.means, &Scope { arguments: &arguments, depth: scope.depth }, steps)
            }
            Expression::Chain(first, links) => {
                let mut result = self.value(first, scope, steps)?;
                let mut previous = result;
                for (operator, link) in links {
                    let next = self.value(link, scope, steps)?;
                    result = self.combine(*operator, result, previous, next)?;
                    previous = next;
                }
                Ok(result)
            }
        }
    }

    /// `so_far` is the value of the chain up to `previous`.
    fn combine(
        &mut self,
        operator: Operator,
        so_far: Value<'t>,
        previous: Value<'t>,
        next: Value<'t>,
    ) -> Result<Value<'t>, String> {
        let function = match operator {
            Operator::And if matches!((previous, next), (Value::Statement, Value::Statement)) => return Ok(next),
            Operator::And => return Err("`and` joins statements, such as `horizontal L` or `length L = 5`".into()),
            Operator::Equals | Operator::AtMost | Operator::AtLeast => {
                let mut excess = previous.number()? - next.number()?;
                if let (Operator::Equals, (Value::Turning(_, period), _) | (_, Value::Turning(_, period))) =
                    (operator, (previous, next))
                {
                    excess = excess - period * (excess.start / period).round();
                }
                let term = if operator == Operator::AtMost { -excess } else { excess };
                self.demands.conditions.push(Condition {
                    term,
                    one_sided: operator != Operator::Equals,
                    auxiliary: false,
                });
                return Ok(Value::Statement);
            }
            Operator::Plus => Function::Add,
            Operator::Minus => Function::Subtract,
            Operator::Times => Function::Multiply,
            Operator::Over => Function::Divide,
            Operator::Power => Function::Power,
        };
        Ok(Value::Number(so_far.number()?.apply(function, next.number()?)))
    }

    fn geometry(&mut self, word: Word, values: &[Value<'t>]) -> Result<Value<'t>, String> {
        let first =
            values.iter().find_map(|value| if let Value::Element(element) = value { Some(*element) } else { None });
        let first = first.filter(|&element| self.paper.find(element).is_some());
        let map = first.map_or(Affine::IDENTITY, |element| self.paper.map(element.owner));
        let origin = self.layout.origin;
        let shape = |value: &Value<'t>| match *value {
            Value::Element(element) => self.shape(element),
            Value::Place(place) => Ok(Shape::Point((map * place - origin).into())),
            _ => Err(misuse(word)),
        };
        let shapes = values.iter().map(shape).collect::<Result<_, _>>()?;
        let [a, b, c, d, ..] = map.as_coeffs();
        let operands =
            Operands { shapes, origin: map * Point::ZERO - origin, right: Vec2::new(a, b), up: Vec2::new(c, d) };
        match word.is_relation() {
            true => self.relate(word, values, &operands).map(|()| Value::Statement),
            false => self.measure(word, &operands),
        }
    }
}

fn arithmetic<'t>(word: Word, values: &[Value<'t>]) -> Result<Value<'t>, String> {
    let numbers: Vec<Term> = values.iter().map(|value| value.number()).collect::<Result<_, _>>()?;
    let radians = |degrees: Term<'t>| degrees * 1_f64.to_radians();
    Ok(Value::Number(match (word, &numbers[..]) {
        (Word::Pi, []) => std::f64::consts::PI.into(),
        (Word::Sqrt, &[a]) => a.apply(Function::Power, 0.5),
        (Word::Abs, &[a]) => a.apply(Function::Max, -a),
        (Word::Sin, &[a]) => radians(a).sin(),
        (Word::Cos, &[a]) => radians(a).cos(),
        (Word::Tan, &[a]) => radians(a).sin() / radians(a).cos(),
        (Word::Max, &[a, b]) => a.apply(Function::Max, b),
        (Word::Min, &[a, b]) => -(-a).apply(Function::Max, -b),
        _ => return Err(misuse(word)),
    }))
}
