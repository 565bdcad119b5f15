//! Divides a global that changes into runs of atomics, so that none of its numbers is split.

use crate::minic::{self as c, Type};
use crate::rust::generate::generator::Generator;
use crate::rust::generate::types::Types;
use crate::rust::syntax::*;

/// An access searches the runs. With more, all cells are as wide as the widest number.
const MOST_RUNS: usize = 8;

/// A run with more cells is paged, if there is `std` to do that with.
const MOST_STATIC_CELLS: u64 = 1 << 23;

/// The same as in the support module `paged_cells`.
const PAGE_BYTES: u64 = 1 << 20;

/// From `start` to the next run, the cells have `width` bytes.
#[derive(Clone, Copy)]
struct Run {
    start: u64,
    width: u64,
}

/// A reference to the `memory::Cells` of a global that starts as `initial`.
pub fn define_cells(
    generator: &mut Generator,
    global: &c::Global,
    owner: &str,
    mut initial: Vec<u8>,
) -> Expr {
    let types = generator.types;
    let size = types.program.size_of(&global.ty);
    let used = initial.iter().rposition(|&byte| byte != 0);
    initial.truncate(used.map_or(0, |last| last + 1));

    let mut runs = Vec::new();
    add_runs(types, &global.ty, 0, &mut runs);
    if runs.is_empty() || runs.len() > MOST_RUNS {
        let width = widest_number(types, &global.ty);
        runs = vec![Run { start: 0, width }];
    }
    runs[0].start = 0;
    let ends = runs.iter().skip(1).map(|it| it.start).chain([size]);
    let mut place = |(run, end): (&Run, u64)| {
        let name = generator.output.claim_value(&format!("{owner}_bytes"));
        let cells = borrow(path(&name), false);
        let cell = named(&format!("Atomic{}", variant(*run)));
        let count = (end - run.start).div_ceil(run.width);
        let (ty, start, kind) = match count > MOST_STATIC_CELLS && types.program.c_library.has_std {
            true => {
                let count = (end - run.start).div_ceil(PAGE_BYTES);
                let pages = array_of(generic("paged_cells::Page", cell), count);
                (pages, "paged_cells::unused", "Paged")
            }
            false => (array_of(cell, count), "memory::zeros", variant(*run)),
        };
        let value = call(start, Vec::new());
        generator.define(
            &global.item,
            Visibility::Private,
            ItemKind::Static { name, ty, value },
        );
        let cells = call(&format!("memory::Run::{kind}"), vec![cells]);
        Expr::Tuple(vec![usize_literal(run.start), cells])
    };
    let runs = Expr::Array(runs.iter().zip(ends).map(&mut place).collect());
    let value = Expr::Struct {
        name: "memory::Cells".into(),
        fields: vec![
            ("size".into(), usize_literal(size)),
            ("initial".into(), Expr::Bytes(initial)),
            ("runs".into(), borrow(runs, false)),
        ],
        rest: None,
    };
    let name = generator.output.claim_value(&format!("{owner}_cells"));
    let (ty, cells) = (named("memory::Cells"), borrow(path(&name), false));
    generator.define(
        &global.item,
        Visibility::Private,
        ItemKind::Static { name, ty, value },
    );
    cells
}

fn add_runs(types: &Types, ty: &Type, start: u64, runs: &mut Vec<Run>) {
    match *ty {
        _ if runs.len() > MOST_RUNS || types.program.size_of(ty) == 0 => {}
        Type::Record(id) if !types.program.record(id).is_enum() => {
            for field in &types.program.record(id).fields {
                add_runs(types, &field.ty, start + field.offset, runs);
            }
        }
        _ => {
            let width = widest_number(types, ty);
            if runs
                .last()
                .is_none_or(|it| it.width != width && it.start < start)
            {
                runs.push(Run { start, width });
            }
        }
    }
}

/// No target writes more than a pointer's bytes at once.
fn widest_number(types: &Types, ty: &Type) -> u64 {
    match ty.innermost() {
        &Type::Record(id) => {
            let fields = types.program.record(id).fields.iter();
            fields
                .map(|it| widest_number(types, &it.ty))
                .fold(1, u64::max)
        }
        number => (types.program.size_of(number)).min(types.program.machine.pointer_bytes),
    }
}

/// Of `memory::Run`, which is also the end of its atomic's name.
fn variant(run: Run) -> &'static str {
    match run.width {
        1 => "U8",
        2 => "U16",
        4 => "U32",
        _ => "Usize",
    }
}
