//! The queue of requests, and the session's journeys to the worker thread.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_input::{Feedback, Waker};
use tracestitch_mesh::{Placed, Pose, View};
use tracestitch_model::commands::history::Undo;
use tracestitch_model::{Command, Declaration, Document, ObjectId, Outcome, Place, Progress, Session};

use crate::job::Job;
use crate::keeper::Keeper;
use crate::lane::Lane;
use crate::rehearsal::Rehearsal;
use crate::{Item, Reframe, Request, Summary};

/// How long a frame waits for commands. Most finish within it, and so show in the frame that asked for them.
const PATIENCE: Duration = Duration::from_millis(20);
/// With this many triangles few do, and waiting would only hold up the pen.
const LARGE: usize = 250_000;
const BRIEFLY: Duration = Duration::from_micros(200);

/// For so long the window sleeps, and leaves the cores to the command. After that it shows how the command goes.
const UNWATCHED: Duration = Duration::from_millis(100);

type Sequel = Arc<dyn Fn(&Document) + Send + Sync>;

#[derive(Resource)]
pub struct Workbench {
    /// The objects that commands and handles act on, in the order in which they were chosen.
    pub chosen: Vec<ObjectId>,
    /// What the last command wants looked at.
    pub places: Vec<Place>,
    whereabouts: Whereabouts,
    pub(crate) summary: Summary,
    /// What is to be rehearsed in this frame.
    pub(crate) to_rehearse: Vec<Command>,
    pub(crate) rehearsal: Option<Rehearsal>,
    queue: VecDeque<Request>,
    /// A request that would discard unsaved work. The queue waits with it for the user's answer.
    question: Option<Request>,
    /// A request that was answered, and whether it still depends on the document being saved first.
    answered: Option<(Request, bool)>,
    /// The revision at which the document is only the start scene, or only one mesh as its file has it.
    pristine_at: Option<usize>,
    is_start_scene: bool,
    jobs_done: u64,
    worker: Lane,
    alarm: Lane,
    last_failed: bool,
    /// It travels with the session.
    keeper: Keeper,
    reading: Progress,
    filed: Vec<(Command, Outcome)>,
    sequel: Sequel,
    pub(crate) waker: Waker,
}

enum Whereabouts {
    Home(Box<Session>),
    Away { doing: &'static str, since: Instant, back: Mutex<Receiver<(Job, Keeper)>> },
}

/// What one step through the queue comes to.
enum Advance {
    Done(Vec<Feedback>, Vec<Reframe>),
    Paused,
    Quit(AppExit),
}

/// To the question whether unsaved work may be discarded.
pub enum Answer {
    Cancel,
    Discard,
    /// Go on only if these requests leave the document saved.
    After(Vec<Request>),
}

impl Default for Workbench {
    fn default() -> Self {
        Self {
            chosen: Vec::new(),
            places: Vec::new(),
            whereabouts: Whereabouts::Home(Box::default()),
            summary: Summary::default(),
            to_rehearse: Vec::new(),
            rehearsal: None,
            queue: VecDeque::from([Request::StartScene]),
            question: None,
            answered: None,
            pristine_at: None,
            is_start_scene: false,
            jobs_done: 0,
            worker: default(),
            alarm: default(),
            last_failed: false,
            keeper: Keeper::default(),
            reading: default(),
            filed: Vec::new(),
            sequel: Arc::new(|_| {}),
            waker: Waker::none(),
        }
    }
}

impl Workbench {
    pub fn ask(&mut self, request: impl Into<Request>) {
        self.queue.push_back(request.into());
    }

