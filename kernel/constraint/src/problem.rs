//! Constraints on the drawings of a paper as a system of equations, and solving it.

use std::collections::BTreeSet;
use std::mem::take;

use crate::figure::{Demands, Figure, Layout, Value};
use crate::solver::{Equation, Failure, Scratch, System, Tape};
use crate::{Constraint, Element, Expression, Operator, Paper, Word};

/// A correction of more standard deviations than this counts as a conflict.
pub const CONFLICT: f64 = 3.0;

/// How often a drawing is solved afresh where one solving only comes near, as with a spline's shape.
const MOST_PASSES: usize = 40;

/// Why there is no solution. Constraints are known by their places in the list that was given.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// It makes no sense, for this reason.
    Senseless(usize, String),
    Contradiction(Vec<usize>),
    /// They hold together only if a line or an arc shrinks to nothing.
    Collapse(Vec<usize>),
    NoConvergence(Vec<usize>),
}

pub(crate) struct Problem {
    pub layout: Layout,
    /// Sources past the last constraint are the curves' own habits.
    pub equations: Vec<Equation>,
    /// The sources of exact equations that do not hold.
    unmet: Vec<usize>,
    /// Whether a weighted equation does not hold.
    has_misfit: bool,
    provisional: bool,
}

impl Problem {
    /// `extend` may add unknowns, and demands that count as a last habit.
    pub fn new<T>(
        paper: &Paper,
        constraints: &[&Constraint],
        others: &[Element],
        extend: impl FnOnce(&mut Figure) -> T,
    ) -> Result<(Self, T), Fault> {
        let tape = Tape::default();
        let elements = constraints.iter().flat_map(|constraint| constraint.says.all_elements(&paper.definitions));
        let mut figure = Figure::new(paper, &tape, elements.chain(others.iter().copied()));
        for constraint in constraints.iter().filter(|constraint| constraint.sigma.is_none()) {
            if let Expression::Call(Word::On | Word::Coincident, _) = constraint.says {
                figure.attached.extend(constraint.says.elements());
            }
        }
        let mut demands = Vec::new();
        for (place, constraint) in constraints.iter().enumerate() {
            demands.push((
                demands_of(&mut figure, constraint).map_err(|why| Fault::Senseless(place, why))?,
                constraint.sigma,
            ));
        }
        for curve in figure.curves.clone() {
            demands.extend(figure.habits(curve).into_iter().map(|habit| (habit, None)));
        }
        let extra = extend(&mut figure);
        demands.push((take(&mut figure.demands), None));
        let (layout, provisional) = (figure.layout, figure.provisional);
        let mut problem = Self { layout, equations: Vec::new(), unmet: Vec::new(), has_misfit: false, provisional };
        let (start, mut scratch) = (vec![0.0; problem.layout.scales.len()], Scratch::default());
        // Far from the origin, a stored coordinate is itself coarser than the tolerance.
        let tolerance = 1e-9 + 8.0 * f64::EPSILON * problem.layout.origin.to_vec2().hypot() / problem.layout.size;
        for (source, (Demands { conditions, spans, .. }, sigma)) in demands.into_iter().enumerate() {
            let mut spans: Vec<_> =
                spans.into_iter().filter(|span| !span.is_constant()).map(|span| span.formula()).collect();
            for condition in conditions {
                let (formula, misfit) = (condition.term.formula(), condition.misfit());
                let slack = if condition.auxiliary { 1e3 * tolerance } else { tolerance };
                let sigma = sigma.filter(|_| !condition.auxiliary);
                if misfit != 0.0 && misfit.abs() > slack * formula.sensitivity(&start, &mut scratch) {
                    problem.unmet.extend(sigma.is_none().then_some(source));
                    problem.has_misfit |= sigma.is_some();
                }
                let one_sided = condition.one_sided;
                problem.equations.push(Equation { formula, one_sided, sigma, source, spans: take(&mut spans) });
            }
        }
        problem.unmet.dedup();
        Ok((problem, extra))
    }

    pub fn system(&self) -> System {
        System::new(self.layout.scales.len(), self.equations.clone())
    }

