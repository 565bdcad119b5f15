//! What stays typed while a Rust caller holds a struct.

use expect_test::{Expect, expect};

/// Shows the form of each field, and which structs need a home.
fn check(c: &str, expected: Expect) {
    let plan = super::stages(c, "").plan;
    let is_form = |line: &&str| {
        ["field ", "struct ", "static "]
            .iter()
            .any(|it| line.starts_with(it))
    };
    let forms: String = plan
        .lines()
        .filter(is_form)
        .map(|it| format!("{it}\n"))
        .collect();
    expected.assert_eq(&forms);
}

const STREAM: &str = "
    struct stream { const uint8_t *next_in; void *state; };
    struct state { struct stream *back; uint8_t *window, *end, table[8]; const uint8_t *codes; };
    static const uint8_t fixed[8] = {1};
    void start(struct stream *z) {
      struct state *s = calloc(1, sizeof *s);
      s->back = z, s->window = malloc(64), s->end = s->window, s->codes = fixed;
      z->state = s;
    }
    int step(struct stream *z) {
      struct state *s = z->state;
      if (!s || s->back != z) return -1;
      *s->end++ = s->codes[*s->back->next_in++ & 7];
      s->codes = s->table;
      return 0;
    }
    void end(struct stream *z) {
      struct state *s = z->state;
      free(s->window), free(z->state), z->state = 0;
    }";

#[test]
fn a_stream_keeps_back_pointers_and_views() {
    check(
        STREAM,
        expect![[r#"
        field stream.next_in: offset
        field stream.state: box state?
        field state.back: offset
        field state.window: box [u8]
        field state.end: offset
        field state.codes: choice <- NoSingleRoot
    "#]],
    );
}

#[test]
fn a_copy_that_is_mended_keeps_them_too() {
    let copy = "
        void copy(struct stream *to, struct stream *from) {
          struct state *old = from->state, *new = malloc(sizeof *new);
          *to = *from, *new = *old;
          new->back = to, new->window = malloc(64);
          new->end = new->window + (old->end - old->window);
          if (old->codes >= old->table && old->codes < old->table + 8) new->codes = new->table;
          to->state = new;
        }";
    check(
        &[STREAM, copy].concat(),
        expect![[r#"
        field stream.next_in: offset
        field stream.state: box state?
        field state.back: offset
        field state.window: box [u8]?
        field state.end: offset
        field state.codes: choice <- NoSingleRoot
    "#]],
    );
}

#[test]
fn a_copy_that_shares_memory_is_in_the_heap() {
    let copy = "void share(struct stream *to, struct stream *from) { *to = *from; }";
    check(
        &[STREAM, copy].concat(),
        expect![[r#"
        struct stream: resident <- KeptWithOthers
        field stream.next_in: heap <- KeptWithOthers
        field stream.state: heap <- SecondOwner
        field state.back: heap <- GivenHeapPointer
        field state.window: box [u8]
        field state.end: offset
        field state.codes: heap <- GivenHeapPointer
        static fixed: heap <- KeptWithOthers
    "#]],
    );
}

#[test]
fn a_stream_may_have_state_of_two_kinds() {
    let other = "
        struct other { struct stream *back; int count; };
        void start_other(struct stream *z) {
          struct other *s = calloc(1, sizeof *s);
          s->back = z, z->state = s;
        }
        int count(struct stream *z) { return ((struct other *)z->state)->count++; }";
    check(
        &[STREAM, other].concat(),
        expect![[r#"
        field stream.next_in: offset
        field stream.state: boxes (state?, other?)
        field other.back: offset
        field state.back: offset
        field state.window: box [u8]
        field state.end: offset
        field state.codes: choice <- NoSingleRoot
    "#]],
    );
}

#[test]
fn a_pointer_into_the_input_costs_only_if_a_later_call_follows_it() {
    let stream = |body| {
        format!(
            "struct state {{ const uint8_t *mark; }};
             struct stream {{ const uint8_t *next_in; struct state *state; }};
             void start(struct stream *z) {{ z->state = calloc(1, sizeof *z->state); }}
             void end(struct stream *z) {{ free(z->state); }}
             int step(struct stream *z) {{ {body} }}"
        )
    };
    check(
        &stream("z->state->mark = z->next_in++; return *z->state->mark;"),
        expect![[r#"
            field stream.next_in: offset
            field stream.state: box state?
            field state.mark: offset
        "#]],
    );
    check(
        &stream("int old = *z->state->mark; z->state->mark = z->next_in++; return old;"),
        expect![[r#"
            struct stream: resident <- StructOfApi
            field stream.next_in: heap <- KeptWithOthers
            field stream.state: heap <- StructOfApi
            field state.mark: heap <- NoSingleRoot
        "#]],
    );
}

#[test]
fn a_struct_that_points_into_itself_needs_no_home() {
    check(
        "struct sink { uint8_t bytes[8], *at; };
         void start(struct sink *s) { s->at = s->bytes; }
         void put(struct sink *s, uint8_t byte) { *s->at++ = byte; }",
        expect![[r#"
            field sink.at: choice <- KeptBetweenCalls
        "#]],
    );
}

#[test]
fn a_constant_struct_leads_to_its_tables_without_the_heap() {
    let tables = "
        struct kind { const int *table; };
        static const int squares[] = {0, 1, 4}, cubes[] = {0, 1, 8};
        static const struct kind square = {squares}, cube = {cubes + 1};
        static int at(const struct kind *kind, int n) { return kind->table[n]; }
        int f(int n) { return at(&square, n) + at(&cube, n); }";
    check(
        tables,
        expect![[r#"
            field kind.table: offset
        "#]],
    );
    let chosen = "int g(int n) { return at(n ? &square : &cube, n); }";
    check(
        &[tables, chosen].concat(),
        expect![[r#"
            field kind.table: offset
            static square: heap <- KeptWithOthers
            static cube: heap <- KeptWithOthers
            static squares: heap <- KeptInGlobal
            static cubes: heap <- KeptInGlobal
        "#]],
    );
}

#[test]
fn a_flexible_array_needs_no_heap() {
    check(
        "struct ring { uint8_t *at; int size; uint8_t bytes[]; };
         static struct ring *make(int size) {
           struct ring *ring = malloc(sizeof *ring + size);
           ring->size = size, ring->at = ring->bytes;
           return ring;
         }
         int f(int size) { struct ring *ring = make(size); return *ring->at++ = 1; }",
        expect![[r#"
            field ring.at: offset
        "#]],
    );
}

#[test]
fn a_pointer_that_only_names_a_string_needs_no_heap() {
    check(
        "static const char *digits = \"01\", *moved = \"23\";
         int f(int n) { return digits[n] + *moved++; }",
        expect![[r#"
            static moved: heap <- GlobalHoldsPointers
            static "23\x00": heap <- KeptInGlobal
        "#]],
    );
}