    /// Asks for a command whose pen points are meant in `view`.
    pub fn gesture(&mut self, view: View, command: impl Into<Command>) {
        self.queue.extend([Request::Look(view), Request::Run(vec![command.into()])]);
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// `None` while a command runs.
    pub fn document(&self) -> Option<&Document> {
        match &self.whereabouts {
            Whereabouts::Home(session) => Some(session.document()),
            Whereabouts::Away { .. } => None,
        }
    }

    /// The surfaces of `items` where they are shown, or none while a command runs.
    pub fn placed<'a>(&'a self, items: impl Iterator<Item = &'a Item>) -> Vec<Placed<'a>> {
        let Some(document) = self.document() else { return Vec::new() };
        items.map(|item| document.surface(item.object.id).placed(item.pose())).collect()
    }

    /// The command that is running, and for how long it has been.
    pub fn busy(&self) -> Option<(&'static str, Duration)> {
        match &self.whereabouts {
            Whereabouts::Home(_) => None,
            Whereabouts::Away { doing, since, .. } => Some((doing, since.elapsed())),
        }
    }

    /// Of the file that the running command reads, if it does.
    pub fn progress(&self) -> Option<&Progress> {
        self.busy().map(|_| &self.reading)
    }

    /// From now on, makes each finished command durable in this state folder.
    pub fn keep_journal(&mut self, state: PathBuf) {
        self.keeper = Keeper::in_folder(state);
    }

    /// Has this done on the worker thread, before the document comes back.
    pub fn after_each_command(&mut self, sequel: impl Fn(&Document) + Send + Sync + 'static) {
        self.sequel = Arc::new(sequel);
    }

    /// The commands of the File group that have worked since the last call.
    pub fn take_filed(&mut self) -> Vec<(Command, Outcome)> {
        std::mem::take(&mut self.filed)
    }

    pub fn is_idle(&self) -> bool {
        self.busy().is_none() && self.queue.is_empty() && self.answered.is_none()
    }

    /// Whether a command runs that will wake the window by itself.
    pub fn is_unwatched(&self) -> bool {
        self.busy().is_some_and(|(_, time)| time < UNWATCHED)
    }

    /// Grows whenever the document or [`Self::places`] may have changed.
    pub fn jobs_done(&self) -> u64 {
        self.jobs_done
    }

    pub fn last_failed(&self) -> bool {
        self.last_failed
    }

    /// Makes `id` the one chosen object or, `beside_others`, adds it to them or takes it away.
    pub fn choose(&mut self, id: ObjectId, beside_others: bool) {
        let was_chosen = self.chosen.contains(&id);
        self.chosen.retain(|&other| beside_others && other != id);
        self.chosen.extend((!(beside_others && was_chosen)).then_some(id));
    }

    /// Waits until all that was asked is done, or needs an answer. Returns what there is to tell.
    pub fn finish(&mut self) -> Vec<Feedback> {
        let mut said = Vec::new();
        while let Advance::Done(feedback, _) = self.step(Instant::now() + Duration::from_secs(3600), Duration::MAX) {
            said.extend(feedback);
        }
        said
    }

    pub fn chosen_items(&self) -> impl Iterator<Item = &Item> + Clone {
        self.chosen.iter().filter_map(|&id| self.summary.item(id))
    }

    /// Shows the chosen objects moved by `dragged`, until the next command ends.
    pub fn preview(&mut self, dragged: Pose) {
        self.preview_of(&self.chosen.clone(), dragged);
    }

    /// Shows these objects moved by `dragged`, and the others where they are.
    pub fn preview_of(&mut self, objects: &[ObjectId], dragged: Pose) {
        for item in &mut self.summary.items {
            let moves = objects.contains(&item.object.id) && !item.object.hidden;
            item.dragged = if moves { dragged } else { Pose::IDENTITY };
        }
    }

    pub fn why_not(&self, command: &Declaration) -> Option<&'static str> {
        if command.name == Undo::DECLARATION.name && self.is_pristine() {
            return Some("there is nothing to undo");
        }
        self.summary.refusals.iter().find(|(name, _)| *name == command.name).map(|&(_, reason)| reason)
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.summary.differs_from_file && !self.is_pristine()
    }

    pub fn shows_untouched_start_scene(&self) -> bool {
        self.is_start_scene && self.is_pristine()
    }

    /// Whether the user must say what becomes of unsaved work before anything else is done.
    pub fn needs_answer(&self) -> bool {
        self.question.is_some()
    }

    pub fn answer(&mut self, answer: Answer) {
        let Some(request) = self.question.take() else { return };
        match answer {
            Answer::Cancel => self.queue.clear(),
            Answer::Discard => self.answered = Some((request, false)),
            Answer::After(mut saving) => {
                self.answered = Some((request, true));
                saving.reverse();
                saving.into_iter().for_each(|request| self.queue.push_front(request));
            }
        }
    }

    fn is_pristine(&self) -> bool {
        self.pristine_at == Some(self.summary.revision) && self.summary.path.is_none()
    }

