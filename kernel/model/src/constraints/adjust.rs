//! Finding the constraints that hang together, and making their drawings meet them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;
use std::sync::Arc;

use tracestitch_constraint::{Fault, Paper};
use tracestitch_curve::{Affine, Drawing};

use super::{Constraint, Element, Entry, Expression, Number, Owner, Part, Word};
use crate::language::name_text;
use crate::{Document, Error, ObjectId, Result, SketchPlane};

/// Constraints that lie in one plane, and their drawings.
pub(super) struct Cluster {
    pub plane: SketchPlane,
    pub paper: Paper,
    pub entries: Vec<Arc<Entry>>,
    /// They hold the curves on locked layers, and come after the entries.
    locks: Vec<Constraint>,
}

impl Cluster {
    pub fn constraints(&self) -> Vec<&Constraint> {
        self.entries.iter().map(|entry| &entry.constraint).chain(&self.locks).collect()
    }

    pub fn explain(&self, fault: Fault, document: &Document) -> Error {
        let names = |places: &[usize]| {
            const MOST: usize = 12;
            let name = |&place: &usize| match self.entries.get(place) {
                Some(entry) => document.cited(entry),
                None => {
                    let owner = self.locks[place - self.entries.len()].says.elements()[0].owner;
                    format!("the locked layer of {}", name_text(&document.object(owner.into()).name))
                }
            };
            // The newest are the likeliest to be at fault.
            let shown: Vec<String> = places[places.len().saturating_sub(MOST)..].iter().map(name).collect();
            shown.join(", ")
                + &if places.len() > MOST { format!(" and {} more", places.len() - MOST) } else { String::new() }
        };
        const WAY_OUT: &str = "change one, switch it off, or let it give with `+- SIGMA`";
        Error::refused(match fault {
            Fault::Senseless(place, why) => format!("constraint {}: {why}", names(&[place])),
            Fault::Contradiction(places) if places.len() == 1 => {
                format!("no drawing was found that meets constraint {}; change it", names(&places))
            }
            Fault::Contradiction(places) => {
                format!("these constraints contradict each other: {}; {WAY_OUT}", names(&places))
            }
            Fault::Collapse(places) => {
                format!(
                    "these constraints conflict unless a line or an arc shrinks to nothing: {}; {WAY_OUT}",
                    names(&places)
                )
            }
            Fault::NoConvergence(places) => {
                format!(
                    "the solving did not converge on these constraints: {}; draw nearer to what they ask, or {WAY_OUT}",
                    names(&places)
                )
            }
        })
    }
}

impl Document {
    /// The drawings of these elements, each in its own coordinates.
    pub(crate) fn own_paper(&self, elements: impl IntoIterator<Item = Element>) -> Paper {
        let mut paper = Paper::new(Arc::clone(&self.constraints().definitions));
        for Element { owner, .. } in elements {
            self.drawing_of(owner).into_iter().for_each(|drawing| paper.lay(owner, drawing, Affine::IDENTITY));
        }
        paper
    }

    /// All that is shown in the sketch plane.
    pub fn paper(&self) -> Paper {
        let mut paper = self.own_paper([]);
        self.drawings_in_plane().for_each(|(object, drawing, map)| paper.lay(object.id.into(), drawing, map));
        paper
    }

    /// The drawings of these elements in the plane of the first, if they all lie there.
    pub(crate) fn common_paper(&self, elements: &[Element]) -> Option<Paper> {
        let mut paper = self.own_paper([]);
        let plane = elements.first().and_then(|first| self.plane_of(*first));
        plane.is_none_or(|plane| self.lay(&mut paper, &plane, elements)).then_some(paper)
    }

    pub(super) fn plane_of(&self, element: Element) -> Option<SketchPlane> {
        self.get(element.owner.into()).map(|object| SketchPlane(object.pose))
    }

    /// All of them or, if one lies elsewhere, none.
    pub(super) fn lay(&self, paper: &mut Paper, plane: &SketchPlane, elements: &[Element]) -> bool {
        let placed = elements.iter().filter(|element| !paper.holds(element.owner)).map(|element| {
            let id = element.owner.into();
            Some((element.owner, self.drawing_of(element.owner)?, plane.map_from(&self.object(id).pose)?))
        });
        let Some(placed) = placed.collect::<Option<Vec<_>>>() else { return false };
        placed.into_iter().for_each(|(owner, drawing, map)| paper.lay(owner, drawing, map));
        true
    }

