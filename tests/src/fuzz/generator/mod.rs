//! Writes random programs that are free of undefined behaviour for every argument of `run`.
//!
//! Writing starts at `run`, and each function is made by the statement that first calls it. So none is
//! recursive, and each comes before its callers in its file.

mod callbacks;
mod expressions;
mod files;
mod floats;
mod functions;
mod interfaces;
mod linkage;
mod pointers;
mod random;
mod records;
mod routines;
mod scenarios;
mod statements;
mod topic;
mod unions;

use super::census::{Census, Feature};
use super::sample::Sample;
use super::source::Piece;
use linkage::{Function, Library};
pub use random::Random;
pub use topic::Topic;

/// Every buffer has at least this many elements, and every counter stays below it.
const REACH: usize = 8;

/// An expression for a pointer to `length` initialised elements.
#[derive(Clone)]
struct Buffer {
    pointer: String,
    element: &'static str,
    length: usize,
}

#[derive(Clone, Default)]
struct Scope {
    /// Integers that can be read and assigned.
    scalars: Vec<String>,
    /// Floating-point numbers that can be read and assigned, and may be infinite or NaN.
    reals: Vec<String>,
    /// Integers from 0 to `REACH - 1` that can only be read.
    counters: Vec<String>,
    buffers: Vec<Buffer>,
    /// Statements that jump.
    exits: Vec<String>,
}

impl Scope {
    /// Adds a pointer to `REACH` elements.
    fn add_buffer(&mut self, pointer: &str, element: &'static str) {
        self.buffers.push(Buffer {
            pointer: pointer.to_owned(),
            element,
            length: REACH,
        });
    }
}

struct Generator {
    random: Random,
    topics: Vec<Topic>,
    /// The element type of most buffers, so that they can stand in for each other.
    element: &'static str,
    library: Library,
    census: Census,
    /// The function that is being written, and what is in scope there.
    current: Function,
    scope: Scope,
    /// What every function starts with in scope.
    globals: Scope,
    /// Functions of two buffers, which may overlap, and a number.
    helpers: Vec<Function>,
    routines: Vec<Function>,
    /// How many functions are unfinished, and how many have been given random statements.
    nesting: usize,
    bodies: usize,
    names: usize,
}

pub fn program(seed: u64, allowed: &[Topic]) -> Sample {
    let mut random = Random(seed);
    let topics: Vec<_> = (0..4).map(|_| random.pick(allowed)).collect();
    let element = random.pick(&["uint8_t", "uint16_t", "uint32_t", "uint64_t", "int32_t"]);
    let library = Library::new(&mut random, &topics);
    let mut generator = Generator {
        random,
        topics,
        element,
        library,
        census: Census::default(),
        current: Function::entry(),
        scope: Scope::default(),
        globals: Scope::default(),
        helpers: Vec::new(),
        routines: Vec::new(),
        nesting: 0,
        bodies: 0,
        names: 0,
    };
    generator.declare_globals();
    generator.entry();
    generator.library.finish(generator.census)
}

impl Generator {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn has(&self, topic: Topic) -> bool {
        self.topics.contains(&topic)
    }

    /// Records that the current function has this feature.
    fn note(&mut self, feature: Feature) {
        self.census.note(feature, &self.current.name);
    }

    /// Statements that see whatever `declare` adds to the scope.
    fn block(&mut self, depth: u32, declare: impl FnOnce(&mut Scope)) -> Vec<Piece> {
        let outer = self.scope.clone();
        declare(&mut self.scope);
        let count = 1 + self.random.below(3);
        let block = (0..count).map(|_| self.statement(depth)).collect();
        self.scope = outer;
        block
    }

    /// Statements that cannot jump out, past what must follow them.
    fn closed_block(&mut self, depth: u32, declare: impl FnOnce(&mut Scope)) -> Vec<Piece> {
        self.block(depth, |scope| {
            scope.exits.clear();
            declare(scope);
        })
    }
}
