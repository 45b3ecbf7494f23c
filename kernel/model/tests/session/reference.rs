//! Keeps the reference in `docs/commands.md` equal to the declarations.

use std::path::Path;

use tracestitch_model::Declaration;
use tracestitch_model::language::Group;

const MARKER: &str = "<!-- The rest is generated: UPDATE_DOCS=1 ./x test reference -->\n";

fn entry(command: &Declaration) -> String {
    let key = command.shortcut.map(|key| format!(" Key: <kbd>{key}</kbd>.")).unwrap_or_default();
    let said = command.example_phrase().map(|phrase| format!(" Say: “{phrase}”.")).unwrap_or_default();
    let mut text = format!("\n### {}\n\n```\n{}\n```\n\n{}{key}{said}\n", command.name, command.usage(), command.help);
    let explained = command.parameters.iter().filter(|parameter| {
        let name = parameter.usage().to_lowercase();
        parameter.default.is_some() || !name.contains(parameter.label.to_lowercase().trim_end_matches('s'))
    });
    for (place, parameter) in explained.enumerate() {
        let default = parameter.default.map(|default| format!(". Default `{default}`")).unwrap_or_default();
        text +=
            &format!("{}- `{}`: {}{default}\n", if place == 0 { "\n" } else { "" }, parameter.usage(), parameter.label);
    }
    text
}

fn reference() -> String {
    let members = |group| Declaration::all().filter(move |command| command.group == group);
    let groups = Group::ALL.into_iter().filter(|&group| members(group).next().is_some());
    let link = |command: &Declaration| format!("[{}](#{})", command.name, command.name.replace(' ', "-"));
    let row =
        |group: Group| format!("| {} | {} |\n", group.title(), Vec::from_iter(members(group).map(link)).join(", "));
    let section =
        |group: Group| format!("\n## {} menu\n{}", group.title(), members(group).map(entry).collect::<String>());
    let (rows, sections): (String, String) = groups.map(|group| (row(group), section(group))).unzip();
    format!("\n| Menu | Commands |\n| --- | --- |\n{rows}{sections}")
}

#[test]
fn the_reference_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/commands.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let current = [page.split_once(MARKER).unwrap().0, MARKER, &reference()].concat();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, current).unwrap();
    } else {
        assert!(page == current, "docs/commands.md is out of date; run UPDATE_DOCS=1 ./x test reference");
    }
}
