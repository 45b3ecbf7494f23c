//! What can be asked of the workbench, and how the worker thread does it.

use std::path::{Path, PathBuf};

use bevy::prelude::Message;
use tracestitch_input::{Feedback, Tone};
use tracestitch_mesh::View;
use tracestitch_model::commands::files::{Import, New, Open};
use tracestitch_model::commands::objects::Guide;
use tracestitch_model::commands::recovering::Recover;
use tracestitch_model::commands::views::ViewFree;
use tracestitch_model::language::{Group, NewName};
use tracestitch_model::{Command, Object, Outcome, Place, Script, Session};

use crate::Summary;
use crate::summary::free_name;

const START_SCENE: &str = include_str!("../../../assets/start.trace");

pub enum Request {
    /// One undo step.
    Run(Vec<Command>),
    /// Makes a view the document's, as the camera has it already.
    Look(View),
    /// Opens a document, adds a mesh or a drawing as a guide, or plays a script.
    File(PathBuf),
    /// One command of a script. If it fails, the rest are dropped.
    ScriptLine {
        place: String,
        command: Result<Command, String>,
    },
    StartScene,
    /// Clears the start scene away, if it is untouched.
    CleanSheet,
    Quit,
}

impl<T: Into<Command>> From<T> for Request {
    fn from(command: T) -> Self {
        Self::Run(vec![command.into()])
    }
}

/// Asks the camera to follow what a command did.
#[derive(Message, Clone, Copy, Debug)]
pub enum Reframe {
    Fit,
    /// A first mesh, and whether its kind of file usually has Y up.
    Present {
        y_up: bool,
    },
    Adopt(View),
    /// Another document, and the view that it was saved with.
    Restore(View),
}

/// The session and all that the worker has to say.
pub(crate) struct Job {
    pub session: Session,
    pub summary: Summary,
    pub is_start_scene: bool,
    /// Whether the document now holds nothing that would be lost by closing it.
    pub pristine: bool,
    pub failed: bool,
    pub feedback: Vec<Feedback>,
    pub places: Vec<Place>,
    pub reframes: Vec<Reframe>,
    /// To be done before anything else that waits.
    pub next: Vec<Request>,
    /// The commands of the File group that worked.
    pub filed: Vec<(Command, Outcome)>,
}

impl Request {
    /// What the status bar calls it.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Run(commands) => commands.first().map_or("", |command| command.declaration().name),
            Self::ScriptLine { command: Ok(command), .. } => command.declaration().name,
            Self::Look(_) => "view",
            Self::File(_) | Self::ScriptLine { .. } | Self::StartScene | Self::CleanSheet | Self::Quit => "open",
        }
    }

    pub(crate) fn discards_document(&self) -> bool {
        let name = match self {
            Self::Quit => return true,
            Self::File(path) => Command::for_file(path).declaration().name,
            Self::StartScene | Self::CleanSheet | Self::ScriptLine { command: Err(_), .. } => return false,
            _ => self.name(),
        };
        [New::DECLARATION.name, Open::DECLARATION.name, Recover::DECLARATION.name].contains(&name)
    }
}

impl Job {
    pub fn new(session: Session, summary: Summary, is_start_scene: bool) -> Self {
        let (feedback, places, reframes, next, filed) = Default::default();
        Self {
            session,
            summary,
            is_start_scene,
            pristine: false,
            failed: false,
            feedback,
            places,
            reframes,
            next,
            filed,
        }
    }

    pub fn perform(mut self, request: Request, start_scene_untouched: bool) -> Self {
        match request {
            Request::Run(commands) => self.run(&commands),
            Request::Look(view) => _ = self.session.run(&ViewFree::from(view).into()),
            Request::File(path) => self.open(&path, start_scene_untouched),
            Request::ScriptLine { place, command } => self.play(&place, command),
            Request::StartScene => {
                for line in START_SCENE.lines().filter(|line| !line.starts_with('#')) {
                    self.session.run_line(line).expect("the start scene is a sound script");
                }
                (self.is_start_scene, self.pristine) = (true, true);
                self.reframes.push(Reframe::Present { y_up: false });
            }
            Request::CleanSheet if start_scene_untouched => {
                (self.session, self.is_start_scene) = (Session::default(), false);
            }
            Request::CleanSheet | Request::Quit => {}
        }
        self.summary = Summary::of(&self.session, self.is_start_scene, &self.summary);
        self
    }

