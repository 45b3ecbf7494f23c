//! Asking for values, corrections and what is still free.

use kurbo::Vec2;
use tracestitch_curve::Segment;

use crate::figure::{Condition, Figure, Value};
use crate::paper::is_oval;
use crate::problem::{Problem, demands_of};
use crate::solver::{Formula, Scratch, Tape};
use crate::{Constraint, Element, Expression, Fault, Operator, Paper, Part};

/// How a constraint stands with the drawing as it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// What the drawing has, less what the constraint asks for. Of several conditions, the greatest.
    pub correction: f64,
    /// The elements that it holds wherever they are.
    pub fixed: Vec<Element>,
}

/// How a point can move, or whether a radius can change, while all constraints hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mobility {
    Determined,
    /// Only along this unit vector of the plane.
    Along(Vec2),
    Free,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnosis {
    /// The degrees of freedom that are left in the constrained curves.
    pub freedom: usize,
    /// How many equations there are beyond those needed.
    pub redundancy: usize,
    /// The places in the list of the constraints that overlap in what they say.
    pub redundant: Vec<usize>,
    /// The points of the constrained curves, and their circular arcs.
    pub mobilities: Vec<(Element, Mobility)>,
}

impl Paper {
    /// The number that an expression stands for.
    pub fn measure(&self, expression: &Expression) -> Result<f64, String> {
        let tape = Tape::default();
        let mut figure = Figure::new(self, &tape, expression.all_elements(&self.definitions).into_iter());
        let value = figure.evaluate(expression).and_then(Value::number)?.start;
        if value.is_finite() { Ok(value) } else { Err("its value is no number".into()) }
    }

    /// How a constraint stands, or why it makes no sense.
    pub fn read(&self, constraint: &Constraint) -> Result<Reading, String> {
        let tape = Tape::default();
        let mut figure = Figure::new(self, &tape, constraint.says.all_elements(&self.definitions).into_iter());
        let demands = demands_of(&mut figure, constraint)?;
        let is_at_most = constraint.says.as_dimension().is_some_and(|parts| parts.1 == Operator::AtMost);
        let misfits = demands.conditions.iter().filter(|condition| !condition.auxiliary).map(Condition::misfit);
        let worst = misfits.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        Ok(Reading { correction: if is_at_most { 0.0 - worst } else { worst }, fixed: demands.fixed })
    }

    pub fn diagnose(&self, constraints: &[&Constraint]) -> Result<Diagnosis, Fault> {
        let (problem, watched) = Problem::new(self, constraints, &[], |figure| self.watched(figure))?;
        if problem.equations.is_empty() {
            return Ok(Diagnosis::default());
        }
        let freedom = problem.system().freedom();
        let (start, mut scratch) = (vec![0.0; problem.layout.scales.len()], Scratch::default());
        let mut mobility = |[x, y]: &[Formula; 2]| {
            let mut rate = |formula: &Formula, motion: &[f64]| {
                let slopes = formula.gradient(&start, &mut scratch).zip(formula.unknowns());
                slopes.map(|(slope, unknown)| slope * motion[unknown]).sum::<f64>() / problem.layout.size
            };
            let mut moves = freedom.motions.each_ref().map(|motion| Vec2::new(rate(x, motion), rate(y, motion)));
            moves.sort_by(|a, b| b.hypot2().total_cmp(&a.hypot2()));
            match moves[0].normalize() {
                _ if moves[0].hypot() < 1e-6 => Mobility::Determined,
                along if moves.iter().all(|each| along.cross(*each).abs() < 1e-6) => Mobility::Along(along),
                _ => Mobility::Free,
            }
        };
        let judged = |(element, formulas): &(Element, [Formula; 2])| match (element.part, mobility(formulas)) {
            (Part::Segment, Mobility::Along(_)) => (*element, Mobility::Free),
            (_, mobility) => (*element, mobility),
        };
        Ok(Diagnosis {
            freedom: freedom.count,
            redundancy: freedom.redundancy,
            redundant: freedom.redundant.into_iter().filter(|&source| source < constraints.len()).collect(),
            mobilities: watched.iter().map(judged).collect(),
        })
    }

    /// The coordinates of each point, and the radius of each circular arc twice.
    fn watched(&self, figure: &mut Figure) -> Vec<(Element, [Formula; 2])> {
        let mut watched = Vec::new();
        for id in figure.curves.clone() {
            let curve = self.curve(id);
            let (part, count) = if is_oval(curve) { (Part::Centre, 1) } else { (Part::Point, curve.nodes().len()) };
            for node in &curve.nodes()[..count] {
                let [point, arc] = [part, Part::Segment].map(|part| part.of(id.0, node.id));
                watched.extend(figure.point(point).map(|pair| (point, [pair.x.formula(), pair.y.formula()])));
                if let [Segment::Arc(_), ..] = self.segments(arc) {
                    watched.extend(figure.radius(arc).map(|radius| (arc, [radius.formula(), radius.formula()])));
                }
            }
        }
        watched
    }
}
