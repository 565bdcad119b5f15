//! Random programs are run, and each object that a pointer is seen to reach must be one that the
//! analysis allows.

use std::collections::{BTreeMap, BTreeSet};

use super::{Allocation, PointsTo};
use crate::analysis::CallGraph;
use crate::lower::tests::{compiled_output, lowered};
use crate::minic::*;
use crate::rust::testing::dice::Dice;

const PROGRAMS: usize = 200;
const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

/// All programs share the helpers on `void *`, so each shows that those merge nothing.
const PRELUDE: &str = "
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct cell {
  struct base { struct cell *link; } base;
  struct cell *next, *other, *many[2];
  void *any;
  uintptr_t number;
  union { struct cell *pointer; uintptr_t number; unsigned char bytes[sizeof(void *)]; } word;
} cell;
static void *zeroed(size_t size) { void *p = malloc(size); memset(p, 0, size); return p; }
static void *cleared(size_t size) { return calloc(1, size); }
static void *(*const hooks[])(size_t) = {zeroed, cleared};
static void *same(void *p) { return p; }
static void move_bytes(void *to, const void *from, size_t size) {
  for (size_t i = 0; i < size; i++) ((char *)to)[i] = ((const char *)from)[i];
}
";

const ANALYSED: &str = "
#define BEGIN()
#define NAME(object, address)
#define SEE(probe, pointer) cell *probe = pointer
";

