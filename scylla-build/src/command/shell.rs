//! All that the command prints. Results go to the standard output, and progress to the other.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use annotate_snippets::Renderer;
use anstream::adapter::strip_str;
use clap::ColorChoice;
use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;
use serde_json::json;

use super::arguments::Format;
use super::excerpts::Place;
use crate::builder::render_with;
use crate::diagnostic::{Diagnostic, Severity};
use crate::manifest::Anchors;
use crate::source::Sources;

pub const BOLD: Style = Style::new().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const MIDDLING: Style = AnsiColor::Yellow.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const PLACE: Style = AnsiColor::Blue.on_default().bold();

pub struct Shell {
    format: Format,
}

impl Shell {
    pub fn new(format: Format, color: ColorChoice) -> Self {
        match color {
            ColorChoice::Auto => {}
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        }
        Self { format }
    }

    /// A reader that has gone away, as `head` does, is no reason to stop halfway through a change.
    pub fn print(&self, text: &str) {
        let _ = anstream::stdout().write_all(text.as_bytes());
    }

    fn print_aside(&self, text: &str) {
        let _ = anstream::stderr().write_all(text.as_bytes());
    }

    /// `reason` tells a reader of JSON which kind of report this is.
    pub fn report(&self, reason: &str, report: &(impl Serialize + Display)) {
        match self.format {
            Format::Human => self.print(&report.to_string()),
            Format::Json => self.print_json(reason, json!(report)),
        }
    }

    fn print_json(&self, reason: &str, mut object: serde_json::Value) {
        object["reason"] = reason.into();
        let _ = writeln!(io::stdout(), "{object}");
    }

    pub fn status(&self, verb: &str, subject: &str) {
        self.print_aside(&status_line(verb, subject));
    }

    /// Announces long work. A terminal also sees the seconds pass.
    pub fn progress<T>(&self, verb: &str, subject: &str, work: impl FnOnce() -> T) -> T {
        self.status(verb, subject);
        if !io::stderr().is_terminal() {
            return work();
        }
        let (running, stopped) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                let start = Instant::now();
                while stopped.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout)
                {
                    self.print_aside(&format!("{:>10} s\r", start.elapsed().as_secs()));
                }
                self.print_aside(&format!("{:12}\r", ""));
            });
            let _running = running;
            work()
        })
    }

    /// A diagnostic that points into no file.
    pub fn remark(&self, diagnostic: &Diagnostic) {
        self.diagnostic(diagnostic, &Sources::default(), &Anchors::default());
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, sources: &Sources, anchors: &Anchors) {
        let rendered = render_with(&Renderer::styled(), diagnostic, sources, &anchors.directory);
        if self.format == Format::Human {
            return self.print_aside(&format!("{rendered}\n\n"));
        }
        let object = json!({
            "level": match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
            },
            "message": diagnostic.message,
            "place": diagnostic.span.map(|span| Place::of(span, sources, anchors)),
            "notes": diagnostic.notes,
            "help": diagnostic.help,
            "rendered": strip_str(&rendered).to_string(),
        });
        self.print_json("diagnostic", object);
    }
}

/// In Cargo's style.
pub fn status_line(verb: &str, subject: &str) -> String {
    format!("{GOOD}{verb:>12}{GOOD:#} {}\n", harmless(subject))
}

/// The user's text, without the characters that a terminal would obey.
pub fn harmless(text: &str) -> String {
    text.replace(
        |it: char| it.is_control() && it != '\n' && it != '\t',
        "\u{fffd}",
    )
}
