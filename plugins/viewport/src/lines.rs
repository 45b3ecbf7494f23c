//! The kinds of line in the picture, and the lines that belong to no one object.

use bevy::camera::visibility::NoFrustumCulling;
use bevy::prelude::*;
use tracestitch_mesh::{Bounds, DVec3};
use tracestitch_model::{Place, PlaceKind};
use tracestitch_workbench::{ToolSettings, Workbench};

use crate::looks::MOST_LIFT;
use crate::materials::{self, LineMaterial};
use crate::palette::{self, Rgb, Theme};
use crate::stage::Placement;
use crate::tessellate::{Frame, segments};
use crate::{Crossings, Display, Lens, Mark, Overlay, Shading};

/// More highlights than this would cost much and show no more.
const MOST_PLACES: usize = 200_000;

#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Wire,
    Border,
    Crossing,
    Trace,
    Acrylic,
    Guide,
    HeldGuide,
    LockedCurve,
    Centreline,
    Curve,
    ChosenCurve,
    Dot,
    OpenBorder,
    Fault,
}

/// One pass of an ink. Most have two, a casing and a core, so that they show on any colour.
struct Coat {
    colour: Rgb,
    alpha: f32,
    width: f32,
    /// The length of a dash and its gap, or 0.
    period: f32,
    /// Whether it shows where surfaces hide it.
    through: bool,
}

impl Ink {
    /// From the bottom up.
    #[rustfmt::skip]
    const ALL: [Self; 14] = {
        use Ink::*;
        [Wire, Border, Crossing, Trace, Acrylic, Guide, HeldGuide,
         LockedCurve, Centreline, Curve, ChosenCurve, Dot, OpenBorder, Fault]
    };

    fn is_of_drawings(self) -> bool {
        (Self::Acrylic as u8..=Self::Dot as u8).contains(&(self as u8))
    }

    fn coats(self) -> Vec<Coat> {
        let solid = |colour, width| Coat { colour, alpha: 1.0, width, period: 0.0, through: false };
        let highlight = |colour, period| {
            let hidden = Coat { through: true, period, ..solid(colour, 1.6) };
            vec![
                Coat { through: true, ..solid(palette::CASING, 2.8) },
                hidden,
                solid(palette::CASING, 6.0),
                Coat { period, ..solid(colour, 3.6) },
            ]
        };
        match self {
            Self::Wire => vec![Coat { alpha: 0.42, ..solid(Rgb(206, 220, 238), 1.0) }],
            Self::Border => vec![solid(palette::BORDER, 1.8)],
            Self::Crossing => vec![solid(palette::CASING, 3.4), Coat { period: 11.0, ..solid(palette::CROSSING, 2.0) }],
            Self::Trace => vec![solid(palette::CASING, 3.4), solid(palette::TRACE, 1.5)],
            // Blended in linear light, the same tint shows far less on a light ground.
            Self::Acrylic => vec![Coat { alpha: Theme::current().either(0.085, 0.3), ..solid(Rgb(96, 170, 255), 1.0) }],
            Self::Guide => vec![solid(palette::ACRYLIC_BAND, 4.0), solid(palette::GUIDE, 1.2)],
            Self::HeldGuide => vec![solid(palette::ACRYLIC_BAND, 6.0), solid(palette::ACRYLIC, 1.6)],
            Self::LockedCurve => vec![solid(palette::FAINT, 1.2)],
            Self::Centreline => vec![Coat { period: 18.0, ..solid(palette::OBJECT, 1.1) }],
            Self::Curve => vec![solid(palette::CASING, 3.6), solid(palette::OBJECT, 1.8)],
            Self::ChosenCurve => vec![solid(palette::CASING, 4.6), solid(palette::SELECTION, 2.6)],
            Self::Dot => vec![solid(palette::CASING, 9.0), solid(palette::OBJECT, 6.0)],
            Self::OpenBorder => highlight(palette::LIVE, 7.0),
            Self::Fault => highlight(palette::PROBLEM, 0.0),
        }
    }
}

/// For each ink, a material for each coat.
#[derive(Resource)]
pub(crate) struct Inks([Vec<Handle<LineMaterial>>; Ink::ALL.len()]);

impl FromWorld for Inks {
    fn from_world(world: &mut World) -> Self {
        let mut materials = world.resource_mut::<Assets<LineMaterial>>();
        Self(Ink::ALL.map(|ink| ink.coats().iter().map(|_| materials.add(LineMaterial::default())).collect()))
    }
}

impl Inks {
    pub fn draw(&self, commands: &mut Commands, parent: Entity, ink: Ink, lines: Handle<Mesh>) -> Vec<Entity> {
        let coat = |material: &Handle<LineMaterial>| {
            // Only the starts of segments are positions, so Bevy would make the bounds too small.
            let mesh = (Mesh3d(lines.clone()), NoFrustumCulling);
            commands.spawn((mesh, MeshMaterial3d(material.clone()), ink, ChildOf(parent))).id()
        };
        self.0[ink as usize].iter().map(coat).collect()
    }