    fn next_request(&mut self) -> Option<Request> {
        let unsaved = self.has_unsaved_work();
        if let Some((request, _)) = self.answered.take_if(|(_, once_saved)| !(*once_saved && unsaved)) {
            return Some(request);
        }
        let request = if self.question.is_none() { self.queue.pop_front()? } else { return None };
        if unsaved && request.discards_document() {
            self.question = Some(request);
            return None;
        }
        Some(request)
    }

    /// Starts the next job if none runs, and waits for it until `deadline`, or until it has run for `patience`.
    fn step(&mut self, deadline: Instant, patience: Duration) -> Advance {
        // Past the deadline, the picture gets its turn with the document.
        if self.busy().is_none() && Instant::now() < deadline {
            match self.next_request() {
                Some(Request::Quit) => {
                    self.keeper.close();
                    return Advance::Quit(AppExit::Success);
                }
                Some(request) => self.send_away(request),
                None => {}
            }
        }
        let Whereabouts::Away { back, since, .. } = &mut self.whereabouts else { return Advance::Paused };
        let wait = deadline.saturating_duration_since(Instant::now()).min(patience.saturating_sub(since.elapsed()));
        match receive(back.get_mut().expect("the channel is never locked"), wait) {
            Ok((job, keeper)) => {
                self.keeper = keeper;
                self.welcome_back(job)
            }
            Err(RecvTimeoutError::Timeout) => Advance::Paused,
            // The worker has printed why it panicked.
            Err(RecvTimeoutError::Disconnected) => Advance::Quit(AppExit::error()),
        }
    }

    fn send_away(&mut self, request: Request) {
        self.rehearsal.iter_mut().for_each(|rehearsal| rehearsal.document = None);
        let (sender, receiver) = channel();
        let away = Whereabouts::Away { doing: request.name(), since: Instant::now(), back: Mutex::new(receiver) };
        let Whereabouts::Home(session) = std::mem::replace(&mut self.whereabouts, away) else {
            unreachable!("one job runs at a time")
        };
        let job = Job::new(*session, self.summary.clone(), self.is_start_scene);
        let untouched = self.shows_untouched_start_scene();
        self.reading = default();
        let (reading, mut keeper) = (self.reading.clone(), std::mem::take(&mut self.keeper));
        let sequel = Arc::clone(&self.sequel);
        let ((working, ended), waker) = (channel::<()>(), self.waker.clone());
        self.alarm.send(move || {
            _ = ended.recv_timeout(UNWATCHED);
            waker.wake();
        });
        self.worker.send(move || {
            crate::courtesy::never_interrupt();
            let mut job = reading.watch(|| job.perform(request, untouched));
            keeper.catch_up(&mut job);
            sequel(job.session.document());
            let _ = sender.send((job, keeper));
            drop(working);
        });
    }

    fn welcome_back(&mut self, job: Job) -> Advance {
        let before = std::mem::replace(&mut self.summary, job.summary);
        let ids = self.summary.items.iter().map(|item| item.object.id);
        let new: Vec<_> = ids.filter(|&id| before.item(id).is_none()).collect();
        if before.epoch != self.summary.epoch {
            self.chosen.clear();
        } else if !new.is_empty() {
            self.chosen = new;
        } else if let Some(drawn_on) = self.summary.drawn_on_since(&before) {
            self.chosen = vec![drawn_on];
        }
        self.chosen.retain(|&id| self.summary.item(id).is_some());
        if job.pristine || self.is_start_scene != job.is_start_scene {
            self.pristine_at = job.pristine.then_some(self.summary.revision);
        }
        if job.failed {
            self.answered = None;
            self.queue.retain(|request| !matches!(request, Request::ScriptLine { .. }));
        }
        job.next.into_iter().rev().for_each(|request| self.queue.push_front(request));
        (self.whereabouts, self.is_start_scene) = (Whereabouts::Home(Box::new(job.session)), job.is_start_scene);
        (self.places, self.rehearsal) = (job.places, None);
        self.to_rehearse.clear();
        self.filed.extend(job.filed);
        self.jobs_done += 1;
        self.last_failed = job.failed;
        Advance::Done(job.feedback, job.reframes)
    }
}

/// A brief wait is spent awake: a thread that sleeps gives its core to the command, and gets it back late.
fn receive<T>(channel: &Receiver<T>, wait: Duration) -> Result<T, RecvTimeoutError> {
    let start = Instant::now();
    loop {
        match channel.try_recv() {
            Ok(arrived) => return Ok(arrived),
            Err(TryRecvError::Empty) if wait <= BRIEFLY && start.elapsed() < wait => std::hint::spin_loop(),
            Err(TryRecvError::Empty) if wait <= BRIEFLY => return Err(RecvTimeoutError::Timeout),
            Err(_) => return channel.recv_timeout(wait),
        }
    }
}

pub(crate) fn work(
    mut bench: ResMut<Workbench>,
    mut feedback: MessageWriter<Feedback>,
    mut reframes: MessageWriter<Reframe>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut exit: MessageWriter<AppExit>,
) {
    let triangles: usize = bench.summary.shown().map(|item| item.triangles).sum();
    let patience = if triangles < LARGE { PATIENCE } else { BRIEFLY };
    let deadline = Instant::now() + patience;
    loop {
        match bench.step(deadline, patience) {
            Advance::Done(said, moved) => {
                feedback.write_batch(said);
                reframes.write_batch(moved);
                redraw.write(RequestRedraw);
            }
            Advance::Quit(how) => {
                exit.write(how);
                break;
            }
            Advance::Paused => break,
        }
    }
    if bench.update_rehearsal() || !(bench.is_idle() || bench.needs_answer() || bench.is_unwatched()) {
        redraw.write(RequestRedraw);
    }
}

#[cfg(test)]
mod tests {
    use tracestitch_input::Tone;