    /// Habits give way to constraints, one conflict after another.
    fn solved(&mut self, constraints: usize, held: &[(usize, f64)]) -> Result<System, Fault> {
        loop {
            let mut system = self.system();
            let (kind, mut sources): (fn(_) -> _, _) = match system.adjust(held) {
                Ok(()) => return Ok(system),
                Err(Failure::Contradiction(sources)) => (Fault::Contradiction, sources),
                Err(Failure::Collapse(sources)) => (Fault::Collapse, sources),
                Err(Failure::NoConvergence(sources)) => (Fault::NoConvergence, sources),
            };
            let habits: BTreeSet<usize> = sources.extract_if(.., |source| *source >= constraints).collect();
            if habits.is_empty() {
                return Err(kind(sources));
            }
            self.equations.retain(|equation| !habits.contains(&equation.source));
        }
    }
}

/// What a constraint asks of the figure, or why it makes no sense.
pub(crate) fn demands_of<'t>(figure: &mut Figure<'t>, constraint: &Constraint) -> Result<Demands<'t>, String> {
    let value = figure.evaluate(&constraint.says)?;
    let demands = take(&mut figure.demands);
    let why = if !matches!(value, Value::Statement) {
        "it states nothing; add `= VALUE`, `<= VALUE` or `>= VALUE`"
    } else if demands.conditions.iter().any(|condition| !condition.term.start.is_finite()) {
        "its value is no number, as after a division by zero or the root of a negative"
    } else if demands.conditions.iter().all(|condition| condition.term.is_constant()) {
        "it is about no drawing"
    } else if constraint.sigma.is_some() && !demands.fixed.is_empty() {
        "with a standard deviation, `fix` takes one point and its place (x y)"
    } else if let Some(why) = out_of_range(figure, &constraint.says) {
        why
    } else {
        return Ok(demands);
    };
    Err(why.into())
}

fn out_of_range(figure: &mut Figure, says: &Expression) -> Option<&'static str> {
    let (Expression::Call(word, operands), Operator::Equals | Operator::AtMost, value) = says.as_dimension()? else {
        return None;
    };
    let value = figure.evaluate(value).and_then(Value::number).ok();
    figure.demands = Demands::default();
    let value = value.filter(|value| value.is_constant())?.start;
    match word {
        Word::Distance | Word::Length | Word::Radius | Word::Area | Word::Angle if value < 0.0 => {
            Some("that measure is never negative")
        }
        Word::Angle if operands.len() > 1 && value > 180.0 => {
            Some("an angle is 180 at most; `direction` goes all round")
        }
        _ => None,
    }
}

impl Paper {
    /// Whether all of them hold as it is, so that there is nothing to adjust.
    pub fn meets(&self, constraints: &[&Constraint]) -> Result<bool, Fault> {
        let (problem, ()) = Problem::new(self, constraints, &[], |_| ())?;
        Ok(problem.unmet.is_empty() && !problem.has_misfit)
    }

    /// Adjusts the drawings, which move as little as they can, and the `held` elements least of all.
    /// Gives the places of the constraints whose corrections are too great for their standard deviations.
    /// After a fault the paper is of no further use.
    pub fn solve(&mut self, constraints: &[&Constraint], held: &[Element]) -> Result<Vec<usize>, Fault> {
        let mut conflicts = Vec::new();
        for pass in 0..=MOST_PASSES {
            let held = |figure: &mut Figure| {
                let involved = |&&element: &&Element| {
                    self.find(element).is_some_and(|(curve, _)| figure.curves.binary_search(&curve).is_ok())
                };
                let held: Vec<Element> = held.iter().filter(involved).copied().collect();
                let unknowns: BTreeSet<usize> = held.into_iter().flat_map(|each| figure.unknowns_of(each)).collect();
                unknowns.into_iter().map(|unknown| (unknown, 0.0)).collect::<Vec<_>>()
            };
            let (mut problem, held) = Problem::new(self, constraints, &[], held)?;
            if problem.unmet.is_empty() && (pass > 0 || !problem.has_misfit) {
                break;
            }
            if pass == MOST_PASSES {
                return Err(Fault::NoConvergence(
                    problem.unmet.into_iter().filter(|&at| at < constraints.len()).collect(),
                ));
            }
            let system = problem.solved(constraints.len(), &held)?;
            self.replace(problem.layout.drawings(self, &system.x));
            conflicts = system.corrected_by(CONFLICT);
            if !problem.provisional {
                break;
            }
        }
        Ok(conflicts)
    }
}
