//! SVG, read with the parsers that `usvg` is built on. `usvg` itself keeps single precision and no arcs.

mod path;
mod shapes;
mod style;
mod viewport;
mod write;
mod xml;

use std::collections::HashMap;

use roxmltree::Node;
use tracestitch_curve::{Affine, Vec2};

pub(crate) use write::write;

use crate::error::quoted;
use crate::harvest::Harvest;
use crate::{Fault, Scale};
use style::{Paint, Styles};
use viewport::Lengths;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const DEEPEST: usize = 128;

pub(crate) fn read(bytes: &[u8]) -> Result<(Harvest, Scale), Fault> {
    let text = xml::text_of(bytes)?;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(format!("it is not SVG: its outermost element is {}", quoted(root.tag_name().name())).into());
    }
    let (map, viewport, millimetres) = viewport::page(root).map_err(|fault| fault.at(line_of(root)))?;
    let (mut ids, sheet) = (HashMap::new(), style::sheet(root));
    root.descendants().for_each(|node| _ = node.attribute("id").map(|id| *ids.entry(id).or_insert(node)));
    let mut reader = Reader { ids, styles: Styles::of(&sheet)?, harvest: Harvest::default(), takes_unpainted: false };
    let context = Context { map, viewport, paint: Paint::default(), depth: 0 };
    reader.visit(root, context, None)?;
    if reader.harvest.curves.is_empty() {
        // Cutting files may have outlines with neither fill nor stroke, and nothing else.
        reader.harvest.forget_skipped();
        reader.takes_unpainted = true;
        reader.visit(root, context, None)?;
    }
    if is_in_illustrators_pixels(root) {
        reader.harvest.warn_once(
            "is in pixels, read as 96 to the inch; for the size it had in Illustrator, `scale` it by 1.3333",
        );
    }
    Ok((reader.harvest, Scale::Millimetres(millimetres)))
}

/// Illustrator writes points as pixels, which every other program takes to be a quarter smaller.
fn is_in_illustrators_pixels(root: Node) -> bool {
    let mut comments =
        root.prev_siblings().chain(root.children()).filter_map(|node| node.is_comment().then(|| node.text())?);
    let has_unit = root
        .attribute("width")
        .is_some_and(|width| ["mm", "cm", "in", "pt", "pc"].iter().any(|unit| width.ends_with(unit)));
    !has_unit && comments.any(|comment| comment.contains("Adobe Illustrator"))
}

fn line_of(node: Node) -> Option<usize> {
    Some(node.document().text_pos_at(node.range().start).row as usize)
}

struct Reader<'a> {
    ids: HashMap<&'a str, Node<'a, 'a>>,
    styles: Styles<'a>,
    harvest: Harvest,
    takes_unpainted: bool,
}

/// What an element inherits.
#[derive(Clone, Copy)]
struct Context {
    map: Affine,
    viewport: Vec2,
    paint: Paint,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// `used_by` is the `use` element that refers to this one.
    fn visit(&mut self, node: Node<'a, 'a>, context: Context, used_by: Option<Node>) -> Result<(), Fault> {
        self.element(node, context, used_by)
            .map_err(|fault| if fault.has_line() { fault } else { fault.at(line_of(node)) })
    }

    fn element(&mut self, node: Node<'a, 'a>, outer: Context, used_by: Option<Node>) -> Result<(), Fault> {
        let name = node.tag_name().name();
        // An embedded image is long, but is never read.
        let read = node.attributes().filter(|attribute| name != "image" || attribute.name() != "href");
        self.harvest.spend(2 + read.map(|attribute| 1 + attribute.value().len() / 16).sum::<usize>())?;
        let drawn = shapes::NAMES.contains(&name)
            || ["svg", "g", "a", "switch", "use", "text", "flowRoot", "image", "foreignObject"].contains(&name)
            || (name == "symbol" && used_by.is_some());
        if !drawn || node.tag_name().namespace().is_some_and(|space| space != SVG) {
            return Ok(());
        } else if outer.depth > DEEPEST {
            return Err(format!("elements use themselves, or nest more than {DEEPEST} deep; ungroup them").into());
        }
        let style = self.styles.of_element(node, &mut self.harvest)?;
        if style.get("display") == Some("none") && name != "symbol" {
            self.harvest.skip("hidden elements");
            return Ok(());
        }
        if ["clip-path", "mask"].iter().any(|property| style.get(property).is_some_and(|value| value != "none")) {
            self.harvest.warn_once("has clipping paths or masks; the curves are whole, as if it had none");
        }
        let lengths = Lengths { node, viewport: outer.viewport };
        let map = outer.map * lengths.transform(style.get("transform"), style.get("transform-origin"))?;
        let mut context = Context { map, paint: outer.paint.under(&style), depth: outer.depth + 1, ..outer };
        match name {
            "svg" | "symbol" if outer.depth > 0 => {
                let (inner, viewport) = lengths.nested_viewport(used_by)?;
                (context.map, context.viewport) = (map * inner, viewport);
                self.children(node, context)
            }
            "svg" | "g" | "a" => self.children(node, context),
            "switch" => {
                let plain = |child: &Node| child.is_element() && !child.has_attribute("requiredExtensions");
                node.children().find(plain).map_or(Ok(()), |child| self.visit(child, context, None))
            }
            "use" => {
                context.map *= Affine::translate(lengths.point("x", "y")?.to_vec2());
                let link = node.attribute("href").or(node.attribute((XLINK, "href"))).unwrap_or_default().trim();
                match link.strip_prefix('#').map(|id| self.ids.get(id)) {
                    Some(Some(&target)) => return self.visit(target, context, Some(node)),
                    Some(None) => self.harvest.skip("uses of missing elements"),
                    None => self.harvest.skip("links to other files"),
                }
                Ok(())
            }
            _ if !shapes::NAMES.contains(&name) => {
                self.harvest.skip(if name == "image" { "images" } else { "texts" });
                Ok(())
            }
            _ if context.paint.visible && (context.paint.is_painted() || self.takes_unpainted) => {
                shapes::read(lengths, map, &mut self.harvest)
            }
            _ => {
                self.harvest.skip("hidden elements");
                Ok(())
            }
        }
    }

    fn children(&mut self, node: Node<'a, 'a>, context: Context) -> Result<(), Fault> {
        self.harvest.spend(node.children().count())?;
        node.children().filter(Node::is_element).try_for_each(|child| self.visit(child, context, None))
    }
}
