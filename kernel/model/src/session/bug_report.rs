//! The script that a bug leaves behind.

use std::io::Write;
use std::path::PathBuf;

use crate::commands::files::{Export, Save};
use crate::{Cause, Command, Error, Script, Session};

impl Session {
    /// If `error` is the program's fault, writes a script that leads to it and names that in the message.
    pub(super) fn report(&self, command: &Command, mut error: Error) -> Error {
        // A preview has objects but no history.
        if error.cause == Cause::Bug && (self.document.objects().is_empty() || !self.history.is_empty()) {
            let last = command.with_paths(super::absolute).to_string();
            let script = self.write_script(&last);
            error.message.extend(script.map(|path| format!(", with the script {}, which repeats it", path.display())));
        }
        error
    }

    fn write_script(&self, last: &String) -> Option<PathBuf> {
        let mut text = format!("# The last command met a bug in tracestitch {}.\n", env!("CARGO_PKG_VERSION"));
        for line in self.history.iter().chain([last]) {
            // Whoever runs it must not have their files overwritten.
            let writes = [Save::DECLARATION.name, Export::DECLARATION.name, "drawer save"]
                .iter()
                .any(|name| line.starts_with(name));
            text += &format!("{}{line}\n", if writes { "# " } else { "" });
        }
        let suffix = format!(".{}", Script::EXTENSION);
        let mut file = tempfile::Builder::new().prefix("tracestitch-bug-").suffix(&suffix).tempfile().ok()?;
        file.write_all(text.as_bytes()).ok()?;
        Some(file.keep().ok()?.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_its_command_and_leaves_a_script() {
        let (mut session, folder) = (Session::default(), tempfile::tempdir().unwrap());
        let export = format!("export {} a", crate::language::path_text(&folder.path().join("a.off")));
        for line in ["block as a", &export, "guide a"] {
            session.run_line(line).unwrap();
        }
        let command: Command = "move a (1 0 0)".parse().unwrap();
        let (id, revision) = (session.document.objects()[0].id, session.revision());
        let error = session.run_by(&command, |session| {
            command.perform(session)?;
            panic!("a test's doing")
        });
        let message = error.unwrap_err().message;
        assert!(session.document.object(id).pose == tracestitch_mesh::Pose::IDENTITY && session.revision() == revision);
        let path =
            message.split("the script ").nth(1).and_then(|rest| rest.strip_suffix(", which repeats it")).unwrap();
        let lines =
            Script::read(path.as_ref()).unwrap().commands().map(|line| line.unwrap().1.to_string()).collect::<Vec<_>>();
        std::fs::remove_file(path).unwrap();
        assert_eq!(lines, [&session.history[0], "guide a", "move a (1 0 0)"]);
    }
}
