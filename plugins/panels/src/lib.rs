//! Menus, tool rail, object list, tabs, palette, console and dialogs.
//!
//! Whatever can be clicked or has a key is an [`actions::Action`], and most actions are command declarations. A panel
//! only hands actions to the [`desk::Desk`]. They are carried out at the end of the frame, in `dispatch`.
//! Other plugins add panels of their own to a [`Slot`], made of the same [`widgets`].

mod actions;
mod appearance;
mod canvas;
mod compass;
mod console;
mod desk;
mod dialog;
mod dispatch;
mod files;
mod form;
mod icons;
mod keys;
mod menus;
mod notice;
mod objects;
mod prompt;
mod rail;
mod search;
mod slots;
mod snapshot;
mod status;
mod stereo;
mod still;
mod strip;
mod tabs;
mod toolbars;
mod tools;

pub mod theme;
pub mod widgets;

use bevy::asset::AssetEventSystems;
use bevy::ecs::system::SystemState;
use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowCloseRequested};
use bevy_egui::egui::{LayerId, Panel, Ui, UiBuilder};
use bevy_egui::{EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass};
use tracestitch_input::{AddPreferences, Feedback, Habits, Preferred, Step, Typing};
use tracestitch_viewport::Covered;
use tracestitch_viewport::palette::Theme;
use tracestitch_workbench::{Request, Workbench};

pub use actions::{Action, capitalised};
pub use appearance::Appearance;
pub use bevy_egui::egui;
pub use desk::Desk;
pub use dispatch::{Agenda, ordered_radius};
pub use egui_phosphor::regular as icon;
pub use slots::{AddPanel, Slot};
pub use status::figure;
pub use strip::{Edge, free_strip};
pub use tabs::Tab;

pub struct PanelsPlugin;

impl Plugin for PanelsPlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins(EguiPlugin::default())
            .init_resource::<console::Log>()
            .init_resource::<Agenda>()
            .add_preferences::<Appearance>()
            .add_panel(Slot::Section(Tab::Surfaces), tabs::surfaces)
            .add_panel(Slot::Section(Tab::View), tabs::view)
            // Otherwise a letter is missing from the first frame that has it.
            .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
            .add_systems(
                PreUpdate,
                let_egui_rest.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass),
            )
            .add_systems(Update, (take_window_requests.in_set(Step::Devices), name_window.in_set(Step::Picture)))
            .add_systems(EguiPrimaryContextPass, (listen, dispatch::take_orders, draw).chain());
    }
}

/// What the panels remember between frames.
#[derive(Default)]
struct Panels {
    theme: Option<Theme>,
    tabs: tabs::Tabs,
    recent: rail::Recent,
    console: console::Console,
    search: Option<search::Search>,
    forms: form::Forms,
    files: files::Files,
    snapshot: snapshot::Snapshot,
    shows_keys: bool,
    last_notice: usize,
    showing: Option<still::Showing>,
    stills: [still::Still; 3],
}

/// The world while the panels are drawn. The slots need all of it, and the rest only the desk.
struct Room<'a> {
    world: &'a mut World,
    desk: &'a mut SystemState<Desk<'static>>,
}

impl Room<'_> {
    fn desk(&mut self) -> Desk<'_> {
        self.desk.get_mut(self.world).expect("the desk's resources are never removed")
    }
}

fn draw(
    world: &mut World,
    contexts: &mut SystemState<EguiContexts>,
    desk: &mut SystemState<Desk<'static>>,
    mut panels: Local<Panels>,
) -> Result {
    let context = &contexts.get_mut(world)?.ctx_mut()?.clone();
    let theme = world.resource::<Preferred<Appearance>>().theme;
    if panels.theme.replace(theme) != Some(theme) {
        // Fonts, and the colours of the picture, take effect in the next frame.
        theme.make_current();
        theme::install(context);
        world.write_message(RequestRedraw);
    }
    let (typing, room) = (world.resource::<Typing>().0, &mut Room { world, desk });
    let desk = &mut room.desk();
    let before = (*desk.lens, *desk.display, *desk.settings);
    let had_dialog = panels.has_dialog(desk) || egui::Popup::is_any_open(context);
    if !had_dialog {
        keys::read(context, desk, typing, panels.forms.is_open());
    }
    let had_form = panels.forms.is_open();
    panels.recent.note(desk.settings.tool);
    panels.show(context, room);

    let (desk, had_console) = (&mut room.desk(), panels.console.is_open);
    let acted = panels.dispatch(desk) || (had_form && desk.bench.is_rehearsal_due());
    if had_console && !panels.console.is_open {
        // Otherwise the next key would still count as text.
        context.memory_mut(egui::Memory::stop_text_input);
    }
    let has_dialog = panels.has_dialog(desk) || egui::Popup::is_any_open(context);
    let cards = strip::cards(context).into_iter().map(|(_, rect)| in_bevy(rect));
    let covered = if has_dialog { vec![desk.lens.canvas] } else { cards.collect() };
    if acted || has_dialog != had_dialog || before != (*desk.lens, *desk.display, *desk.settings) || desk.has_work() {
        room.world.write_message(RequestRedraw);
    }
    room.world.insert_resource(Covered(covered));
    room.world.insert_resource(Typing(context.text_edit_focused()));
    Ok(())
}

