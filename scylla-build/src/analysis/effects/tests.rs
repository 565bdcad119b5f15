//! C beside what it does with its pointers.

use expect_test::{Expect, expect};

use super::Effects;
use crate::lower::tests::lowered;

/// Lists what `f` does with each of its pointers, and with those behind it.
fn check(c: &str, expected: Expect) {
    let mut program = lowered(&format!("#include <stdlib.h>\n#include <string.h>\n{c}"));
    let effects = Effects::of(&mut program);
    let is_f = |&id: &_| program.function(id).item.name == "f";
    let id = program.function_ids().find(is_f).unwrap();
    let mut text = String::new();
    for (position, parameter) in program.function(id).parameters().iter().enumerate() {
        let (own, behind) = (
            effects.on_argument(id, position),
            effects.behind_argument(id, position),
        );
        text += &format!("{}: {own}; behind it: {behind}\n", parameter.name);
    }
    if effects.gives_new_memory(id) {
        text += "gives new memory\n";
    }
    expected.assert_eq(&text);
}

#[test]
fn each_effect_comes_up_from_callees() {
    check(
        "static int *last;
         static void copy(int *to, const int *from) { *to = from[1]; }
         static void release(void *p) { if (p) free(p); }
         static void remember(int *p) { last = p; }
         int *f(int *a, int *b, int *c, int *d, int *e) {
           copy(a, b); release(c); remember(d + 1); return e + 1;
         }",
        expect![[r#"
            a: writes; behind it: nothing
            b: reads, indexes; behind it: nothing
            c: frees, tests for null; behind it: nothing
            d: indexes, keeps; behind it: nothing
            e: indexes, returns; behind it: nothing
        "#]],
    );
}

#[test]
fn nothing_comes_from_other_callers() {
    check(
        "static char *kept;
         static char *skip(char *p) { return p + 1; }
         void other(char *p) { kept = skip(p); *skip(p) = 0; }
         int f(char *text) { char *rest = skip(text); return rest ? *rest : 0; }",
        expect![[r#"
            text: reads, indexes; behind it: nothing
        "#]],
    );
}

#[test]
fn memory_that_dies_with_the_call_keeps_nothing() {
    check(
        "struct cursor { char *at; };
         static void put(struct cursor *c) { *c->at++ = 0; }
         void f(char *on_stack, char *on_heap) {
           struct cursor local = {on_stack}, *heap = malloc(sizeof *heap);
           heap->at = on_heap;
           put(&local); put(heap); free(heap);
         }",
        expect![[r#"
            on_stack: writes, indexes; behind it: nothing
            on_heap: writes, indexes; behind it: nothing
        "#]],
    );
}

#[test]
fn a_result_keeps_what_it_holds() {
    check(
        "struct node { struct node *next; char *name; };
         struct node *f(char *name, struct node *model) {
           struct node *node = malloc(sizeof *node);
           node->name = name; node->next = model->next;
           return node;
         }",
        expect![[r#"
            name: keeps; behind it: nothing
            model: reads; behind it: keeps
            gives new memory
        "#]],
    );
}

#[test]
fn a_callee_reaches_an_argument_through_a_global() {
    check(
        "static int *current;
         static void bump(void) { ++*current; }
         void f(int *counter) { current = counter; bump(); }",
        expect![[r#"
            counter: reads, writes, keeps; behind it: reads, writes
        "#]],
    );
}

#[test]
fn memory_that_is_reallocated_in_place_is_still_new() {
    check(
        "char *f(char *text, int size) { text = realloc(text, size); return text; }",
        expect![[r#"
            text: reads, frees; behind it: keeps
            size: nothing; behind it: nothing
            gives new memory
        "#]],
    );
}

#[test]
fn recursion_settles() {
    check(
        "void f(int *a, int *b, int *c, int *idle) { if (*c) f(b, c, a, idle); else *a = 1; }",
        expect![[r#"
            a: reads, writes; behind it: nothing
            b: reads, writes; behind it: nothing
            c: reads, writes; behind it: nothing
            idle: nothing; behind it: nothing
        "#]],
    );
}

#[test]
fn a_number_keeps_a_pointer_only_if_it_becomes_one_again() {
    check(
        "static union { unsigned long number; int *pointer; } word;
         static unsigned long hash;
         int peek(void) { return *word.pointer; }
         void f(int *disguised, int *hashed) {
           word.number = (unsigned long)disguised;
           hash = (unsigned long)hashed;
         }",
        expect![[r#"
            disguised: indexes, keeps; behind it: nothing
            hashed: nothing; behind it: nothing
        "#]],
    );
}

#[test]
fn a_pointer_is_kept_by_a_copy_of_its_bytes() {
    check(
        "struct slot { char *text; };
         void f(struct slot *slot, char *text) {
           char *from = (char *)&text, *to = (char *)slot;
           for (int i = 0; i < sizeof text; i++) to[i] = from[i];
         }",
        expect![[r#"
            slot: writes; behind it: nothing
            text: keeps; behind it: nothing
        "#]],
    );
}

#[test]
fn each_field_has_its_own_pointers() {
    check(
        "struct stream { const char *in; char *out; struct state *state; };
         struct state { struct stream *owner; char *window; };
         static void step(struct state *s) { *s->owner->out++ = *s->window = *s->owner->in++; }
         void f(char *out, const char *in) {
           struct stream stream = {in, out, malloc(sizeof(struct state))};
           stream.state->owner = &stream;
           stream.state->window = malloc(1);
           step(stream.state);
         }",
        expect![[r#"
            out: writes, indexes; behind it: nothing
            in: reads, indexes; behind it: nothing
        "#]],
    );
}

#[test]
fn a_field_is_also_read_through_another_struct() {
    check(
        "struct text { char *bytes, *other; };
         struct words { int *first; };
         struct alike { char *bytes; };
         static void clear(void *p) { *((struct alike *)p)->bytes = 0; }
         void f(char *punned, char *erased, char *idle) {
           union { struct text text; struct words words; } both;
           struct text plain = {erased, idle};
           both.text.bytes = punned;
           *both.words.first = 0;
           clear(&plain);
         }",
        expect![[r#"
            punned: writes; behind it: nothing
            erased: reads, writes; behind it: nothing
            idle: nothing; behind it: nothing
        "#]],
    );
}

#[test]
fn a_variable_is_split_at_its_assignments() {
    check(
        "void f(char *first, char *second, char *late, int n) {
           char *p = first, c = *p;
           p = second;
           while (n--) { *p = c; p = late; }
         }",
        expect![[r#"
            first: reads; behind it: nothing
            second: writes; behind it: nothing
            late: writes; behind it: nothing
            n: nothing; behind it: nothing
        "#]],
    );
}
