//! The program as a shell sees it: arguments, output and exit status, with no display.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const SQUARE: &str = "OFF\n4 1 0\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n4 0 1 2 3\n";

/// A working folder that holds `square.off`.
struct Shell(TempDir);

struct Finished {
    status: i32,
    output: String,
    errors: String,
}

impl Shell {
    fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        shell.write("square.off", SQUARE);
        shell
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tracestitch"));
        command.args(arguments.split(' ')).current_dir(&self.0).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn feed(&self, arguments: &str, input: &str) -> Finished {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let finished = child.wait_with_output().unwrap();
        let [output, errors] = [finished.stdout, finished.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Finished { status: finished.status.code().unwrap(), output, errors }
    }

    fn call(&self, arguments: &str) -> Finished {
        self.feed(arguments, "")
    }
}

impl Finished {
    /// The lines of a call that went well.
    #[track_caller]
    fn json(&self) -> Vec<Value> {
        assert_eq!((self.status, self.errors.as_str()), (0, ""));
        self.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn figures(report: &Value) -> [f64; 4] {
    ["triangles", "area", "boundary_edges", "components"].map(|field| report[field].as_f64().unwrap())
}

#[test]
fn each_command_prints_one_json_line_with_its_time() {
    let script = "# A comment\nimport \"square.off\" as a\nguide a\n\nview top\nview front\nview right\nmove a (0 0 1e1)\n\
        undo\nredo\nsave \"a.stitch\"\nopen \"a.stitch\"\nexport \"out.off\" a\nhelp\nmeasure a";
    let shell = Shell::new();
    let lines = shell.feed("run - --json", script).json();
    assert_eq!(lines.len(), 13);
    assert!(lines.iter().all(|line| line["ms"].as_f64().unwrap() > 0.0));
    assert!(lines[12]["command"] == "measure" && lines[12]["line"] == 15);
    assert_eq!(figures(&lines[12]), [2.0, 4.0, 4.0, 1.0]);
    assert_eq!(shell.read("out.off").unwrap(), "OFF\n4 2 0\n0 0 10\n2 0 10\n2 2 10\n0 2 10\n3 0 1 2\n3 0 2 3\n");
}

#[test]
fn paths_are_relative_to_the_script() {
    let shell = Shell::new();
    shell.write("jobs/a.trace", "import \"../square.off\" as a\nexport \"out.obj\" a\n");
    let finished = shell.call("run jobs/a.trace");
    assert_eq!(
        (finished.status, finished.output.lines().next()),
        (0, Some("Imported a, of 2 triangles. It has 1 hole or open border."))
    );
    assert!(shell.read("jobs/out.obj").is_some() && shell.read("out.obj").is_none());
}

#[test]
fn a_script_stops_at_its_first_failure_and_names_file_line_and_cause() {
    let shell = Shell::new();
    shell.write("broken.off", &SQUARE.replace("2 2 0", "2 two 0"));
    for (line, message) in [
        ("mesure a", "a.trace:3: there is no command `mesure`; did you mean `measure`?\n"),
        ("measure ball", "a.trace:3: there is no object named `ball`; `list` shows the names\n"),
        ("import \"broken.off\" as b", "a.trace:3: broken.off:5: expected a finite number, found `two`\n"),
    ] {
        let script = format!("block as a\n\n{line}\nexport \"late.off\" a\n");
        shell.write("a.trace", &script);
        let finished = shell.call("run a.trace --json");
        assert_eq!((finished.status, finished.output.lines().count(), finished.errors.as_str()), (1, 1, message));
        assert_eq!(shell.feed("run -", &script).errors, message.replace("a.trace", "<stdin>"));
        assert_eq!(shell.read("late.off"), None);
    }
}

#[test]
fn a_program_can_wait_for_each_answer_and_may_stop_listening() {
    let shell = Shell::new();
    let mut child = shell.command("run - --json").spawn().unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    writeln!(input, "block as a").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert!(answer.contains(r#""triangles":12"#));
    writeln!(input, "measure a\nexport \"out.off\" a").unwrap();
    drop(input);
    assert!(child.wait().unwrap().success() && shell.read("out.off").is_some());
}

#[test]
fn convert_goes_through_every_format_and_info_reads_each() {
    let shell = Shell::new();
    for pair in ["square.off", "a.obj", "a.STL", "a.ply", "a.stitch", "a.off"].windows(2) {
        assert!(shell.call(&format!("convert {}", pair.join(" "))).json().is_empty());
        let [report] = &shell.call(&format!("info {} --json", pair[1])).json()[..] else { panic!("not one line") };
        assert_eq!(figures(report), [2.0, 4.0, 4.0, 1.0]);
    }
    assert_eq!(
        shell.call("info a.off").output,
        "a.off: 2 triangles, area 4, 4 boundary edges, 1 component, size 2 x 2 x 0.\n"
    );
}

#[test]
fn a_bad_file_exits_with_1_and_wrong_usage_with_2() {
    let shell = Shell::new();
    shell.write("short.off", &SQUARE[..20]);
    for (arguments, status, message) in [
        ("info short.off", 1, "short.off:2: the header promises"),
        ("info absent.obj --json", 1, "absent.obj: cannot be read"),
        ("convert short.off square.off", 1, "short.off:2: "),
        ("convert square.off a.step", 1, "a.step: the extension"),
        ("run absent.trace", 1, "absent.trace: cannot be read"),
        ("run square.off", 1, "square.off:1: there is no command `OFF`"),
        ("absent.obj", 1, "absent.obj: there is no such file"),
        ("run", 2, "Usage"),
        ("info", 2, "Usage"),
        ("convert square.off", 2, "Usage"),
        ("info square.off --jsno", 2, "--json"),
        ("inof square.off", 2, "run, info and convert"),
    ] {
        let finished = shell.call(arguments);
        assert_eq!((finished.status, finished.output.as_str()), (status, ""), "{arguments}");
        assert!(finished.errors.contains(message), "{arguments}: {}", finished.errors);
    }
    assert_eq!(shell.read("square.off").unwrap(), SQUARE);
    assert_eq!(shell.call("--version").output, concat!("tracestitch ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(shell.call("--help").output.contains("convert"));
}

#[test]
fn bash_completes_subcommands_and_their_flags() {
    let script = Shell::new().call("completions bash").output;
    let completed = |words: &str| {
        let ask = format!("COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))");
        let call = "_tracestitch tracestitch ${COMP_WORDS[-1]} ${COMP_WORDS[-2]}; echo ${COMPREPLY[*]}";
        let output = Command::new("bash").args(["-c", &format!("{script}\n{ask}; {call}")]).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!([completed("tracestitch conv"), completed("tracestitch run --j")], ["convert\n", "--json\n"]);
}
