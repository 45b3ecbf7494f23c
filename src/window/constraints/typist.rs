//! Fields that show what the document has, and are typed over to change it.

use bevy::prelude::*;
use tracestitch_panels::egui::text::{CCursor, CCursorRange};
use tracestitch_panels::egui::{Id, Key, Ui};
use tracestitch_panels::{theme, widgets};
use tracestitch_workbench::Workbench;

/// The one field that is being typed in.
#[derive(Resource, Default)]
pub struct Typist(Option<Draft>);

struct Draft {
    id: Id,
    /// `None` until it differs from what the field shows.
    text: Option<String>,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// It waits for the keyboard, which a new card cannot have in its first frame.
    Opening,
    Typing,
    Sent,
}

/// A text that was refused stays, to be mended.
pub(super) fn follow(bench: Res<Workbench>, mut typist: ResMut<Typist>) {
    if typist.0.as_ref().is_some_and(|draft| draft.stage == Stage::Sent) && bench.is_idle() {
        if bench.last_failed() { typist.reopen() } else { typist.0 = None }
    }
}

impl Typist {
    pub fn open(&mut self, id: Id) {
        self.0 = Some(Draft { id, text: None, stage: Stage::Opening });
    }

    pub fn reopen(&mut self) {
        self.0.iter_mut().for_each(|draft| draft.stage = Stage::Opening);
    }

    pub fn is_open(&self, id: Id) -> bool {
        self.0.as_ref().is_some_and(|draft| draft.id == id)
    }

    /// Gives the text when Enter is pressed. The caller then asks for a command, or else calls [`Self::reopen`].
    pub fn field(&mut self, ui: &mut Ui, id: Id, width: f32, shown: &str, hint: &'static str) -> Option<String> {
        let own = self.0.take_if(|draft| draft.id == id);
        let mut text = own.as_ref().and_then(|draft| draft.text.clone()).unwrap_or_else(|| shown.into());
        let field = widgets::field(&mut text).id(id).font(theme::text(13.5)).hint_text(hint);
        let mut output = field.desired_width(width).show(ui);
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let is_entered = output.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let stage = match own.map(|draft| draft.stage) {
            _ if is_entered && !text.trim().is_empty() => Stage::Sent,
            Some(Stage::Sent) => Stage::Sent,
            // The press that gives it the keyboard also sets the cursor, so all is selected only after that.
            None | Some(Stage::Opening) if has_focus && ui.input(|input| input.pointer.any_down()) => Stage::Opening,
            Some(Stage::Typing) if has_focus => Stage::Typing,
            None | Some(Stage::Typing) if !has_focus => return None,
            _ => {
                if text == shown {
                    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
                    output.state.cursor.set_char_range(Some(all));
                    output.state.store(ui.ctx(), id);
                }
                output.response.request_focus();
                ui.ctx().request_repaint();
                if has_focus { Stage::Typing } else { Stage::Opening }
            }
        };
        let entered = (is_entered && stage == Stage::Sent).then(|| text.trim().to_owned());
        self.0 = Some(Draft { id, text: (text != shown).then_some(text), stage });
        entered
    }
}
