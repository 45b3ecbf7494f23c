//! A script that is built into the program. Its first line is `# Title: what it makes`.

use tracestitch_model::Command;

const GALLERY: &[&str] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(Clone, Copy)]
pub struct Example {
    pub title: &'static str,
    pub summary: &'static str,
    body: &'static str,
}

pub struct Line {
    pub command: Result<Command, String>,
    /// The comment under which it stands.
    pub caption: String,
}

impl Example {
    pub fn gallery() -> impl Iterator<Item = Self> {
        let mut examples: Vec<Self> = GALLERY.iter().map(|script| Self::of(script)).collect();
        examples.sort_by_key(|example| example.title);
        examples.into_iter()
    }

    pub fn of(script: &'static str) -> Self {
        let (head, body) = script.split_once('\n').unwrap_or_default();
        let (title, summary) = head.trim_start_matches(['#', ' ']).split_once(": ").unwrap_or_default();
        Self { title, summary, body }
    }

    pub fn lines(self) -> Vec<Line> {
        let (mut lines, mut caption, mut comment) = (Vec::new(), String::new(), Vec::new());
        for line in self.body.lines().map(str::trim) {
            match line.strip_prefix('#') {
                Some(words) => comment.push(words.trim()),
                None if line.is_empty() => comment.clear(),
                None => {
                    if !comment.is_empty() {
                        caption = std::mem::take(&mut comment).join(" ");
                    }
                    let command = line.parse::<Command>().map_err(|error| error.to_string());
                    lines.push(Line { command, caption: caption.clone() });
                }
            }
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_has_a_title_a_summary_and_only_sound_lines() {
        assert!(Example::gallery().count() >= 12);
        for example in Example::gallery() {
            assert!((1..30).contains(&example.title.len()) && !example.summary.is_empty(), "{}", example.body);
            assert!(example.lines().iter().all(|line| line.command.is_ok()), "{}", example.title);
        }
    }

    #[test]
    fn a_comment_is_the_caption_of_the_commands_under_it() {
        let lines = Example::of("# Two: blocks\n# Unused.\n\n# One\n# pair.\nblock\nblock\n\n# Last.\nundo\n").lines();
        assert!(lines.iter().map(|line| &line.caption).eq(["One pair.", "One pair.", "Last."]));
    }
}
