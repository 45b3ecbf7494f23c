//! Stating constraints, asking for values, and pulling on the result.

use std::sync::Arc;

use serde_json::json;
use tracestitch_constraint::{Definition, Mobility, Reader};
use tracestitch_curve::Point;

use super::needs::{self, Need, require};
use crate::constraints::{
    Constraint, ElementName, Expression, Formula, Line, Number, Part, Pulling, Standing, Word, attach,
};
use crate::language::{Name, commands};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, Outcome, Result, Session};

commands! {
    /// States a constraint, and moves the drawing as little as it can to meet it. Examples are `fix A`,
    /// `perpendicular fence plot.s1` and `distance A B = 10 +- 0.1`; without `+-` it is exact. The result is its `number`.
    "constrain" in Constrain, if needs::drawing, say ["(add|state) a constraint"];
    pub struct Constrain {
        /// What is to hold
        formula: Formula,
    }

    /// Names a value, a measure or a relation, as in `width = 40` or `level a b = y a = y b`. Defining it again
    /// changes every constraint that uses it.
    "define" in Constrain, say ["define a (value|measure|relation)"];
    pub struct Define {
        /// Name, parameters, `=` and meaning
        formula: Formula,
    }

    /// Removes a definition that nothing uses.
    "undefine" in Constrain, if definition;
    pub struct Undefine {
        /// Name
        name: String,
    }

    /// Keeps a drawing on the curves that it meets. An end goes onto the point or curve within reach, or back to a curve
    /// that it has just run past, and each other crossing gets a point. The result is the new `constraints`.
    "attach" in Constrain, if needs::drawing;
    pub struct Attach {
        /// Drawing
        drawing: Name,
        /// Reach, if not a fiftieth of the drawing's size
        "reach" reach: Option<f64>,
    }

    /// Drags a point through places, as far as the constraints allow. The results are its `x` and `y`.
    "pull" in Constrain, if needs::drawing, say [];
    pub struct Pull {
        /// Point
        point: ElementName,
        /// Path
        path: Vec<Point>,
    }

    /// Replaces what a constraint says.
    "constraint edit" in Constrain, if constraint, say ["edit a constraint"];
    pub struct Edit {
        /// Number
        number: u32,
        /// What is to hold
        formula: Formula,
    }

    /// Keeps a constraint in the list without applying it.
    "constraint off" in Constrain, if constraint, say ["(suspend|disable) constraint {number}"];
    pub struct SwitchOff {
        /// Number
        number: u32,
    }

    /// Applies a constraint again.
    "constraint on" in Constrain, if constraint, say ["(resume|restore) constraint {number}"];
    pub struct SwitchOn {
        /// Number
        number: u32,
    }

    /// Deletes a constraint.
    "constraint delete" in Constrain, if constraint, say ["(delete|remove) constraint {number}"];
    pub struct Remove {
        /// Number
        number: u32,
    }

    /// Gives the `value` of a measure, such as `distance A B` or `area plot / 2`.
    "ask" in Inspect, say ["(evaluate|work out) a formula"];
    pub struct Ask {
        /// Measure
        formula: Formula,
    }

    /// Lists the constraints with their corrections, and says what is still free. The results are `constraints`,
    /// `definitions`, `freedom`, `redundancy`, `free` and `conflicts`.
    "constraints" in Inspect, say ["(list|show) [the] constraints"];
    pub struct Survey {}
}

fn constraint(session: &Session) -> Need {
    require(
        session.document().constraints().iter().next().is_some(),
        "there is no constraint yet; state one with `constrain`",
    )
}

fn definition(session: &Session) -> Need {
    require(!session.document().constraints().definitions.is_empty(), "nothing is defined yet; see `define`")
}

impl Constrain {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let constraint = stated(document, &self.formula)?;
        let text = document.constraint_text(&constraint);
        let number = document.state.constraints.add(constraint);
        Ok(Outcome::new(format!("Constraint {number}: {text}.")).with("number", number.0))
    }
}

/// Reads a constraint, and refuses one that makes no sense.
fn stated(document: &mut Document, formula: &Formula) -> Result<Constraint> {
    let mut constraint = document.read_constraint(formula)?;
    let elements = constraint.says.all_elements(&document.constraints().definitions);
    document.align_for(&constraint.says)?;
    let paper = document.paper_for(&constraint.says)?;
    // A point that may give needs a place to be drawn back to.
    if let (Expression::Call(Word::Fix, operands), Some(_), &[point]) =
        (&mut constraint.says, constraint.sigma, &elements[..])
        && operands.len() == 1
    {
        operands.extend(paper.point(point).map(Expression::Place));
    }
    paper.read(&constraint).map_err(|why| Error::refused(format!("this is no constraint: {why}")))?;
    Ok(constraint)
}

impl Define {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let mut reader = Reader::new(&self.formula.0, document);
        let (name, parameters) = reader.heading()?;
        let definition = Definition { parameters, means: reader.expression()? };
        reader.finish()?;
        if document.objects().iter().any(|object| object.name == name)
            && !document.constraints().definitions.contains_key(&name)
        {
            return Err(Error::refused(format!("`{name}` is the name of an object; choose another")));
        }
        let definitions = Arc::make_mut(&mut document.state.constraints.definitions);
        definitions.insert(name.clone(), definition);
        if definitions[&name].leads_to(&name, definitions) {
            return Err(Error::refused(format!("`{name}` would be defined by itself; write it without")));
        }
        let outcome = Outcome::new(format!("Defined {name}.")).with("name", name.as_str());
        let value = document.value_of(&Expression::Named(name, Vec::new())).ok();
        Ok(value.into_iter().fold(outcome, |outcome, value| outcome.with("value", value)))
    }
}

