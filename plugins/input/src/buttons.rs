//! What the buttons of pens, 3D mice and gamepads do.

use std::collections::BTreeMap;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use crate::{Order, PushToTalk, Source};

/// The text of an [`Order`] for each button's name. An empty text does nothing.
pub type Bindings = BTreeMap<String, String>;

/// The buttons that are down, each with what it was set to then.
#[derive(Resource, Default)]
pub struct Down(Vec<(Source, String, String)>);

impl Down {
    pub fn on(&self, source: Source) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |down| down.0 == source).map(|down| down.1.as_str())
    }
}

#[derive(SystemParam)]
pub struct Buttons<'w> {
    down: ResMut<'w, Down>,
    talk: ResMut<'w, PushToTalk>,
    orders: MessageWriter<'w, Order>,
}

impl Buttons<'_> {
    pub fn press(&mut self, source: Source, button: &str, text: &str) {
        let text = text.trim();
        self.down.0.push((source, button.into(), text.into()));
        if text.eq_ignore_ascii_case(PushToTalk::ACTION) {
            self.talk.set(source, true);
        } else if !text.is_empty() {
            self.orders.write(Order::now(text, source));
        }
    }

    pub fn release(&mut self, source: Source, button: &str) {
        self.down.0.retain(|down| (down.0, down.1.as_str()) != (source, button));
        let talks = self.down.0.iter().any(|down| down.0 == source && down.2.eq_ignore_ascii_case(PushToTalk::ACTION));
        self.talk.set(source, talks);
    }
}
