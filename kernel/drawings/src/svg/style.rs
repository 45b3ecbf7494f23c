//! The few CSS properties that decide whether and where an element is drawn.

use std::cell::Cell;

use roxmltree::Node;
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};

use crate::Fault;
use crate::harvest::Harvest;

const PROPERTIES: [&str; 8] =
    ["display", "visibility", "fill", "stroke", "clip-path", "mask", "transform", "transform-origin"];

pub(super) struct Styles<'a>(StyleSheet<'a>);

/// An element's declarations, weakest first.
pub(super) struct Style<'a>(Vec<Declaration<'a>>);

impl<'a> Styles<'a> {
    pub fn of(root: Node<'a, 'a>) -> Self {
        let mut sheet = StyleSheet::new();
        let texts =
            root.descendants().filter(|node| node.tag_name().name() == "style").flat_map(|node| node.children());
        for text in texts.filter(Node::is_text).filter_map(|node| node.text()) {
            sheet.rules.extend(StyleSheet::parse(text).rules);
        }
        sheet.rules.iter_mut().for_each(|rule| rule.declarations.retain(|each| PROPERTIES.contains(&each.name)));
        sheet.rules.retain(|rule| !rule.declarations.is_empty());
        sheet.rules.sort_by_cached_key(|rule| rule.selector.specificity());
        Self(sheet)
    }

    pub fn of_element(&self, node: Node<'a, 'a>, harvest: &mut Harvest) -> Result<Style<'a>, Fault> {
        let attribute = |name| Some(Declaration { name, value: node.attribute(name)?, important: false });
        let mut all: Vec<Declaration> = PROPERTIES.into_iter().filter_map(attribute).collect();
        let steps = Cell::new(0);
        let matching = self.0.rules.iter().filter(|rule| rule.selector.matches(&Element { node, steps: &steps }));
        all.extend(matching.flat_map(|rule| &rule.declarations));
        all.extend(DeclarationTokenizer::from(node.attribute("style").unwrap_or_default()));
        all.sort_by_key(|declaration| declaration.important);
        harvest.spend((self.0.rules.len() + steps.get() + all.len()) / 32)?;
        Ok(Style(all))
    }
}

impl<'a> Style<'a> {
    pub fn get(&self, property: &str) -> Option<&'a str> {
        let strongest = self.0.iter().rfind(|declaration| declaration.name == property)?;
        Some(strongest.value.trim()).filter(|value| !["", "inherit"].contains(value))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Paint {
    pub visible: bool,
    fill: bool,
    stroke: bool,
}

impl Default for Paint {
    fn default() -> Self {
        Self { visible: true, fill: true, stroke: false }
    }
}

impl Paint {
    pub fn under(self, style: &Style) -> Self {
        Self {
            visible: style.get("visibility").map_or(self.visible, |value| value == "visible"),
            fill: style.get("fill").map_or(self.fill, |value| value != "none"),
            stroke: style.get("stroke").map_or(self.stroke, |value| value != "none"),
        }
    }

    pub fn is_painted(self) -> bool {
        self.fill || self.stroke
    }
}

#[derive(Clone, Copy)]
struct Element<'a> {
    node: Node<'a, 'a>,
    /// Matching a selector backtracks through the ancestors, so it is cut short.
    steps: &'a Cell<usize>,
}

impl<'a> Element<'a> {
    fn step(&self, to: Option<Node<'a, 'a>>) -> Option<Self> {
        self.steps.set(self.steps.get() + 1);
        Some(Self { node: to.filter(|_| self.steps.get() < 100_000)?, ..*self })
    }
}

impl simplecss::Element for Element<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.step(self.node.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step(self.node.prev_sibling_element())
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.node.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
