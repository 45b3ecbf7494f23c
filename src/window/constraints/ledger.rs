//! What the panels say of the constraints. It is worked out once after each command.

use bevy::prelude::*;
use tracestitch_constraint::Operator;
use tracestitch_model::constraints::{Constraint, Element, Expression, Line, Number, Offer, Report, Standing, Word};
use tracestitch_model::language::number_text;
use tracestitch_model::{Document, Unit};
use tracestitch_panels::egui::Color32;
use tracestitch_panels::theme;
use tracestitch_viewport::palette;
use tracestitch_workbench::{Tool, ToolSettings, Workbench};

use super::elements::Elements;

#[derive(Resource, Default)]
pub struct Ledger {
    pub rows: Vec<Row>,
    /// The name of each, and its text.
    pub definitions: Vec<(String, String)>,
    pub report: Report,
    /// What fits the chosen elements.
    pub offers: Vec<Offer>,
    offered_for: Vec<Element>,
}

pub struct Row {
    pub line: Line,
    pub constraint: Constraint,
    pub elements: Vec<Element>,
    pub text: String,
    pub dimension: Option<Dimension>,
}

/// A constraint that compares a measure with a value, in parts.
pub struct Dimension {
    pub measure: String,
    /// Without `=`, which goes without saying.
    pub sign: &'static str,
    pub value: String,
}

pub fn follow(
    (bench, settings): (Res<Workbench>, Res<ToolSettings>),
    (mut ledger, mut elements): (ResMut<Ledger>, ResMut<Elements>),
) {
    let Some(document) = bench.document().filter(|_| settings.tool == Tool::Constrain) else { return };
    if elements.is_fresh {
        let report = document.constraint_report();
        let entries = document.constraints().iter().zip(&report.lines);
        let rows: Vec<Row> = entries.map(|(entry, &line)| Row::new(document, &entry.constraint, line)).collect();
        // Once a constraint is stated, its elements have served.
        if rows.len() > ledger.rows.len() {
            elements.chosen.clear();
        }
        let names = document.constraints().definitions.keys();
        let definitions = names.map(|name| (name.clone(), document.definition_text(name))).collect();
        *ledger = Ledger { rows, definitions, report, ..default() };
    }
    if ledger.offered_for != elements.chosen {
        (ledger.offers, ledger.offered_for) = (document.offers(&elements.chosen), elements.chosen.clone());
    }
}

impl Ledger {
    pub fn row(&self, number: Number) -> Option<&Row> {
        self.rows.binary_search_by_key(&number, |row| row.line.number).ok().map(|place| &self.rows[place])
    }
}

impl Row {
    fn new(document: &Document, constraint: &Constraint, line: Line) -> Self {
        let dimension = constraint.says.as_dimension().map(|(measure, operator, value)| Dimension {
            measure: document.expression_text(measure),
            sign: match operator {
                Operator::AtMost => "<= ",
                Operator::AtLeast => ">= ",
                _ => "",
            },
            value: document.expression_text(value),
        });
        let elements = constraint.says.all_elements(&document.constraints().definitions);
        Self { line, constraint: constraint.clone(), elements, text: document.constraint_text(constraint), dimension }
    }

    /// The relation, or the measure of a dimension.
    pub fn word(&self) -> Option<Word> {
        let says = &self.constraint.says;
        match says.as_dimension().map_or(says, |parts| parts.0) {
            Expression::Call(word, _) => Some(*word),
            _ => None,
        }
    }

    pub fn colour(&self) -> Color32 {
        match self.line.standing {
            Standing::Holds | Standing::Redundant => theme::colour(palette::CROSSING),
            Standing::Conflicts => theme::colour(palette::PROBLEM),
            Standing::Off | Standing::Rests => *theme::FAINT,
        }
    }

    /// What is typed over to change it: the value of a dimension, and else all of it.
    pub fn editable(&self) -> String {
        let Some(Dimension { sign, value, .. }) = &self.dimension else { return self.text.clone() };
        let sigma = self.constraint.sigma.map(|sigma| format!(" +- {}", number_text(sigma)));
        format!("{sign}{value}{}", sigma.unwrap_or_default())
    }
}

/// A measure and what was typed over its value, as a constraint.
pub fn compared(measure: &str, typed: &str) -> String {
    let has_sign = typed.starts_with(['=', '<', '>', '≤', '≥']);
    format!("{measure} {}{typed}", if has_sign { "" } else { "= " })
}

/// What follows a value of this measure.
pub fn unit_of(word: Option<Word>, unit: Unit) -> String {
    match word {
        Some(Word::Angle | Word::Direction) => "°".into(),
        Some(Word::Area) => format!(" {}²", unit.symbol()),
        Some(Word::Distance | Word::Length | Word::Radius | Word::X | Word::Y) => format!(" {}", unit.symbol()),
        _ => String::new(),
    }
}
