//! The few CSS properties that decide whether and where an element is drawn.
//!
//! Only selectors are left to `simplecss`. It gives up on a block at the first value that it does not know, and its
//! time grows with the square of a sheet's length.

use std::cell::Cell;
use std::collections::HashMap;

use roxmltree::Node;
use simplecss::{AttributeOperator, Declaration, PseudoClass, Selector};

use crate::Fault;
use crate::harvest::Harvest;

const PROPERTIES: [&str; 8] =
    ["display", "visibility", "fill", "stroke", "clip-path", "mask", "transform", "transform-origin"];
const MOST_SELECTORS: usize = 50_000;
const LONGEST_SELECTOR: usize = 256;

#[derive(Default)]
pub(super) struct Styles<'a> {
    /// Each selector with its block.
    rules: Vec<(Selector<'a>, &'a str)>,
    /// The rules whose selector is one class, of which an illustration may have thousands.
    by_class: HashMap<&'a str, Vec<usize>>,
    others: Vec<usize>,
}

/// An element's declarations, weakest first.
pub(super) struct Style<'a>(Vec<Declaration<'a>>);

/// The text of all `style` elements, without comments.
pub(super) fn sheet(root: Node) -> String {
    let parts = root.descendants().filter(|node| node.tag_name().name() == "style").flat_map(|node| node.children());
    let texts = parts.filter(Node::is_text).filter_map(|node| node.text());
    texts.flat_map(|text| text.split("*/")).filter_map(|stretch| stretch.split("/*").next()).collect()
}

impl<'a> Styles<'a> {
    pub fn of(sheet: &'a str) -> Result<Self, Fault> {
        let (mut styles, mut depth) = (Self::default(), 0_usize);
        let rules = sheet.split_inclusive(|c| {
            depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
            c == '}' && depth == 0
        });
        for (head, block) in rules.filter_map(|rule| rule.trim_end_matches('}').split_once('{')) {
            let selectors = head.rsplit(';').next().unwrap_or(head).trim();
            if !selectors.starts_with('@') && declarations(block).next().is_some() {
                selectors.split(',').try_for_each(|selector| styles.add(selector.trim(), block))?;
            }
        }
        Ok(styles)
    }

    fn add(&mut self, text: &'a str, block: &'a str) -> Result<(), Fault> {
        if self.rules.len() == MOST_SELECTORS || text.len() > LONGEST_SELECTOR {
            let limits = format!("{MOST_SELECTORS} selectors of {LONGEST_SELECTOR} bytes each");
            return Err(format!("its styles pass the limit of {limits}; save it with styles as attributes").into());
        }
        let Some(selector) = Selector::parse(text) else { return Ok(()) };
        let class = text.strip_prefix('.').filter(|name| name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)));
        class.map_or(&mut self.others, |class| self.by_class.entry(class).or_default()).push(self.rules.len());
        self.rules.push((selector, block));
        Ok(())
    }

    pub fn of_element(&self, node: Node<'a, 'a>, harvest: &mut Harvest) -> Result<Style<'a>, Fault> {
        let steps = Cell::new(0);
        let matches = |&rule: &usize| self.rules[rule].0.matches(&Element { node, steps: &steps });
        let classes = node.attribute("class").unwrap_or_default();
        let mut matching: Vec<usize> = self.others.iter().copied().filter(matches).collect();
        harvest.spend((self.others.len() * (1 + classes.len() / 16) + steps.get()) / 8)?;
        for rules in classes.split_whitespace().filter_map(|class| self.by_class.get(class)) {
            harvest.spend(rules.len())?;
            matching.extend(rules);
        }
        harvest.spend(matching.iter().map(|&rule| 1 + self.rules[rule].1.len() / 16).sum())?;
        matching.sort_by_cached_key(|&rule| (self.rules[rule].0.specificity(), rule));

        let attribute = |name| Some(Declaration { name, value: node.attribute(name)?, important: false });
        let blocks = matching.into_iter().map(|rule| self.rules[rule].1).chain(node.attribute("style"));
        let mut all: Vec<Declaration> =
            PROPERTIES.into_iter().filter_map(attribute).chain(blocks.flat_map(declarations)).collect();
        all.sort_by_key(|declaration| declaration.important);
        Ok(Style(all))
    }
}

fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    block.split(';').filter_map(|text| text.split_once(':')).filter_map(|(name, value)| {
        let name = PROPERTIES.into_iter().find(|known| known.eq_ignore_ascii_case(name.trim()))?;
        Some(Declaration { name, value: value.split('!').next()?, important: value.contains('!') })
    })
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