impl Undefine {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (name, constraints) = (&self.name, document.constraints());
        let names_it = |each: &Expression| matches!(each, Expression::Named(used, _) if used == name);
        let entry = constraints.iter().find(|entry| entry.constraint.says.uses(names_it));
        let other = constraints.definitions.iter().find(|(_, other)| other.leads_to(name, &constraints.definitions));
        let user = entry.map(|entry| format!("constraint {}", document.cited(entry)));
        if let Some(user) = user.or(other.map(|(other, _)| format!("`{other}`"))) {
            return Err(Error::refused(format!("{user} uses it; change or delete that first")));
        }
        match Arc::make_mut(&mut document.state.constraints.definitions).remove(name) {
            Some(_) => Ok(Outcome::new(format!("Removed the definition of {name}."))),
            None => Err(Error::refused("nothing of that name is defined; `constraints` lists the definitions")),
        }
    }
}

impl Attach {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, drawing) = document.find_drawing(&self.drawing)?;
        let reach = self.reach.unwrap_or(drawing.bounds().map_or(0.0, |bounds| bounds.size().max_side()) / 50.0);
        if reach < 0.0 {
            return Err(Error::refused("the reach must not be negative"));
        }
        let numbers: Vec<u32> = attach(document, id, reach)?.iter().map(|number| number.0).collect();
        Ok(Outcome::new(format!("Found {} of {}.", counted(numbers.len(), "incidence"), self.drawing.0))
            .with("constraints", numbers))
    }
}

impl Pull {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let point = document.find_element(&self.point)?;
        let (&end, before) = self.path.split_last().expect("a path has a point");
        let mut pulling = Pulling::new(document, point)?;
        before.iter().for_each(|&place| _ = pulling.step(place));
        pulling.finish(document, end)?;
        let own = document.own_paper([point]).point(point).unwrap_or(end);
        let Point { x, y } = document.plane_map(point.owner.into())? * own;
        Ok(Outcome::new(format!("{} is at ({} {}).", self.point, rounded(x), rounded(y))).with("x", x).with("y", y))
    }
}

impl Edit {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let number = Number(self.number);
        let constraint =
            Constraint { off: document.constraints().find(number)?.off, ..stated(document, &self.formula)? };
        let text = document.constraint_text(&constraint);
        document.state.constraints.replace(number, constraint);
        Ok(Outcome::new(format!("Constraint {number}: {text}.")))
    }
}

impl SwitchOff {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        switch(document, Number(self.number), true)
    }
}

impl SwitchOn {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        switch(document, Number(self.number), false)
    }
}

fn switch(document: &mut Document, number: Number, off: bool) -> Result<Outcome> {
    let constraint = Constraint { off, ..document.constraints().find(number)?.clone() };
    document.state.constraints.replace(number, constraint);
    Ok(Outcome::new(format!("Constraint {number} is {}.", if off { "off" } else { "on" })))
}

impl Remove {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        document.constraints().find(Number(self.number))?;
        document.state.constraints.remove(Number(self.number));
        Ok(Outcome::new(format!("Deleted constraint {}.", self.number)))
    }
}

impl Ask {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let mut reader = Reader::new(&self.formula.0, document);
        let expression = reader.expression()?;
        reader.finish()?;
        let value = document.value_of(&expression)?;
        Ok(Outcome::new(format!("{} = {}", self.formula, rounded(value))).with("value", value))
    }
}

impl Survey {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (report, constraints) = (document.constraint_report(), document.constraints());
        let definitions: Vec<String> =
            constraints.definitions.keys().map(|name| document.definition_text(name)).collect();
        let (mut lines, mut fields) = (definitions.clone(), Vec::new());
        for (entry, Line { number, standing, correction }) in constraints.iter().zip(&report.lines) {
            let (constraint, text) = (&entry.constraint, document.constraint_text(&entry.constraint));
            let shown = correction.filter(|_| constraint.sigma.is_some() || constraint.off);
            let notes = shown.map(|correction| format!("correction {}", rounded(correction))).into_iter();
            let notes = notes.chain((*standing != Standing::Holds).then(|| standing.word().into()));
            lines.push(notes.fold(format!("{number}: {text}"), |line, note| line + "; " + &note));
            fields.push(json!({
                "number": number.0, "text": text, "sigma": constraint.sigma, "inferred": constraint.inferred,
                "correction": correction, "standing": standing.word(),
            }));
        }
        let free = report.mobilities.iter().filter(|(_, mobility)| **mobility != Mobility::Determined);
        let free = free.map(|(&element, _)| match (element.part, document.element_name(element).0) {
            (Part::Segment, name) => format!("radius {name}"),
            (_, name) => name,
        });
        let free: Vec<String> = free.collect();
        lines.push(match report.freedom {
            _ if report.lines.is_empty() => "There are no constraints.".into(),
            0 => "What is constrained is fully determined.".into(),
            count => {
                let more = if free.len() > 20 { format!(" and {} more", free.len() - 20) } else { String::new() };
                format!(
                    "{} of freedom left, in {}{more}.",
                    counted(count, "degree"),
                    free[..free.len().min(20)].join(", ")
                )
            }
        });
        let conflicts = report.lines.iter().filter(|line| line.standing == Standing::Conflicts);
        let outcome = Outcome::new(lines.join("\n")).with("constraints", fields).with("definitions", definitions);
        let outcome = outcome.with("freedom", report.freedom).with("redundancy", report.redundancy).with("free", free);
        Ok(outcome.with("conflicts", conflicts.map(|line| line.number.0).collect::<Vec<_>>()))
    }
}
