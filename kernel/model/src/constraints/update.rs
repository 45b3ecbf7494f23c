//! After every command: constraints follow their elements or go with them, and the drawings are made to meet them.

use std::sync::Arc;

use tracestitch_constraint::{CONFLICT, Definition, Fault, Operator};

use super::edits::{Edits, Fate};
use super::{Constraint, Element, Entry, Expression, Number, Word};
use crate::document::State;
use crate::{Document, Error, Outcome, Result};

/// Runs after every command on the document, which started from `before`. An error takes the command back.
pub(crate) fn update(document: &mut Document, before: &State, outcome: &mut Outcome) -> Result<()> {
    let (old, new) = (&before.constraints, document.constraints().clone());
    if new.list.is_empty() && new.definitions.is_empty() && new.locks.is_empty() && new.grading.rules.is_empty() {
        return Ok(());
    }
    let edits = Edits::since(before, document);
    let mut suspects: Vec<Number> = new.list.differing_from(&old.list).map(|entry| entry.number).collect();
    let stated = suspects.clone();
    if !edits.is_empty() || new.definitions != old.definitions {
        follow_marks(document, &edits);
        let mut lost = Vec::new();
        for entry in new.list.mentioning(|element| edits.touches(element)) {
            match followed(document, entry, &edits)? {
                Some(constraint) if constraint == entry.constraint => {}
                Some(constraint) => document.state.constraints.replace(entry.number, constraint),
                None => lost.push(entry),
            }
            suspects.push(entry.number);
        }
        drop_lost(document, &lost, outcome);
    }
    suspects.sort_unstable();
    suspects.dedup();
    let mut seeds = unmet(document, &suspects, &stated, &edits, outcome)?;
    // What a constraint no longer holds back, the weighted ones may now pull elsewhere.
    let list = &document.constraints().list;
    let released: Vec<&Entry> = old.list.differing_from(list).collect();
    if (!released.is_empty() || new.definitions != old.definitions)
        && list.iter().any(|entry| entry.constraint.sigma.is_some())
    {
        let eased = released.into_iter().chain(suspects.iter().filter_map(|&number| list.get(number)));
        seeds.extend(eased.flat_map(|entry| old.elements_of(entry)));
    }
    if !seeds.is_empty() {
        let conflicts = document.adjust(&seeds, &edits.placed())?;
        outcome.warnings.extend((!conflicts.is_empty()).then(|| {
            format!(
                "{} corrected by more than {CONFLICT} standard deviations; `constraints` shows by how much",
                numbered(&conflicts, "is", "are")
            )
        }));
    }
    Ok(())
}

fn survivor(edits: &Edits, element: Element) -> Option<Element> {
    match edits.fate(element) {
        Fate::Same(element) | Fate::Altered(element) => Some(element),
        Fate::Gone => None,
    }
}

/// Definitions, locks and grading rules.
fn follow_marks(document: &mut Document, edits: &Edits) {
    let constraints = &mut document.state.constraints;
    let follow = |(name, definition): (&String, &Definition)| {
        let means = definition.means.with_elements(&|element| survivor(edits, element))?;
        Some((name.clone(), Definition { means, parameters: definition.parameters.clone() }))
    };
    let definitions = Arc::new(constraints.definitions.iter().filter_map(follow).collect());
    if definitions != constraints.definitions {
        constraints.definitions = definitions;
    }
    let is_left = |element: &Element| survivor(edits, *element).is_some();
    if !constraints.locks.iter().chain(constraints.grading.rules.keys()).all(is_left) {
        Arc::make_mut(&mut constraints.locks).retain(is_left);
        Arc::make_mut(&mut constraints.grading).rules.retain(|element, _| is_left(element));
    }
}

