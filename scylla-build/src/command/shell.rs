//! All that the command prints. Results go to the standard output, and progress to the other.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use annotate_snippets::Renderer;
use anstream::adapter::strip_str;
use clap::ColorChoice;
use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;
use serde_json::json;

use super::arguments::{Arguments, Format};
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
    pub subcommand: &'static str,
    /// `None` prints nothing.
    format: Option<Format>,
    has_lost_output: AtomicBool,
}

impl Shell {
    pub fn new(arguments: &Arguments) -> Self {
        match arguments.color {
            ColorChoice::Auto => {}
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        }
        Self {
            subcommand: arguments.subcommand.name(),
            format: Some(arguments.message_format),
            has_lost_output: AtomicBool::new(false),
        }
    }

    /// For work whose failure is no concern of the user's.
    pub fn muted(&self) -> Self {
        Self {
            subcommand: self.subcommand,
            format: None,
            has_lost_output: AtomicBool::new(false),
        }
    }

    pub fn print(&self, text: &str) {
        self.write(anstream::stdout(), text);
    }

    /// A failure is no reason to stop halfway through the work, so only the exit code shows it.
    fn write(&self, mut stdout: impl Write, text: &str) {
        if self.format.is_none() || self.has_lost_output() {
            return;
        }
        if let Err(error) = stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush())
        {
            self.has_lost_output.store(true, Ordering::Relaxed);
            complain_of_output(&error);
        }
    }

    pub fn has_lost_output(&self) -> bool {
        self.has_lost_output.load(Ordering::Relaxed)
    }

    fn print_aside(&self, text: &str) {
        if self.format.is_some() {
            let _ = anstream::stderr().write_all(text.as_bytes());
        }
    }

    /// `reason` tells a reader of JSON which kind of report this is.
    pub fn report(&self, reason: &str, report: &(impl Serialize + Display)) {
        match self.format {
            Some(Format::Json) => self.print_json(reason, json!(report)),
            _ => self.print(&report.to_string()),
        }
    }

    fn print_json(&self, reason: &str, mut object: serde_json::Value) {
        object["reason"] = reason.into();
        self.write(io::stdout(), &format!("{object}\n"));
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
        if self.format != Some(Format::Json) {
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

pub fn complain_of_output(error: &io::Error) {
    // A reader that has had enough, as `head` does, needs no message.
    if error.kind() != io::ErrorKind::BrokenPipe {
        let message = format!("cannot write to the standard output: {error}");
        let _ = writeln!(anstream::stderr(), "{BAD}error{BAD:#}: {message}");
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
