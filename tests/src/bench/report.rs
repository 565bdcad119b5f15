//! The benchmark's figures, as Markdown tables.

use std::fmt;

use super::Pair;
use super::timing::Timing;

const COLUMNS: &str = "\
| Row | C ms | Rust / C time | Quartiles | C instructions | Rust / C | C peak KiB | Rust / C |
|---|--:|--:|--:|--:|--:|--:|--:|";

const SUMMARY_COLUMNS: &str = "\
| Group | Rows | Time: geometric mean | Worst | Instructions: geometric mean | Worst | Peak: geometric mean | Worst |
|---|--:|--:|---|--:|---|--:|---|";

/// The figures of one mode.
pub struct Table {
    pub title: String,
    pub rows: Vec<Figures>,
}

pub struct Figures {
    pub name: String,
    pub group: String,
    /// The rest are there for comparison, and stay out of the summary.
    pub is_all_translated: bool,
    pub timing: Option<Timing>,
    pub instructions: Option<Pair<f64>>,
}

impl Pair<f64> {
    fn ratio(self) -> f64 {
        self.rust / self.c
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slant = if self.is_all_translated { "" } else { "*" };
        write!(out, "| {slant}{}{slant} ", self.name)?;
        match self.timing {
            Some(timing) => {
                let (time, [low, ratio, high]) = (timing.c_milliseconds_per_seed, timing.ratio);
                write!(out, "| {time:.2} | {ratio:.2} | {low:.2}–{high:.2} ")?;
            }
            None => write!(out, "| | | ")?,
        }
        match self.instructions {
            Some(count) => write!(out, "| {:.2} M | {:.2} ", count.c / 1e6, count.ratio())?,
            None => write!(out, "| | ")?,
        }
        match self.timing.map(|it| it.peak_kibibytes) {
            Some(peak) => write!(out, "| {:.0} | {:.2} |", peak.c, peak.ratio()),
            None => write!(out, "| | |"),
        }
    }
}

impl Table {
    pub fn new(title: String) -> Self {
        let rows = Vec::new();
        Self { title, rows }
    }

    pub fn heading(&self) -> String {
        format!("{}:\n\n{COLUMNS}", self.title)
    }

    pub fn groups(&self) -> impl Iterator<Item = &[Figures]> {
        self.rows.chunk_by(|a, b| a.group == b.group)
    }

    pub fn summary(&self) -> String {
        let mut text = format!("{SUMMARY_COLUMNS}\n");
        for group in self.groups() {
            let rows: Vec<_> = group.iter().filter(|it| it.is_all_translated).collect();
            text += &format!(
                "| {} | {} {}{}{}|\n",
                group[0].group,
                rows.len(),
                mean_and_worst(&rows, |it| Some(it.timing?.ratio[1])),
                mean_and_worst(&rows, |it| Some(it.instructions?.ratio())),
                mean_and_worst(&rows, |it| Some(it.timing?.peak_kibibytes.ratio())),
            );
        }
        text
    }
}

/// Two cells, which are empty if nothing was measured.
fn mean_and_worst(rows: &[&Figures], ratio: fn(&Figures) -> Option<f64>) -> String {
    let ratios = rows.iter().filter_map(|row| Some((ratio(row)?, &row.name)));
    let Some((worst, name)) = ratios.clone().max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return "| | ".to_owned();
    };
    let mean = (ratios.map(|it| it.0.ln()).sum::<f64>() / rows.len() as f64).exp();
    let name = name.rsplit('/').next().unwrap_or(name);
    format!("| {mean:.2} | {worst:.2} ({name}) ")
}