impl Panels {
    fn show(&mut self, context: &egui::Context, room: &mut Room) {
        let whole = UiBuilder::new().layer_id(LayerId::background()).max_rect(context.viewport_rect());
        let ui = &mut Ui::new(context.clone(), "window".into(), whole);
        let fixed = |panel: Panel, size, frame| panel.resizable(false).exact_size(size).frame(frame);
        let showing = still::Showing::in_drag(context, &room.desk()).filter(|_| self.tabs.current == Tab::Surfaces);
        let is_unchanged = std::mem::replace(&mut self.showing, showing).is_some_and(|was| self.showing == Some(was));
        let [of_menus, of_rail, of_sidebar] = &mut self.stills;
        fixed(Panel::top("menus"), 40.0, theme::panel(8, 6))
            .show(ui, |ui| of_menus.show(ui, is_unchanged, |ui| menus::show(ui, room)));
        fixed(Panel::bottom("status"), 32.0, theme::panel(12, 0)).show(ui, |ui| status::bar(ui, room));
        let (rail, sidebar) = match room.world.resource::<Preferred<Habits>>().left_handed {
            true => (Panel::right("rail"), Panel::left("sidebar")),
            false => (Panel::left("rail"), Panel::right("sidebar")),
        };
        fixed(rail, 76.0, theme::panel(8, 8)).show(ui, |ui| {
            of_rail.show(ui, is_unchanged, |ui| rail::show(ui, &mut room.desk(), &self.recent, self.console.is_open))
        });
        fixed(sidebar, 324.0, theme::panel(12, 8)).show(ui, |ui| {
            of_sidebar.show(ui, is_unchanged, |ui| {
                objects::show(ui, &mut room.desk());
                self.tabs.show(ui, room, &self.recent);
            });
        });
        self.console.show(ui, &mut room.desk());

        let free = ui.available_rect_before_wrap();
        let pen_canvas = stereo::paint(ui, free, room.world);
        let desk = &mut room.desk();
        // The picture was framed for the canvas of the last frame.
        if std::mem::replace(&mut desk.lens.canvas, in_bevy(pen_canvas)) != in_bevy(pen_canvas) {
            context.request_repaint();
        }
        canvas::paint(ui, pen_canvas, desk);
        let canvas = &mut ui.new_child(UiBuilder::new().max_rect(free));
        canvas.set_clip_rect(free);
        Slot::Canvas.show(canvas, room.world);
        toolbars::show(context, free, room);

        let desk = &mut room.desk();
        compass::show(context, free, desk);
        notice::show(context, free, desk, &mut self.last_notice);
        if !self.has_dialog(desk) {
            self.forms.show(context, free, desk);
        }
        desk.lens.covered = strip::covered_at_left(context, pen_canvas);
        self.files.show(context, desk);
        self.search.take_if(|search| !search.show(context, desk));
        self.shows_keys = self.shows_keys && keys::sheet(context);
        if !self.files.is_open() {
            prompt::show(context, desk, &mut self.files);
        }
        self.snapshot.show(context, in_bevy(free), room.world);
    }

    /// Whether something must be closed before the canvas and the shortcuts work again.
    fn has_dialog(&self, desk: &Desk) -> bool {
        self.search.is_some()
            || self.shows_keys
            || self.files.is_open()
            || self.snapshot.is_asking()
            || desk.bench.needs_answer()
    }
}

pub fn in_bevy(rect: egui::Rect) -> Rect {
    Rect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y)
}

/// `bevy_egui` reports the modifiers in every frame, and egui answers any event by asking for another frame.
fn let_egui_rest(mut input: Single<&mut EguiInput>, mut known: Local<egui::Modifiers>) {
    input.events.retain(|event| match *event {
        egui::Event::ModifiersChanged(held) => std::mem::replace(&mut *known, held) != held,
        _ => true,
    });
}

fn listen(mut feedback: MessageReader<Feedback>, mut log: ResMut<console::Log>) {
    feedback.read().for_each(|line| log.add(line.clone()));
}

fn take_window_requests(
    mut drops: MessageReader<FileDragAndDrop>,
    mut closing: MessageReader<WindowCloseRequested>,
    mut bench: ResMut<Workbench>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            bench.ask(Request::File(path_buf.clone()));
        }
    }
    if closing.read().count() > 0 && !bench.needs_answer() {
        bench.ask(Request::Quit);
    }
}

fn name_window(bench: Res<Workbench>, mut window: Single<&mut Window>) {
    let mark = if bench.has_unsaved_work() { "*" } else { "" };
    let title = format!("{}{mark} - tracestitch", files::document_name(bench.summary()));
    if window.title != title {
        window.title = title;
    }
}
