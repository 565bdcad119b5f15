//! The report for a terminal.

use std::fmt;

use super::report::{DOES_NOT_BUILD, Report, Tally};
use crate::command::shell::{BAD, BOLD, GOOD, MIDDLING, harmless};

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let style = match self.builds {
            true if self.blockers.is_empty() => GOOD,
            true => MIDDLING,
            false => BAD,
        };
        writeln!(
            out,
            "\n{style}{}{style:#}: {}",
            self.library,
            self.headline()
        )?;
        if !self.builds {
            writeln!(out, "{DOES_NOT_BUILD}")?;
        }
        writeln!(out, "\n{BOLD}{:>18}{:>20}", "in Rust", "in C")?;
        writeln!(out, "  functions  lines    functions  lines  file{BOLD:#}")?;
        for file in &self.files {
            let Tally { rust, c } = file.total;
            write!(
                out,
                "{:>11}{:>7}{:>13}{:>7}",
                rust.functions, rust.lines, c.functions, c.lines
            )?;
            writeln!(out, "  {}", harmless(&file.path))?;
        }
        if !self.blockers.is_empty() {
            writeln!(out, "\n{BOLD}Blockers{BOLD:#}")?;
        }
        for (rank, blocker) in (1..).zip(&self.blockers) {
            writeln!(out, "{rank:>3}. {}", harmless(&blocker.summary()))?;
            writeln!(
                out,
                "     {}\n     holds back {}",
                blocker.place, blocker.holds_back
            )?;
        }
        if !self.undefined_behaviour.is_empty() {
            writeln!(out, "\n{BOLD}Likely undefined behaviour{BOLD:#}")?;
        }
        for suspect in &self.undefined_behaviour {
            writeln!(
                out,
                "   - {}\n     {}",
                harmless(&suspect.message),
                suspect.place
            )?;
        }
        Ok(())
    }
}
