//! Keeps a resource for each section of the settings file, and saves it when it changes.

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_preferences::{Section, SettingsFile};

use crate::{Backlog, Feedback, Tone};

/// A section as it applies now. Change it, and it is saved.
#[derive(Resource, Deref, DerefMut)]
pub struct Preferred<S: Section + Send + Sync + 'static>(pub S);

/// Where settings are kept. Without a file they last as long as the window.
#[derive(Resource, Default)]
pub struct Preferences {
    pub file: Option<SettingsFile>,
    /// Why the file could not be read at the start. Then it is never written.
    pub fault: Option<String>,
    tables: Vec<&'static str>,
}

impl Preferences {
    pub fn of_user() -> Self {
        Self { file: SettingsFile::of_user(), ..default() }
    }

    /// The log of commands lies beside the settings.
    pub fn log(&self) -> Option<std::path::PathBuf> {
        Some(self.file.as_ref()?.path().with_file_name("commands.log"))
    }
}

pub trait AddPreferences {
    /// Reads [`Preferred<S>`] from the file of [`Preferences`]. A broken section is reported, and has its defaults.
    fn add_preferences<S: Section + Send + Sync + 'static>(&mut self) -> &mut Self;
}

impl AddPreferences for App {
    fn add_preferences<S: Section + Send + Sync + 'static>(&mut self) -> &mut Self {
        if self.world().contains_resource::<Preferred<S>>() {
            return self;
        }
        let mut preferences = self.world_mut().get_resource_or_init::<Preferences>();
        preferences.tables.push(S::NAME);
        let read = preferences.file.as_ref().map_or(Ok(S::default()), SettingsFile::read);
        let mut saved = read.unwrap_or_else(|error| {
            preferences.fault.get_or_insert(error.to_string());
            S::default()
        });
        self.insert_resource(Preferred(saved.clone())).add_systems(
            Last,
            move |(now, preferences): (Res<Preferred<S>>, Res<Preferences>),
                  backlog: Res<Backlog>,
                  mut feedback: MessageWriter<Feedback>,
                  mut redraw: MessageWriter<RequestRedraw>| {
                // A slider is saved once, when it is let go.
                if now.0 == saved || backlog.is_down {
                    return;
                }
                saved = now.0.clone();
                let file = preferences.file.as_ref().filter(|_| preferences.fault.is_none());
                if let Some(Err(error)) = file.map(|file| file.write(&saved)) {
                    feedback.write(Feedback::new(Tone::Warning, error.to_string()));
                    redraw.write(RequestRedraw);
                }
            },
        )
    }
}

pub(crate) fn report_fault(mut preferences: ResMut<Preferences>, mut feedback: MessageWriter<Feedback>) {
    let Preferences { file, fault, tables } = &mut *preferences;
    *fault = fault.take().or_else(|| Some(file.as_ref()?.check_tables(tables).err()?.to_string()));
    let warning = |fault| Feedback::new(Tone::Warning, format!("Some settings are not used: {fault}"));
    feedback.write_batch(fault.iter().map(warning));
}
