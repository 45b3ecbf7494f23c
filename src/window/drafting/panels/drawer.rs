//! The drawer: a thumbnail of each guide, which a click lays on the sheet.

use bevy::prelude::{InMut, Local};
use tracestitch_curve::{Drawing, Point, catalogue};
use tracestitch_mesh::DVec2;
use tracestitch_mesh::sweep::{Chain, cover};
use tracestitch_model::Drawer;
use tracestitch_model::commands::following::{DrawerRemove, DrawerTake};
use tracestitch_model::language::NewName;
use tracestitch_panels::egui::{Mesh, Pos2, Rect, Sense, Shape, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, figure, theme};
use tracestitch_viewport::palette;
use tracestitch_workbench::Tool;

const COLUMNS: usize = 5;
/// A guide with more points than this shows without its tint.
const MOST_TINTED: usize = 3000;

#[derive(Default)]
pub struct Thumbnails {
    all: Vec<Thumbnail>,
    saved: Vec<String>,
    jobs_seen: Option<u64>,
}

struct Thumbnail {
    name: String,
    title: String,
    is_own: bool,
    /// In millimetres.
    size: DVec2,
    /// Within the square from -1 to 1.
    outlines: Vec<Chain>,
    inside: Vec<[DVec2; 3]>,
}

pub fn show(InMut(ui): InMut<Ui>, mut desk: Desk, mut thumbnails: Local<Thumbnails>) {
    if let Some(document) = desk.bench.document().filter(|_| thumbnails.jobs_seen != Some(desk.bench.jobs_done())) {
        thumbnails.jobs_seen = Some(desk.bench.jobs_done());
        thumbnails.refresh(document.drawer());
    }
    widgets::heading(ui, "Drawer");
    widgets::grid(ui, COLUMNS, &thumbnails.all, |ui, width, thumbnail| {
        let (rect, response) = ui.allocate_exact_size(vec2(width, 48.0), Sense::CLICK);
        widgets::face(ui, &response, if response.hovered() { Emphasis::Plain } else { Emphasis::Well });
        thumbnail.paint(ui, rect.shrink(5.0));
        let size = format!(
            "{} × {} mm. Click to lay it on the sheet.",
            figure(thumbnail.size.x.round()),
            figure(thumbnail.size.y.round())
        );
        let response = widgets::explain(response, &thumbnail.title, None, &size, None);
        if response.clicked() {
            thumbnail.take(&mut desk);
        }
        if thumbnail.is_own {
            response.context_menu(|ui| {
                if ui.button("Take out of the drawer").clicked() {
                    desk.bench.ask(DrawerRemove { guide: thumbnail.name.clone() });
                }
            });
        }
    });
}

impl Thumbnails {
    fn refresh(&mut self, drawer: &Drawer) {
        let saved = drawer.saved();
        if self.all.is_empty() || saved != self.saved {
            let given = catalogue().iter().map(|each| Thumbnail::of(each.name, each.title, &each.drawing, false));
            // One that cannot be read still gets its place, where a click says why.
            let own = saved.iter().map(|name| Thumbnail::of(name, name, &drawer.guide(name).unwrap_or_default(), true));
            self.all = given.chain(own).collect();
            self.saved = saved;
        }
    }
}

impl Thumbnail {
    fn of(name: &str, title: &str, drawing: &Drawing, is_own: bool) -> Self {
        let bounds = drawing.bounds().unwrap_or_default();
        let (centre, half) = (bounds.center(), (bounds.size().max_side() / 2.0).max(f64::MIN_POSITIVE));
        let shrunk = |point: Point| DVec2::new(point.x - centre.x, point.y - centre.y) / half;
        let outlines = drawing.curves().iter().map(|curve| {
            let mut points: Vec<DVec2> = curve.flatten(half / 150.0).into_iter().map(shrunk).collect();
            points.dedup_by(|point, before| point.distance(*before) < 0.01);
            Chain { points, closed: curve.is_closed() }
        });
        let outlines: Vec<Chain> = outlines.filter(|chain| chain.points.len() > 1).collect();
        let is_simple = outlines.iter().map(|chain| chain.points.len()).sum::<usize>() <= MOST_TINTED;
        let inside = is_simple.then(|| cover(outlines.clone()).ok()).flatten().unwrap_or_default();
        let size = DVec2::new(bounds.width(), bounds.height());
        Self { name: name.into(), title: title.into(), is_own, size, outlines, inside }
    }

    fn paint(&self, ui: &Ui, rect: Rect) {
        let shape = (self.size / self.size.max_element().max(f64::MIN_POSITIVE)).as_vec2();
        let scale = 0.5 * (rect.width() / shape.x).min(rect.height() / shape.y);
        let at = |point: &DVec2| -> Pos2 { rect.center() + vec2(point.x as f32, -point.y as f32) * scale };
        let mut tint = Mesh::default();
        self.inside
            .as_flattened()
            .iter()
            .for_each(|corner| tint.colored_vertex(at(corner), theme::colour(palette::ACRYLIC_BAND)));
        tint.indices.extend(0..tint.vertices.len() as u32);
        ui.painter().add(tint);
        for chain in &self.outlines {
            let points = chain.points.iter().chain(chain.points.first().filter(|_| chain.closed)).map(at).collect();
            ui.painter().add(Shape::line(points, (1.0, theme::colour(palette::ACRYLIC))));
        }
    }

    /// Lays it in the middle of the view, which widens if the guide would not fit.
    fn take(&self, desk: &mut Desk) {
        let layout = &desk.bench.summary().layout;
        let (plane, size) = (layout.plane, self.size.max_element() / layout.unit.millimetres());
        let under = desk
            .lens
            .paper(plane.0)
            .under(DVec2::ZERO)
            .map(|spot| Point::new(spot.point.x.round(), spot.point.y.round()));
        let centre = under.unwrap_or_else(|| plane.project(desk.lens.target));
        desk.lens.height = desk.lens.height.max(1.2 * size);
        desk.bench.ask(DrawerTake { guide: self.name.clone(), centre, name: NewName(None) });
        if !matches!(desk.settings.tool, Tool::Place | Tool::Cut) {
            desk.act(Action::Tool(Tool::Follow));
        }
    }
}
