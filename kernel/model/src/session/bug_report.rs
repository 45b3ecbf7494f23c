//! The script that a bug leaves behind.

use std::path::{Path, PathBuf};

use super::{absolute, guarded};
use crate::{Cause, Command, Error, Script, Session};

impl Session {
    /// If `error` is the program's fault, writes a script that leads to it and names that in the message.
    pub(super) fn with_bug_report(&mut self, command: &Command, mut error: Error) -> Error {
        if error.cause == Cause::Bug && !self.is_preview {
            let script = self.write_report(command);
            error.message.extend(script.map(|path| format!(", with the script {}, which repeats it", path.display())));
        }
        error
    }

    fn write_report(&mut self, command: &Command) -> Option<PathBuf> {
        let folder = tempfile::Builder::new().prefix("tracestitch-bug-").tempdir().ok()?;
        let name = Path::new("repeat").with_extension(Script::EXTENSION);
        // Whoever runs it must not have their files overwritten.
        let last = match command.declaration().writes_file() {
            true => command.with_paths(|path| path.file_name().unwrap_or_default().into()),
            false => command.with_paths(absolute),
        };
        guarded("", || self.write_script(&folder.path().join(&name), Some(last))).ok()?;
        Some(folder.keep().join(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::path_text;

    /// Gives the commands of the script that is left when `line` panics after doing its work.
    fn script_of_panic(session: &mut Session, line: &str) -> Vec<String> {
        let command: Command = line.parse().unwrap();
        let error = session.run_by(&command, |session| {
            command.perform(session)?;
            panic!("a test's doing")
        });
        let message = error.unwrap_err().message;
        let path = message.split("the script ").nth(1).and_then(|rest| rest.strip_suffix(", which repeats it"));
        let path = Path::new(path.expect(&message));
        let lines = std::fs::read_to_string(path).unwrap().lines().skip(1).map(String::from).collect();
        std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
        lines
    }

    #[test]
    fn a_panic_costs_its_command_and_leaves_a_script() {
        let (mut session, folder) = (Session::default(), tempfile::tempdir().unwrap());
        let export = format!("export {} a", path_text(&folder.path().join("a.off")));
        for line in ["block as a", &export, "guide a"] {
            session.run_line(line).unwrap();
        }
        let (id, revision) = (session.document.objects()[0].id, session.revision());
        let (before, block) = (tracestitch_mesh::Mesh::clone(session.document.surface(id)), session.history[0].clone());
        for (line, repeated) in [("trace (0 0) (1 1)", "trace (0 0) (1 1)"), (&export, "export \"a.off\" a")] {
            assert_eq!(script_of_panic(&mut session, line), [&block, "guide a", repeated]);
            assert!(***session.document.surface(id) == before && session.revision() == revision);
        }
        session.run_line("undo").unwrap();
        assert_eq!(session.next_undo(), Some("block"));
    }
}