/// Prints each probe with the name of the object that it is in.
const OBSERVED: &str = r#"
#include <stdio.h>
static struct { const char *name; cell *at; } objects[16];
static int count;
#define BEGIN() count = 0
#define NAME(object, address) objects[count].name = #object, objects[count++].at = address
#define SEE(probe, pointer) for (int i = 0; i < count; i++) \
  if (objects[i].at == pointer) printf("%s %s %s\n", __func__, #probe, objects[i].name)
"#;

/// Ways to write a pointer to a cell, as `Y`, into the cell `X` and to read it back into `Z`.
/// Any way to write may meet any way to read in its row.
const FIELDS: [(&[&str], &[&str]); 7] = [
    (
        &[
            "X->next = Y;",
            "{ cell **p = &X->next; *p = Y; }",
            "move_bytes(&X->next, &Y, sizeof Y);",
        ],
        &[
            "Z = X->next;",
            "memcpy(&Z, &X->next, sizeof Z);",
            "Z = (&X->other)[-1];",
        ],
    ),
    (
        &[
            "X->other = Y;",
            "((cell *)&X->base)->other = Y;",
            "*(cell **)((char *)X + offsetof(cell, other)) = Y;",
        ],
        &["Z = X->other;", "{ cell copy = *X; Z = copy.other; }"],
    ),
    (
        &[
            "X->base.link = Y;",
            "*(cell **)X = Y;",
            "X->base = (struct base){Y};",
        ],
        &["Z = X->base.link;", "Z = ((struct base *)same(X))->link;"],
    ),
    (
        &["X->many[seed & 1] = Y;"],
        &["Z = X->many[0];", "{ cell **p = X->many; Z = *++p; }"],
    ),
    (&["X->any = Y;", "X->any = same(Y);"], &["Z = X->any;"]),
    (
        &[
            "X->number = (uintptr_t)Y;",
            "memcpy(&X->number, &Y, sizeof Y);",
        ],
        &[
            "memcpy(&Z, &X->number, sizeof Z);",
            "Z = (cell *)((X->number + 1) & ~(uintptr_t)3);",
            "{ uintptr_t tagged = X->number | 1, n = tagged - 1; memcpy(&Z, &n, sizeof Z); }",
        ],
    ),
    (
        &["X->word.pointer = Y;", "X->word.number = (uintptr_t)Y;"],
        &[
            "Z = X->word.pointer;",
            "move_bytes(&Z, X->word.bytes, sizeof Z);",
        ],
    ),
];

const OTHERS: [&str; 9] = [
    "Z = X;",
    "Z = seed & 2 ? X : Y;",
    "Z = pick_N(X, Y, seed);",
    "Z = (cell *)((char *)&X->any - offsetof(cell, any));",
    "Z = (cell *)&X->base;",
    "{ if (Y) *Y = *X; }",
    "{ if (Y && Y != X) memcpy(Y, X, sizeof *X); }",
    "{ if (Y && Y != X) move_bytes(Y, X, sizeof *X); }",
    "{ if (Y && Y != X) memcpy(&Y->next, &X->next, 2 * sizeof X); }",
];

fn program(number: usize) -> String {
    let dice = &mut Dice::new(number as u64);
    let mut steps = Vec::new();
    for _ in 0..2 {
        let (writes, reads) = dice.pick(&FIELDS);
        let [holder, reader] = [0; 2].map(|_| dice.pick(&VARIABLES));
        steps.push(dice.pick(writes).replace('X', holder));
        if dice.below(2) == 0 {
            steps.push(dice.pick(&OTHERS).replace('X', holder));
        }
        steps.push(
            dice.pick(reads)
                .replace('X', dice.pick(&[holder, holder, reader])),
        );
    }
    let mut body = String::new();
    for step in steps {
        let [y, z] = [0; 2].map(|_| dice.pick(&VARIABLES));
        let step = step.replace('Y', y).replace('Z', z);
        body += &format!("if (a && b && c && d) {step}\n");
    }
    let text = format!(
        "static cell global_N;
         static cell *pick_N(cell *x, cell *y, unsigned seed) {{ return seed & 4 ? x : y; }}
         void program_N(unsigned seed) {{
           cell local = {{0}}, *wrapped = zeroed(sizeof(cell)), *hooked = hooks[seed & 1](sizeof(cell));
           global_N = local;
           BEGIN(); NAME(global_N, &global_N); NAME(local, &local);
           NAME(wrapped, wrapped); NAME(hooked, hooked);
           cell *a = &global_N, *b = &local, *c = wrapped, *d = hooked;
           {body}
           SEE(probe_a, a); SEE(probe_b, b); SEE(probe_c, c); SEE(probe_d, d);
         }}\n"
    );
    text.replace("_N", &format!("_{number}"))
}

/// For each probe of the function, the names of the objects that the analysis allows.
fn allowed(
    program: &Program,
    points_to: &PointsTo,
    id: FunctionId,
) -> BTreeMap<String, BTreeSet<String>> {
    let function = program.function(id);
    let (mut probes, mut allocators) = (Vec::new(), Vec::new());
    walk_statements(&function.body, &mut |stmt| {
        let Some((local, value)) = local_assignment(stmt) else {
            return;
        };
        let (name, source) = (&function.local(local).name, value.without_casts());
        if name.starts_with("probe") {
            probes.push((name.clone(), points_to.allocations(value)));
        } else if let ExprKind::Call(..) = source.kind {
            allocators.push(source.id());
        }
    });
    let name = |allocation| match allocation {
        Allocation::Local(owner, local) if owner == id => function.local(local).name.clone(),
        Allocation::Global(global) => program.global(global).item.name.clone(),
        Allocation::Heap(call) if call == allocators[0] => "wrapped".to_owned(),
        Allocation::Heap(call) if call == allocators[1] => "hooked".to_owned(),
        _ => "foreign".to_owned(),
    };
    let named = |(probe, all): (_, BTreeSet<_>)| (probe, all.into_iter().map(name).collect());
    probes.into_iter().map(named).collect()
}

#[test]
fn a_pointer_reaches_only_what_is_allowed() {
    let programs: Vec<_> = (0..PROGRAMS).map(program).collect();
    let calls: String = (0..PROGRAMS)
        .map(|it| format!("program_{it}(seed);"))
        .collect();
    let run = format!(
        "unsigned long long run(unsigned seed) {{ if (seed < 8) {{ {calls} }} return 0; }}"
    );
    let output = compiled_output(&[PRELUDE, OBSERVED, &programs.concat(), &run].concat());
    let mut seen = BTreeMap::<_, BTreeSet<String>>::new();
    for line in output.lines() {
        if let [function, probe, object] = line.split(' ').collect::<Vec<_>>()[..]
            && function.starts_with("program")
        {
            seen.entry((function, probe))
                .or_default()
                .insert(object.to_owned());
        }
    }

    let mut program = lowered(&[PRELUDE, ANALYSED, &programs.concat()].concat());
    program.number_nodes();
    let points_to = PointsTo::of(&program, &CallGraph::of(&program));
    let (mut moved, mut exact) = (0, 0);
    for id in program.function_ids() {
        let function = program.function(id).item.name.as_str();
        for (probe, allowed) in allowed(&program, &points_to, id) {
            let text = &programs[function["program_".len()..].parse::<usize>().unwrap()];
            assert!(
                !allowed.contains("foreign"),
                "{probe} is merged with another program's\n{text}"
            );
            let Some(seen) = seen.get(&(function, &probe)) else {
                continue;
            };
            assert!(
                seen.is_subset(&allowed),
                "{probe} reaches {seen:?}, not only {allowed:?}\n{text}"
            );
            moved += usize::from(allowed.len() > 1);
            exact += usize::from(*seen == allowed);
        }
    }
    // An analysis that allowed everything, or programs that moved no pointer, would pass so far.
    assert!(moved > PROGRAMS && exact > PROGRAMS, "{moved} {exact}");
}