    use super::*;

    fn line(text: &str) -> Request {
        text.parse::<Command>().unwrap().into()
    }

    fn names_after(bench: &mut Workbench, requests: impl IntoIterator<Item = Request>) -> Vec<String> {
        requests.into_iter().for_each(|request| bench.ask(request));
        bench.finish();
        bench.summary().items.iter().map(|item| item.object.name.clone()).collect()
    }

    fn file(folder: &tempfile::TempDir, name: &str, text: &str) -> Request {
        std::fs::write(folder.path().join(name), text).unwrap();
        Request::File(folder.path().join(name))
    }

    const TRIANGLE: &str = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";

    #[test]
    fn the_start_scene_gives_way_only_to_a_file_that_can_be_read() {
        let (mut bench, folder) = (Workbench::default(), tempfile::tempdir().unwrap());
        assert_eq!(names_after(&mut bench, [file(&folder, "torn.off", "OFF\n3 1 0\n0 0")]), ["ball", "ring"]);
        assert!(bench.last_failed() && !bench.has_unsaved_work());
        assert_eq!(names_after(&mut bench, [file(&folder, "my scan.off", TRIANGLE)]), ["my_scan"]);
        assert!(bench.summary().items[0].object.is_shown_guide() && !bench.has_unsaved_work());
        assert_eq!(names_after(&mut bench, [file(&folder, "my scan.off", TRIANGLE)]), ["my_scan", "my_scan2"]);
        assert_eq!(names_after(&mut bench, [line("undo")]), ["my_scan"]);
    }

    #[test]
    fn a_script_stops_at_its_first_failure_and_names_the_line() {
        let (mut bench, folder) = (Workbench::default(), tempfile::tempdir().unwrap());
        bench.ask(file(&folder, "job.trace", "block as a\nmove b (1 0 0)\nblock as c\n"));
        let last = bench.finish().pop().unwrap();
        assert!(
            last.tone == Tone::Error && last.text.contains("job.trace:2: there is no object named `b`"),
            "{last:?}"
        );
        assert_eq!(names_after(&mut bench, []), ["a"]);
    }

    #[test]
    fn unsaved_work_goes_only_once_it_is_saved_or_given_up() {
        let (mut bench, folder) = (Workbench::default(), tempfile::tempdir().unwrap());
        let save = |name: &str| line(&format!("save {:?}", folder.path().join(name)));
        for (answer, left) in [
            (Answer::Cancel, 3),
            (Answer::After(vec![save("no such folder/work.stitch")]), 4),
            (Answer::After(vec![save("work.stitch")]), 0),
            (Answer::Discard, 0),
        ] {
            assert!(!names_after(&mut bench, [line("block"), line("new")]).is_empty() && bench.needs_answer());
            bench.answer(answer);
            assert_eq!(names_after(&mut bench, []).len(), left);
            assert!(bench.is_idle() && !bench.needs_answer());
        }
        assert_eq!(names_after(&mut bench, [Request::File(folder.path().join("work.stitch"))]).len(), 5);
    }
}