/// A constraint outlasts the cutting or reversing of its segment only if it still holds.
fn followed(document: &Document, entry: &Entry, edits: &Edits) -> Result<Option<Constraint>> {
    let Some(says) = entry.constraint.says.with_elements(&|element| survivor(edits, element)) else { return Ok(None) };
    let constraint = Constraint { says, ..entry.constraint.clone() };
    let elements = constraint.says.all_elements(&document.constraints().definitions);
    let altered = entry.constraint.says.elements().into_iter().any(|each| matches!(edits.fate(each), Fate::Altered(_)));
    let may_fix = !constraint.off
        && constraint.says.uses(|each| matches!(each, Expression::Call(Word::Fix, _) | Expression::Named(..)));
    let Some(paper) = (altered || may_fix).then(|| document.common_paper(&elements)).flatten() else {
        return Ok(Some(constraint));
    };
    if altered {
        let turned = turned_round(&constraint);
        return Ok([constraint].into_iter().chain(turned).find(|each| paper.meets(&[each]).is_ok_and(|holds| holds)));
    }
    match paper.read(&constraint).into_iter().flat_map(|reading| reading.fixed).find(|&each| edits.displaced(each)) {
        None => Ok(Some(constraint)),
        Some(element) => {
            let (name, number) = (document.element_name(element), entry.number);
            Err(Error::refused(format!("{name} is fixed; free it with `constraint off {number}` first")))
        }
    }
}

/// A direction, for a line that now runs the other way.
fn turned_round(constraint: &Constraint) -> Option<Constraint> {
    let (measure @ Expression::Call(Word::Direction, _), Operator::Equals, &Expression::Number(degrees)) =
        constraint.says.as_dimension()?
    else {
        return None;
    };
    let says = measure.clone().equals(Expression::Number(degrees - 180f64.copysign(degrees)));
    Some(Constraint { says, ..constraint.clone() })
}

fn drop_lost(document: &mut Document, lost: &[&Entry], outcome: &mut Outcome) {
    lost.iter().for_each(|entry| document.state.constraints.remove(entry.number));
    let stated: Vec<Number> =
        lost.iter().filter(|entry| !entry.constraint.inferred).map(|entry| entry.number).collect();
    if !stated.is_empty() {
        outcome.warnings.push(format!("{} gone with what the edit took away", numbered(&stated, "is", "are")));
    }
}

/// The elements of the suspects, in each plane where one of them does not hold.
fn unmet(
    document: &mut Document,
    suspects: &[Number],
    stated: &[Number],
    edits: &Edits,
    outcome: &mut Outcome,
) -> Result<Vec<Element>> {
    let constraints = document.constraints().clone();
    let entries = suspects.iter().filter_map(|&number| constraints.list.get_shared(number));
    let mut asleep: Vec<Number> =
        entries.clone().filter(|entry| !entry.constraint.off).map(|entry| entry.number).collect();
    let mut seeds = Vec::new();
    for mut cluster in document.clusters(entries) {
        asleep.retain(|number| cluster.entries.binary_search_by_key(number, |entry| entry.number).is_err());
        let mut lost = Vec::new();
        let holds = loop {
            match cluster.paper.meets(&cluster.constraints()) {
                // The edit has made nonsense of it, as of the radius of a circle that is now an ellipse.
                Err(Fault::Senseless(place, _))
                    if !edits.is_empty() && !stated.contains(&cluster.entries[place].number) =>
                {
                    lost.push(cluster.entries.remove(place));
                }
                result => break result.map_err(|fault| cluster.explain(fault, document))?,
            }
        };
        drop_lost(document, &Vec::from_iter(lost.iter().map(Arc::as_ref)), outcome);
        seeds.extend(cluster.entries.iter().filter(|_| !holds).flat_map(|entry| constraints.elements_of(entry)));
    }
    if !asleep.is_empty() {
        outcome
            .warnings
            .push(format!("{} until the drawings lie in one plane again", numbered(&asleep, "rests", "rest")));
    }
    Ok(seeds)
}

/// "constraint 3 is", "constraints 3, 4 are".
fn numbered(numbers: &[Number], singular: &str, plural: &str) -> String {
    let shown: Vec<String> = numbers.iter().take(12).map(Number::to_string).collect();
    match numbers.len() {
        1 => format!("constraint {} {singular}", numbers[0]),
        ..=12 => format!("constraints {} {plural}", shown.join(", ")),
        all => format!("constraints {} and {} more {plural}", shown.join(", "), all - 12),
    }
}
