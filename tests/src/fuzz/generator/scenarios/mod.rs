//! Idioms with a fixed text around random statements, whose routines may be in any file and on either side.
//!
//! In the text, `$` makes a name unique. Each `@value`, `@real`, `@test` and `@part` is a random integer,
//! floating-point number, condition, or pointer to `REACH` elements.

pub mod addresses;
pub mod arenas;
pub mod casts;
pub mod data;
pub mod function_pointers;
pub mod lists;
pub mod trees;
pub mod unions;

use super::Generator;
use super::routines::Routine;
use crate::fuzz::source::Piece;

#[derive(Clone)]
pub struct Scenario {
    routines: &'static [Routine],
    start: &'static str,
    /// What `start` brings into scope.
    scalars: &'static [&'static str],
    buffers: &'static [&'static str],
    end: &'static str,
}

impl Scenario {
    const EMPTY: Self = Self {
        routines: &[],
        start: "",
        scalars: &[],
        buffers: &[],
        end: "",
    };
}

impl Generator {
    pub fn scenario(&mut self, depth: u32, choices: &[Scenario]) -> Piece {
        let scenario = self.random.pick(choices);
        for routine in scenario.routines {
            self.routine(routine);
        }
        let (suffix, element) = (self.name("_"), self.element);
        let named = |text: &str| text.replace('$', &suffix).replace("ELEMENT", element);
        let scalars: Vec<_> = scenario.scalars.iter().map(|it| named(it)).collect();
        let start = self.fill(&named(scenario.start));
        let end = self.hash(&scalars, &[]) + &self.fill(&named(scenario.end));
        let body = self.closed_block(depth, |scope| {
            scope.scalars.extend(scalars);
            for pointer in scenario.buffers {
                scope.add_buffer(&named(pointer), element);
            }
        });
        Piece::around(format!("{{\n{start}"), body, end + "\n}")
    }

    fn fill(&mut self, text: &str) -> String {
        let mut parts = text.split('@');
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let end = part.find(|it: char| !it.is_ascii_lowercase());
            let (hole, rest) = part.split_at(end.unwrap_or(part.len()));
            filled += &match hole {
                "value" => self.value(0),
                "real" => self.real_without_nan(),
                "test" => format!("({})", self.condition(0)),
                "part" => self.part(self.element).pointer,
                _ => unreachable!("`@{hole}` is not a kind of hole"),
            };
            filled += rest;
        }
        filled
    }
}
