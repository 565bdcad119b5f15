//! The benchmark's figures, as a Markdown table and as a chart.

use std::fmt;

use super::measure::Figures;

pub const HEADER: &str = "\
| Workload | C ms | Rust / C time | Quartiles | C instructions | Rust / C | C peak KiB | Rust / C |
|---|--:|--:|--:|--:|--:|--:|--:|";

pub struct Row {
    pub name: String,
    pub is_all_translated: bool,
    pub figures: Figures,
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Figures {
            milliseconds_per_run: time,
            ratio: [low, ratio, high],
            peak_kibibytes: peak,
            instructions_per_run,
        } = self.figures;
        let slant = if self.is_all_translated { "" } else { "*" };
        write!(
            out,
            "| {slant}{}{slant} | {:.2} | {ratio:.2} | {low:.2}–{high:.2} ",
            self.name, time.c
        )?;
        match instructions_per_run {
            Some(count) => write!(
                out,
                "| {:.2} M | {:.2} ",
                count.c / 1e6,
                count.rust / count.c
            )?,
            None => write!(out, "| | ")?,
        }
        write!(out, "| {:.0} | {:.2} |", peak.c, peak.rust / peak.c)
    }
}

pub fn mean(rows: &[Row]) -> String {
    let translated = rows.iter().filter(|row| row.is_all_translated);
    let logarithms: Vec<_> = translated.map(|row| row.figures.ratio[1].ln()).collect();
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    format!(
        "The geometric mean of the {} whole translations is {mean:.2}.",
        logarithms.len()
    )
}

/// A bar for each median, with a whisker over its quartiles.
pub fn chart(rows: &[Row]) -> String {
    const LEFT: f64 = 270.0;
    const UNIT: f64 = 280.0;
    /// A longer bar is cut off, and its label tells the rest.
    const LONGEST: f64 = 1.5;
    let x = |ratio: f64| (LEFT + ratio.min(LONGEST) * UNIT).round();
    let (width, height) = (x(LONGEST) + 60.0, 50 + 22 * rows.len());
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{}' y='20' text-anchor='middle'>Time of the C (shorter is faster)</text>\n",
        x(1.0)
    );
    for (index, row) in rows.iter().enumerate() {
        let [low, ratio, high] = row.figures.ratio;
        let colour = if row.is_all_translated {
            "#2b6cb0"
        } else {
            "#a0aec0"
        };
        let name = row.name.replace('&', "&amp;").replace('<', "&lt;");
        svg += &format!(
            "<g transform='translate(0 {})'>\
             <text x='{}' y='13' text-anchor='end'>{name}</text>\
             <rect x='{LEFT}' width='{}' height='16' fill='{colour}'/>\
             <path d='M{} 8H{}' stroke='black'/>\
             <text x='{}' y='13'>{ratio:.2}</text></g>\n",
            36 + 22 * index,
            LEFT - 8.0,
            x(ratio) - LEFT,
            x(low),
            x(high),
            x(LONGEST) + 10.0,
        );
    }
    svg + &format!(
        "<path d='M{} 28V{}' stroke='#c53030'/>\n</svg>\n",
        x(1.0),
        height - 10
    )
}
