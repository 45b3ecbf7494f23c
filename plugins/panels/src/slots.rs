//! The places in the window that a plugin can fill with controls of its own.
//!
//! ```text
//! app.add_panel(Slot::Section(Tab::Curves), layers);
//!
//! fn layers(InMut(ui): InMut<Ui>, mut desk: Desk, mine: ResMut<Layers>) { ... }
//! ```

use bevy::ecs::system::SystemId;
use bevy::prelude::*;
use bevy_egui::egui::Ui;
use tracestitch_workbench::Tool;

use crate::tabs::Tab;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// Below what a tab has already. A tab shows once it has a section.
    Section(Tab),
    /// In place of the sections of the Curves tab, while this tool is in hand.
    Sidebar(Tool),
    /// In the bar over the canvas, while this tool is in hand. Laid out from left to right.
    Options(Tool),
    /// At the right end of the status bar. Laid out from right to left.
    Status,
    /// Over the picture and clipped to it: `ui.max_rect()` is the canvas. Cards float from here too.
    Canvas,
    /// At the end of the File menu.
    FileMenu,
    /// In the menu bar, before Help.
    Menus,
}

/// A system that draws into a slot.
type Panel = SystemId<InMut<'static, Ui>>;

#[derive(Resource, Default)]
pub(crate) struct Slots(Vec<(Slot, Panel)>);

pub trait AddPanel {
    fn add_panel<M>(&mut self, slot: Slot, panel: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static) -> &mut Self;
}

impl AddPanel for App {
    fn add_panel<M>(&mut self, slot: Slot, panel: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static) -> &mut Self {
        let panel = self.register_system(panel);
        self.world_mut().get_resource_or_init::<Slots>().0.push((slot, panel));
        self
    }
}

impl Slot {
    pub(crate) fn is_filled(self, world: &World) -> bool {
        world.resource::<Slots>().0.iter().any(|(slot, _)| *slot == self)
    }

    pub(crate) fn show(self, ui: &mut Ui, world: &mut World) {
        let panels = world.resource::<Slots>().0.iter().filter(|(slot, _)| *slot == self);
        for panel in panels.map(|&(_, panel)| panel).collect::<Vec<_>>() {
            world.run_system_with(panel, ui).expect("a panel's resources are added with it");
        }
    }
}