    fn draw_alone(&self, commands: &mut Commands, meshes: &mut Assets<Mesh>, ink: Ink, lines: &[[DVec3; 2]]) -> Entity {
        let frame = Frame::around(Bounds::of(lines.as_flattened().iter().copied()));
        let group = commands.spawn(Placement(frame.model_from_stored())).id();
        if let Some(lines) = segments(lines, frame) {
            self.draw(commands, group, ink, meshes.add(lines));
        }
        group
    }
}

pub(crate) fn mix_inks(
    (inks, display, settings): (Res<Inks>, Res<Display>, Res<ToolSettings>),
    window: Single<&Window>,
    lines: Query<(&Ink, &mut Visibility)>,
    mut materials: ResMut<Assets<LineMaterial>>,
) {
    let scale = window.scale_factor();
    let coats = Ink::ALL.into_iter().flat_map(|ink| ink.coats().into_iter().map(move |coat| (ink, coat)));
    for (layer, ((ink, coat), handle)) in (0..).zip(coats.zip(inks.0.iter().flatten())) {
        let colour = match ink {
            Ink::Border if display.shading != Shading::Shaded => palette::OBJECT.as_ink(),
            // These lie on surfaces, which no theme changes.
            Ink::Border | Ink::Crossing | Ink::Trace | Ink::OpenBorder | Ink::Fault => coat.colour,
            _ => coat.colour.as_ink(),
        };
        let colour = colour.linear(coat.alpha);
        // A wide line on a slope dips into the surface at one side.
        let lift = if coat.through || (ink.is_of_drawings() && settings.tool.is_for_curves()) {
            -1.0
        } else {
            MOST_LIFT + 1.5 * scale * coat.width.max(if ink == Ink::Wire { 0.0 } else { 3.4 })
        };
        let material = LineMaterial { colour, width: coat.width * scale, period: coat.period * scale, lift, layer };
        materials::update(&mut materials, handle, material);
    }
    for (ink, mut visibility) in lines {
        let shown = match ink {
            Ink::Border => display.borders,
            Ink::Crossing => display.crossings,
            Ink::Trace => display.traces,
            _ => true,
        };
        visibility.set_if_neq(if shown { Visibility::Inherited } else { Visibility::Hidden });
    }
}

pub(crate) fn show_crossings(
    mut commands: Commands,
    (inks, crossings): (Res<Inks>, Res<Crossings>),
    mut meshes: ResMut<Assets<Mesh>>,
    mut group: Local<Option<Entity>>,
) {
    if crossings.is_changed() {
        let new = inks.draw_alone(&mut commands, &mut meshes, Ink::Crossing, &crossings.segments);
        group.replace(new).into_iter().for_each(|old| commands.entity(old).despawn());
    }
}

#[derive(Default)]
pub(crate) struct ShownPlaces {
    /// The job that they came from, and how many there were.
    source: (u64, usize),
    groups: Vec<Entity>,
}

pub(crate) fn show_places(
    mut commands: Commands,
    (inks, bench, lens): (Res<Inks>, Res<Workbench>, Res<Lens>),
    mut overlay: ResMut<Overlay>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut shown: Local<ShownPlaces>,
) {
    let source = (bench.jobs_done(), bench.places.len());
    if std::mem::replace(&mut shown.source, source) != source {
        shown.groups.drain(..).for_each(|group| commands.entity(group).despawn());
        for (ink, is_border) in [(Ink::OpenBorder, true), (Ink::Fault, false)] {
            let places = bench.places.iter().filter(|place| (place.kind == PlaceKind::Border) == is_border);
            let lines: Vec<_> = places.map(|place| place.segment).take(MOST_PLACES).collect();
            shown.groups.push(inks.draw_alone(&mut commands, &mut meshes, ink, &lines));
        }
    }
    // A fault may be smaller than a pixel, so the first of each kind gets a ring and a name.
    for (kind, name, colour) in [
        (PlaceKind::Border, "Open border", palette::LIVE),
        (PlaceKind::NonManifold, "Non-manifold", palette::PROBLEM),
        (PlaceKind::SelfCrossing, "Self-crossing", palette::PROBLEM),
    ] {
        let first: Option<&Place> = bench.places.iter().find(|place| place.kind == kind);
        if let Some(centre) = first.and_then(|place| lens.on_screen(place.segment[0])) {
            overlay.marks.push(Mark::Ring { centre, radius: 11.0, colour });
            overlay.marks.push(Mark::Label { beside: centre, text: name.into() });
        }
    }
}
