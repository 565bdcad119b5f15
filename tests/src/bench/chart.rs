//! The ratios of time as a chart: a bar for each median, with a whisker over its quartiles.

use super::report::{Figures, Table};

const LEFT: f64 = 330.0;
const UNIT: f64 = 160.0;
/// A longer bar is cut off, and its label tells the rest.
const LONGEST: f64 = 3.0;
const LINE: usize = 20;

/// One section for each table, in their order.
pub fn svg(tables: &[Table]) -> String {
    let (mut body, mut y) = (String::new(), 0);
    for table in tables {
        body += &format!(
            "<text x='8' y='{}' font-weight='bold'>{}</text>\n\
             <text x='{}' y='{}' text-anchor='middle'>Time of the C (shorter is faster)</text>\n",
            y + LINE,
            escaped(&table.title),
            x(1.0),
            y + 2 * LINE
        );
        y += 2 * LINE + 8;
        let top = y;
        for group in table.groups() {
            y += LINE / 2;
            for row in group {
                body.extend(bar(row, y));
                y += LINE;
            }
        }
        body += &format!("<path d='M{} {top}V{y}' stroke='#c53030'/>\n", x(1.0));
        y += LINE;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{y}' \
         font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        x(LONGEST) + 60.0
    )
}

fn bar(row: &Figures, y: usize) -> Option<String> {
    let [low, ratio, high] = row.timing?.ratio;
    let colour = match row.is_all_translated {
        true => "#2b6cb0",
        false => "#a0aec0",
    };
    Some(format!(
        "<g transform='translate(0 {y})'>\
         <text x='{}' y='13' text-anchor='end'>{}</text>\
         <rect x='{LEFT}' width='{}' height='16' fill='{colour}'/>\
         <path d='M{} 8H{}' stroke='black'/>\
         <text x='{}' y='13'>{ratio:.2}</text></g>\n",
        LEFT - 8.0,
        escaped(&row.name),
        x(ratio) - LEFT,
        x(low),
        x(high),
        x(LONGEST) + 10.0,
    ))
}

fn x(ratio: f64) -> f64 {
    (LEFT + ratio.min(LONGEST) * UNIT).round()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
