//! The report as one page, with no script and nothing to fetch.

use std::fmt::{self, Display, Formatter};

use super::report::{DOES_NOT_BUILD, Entry, File, Report, Side, Tally};
use crate::command::excerpts::Place;

/// Also tells a page of ours from a file that must not be overwritten.
pub const OPENING: &str = "<!doctype html>\n<!-- Written by cargo scylla check. -->\n";

pub fn page(package: &str, reports: &[Report]) -> String {
    let libraries = each(reports, library);
    format!(
        "{OPENING}<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{}: C and its Rust</title>\n<style>\n{}</style>\n<main>\n{libraries}</main>\n</html>\n",
        Text(package),
        include_str!("page.css"),
    )
}

/// The user's text, which is never markup.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(out, "&#{};", u32::from(character)),
            _ => character.fmt(out),
        })
    }
}

/// A message, whose `quoted` parts are code.
fn prose(text: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => Text(part).to_string(),
        _ => format!("<code>{}</code>", Text(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

fn each<T>(items: &[T], html: impl Fn(&T) -> String) -> String {
    items.iter().map(html).collect()
}

fn library(report: &Report) -> String {
    let anchor = |file: &File| Text(&format!("{}/{}", report.library, file.path)).to_string();
    let row = |file: &File| {
        let Tally { rust, c } = file.total;
        format!(
            "<tr><th scope=\"row\"><a href=\"#{}\">{}</a><td>{}<td>{}<td>{}<td>{}\
             <td><progress max=\"100\" value=\"{percent}\"></progress> {percent}%\n",
            anchor(file),
            Text(&file.path),
            rust.functions,
            rust.lines,
            c.functions,
            c.lines,
            percent = file.total.percent_in_rust(),
        )
    };
    let blockers = each(&report.blockers, |it| {
        let holds_back = format!("{}. Holds back {}.", it.summary(), it.holds_back);
        finding(&holds_back, &it.place)
    });
    let suspects = each(&report.undefined_behaviour, |it| {
        finding(&it.message, &it.place)
    });
    let listing = |file: &File| {
        let functions = each(&file.functions, function);
        format!(
            "<h2 id=\"{}\">{}</h2>\n{functions}",
            anchor(file),
            Text(&file.path)
        )
    };
    format!(
        "<h1>{}</h1>\n<p>{}. {}</p>\n<div class=\"wide\"><table>\n\
         <tr><th>File<th>Functions in Rust<th>Lines<th>Functions in C<th>Lines<th>In Rust\n\
         {}</table></div>\n{}{}{}",
        Text(&report.library),
        report.headline(),
        Text(if report.builds { "" } else { DOES_NOT_BUILD }),
        each(&report.files, row),
        list("Blockers", &blockers),
        list("Likely undefined behaviour", &suspects),
        each(&report.files, listing),
    )
}

fn list(heading: &str, items: &str) -> String {
    match items {
        "" => String::new(),
        _ => format!("<h2>{heading}</h2>\n<ol>\n{items}</ol>\n"),
    }
}

fn finding(message: &str, place: &Place) -> String {
    let (file, text) = (Text(&place.file), Text(&place.text));
    format!(
        "<li>{}<br><small>{file}:{}</small> <code>{text}</code>\n",
        prose(message),
        place.line
    )
}

fn function(entry: &Entry) -> String {
    let (class, label) = match entry.side {
        Side::Translated => ("rust", "safe Rust"),
        Side::Supplied => ("rust", "supplied"),
        Side::C => ("c", "still C"),
    };
    let rust = match &entry.rust {
        Ok(code) => format!("<pre aria-label=\"Rust\">{}</pre>", Text(code)),
        Err(reason) => format!("<p>{}</p>", prose(reason)),
    };
    format!(
        "<details open><summary><code>{}</code> <span class=\"{class}\">{label}</span> \
         <small>line {}</small></summary>\n\
         <div class=\"pair\"><pre aria-label=\"C\">{}</pre>{rust}</div></details>\n",
        Text(&entry.name),
        entry.line,
        Text(&entry.c),
    )
}