    /// Sorts constraints by plane. Those that are off, or whose drawings share no plane, are left out.
    pub(super) fn clusters<'a>(&self, entries: impl IntoIterator<Item = &'a Arc<Entry>>) -> Vec<Cluster> {
        let mut clusters: Vec<Cluster> = Vec::new();
        for entry in entries.into_iter().filter(|entry| !entry.constraint.off) {
            let elements = self.constraints().elements_of(entry);
            let home = clusters.iter_mut().position(|each| self.lay(&mut each.paper, &each.plane, &elements));
            if let Some(home) = home {
                clusters[home].entries.push(Arc::clone(entry));
            } else if let Some(paper) = self.common_paper(&elements) {
                let plane = elements.first().and_then(|&first| self.plane_of(first)).unwrap_or(SketchPlane::TOP);
                clusters.push(Cluster { plane, paper, entries: vec![Arc::clone(entry)], locks: Vec::new() });
            }
        }
        clusters
    }

    /// The constraints that reach the curves of `seeds`, directly or through one another.
    pub(super) fn clusters_around(&self, seeds: &[Element]) -> Vec<Cluster> {
        let constraints = self.constraints();
        let active = constraints.list.shared().filter(|entry| !entry.constraint.off);
        // Whole drawings first, which needs no look inside those that have nothing to do with it.
        let near =
            reached(active.collect(), seeds, |entry| constraints.elements_of(entry), |element| Some(element.owner));
        let mut clusters = self.clusters(near);
        for Cluster { paper, entries, locks, .. } in &mut clusters {
            let curve = |element: Element| Some(paper.find(element)?.0);
            *entries = reached(std::mem::take(entries), seeds, |entry| constraints.elements_of(entry), curve);
            if self.layout().layers.iter().any(|layer| layer.locked) {
                let elements = entries.iter().flat_map(|entry| constraints.elements_of(entry));
                let locked = elements.filter(|element| self.layout().locks(self.object(element.owner.into())));
                let curves: BTreeMap<_, _> = locked.filter_map(|element| Some((curve(element)?, element))).collect();
                let fix =
                    |element: Element| Constraint::exact(Word::Fix.of(&[Element { part: Part::Outline, ..element }]));
                *locks = curves.into_values().map(fix).collect();
            }
        }
        clusters.retain(|cluster| !cluster.entries.is_empty());
        clusters
    }

    /// Gives the weighted constraints that conflict. `held` elements move least of all.
    pub(super) fn adjust(&mut self, seeds: &[Element], held: &[Element]) -> Result<Vec<Number>> {
        let mut conflicts = Vec::new();
        for cluster in self.clusters_around(seeds) {
            let mut paper = cluster.paper.clone();
            let places = paper.solve(&cluster.constraints(), held).map_err(|fault| cluster.explain(fault, self))?;
            conflicts.extend(places.into_iter().map(|place| cluster.entries[place].number));
            self.take_drawings(&paper)?;
        }
        Ok(conflicts)
    }

    fn take_drawings(&mut self, paper: &Paper) -> Result<()> {
        let differs = |(owner, drawing): &(Owner, &Arc<Drawing>)| {
            self.drawing_of(*owner).is_some_and(|own| !Arc::ptr_eq(own, drawing))
        };
        let changed: BTreeMap<_, _> = paper.drawings().filter(differs).collect();
        changed.into_iter().try_for_each(|(owner, drawing)| self.replace_drawing(owner.into(), Arc::clone(drawing)))
    }

    /// See [`Self::take_sketch_axes`].
    pub(crate) fn align_for(&mut self, expression: &Expression) -> Result<()> {
        let elements = expression.all_elements(&self.constraints().definitions);
        let mut elements = elements.iter().filter(|_| expression.uses(Expression::needs_axes));
        elements.try_for_each(|element| self.take_sketch_axes(element.owner.into()))
    }

    /// Gives a drawing that was moved or turned the axes of the sketch plane, so that "horizontal" means what it looks
    /// like. One that is tied to its own axes already keeps them.
    fn take_sketch_axes(&mut self, id: ObjectId) -> Result<()> {
        let (plane, constraints) = (self.layout().plane, self.constraints());
        let Some(map) = plane.map_from(&self.object(id).pose).filter(|&map| map != Affine::IDENTITY) else {
            return Ok(());
        };
        let ties = |entry: &Entry| {
            entry.constraint.says.uses(Expression::needs_axes)
                && constraints.elements_of(entry).iter().any(|each| each.owner == id.into())
        };
        let is_tied = constraints.iter().any(ties) || self.is_graded(id) || self.layout().locks(self.object(id));
        let Some(drawing) = self.drawing(id).filter(|_| !is_tied).map(|drawing| drawing.transformed(map)) else {
            return Ok(());
        };
        self.object_mut(id).pose = plane.0;
        self.replace_drawing(id, drawing)
    }

    /// Its number and the start of its text.
    pub(crate) fn cited(&self, entry: &Entry) -> String {
        let text = self.constraint_text(&entry.constraint);
        let shown = &text[..text.floor_char_boundary(120)];
        format!("{} (`{shown}{}`)", entry.number, if shown.len() < text.len() { "..." } else { "" })
    }
}

/// The items that a chain of shared keys links to the seeds, in their order.
fn reached<T, K: Hash + Eq>(
    items: Vec<T>,
    seeds: &[Element],
    elements: impl Fn(&T) -> Vec<Element>,
    key: impl Fn(Element) -> Option<K>,
) -> Vec<T> {
    let elements: Vec<Vec<Element>> = items.iter().map(elements).collect();
    let mut users: HashMap<K, Vec<usize>> = HashMap::new();
    for (item, elements) in elements.iter().enumerate() {
        elements.iter().filter_map(|&element| key(element)).for_each(|key| users.entry(key).or_default().push(item));
    }
    let (mut waiting, mut found) = (seeds.to_vec(), BTreeSet::new());
    while let Some(element) = waiting.pop() {
        let new =
            key(element).and_then(|key| users.remove(&key)).into_iter().flatten().filter(|&item| found.insert(item));
        waiting.extend(new.flat_map(|item| &elements[item]));
    }
    items.into_iter().enumerate().filter(|(place, _)| found.contains(place)).map(|(_, item)| item).collect()
}
