//! Reading and writing the settings file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tracestitch_preferences::{Section, SettingsFile, within};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Dial {
    speed: f64,
    name: Option<String>,
    buttons: BTreeMap<String, String>,
}

impl Section for Dial {
    const NAME: &str = "dial";

    fn check(&self) -> Result<(), String> {
        within("speed", self.speed, 0.0..=5.0)
    }
}

fn dial(speed: f64, buttons: &[(&str, &str)]) -> Dial {
    Dial { speed, name: None, buttons: buttons.iter().map(|&(name, text)| (name.into(), text.into())).collect() }
}

fn file_with(bytes: impl AsRef<[u8]>) -> (tempfile::TempDir, SettingsFile) {
    let folder = tempfile::tempdir().unwrap();
    let file = SettingsFile::at(folder.path().join("settings.toml"));
    std::fs::write(file.path(), bytes).unwrap();
    (folder, file)
}

#[test]
fn a_missing_file_gives_the_defaults_and_is_made_with_its_folder() {
    let folder = tempfile::tempdir().unwrap();
    let file = SettingsFile::at(folder.path().join("new/settings.toml"));
    assert_eq!(file.read::<Dial>().unwrap(), Dial::default());
    file.write(&dial(2.0, &[("left stick", "fit")])).unwrap();
    let text = "[dial]\nspeed = 2.0\n\n[dial.buttons]\n\"left stick\" = \"fit\"\n";
    assert_eq!(std::fs::read_to_string(file.path()).unwrap(), text);
}

#[test]
fn comments_order_and_other_tables_outlast_a_change() {
    let (_folder, file) = file_with(
        "# Mine\n[other]\nz = 1\na = 2\n\n[dial.buttons] # left hand\nb = 'undo' # often\nc = 'redo'\n\n[dial]\nspeed = 1 # slow",
    );
    file.write(&dial(3.5, &[("a", "fit"), ("b", "undo")])).unwrap();
    assert_eq!(
        std::fs::read_to_string(file.path()).unwrap(),
        "# Mine\n[other]\nz = 1\na = 2\n\n[dial.buttons] # left hand\na = \"fit\"\nb = 'undo' # often\n\n\n[dial]\nspeed = 3.5 # slow\n"
    );
}

#[test]
fn any_text_is_written_as_text_into_any_form_of_table() {
    let odd = "\"\n[other]\nz = 9 # ''' \\ é";
    let new = Dial { name: Some(odd.into()), ..dial(4.0, &[(odd, odd), ("a.b", "")]) };
    for form in ["dial = { speed = 1, buttons = { x = 'y' } }", "dial.speed = 1\ndial.buttons.x = 'y'", "[dial]", ""] {
        let (_folder, file) = file_with(format!("{form}\n[other]\nz = 1\n"));
        file.write(&new).unwrap();
        assert_eq!(file.read::<Dial>().unwrap(), new, "{form}");
        let tables: toml::Table = std::fs::read_to_string(file.path()).unwrap().parse().unwrap();
        assert_eq!(tables["other"]["z"].as_integer(), Some(1), "{form}");
    }
}

#[test]
fn a_broken_file_is_reported_by_line_and_left_untouched() {
    for (text, told) in [
        ("[dial]\nspeed = \n", "settings.toml:2: "),
        ("\n[dial]\n\nsped = 1\n", "settings.toml:4: unknown field `sped`"),
        ("[dial]\r\nspeed = 'fast'\r\n", "settings.toml:2: invalid type"),
        ("[dial]\nspeed = nan\n", "settings.toml:1: in [dial], `speed` must be from 0 to 5"),
    ] {
        let (_folder, file) = file_with(text);
        for error in [file.read::<Dial>().unwrap_err(), file.write(&Dial::default()).unwrap_err()] {
            assert!(error.to_string().contains(told), "{error}");
        }
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), text);
    }
}

#[test]
fn a_misspelt_table_or_a_key_outside_any_is_reported() {
    for (text, told) in [("[dial]\n[Dail]\n", ":2: `Dail` is none of"), ("speed = 1\n", ":1: `speed` is none of")] {
        let error = file_with(text).1.check_tables(&["dial"]).unwrap_err();
        assert!(error.to_string().contains(told), "{error}");
    }
    file_with("[dial]\n").1.check_tables(&["dial"]).unwrap();
}

#[test]
fn files_saved_on_windows_are_read() {
    let text = "\u{FEFF}[dial]\r\nspeed = 2\r\n";
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()] {
        assert_eq!(file_with(bytes).1.read::<Dial>().unwrap(), dial(2.0, &[]));
    }
}
