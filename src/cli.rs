//! The command line. Exit status 0 is success, 1 a failed command or a bad file, and 2 wrong usage.

mod devices;
mod voice;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use serde_json::{Map, Value};
use tracestitch_devices::Recording;
use tracestitch_model::{Outcome, Script, Session};

/// A surface modelling workstation: trace guide shapes, and the pieces stitch themselves together.
#[derive(Parser)]
#[command(name = "tracestitch", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "For the commands of a script: echo help | tracestitch run -")]
struct Arguments {
    /// Documents (.stitch), meshes and drawings to open in the window, and scripts (.trace) to play there
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Play a recording of a pen or a 3D mouse in the window, as if they were plugged in
    #[arg(long, value_name = "RECORDING")]
    play: Option<PathBuf>,
    #[command(subcommand)]
    task: Option<Task>,
}

#[derive(Subcommand)]
enum Task {
    /// Run a script without a window, up to its first failed command
    Run {
        /// The script, or - for standard input
        script: PathBuf,
        /// Print one JSON object for each command, with its results and its time in ms
        #[arg(long)]
        json: bool,
    },
    /// Measure a mesh, a drawing or a document
    Info {
        /// An .off, .obj, .stl, .ply, .svg, .dxf or .stitch file
        file: PathBuf,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Convert between .off, .obj, .stl, .ply, .svg, .dxf and .stitch, or to .3mf or .glb, by extension
    Convert {
        /// The file to read
        #[arg(value_name = "IN")]
        from: PathBuf,
        /// The file to write or replace
        #[arg(value_name = "OUT")]
        to: PathBuf,
    },
    /// Recognise spoken commands in WAV files, and print each as a script has it, or - for none
    Hear(voice::Hear),
    /// List the pens, 3D mice, gamepads, microphones and voices, and say how to mend what is missing
    Devices(devices::Devices),
    /// Print the script that lets a shell complete tracestitch's arguments
    Completions { shell: Shell },
}

type Failure = Box<dyn std::error::Error>;

pub fn main(open_window: impl FnOnce(Vec<PathBuf>, Option<Recording>) -> ExitCode) -> ExitCode {
    let Arguments { files, play, task } = Arguments::parse();
    let result = match task {
        Some(Task::Run { script, json }) => run(&script, json),
        Some(Task::Info { file, json }) => info(&file, json),
        Some(Task::Convert { from, to }) => convert(&from, &to),
        Some(Task::Hear(arguments)) => voice::hear(arguments),
        Some(Task::Devices(arguments)) => devices::devices(arguments),
        Some(Task::Completions { shell }) => completions(shell),
        None => match check_files(&files).and_then(|()| play.as_deref().map(devices::read).transpose()) {
            Ok(recording) => return open_window(files, recording),
            Err(failure) => Err(failure),
        },
    };
    result.map_or_else(
        |failure| {
            complain(&failure.to_string());
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Catches a mistyped subcommand or path before a window opens for it.
fn check_files(files: &[PathBuf]) -> Result<(), Failure> {
    let Some(missing) = files.iter().find(|file| !file.exists()) else { return Ok(()) };
    if missing.extension().is_none() {
        let message = format!(
            "`{}` is neither a file nor one of completions, devices, hear, run, info and convert",
            missing.display()
        );
        Arguments::command().error(ErrorKind::InvalidSubcommand, message).exit();
    }
    Err(format!("{}: there is no such file", missing.display()).into())
}

fn run(path: &Path, json: bool) -> Result<(), Failure> {
    let mut session = Session::default();
    if path == "-" {
        Script::stream("<stdin>", io::stdin().lock()).try_for_each(|part| play(&part?, &mut session, json))
    } else {
        play(&Script::read(path)?, &mut session, json)
    }
}

fn play(script: &Script, session: &mut Session, json: bool) -> Result<(), Failure> {
    let mut start = Instant::now();
    for entry in script.commands() {
        let (line, command) = entry?;
        let outcome = session.run(&command).map_err(|error| script.locate(line, error))?;
        for warning in &outcome.warnings {
            complain(&format!("{}:{line}: warning: {warning}", script.name()));
        }
        let lead = [("command", command.declaration().name.into()), ("line", line.into())];
        print(&if json { as_json(lead, start, outcome) } else { outcome.to_string() })?;
        start = Instant::now();
    }
    Ok(())
}

fn info(path: &Path, json: bool) -> Result<(), Failure> {
    let start = Instant::now();
    let outcome = tracestitch_model::info(path)?;
    outcome.warnings.iter().for_each(|warning| complain(&format!("warning: {warning}")));
    print(&if json { as_json([("command", "info".into())], start, outcome) } else { outcome.to_string() })
}

fn convert(from: &Path, to: &Path) -> Result<(), Failure> {
    tracestitch_model::convert(from, to)?.iter().for_each(|warning| complain(&format!("warning: {warning}")));
    Ok(())
}

fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tracestitch", &mut script);
    print(String::from_utf8_lossy(&script).trim_end())
}

fn as_json(lead: impl IntoIterator<Item = (&'static str, Value)>, start: Instant, outcome: Outcome) -> String {
    let mut object: Map<String, Value> = lead.into_iter().map(|(field, value)| (field.into(), value)).collect();
    object.insert("ms".into(), (start.elapsed().as_nanos() as f64 / 1e6).into());
    object.extend(outcome.fields);
    if !outcome.warnings.is_empty() {
        object.insert("warnings".into(), outcome.warnings.into());
    }
    Value::Object(object).to_string()
}

/// A reader that has gone away, as `head` does, must not keep a script from writing its files.
fn print(line: &str) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot print: {error}").into()),
        _ => Ok(()),
    }
}

fn complain(message: &str) {
    // If standard error is closed too, nobody is left to tell.
    let _ = writeln!(io::stderr(), "{message}");
}
