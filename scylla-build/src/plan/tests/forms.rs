//! Each form that a pointer can have.

use expect_test::{Expect, expect};

fn check(c: &str, expected: Expect) {
    expected.assert_eq(&super::stages(c, "").plan);
}

#[test]
fn separate_buffers_are_references() {
    check(
        "static void add(int *sum, const int *items, int count) {
           for (int i = 0; i < count; i++) *sum += items[i];
         }
         int f(const int *items) { int sum = 0; add(&sum, items + 1, 4); return sum; }",
        expect![[r#"
            public f#0
              items: Shared [i32]
            variant f#0($0: &[i32])
              takes items = &$0[] at 0
              calls add#1(the one at argument 0, the rest from argument 1)
            variant add#1($0: &mut i32, $1: &[i32])
              takes sum = &$0
              takes items = &$1[] at 0
        "#]],
    );
}

#[test]
fn a_pointer_that_walks_is_an_offset() {
    check(
        "char *last(char *text) { char *at = text; while (at[1]) at++; return at; }",
        expect![[r#"
            public last#0
              text: Shared [u8]
              result: Borrowed [u8]
            variant last#0($0: &[u8])
              takes text = &$0[] at 0
              at = &$0[] at 0
              at = &$0[] at 0..
              returns &$0[] at 0..
        "#]],
    );
}

#[test]
fn a_null_argument_has_a_variant_of_its_own() {
    check(
        "static void count(int *total) { if (total) ++*total; }
         int f(void) { int n = 0; count(&n); count(0); return n; }",
        expect![[r#"
            public f#0
            variant f#0()
              calls count#1(the one at argument 0)
              calls count#2()
            variant count#1($0: &mut i32)
              takes total = &$0
            variant count#2()
              takes total = null
        "#]],
    );
}

#[test]
fn arguments_that_may_overlap_share_a_root() {
    check(
        "static void copy(char *to, const char *from, int n) { while (n--) *to++ = *from++; }
         void f(char *text, int by, int n) { copy(text, text + by, n); }",
        expect![[r#"
            public f#0
              text: Mutable [u8]
            variant f#0($0: &mut [u8])
              takes text = &$0[] at 0
              calls copy#2(all of $0)
            variant copy#2($0: &mut [u8])
              takes to = &$0[] at 0
              takes from = &$0[] at any
              from = &$0[] at any
              to = &$0[] at 0..
        "#]],
    );
}

#[test]
fn chunks_that_cannot_overlap_are_split() {
    check(
        "static void copy(int *to, const int *from) { for (int i = 0; i < 4; i++) to[i] = from[i]; }
         void f(int *both) { copy(both + 4, both); }",
        expect![[r#"
            public f#0
              both: Mutable [i32]
            variant f#0($0: &mut [i32])
              takes both = &$0[] at 0
              calls copy#1(the rest from argument 0, the rest from argument 1), split as [[1], [0]]
            variant copy#1($0: &mut [i32], $1: &[i32])
              takes to = &$0[] at 0
              takes from = &$1[] at 0
        "#]],
    );
}

#[test]
fn a_field_keeps_its_root_across_calls() {
    check(
        "struct reader { const char *at; };
         static int next(struct reader *reader) { return *reader->at++; }
         int f(const char *text) { struct reader reader = {text}; next(&reader); return next(&reader); }",
        expect![[r#"
            field reader.at: offset
            public f#0
              text: Shared [u8]
            variant f#0($0: &[u8])
              takes text = &$0[] at 0
              calls next#1(the one at argument 0, all of $0)
              calls next#1(the one at argument 0, all of $0)
            variant next#1($0: &mut reader, $1: &[u8])
              takes reader = &$0
              takes $0.at = &$1[] at 0..
              old = &$1[] at 0..
              leaves $0.at = &$1[] at 0..
        "#]],
    );
}

#[test]
fn numbers_are_viewed_as_narrower_ones() {
    check(
        "int f(int n) { uint32_t words[4] = {1}; uint8_t *bytes = (uint8_t *)words; return bytes[n]; }",
        expect![[r#"
            public f#0
            variant f#0()
              bytes = &words[] as u8[] at 0
        "#]],
    );
}

#[test]
fn one_of_a_few_roots_is_a_choice() {
    check(
        "int f(int which, int n) {
           int a[4] = {1}, b[4] = {2}, *chosen = a;
           if (which) chosen = b;
           return chosen[n];
         }",
        expect![[r#"
            public f#0
            variant f#0()
              variable chosen: choice <- NoSingleRoot
              chosen = &a[] at 0
              chosen = &b[] at 0
        "#]],
    );
}

#[test]
fn new_memory_is_a_box_that_moves() {
    check(
        "static int *make(int n) { return calloc(n, sizeof(int)); }
         static void unmake(int *items) { free(items); }
         int f(int n) { int *items = make(n), first = items[0]; unmake(items); return first; }",
        expect![[r#"
            public f#0
            variant f#0()
              calls make#1()
              items = &new(items)[] at 0
              calls unmake#2(gift of new(items))
            variant make#1()
              memory = &new(memory)[] at 0
              returns &result[] at 0
            variant unmake#2($0: box [i32])
              takes items = &$0[] at 0
        "#]],
    );
}

#[test]
fn memory_that_may_be_missing_is_optional_until_tested() {
    check(
        "int f(int n) {
           int *items = calloc(n, sizeof(int));
           if (!items) return -1;
           int *second = items + 1, value = *second;
           free(items);
           return value;
         }",
        expect![[r#"
            public f#0
            variant f#0()
              items = null
              items = &new(items)[] at 0 or null
              second = &new(items)[] at 1
        "#]],
    );
}

#[test]
fn a_field_that_is_freed_owns_its_memory() {
    check(
        "struct text { char *bytes; };
         void text_init(struct text *text, int n) { text->bytes = malloc(n); }
         void text_free(struct text *text) { free(text->bytes); text->bytes = 0; }",
        expect![[r#"
            field text.bytes: box [u8]
            public text_free#0
              text: Mutable text
            public text_init#1
              text: Mutable text
            variant text_free#0($0: &mut text)
              takes text = &$0
            variant text_init#1($0: &mut text)
              takes text = &$0
              memory = &new(memory)[] at 0
        "#]],
    );
}

#[test]
fn a_field_may_own_one_of_several_types() {
    check(
        "struct in { int a; }; struct out { long b; };
         struct stream { void *state; };
         int f(void) {
           struct stream stream, *s = &stream;
           struct in *in = malloc(sizeof *in); s->state = in;
           int n = ((struct in *)s->state)->a; free(s->state);
           struct out *out = malloc(sizeof *out); s->state = out;
           n += ((struct out *)s->state)->b; free(s->state);
           return n;
         }",
        expect![[r#"
            field stream.state: boxes (in?, out?)
            public f#0
            variant f#0()
              s = &stream
              in = &new(in)
              out = &new(out)
        "#]],
    );
}

#[test]
fn a_list_is_in_the_heap_and_nothing_beside_it() {
    check(
        "struct node { struct node *next; };
         static int length(struct node *node) { return node ? 1 + length(node->next) : 0; }
         void f(int *out, int n) {
           struct node *head = 0;
           while (n--) { struct node *node = malloc(sizeof *node); node->next = head; head = node; }
           *out = length(head);
         }",
        expect![[r#"
            field node.next: heap <- GivenHeapPointer
            public f#0
              out: Mutable i32
            variant f#0($0: &mut i32)
              takes out = &$0
              variable head: heap <- NoSingleRoot
              variable node: heap <- GivenHeapPointer
              memory new(node): heap <- KeptWithOthers
              head = null
              node = heap
              head = heap
              calls length#1()
            variant length#1()
              takes node = heap
              variable node: heap
              calls length#1()
        "#]],
    );
}

#[test]
fn new_memory_that_shares_a_struct_with_the_input_is_still_given_away() {
    check(
        "struct writer { const char *in; char *out[2]; };
         char *f(const char *in, int k) {
           struct writer writer = {in};
           writer.out[k] = malloc(1);
           writer.out[1 - k] = calloc(1, *writer.in);
           return writer.out[0];
         }",
        expect![[r#"
            field writer.in: offset
            field writer.out: heap <- GivenHeapPointer
            public f#0
              in: Shared [u8]
              result: Copied [u8]?
            variant f#0($0: &[u8])
              takes in = &$0[] at 0
              variable memory: heap <- GivenHeapPointer
              variable memory: heap <- GivenHeapPointer
              memory new(memory): heap <- KeptWithOthers
              memory new(memory): heap <- KeptWithOthers
              memory result: heap <- ResultInHeap
              memory = heap
              memory = heap
              returns heap
        "#]],
    );
}

#[test]
fn a_mode_that_is_never_asked_for_is_not_planned() {
    check(
        "static int *kept;
         static void use(int *p, int mode) { if (mode == 2) kept = p; else *p = 1; }
         int f(void) { int n; use(&n, 1); return n; }",
        expect![[r#"
            static kept: heap <- GlobalHoldsPointers
            public f#0
            variant f#0()
              calls use#1(all of n)
            variant use#1($0: &mut i32)
              takes p = &$0
        "#]],
    );
}

#[test]
fn a_call_that_never_returns_ends_its_path() {
    check(
        "static void fail(void) { abort(); }
         int f(int *a, int *b, int bad) { int *p = a; if (bad) { p = b; fail(); } return *p; }",
        expect![[r#"
            public f#0
              a: Shared i32
              b: Shared i32
            variant f#0($0: &i32, $1: &i32)
              takes a = &$0
              takes b = &$1
              p = &$0
              p = &$1
              calls fail#1()
            variant fail#1()
              never returns
        "#]],
    );
}