    fn run(&mut self, commands: &[Command]) {
        self.feedback.extend(commands.iter().map(|command| Feedback::new(Tone::Echo, command.to_string())));
        let epoch = self.session.epoch();
        let outcomes = match commands {
            [alone] => self.session.run(alone).map(|outcome| vec![outcome]),
            _ => self.session.run_as_one(commands),
        };
        match outcomes {
            Ok(outcomes) => {
                // What only rounds off the first command, as `guide` does an import, goes without saying.
                let alike = commands
                    .iter()
                    .take_while(|command| command.declaration().name == commands[0].declaration().name)
                    .count();
                // A stroke during which things moved is told by its last leg.
                let leg = commands.iter().rposition(|command| command.declaration().group == Group::Trace);
                let said: Vec<String> =
                    outcomes[leg.map_or(0..alike, |leg| leg..leg + 1)].iter().map(Outcome::to_string).collect();
                let is_clean = outcomes.iter().all(|outcome| outcome.places.is_empty() || !outcome.warnings.is_empty());
                self.feedback.push(Feedback::new(if is_clean { Tone::Result } else { Tone::Warning }, said.join(" ")));
                let filed =
                    commands.iter().zip(&outcomes).filter(|(command, _)| command.declaration().group == Group::File);
                self.filed.extend(filed.map(|(command, outcome)| (command.clone(), outcome.clone())));
                for outcome in outcomes {
                    self.feedback.extend(outcome.warnings.iter().map(|warning| Feedback::new(Tone::Warning, warning)));
                    self.places.extend(outcome.places);
                }
                let view = self.session.document().view();
                if self.session.epoch() != epoch {
                    self.reframes.push(Reframe::Restore(view));
                } else if commands.iter().any(|command| command.declaration().group == Group::View) {
                    self.reframes.push(Reframe::Adopt(view));
                }
            }
            Err(error) => {
                self.fail(error.to_string());
                self.places = error.places;
            }
        }
    }

    fn fail(&mut self, text: String) {
        self.failed = true;
        self.feedback.push(Feedback::new(Tone::Error, text));
    }

    fn open(&mut self, path: &Path, start_scene_untouched: bool) {
        // The start scene gives way only to a file that can be read.
        let start_scene = start_scene_untouched.then(|| std::mem::take(&mut self.session));
        let first = self.session.document().objects().is_empty();
        let y_up = path.extension().is_some_and(|found| found.eq_ignore_ascii_case("obj"));
        let command = Command::for_file(path);
        if Script::is_named(path) {
            self.read_script(path);
        } else if command.declaration().name == Open::DECLARATION.name {
            self.run(&[command]);
        } else {
            let name = free_name(
                self.session.document().objects().iter(),
                &path.file_stem().unwrap_or_default().to_string_lossy(),
            );
            let import = Import::of(path, NewName(Some(name.clone())));
            self.run(&[import.into(), Guide { objects: vec![name.into()] }.into()]);
            self.pristine = first && self.session.path().is_none() && self.session.history().len() <= 2;
            match self.session.document().objects().last().filter(|object| object.is_drawing()) {
                Some(Object { pose, .. }) => {
                    self.reframes.extend([Reframe::Adopt(View::orthographic(pose.x_axis, pose.y_axis)), Reframe::Fit]);
                }
                _ if first => self.reframes.push(Reframe::Present { y_up }),
                _ => self.reframes.push(Reframe::Fit),
            }
        }
        if self.failed {
            (self.pristine, self.reframes) = (false, Vec::new());
        }
        match start_scene {
            Some(session) if self.failed => self.session = session,
            Some(_) => self.is_start_scene = false,
            None => {}
        }
    }

    fn read_script(&mut self, path: &Path) {
        match Script::read(path) {
            Ok(script) => self.next.extend(script.commands().map(|line| match line {
                Ok((line, command)) => {
                    Request::ScriptLine { place: format!("{}:{line}: ", path.display()), command: Ok(command) }
                }
                Err(error) => Request::ScriptLine { place: String::new(), command: Err(error.to_string()) },
            })),
            Err(error) => self.fail(error.to_string()),
        }
    }

    fn play(&mut self, place: &str, command: Result<Command, String>) {
        let objects = self.session.document().objects().len();
        match command {
            Ok(command) => self.run(&[command]),
            Err(error) => self.fail(error),
        }
        if let Some(error) = self.feedback.last_mut().filter(|_| self.failed) {
            error.text.insert_str(0, place);
        }
        let turned_without_distance = matches!(self.reframes[..], [Reframe::Adopt(View { eye_distance: None, .. })]);
        if turned_without_distance || self.session.document().objects().len() > objects {
            self.reframes.push(Reframe::Fit);
        }
    }
}
