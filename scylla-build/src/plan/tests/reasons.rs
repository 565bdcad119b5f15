//! C for each reason for a demotion, and the lines of its plan that give any reason.

use expect_test::{Expect, expect};

use crate::plan::Reason;

const C_IS_OPAQUE: &str = "opaque = ['c']\napi = ['f']";

#[test]
fn each_reason_is_given() {
    Reason::ALL.iter().copied().for_each(check_example);
}

fn check_example(reason: Reason) {
    use Reason::*;
    let check_with = |c, settings, expected: Expect| {
        let plan = super::stages(c, settings).plan;
        let lines = plan.lines().filter(|line| line.contains("<-"));
        let causes: String = lines.map(|line| format!("{}\n", line.trim())).collect();
        assert!(
            causes.contains(&format!("<- {reason:?}\n")),
            "{reason:?}\n{plan}"
        );
        expected.assert_eq(&causes);
    };
    let check = |c, expected| check_with(c, "", expected);
    match reason {
        GlobalHoldsPointers => check(
            "static int *p;
             int f(void) { return p != 0; }",
            expect![[r#"
                static p: heap <- GlobalHoldsPointers
            "#]],
        ),
        SharedWithC => check_with(
            "int n;
             void c(void) { n++; }
             int f(void) { c(); return n; }",
            C_IS_OPAQUE,
            expect![[r#"
                static n: heap <- SharedWithC
            "#]],
        ),
        KeptInGlobal => check(
            "static const int n = 1, *p = &n;
             int f(void) { return *p; }",
            expect![[r#"
                static p: heap <- GlobalHoldsPointers
                static n: heap <- KeptInGlobal
            "#]],
        ),
        StaticIsWritten => check(
            "static int n;
             int f(void) { return ++n; }",
            expect![[r#"
                static n: heap <- StaticIsWritten
            "#]],
        ),
        NoSingleRoot => check(
            "int f(int *a, int *b, int k) { return *(k ? a : b); }",
            expect![[r#"
                variable chosen: choice <- NoSingleRoot
            "#]],
        ),
        GivenHeapPointer => check(
            "static int n[2];
             int f(void) { int *p = n; return ++p[1]; }",
            expect![[r#"
                static n: heap <- StaticIsWritten
                variable p: heap <- GivenHeapPointer
            "#]],
        ),
        KeptWithOthers => check(
            "static int *kept;
             int f(void) { int n = 1; kept = &n; return *kept; }",
            expect![[r#"
                static kept: heap <- GlobalHoldsPointers
                memory n: heap <- KeptWithOthers
            "#]],
        ),
        OneOfSeveral => check(
            "int f(int k) { int a[2] = {0}, b = 0, *p = k ? a : &b; return p[k]; }",
            expect![[r#"
                variable chosen: heap <- GivenHeapPointer
                variable p: heap <- GivenHeapPointer
                memory a: heap <- OneOfSeveral
                memory b: heap <- IrregularStep
            "#]],
        ),
        StructInHeap => check(
            "struct s { int *p; };
             static struct s kept;
             int f(void) { struct s copy = kept; return copy.p != 0; }",
            expect![[r#"
                field s.p: heap <- StructInHeap
                static kept: heap <- GlobalHoldsPointers
            "#]],
        ),
        TooManyVariants => check(
            "#define SIX(m, x) m(x##0) m(x##1) m(x##2) m(x##3) m(x##4) m(x##5)
             #define ALL(m) SIX(m, a) SIX(m, b) SIX(m, c) SIX(m, d) SIX(m, e) SIX(m, f)
             #define TAKE(x) , int *x
             #define PASS(x) , &n
             static int first(int k ALL(TAKE)) { return *a0; }
             int f(void) { int n = 0; return first(0 ALL(PASS)); }",
            expect![[r#"
                memory n: heap <- TooManyVariants
            "#]],
        ),
        ResultWantedInHeap => check(
            "struct node { struct node *next; };
             static struct node *all;
             static struct node *make(void) { return calloc(1, sizeof *all); }
             void f(void) { all = make(); }",
            expect![[r#"
                static all: heap <- GlobalHoldsPointers
                variable result: heap <- GivenHeapPointer
                memory new(result): heap <- KeptWithOthers
                variable memory: heap <- GivenHeapPointer
                memory new(memory): heap <- ReturnedWithOthers
                memory result: heap <- ResultWantedInHeap
            "#]],
        ),
        ResultInHeap => check(
            "static int n;
             static int *get(void) { return &n; }
             int f(void) { return ++*get(); }",
            expect![[r#"
                static n: heap <- StaticIsWritten
                variable result: heap <- GivenHeapPointer
                memory result: heap <- ResultInHeap
            "#]],
        ),
        SeveralResults | ReturnedWithOthers => check(
            "static int *pick(int *a, int *b) { if (*a) return a; return b; }
             int f(void) { int a = 0, b = 1; return *pick(&a, &b); }",
            expect![[r#"
                variable result: heap <- GivenHeapPointer
                memory a: heap <- ReturnedWithOthers
                memory b: heap <- ReturnedWithOthers
                demands $0 InHeap <- ReturnedWithOthers
                demands $1 InHeap <- ReturnedWithOthers
                memory result: heap <- SeveralResults
                memory result: heap <- ResultInHeap
            "#]],
        ),
        InteriorResult => check(
            "static int *make(void) { int *p = calloc(2, sizeof *p); return p + 1; }
             int f(void) { return *make(); }",
            expect![[r#"
                variable result: heap <- GivenHeapPointer
                variable p: heap <- GivenHeapPointer
                memory new(p): heap <- ReturnedWithOthers
                memory result: heap <- InteriorResult
                variable p: heap <- GivenHeapPointer
                memory new(p): heap <- ReturnedWithOthers
                memory result: heap <- ResultWantedInHeap
            "#]],
        ),
        CannotOwn => check(
            "struct s { int *p; };
             int f(int k) {
               int n = 1;
               struct s s, *t = &s;
               t->p = &n;
               if (k) free(t->p);
               return n;
             }",
            expect![[r#"
                field s.p: heap <- CannotOwn
                memory n: heap <- KeptWithOthers
            "#]],
        ),
        OwnerInArray => check(
            "struct s { int *p; };
             void f(int k) { struct s all[2]; all[k].p = malloc(4); free(all[k].p); }",
            expect![[r#"
                field s.p: heap <- OwnerInArray
                variable memory: heap <- GivenHeapPointer
                memory new(memory): heap <- KeptWithOthers
            "#]],
        ),
        OwnerInInitialiser => check(
            "struct s { int *p; };
             void f(void) { int *p = malloc(4); struct s all[1] = {{p}}; free(all[0].p); }",
            expect![[r#"
                field s.p: heap <- OwnerInInitialiser
                variable p: heap <- GivenHeapPointer
                memory new(p): heap <- KeptWithOthers
            "#]],
        ),
        OwnersCopied => check(
            "struct a { int n; }; struct b { long n; }; struct s { void *p; };
             static long use(void *p, int k) {
               return k ? ((struct a *)p)->n : ((struct b *)p)->n;
             }
             static long end(struct s s, int k) { long n = use(s.p, k); free(s.p); return n; }
             long f(int k) { struct s s = {0}, *t = &s; return end(*t, k); }",
            expect![[r#"
                field s.p: heap <- OwnersCopied
            "#]],
        ),
        OwnersAddressed => check(
            "struct a { int n; }; struct b { long n; }; struct s { void *p; };
             static long use(void *p, int k) {
               return k ? ((struct a *)p)->n : ((struct b *)p)->n;
             }
             static void clear(void **p) { *p = 0; }
             void f(int k) { struct s s, *t = &s; clear(&t->p); use(t->p, k); free(t->p); }",
            expect![[r#"
                field s.p: heap <- OwnersAddressed
            "#]],
        ),
        PassedBothWays => check(
            "struct owner { int *p; }; struct view { int *q; };
             static void end(struct view view, struct owner owner) { *view.q = 1; free(owner.p); }
             void f(void) {
               struct owner owner, *o = &owner;
               o->p = malloc(4);
               struct view view = {o->p};
               end(view, *o);
             }",
            expect![[r#"
                field owner.p: heap <- PassedBothWays
                field view.q: heap <- GivenHeapPointer
                variable memory: heap <- GivenHeapPointer
                memory new(memory): heap <- KeptWithOthers
            "#]],
        ),
        MovedWhileUsed => check(
            "static int end(int *p) { free(p); return 0; }
             static int add(int *p, int n) { return n; }
             int f(void) { int *p = calloc(1, 4); return add(p, end(p)); }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                memory new(p): heap <- MovedWhileUsed
            "#]],
        ),
        ResizedByChoice => check(
            "void f(int k) {
               char *a = malloc(1), *b = malloc(1), *p = k ? a : b;
               p = realloc(p, 2);
             }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                variable a: heap <- GivenHeapPointer
                variable b: heap <- GivenHeapPointer
                variable chosen: heap <- GivenHeapPointer
                variable p: heap <- GivenHeapPointer
                memory new(a): heap <- ResizedByChoice
                memory new(b): heap <- ResizedByChoice
            "#]],
        ),
        ResizedByBorrower => check(
            "void f(int k) { char *a = malloc(4), *p = a + k; p = realloc(p, 8); }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                variable a: heap <- GivenHeapPointer
                variable p: heap <- GivenHeapPointer
                memory new(a): heap <- ResizedByBorrower
            "#]],
        ),
        AccessedAtOtherType => check(
            "long f(void) { struct { int a, b; } s = {1, 2}; return *(long *)&s.a; }",
            expect![[r#"
                memory s: heap <- AccessedAtOtherType
            "#]],
        ),
        UsedAtOtherType => check(
            "struct a { int x, y; }; struct b { short z; };
             int f(void) { struct a a = {1, 2}; return ((struct b *)&a)->z; }",
            expect![[r#"
                memory a: heap <- UsedAtOtherType
            "#]],
        ),
        IrregularStep => check(
            "int f(int k) { struct { int a, b; } s = {1, 2}; int *p = &s.a; return p[k]; }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                memory s: heap <- IrregularStep
            "#]],
        ),
        FlexibleArray => check(
            "struct s { int n, items[1]; };
             int f(int k) { struct s *s = calloc(1, sizeof *s); return s->items[k]; }",
            expect![[r#"
                variable s: heap <- GivenHeapPointer
                memory new(s): heap <- FlexibleArray
            "#]],
        ),
        TreatedAsBytes => check(
            "struct s { int a; short b; };
             int f(int k) { struct s s; memset(&s, k, sizeof s); return s.a; }",
            expect![[r#"
                memory s: heap <- TreatedAsBytes
            "#]],
        ),
        GivenPointerBytes => check(
            "static int *kept;
             int f(void) { char bytes[8]; memcpy(bytes, &kept, 8); return bytes[0]; }",
            expect![[r#"
                static kept: heap <- GlobalHoldsPointers
                memory bytes: heap <- GivenPointerBytes
            "#]],
        ),
        CopiedWithinUnion => check(
            "struct s { enum { A, B } tag; union { struct { int x[2], y[2]; } a; int b; } u; };
             void f(struct s *s) {
               if (s->tag == A) memcpy(s->u.a.x, s->u.a.y, 8);
               else if (s->tag == B) s->u.b = 0;
             }",
            expect![[r#"
                s: Mutable s <- CopiedWithinUnion
                demands $0 InHeap <- CopiedWithinUnion
            "#]],
        ),
        ElementFieldCopied => check(
            "struct s { char a[4]; int b; };
             static int size(int k) { return k + 1; }
             int f(int k) {
               struct s all[2] = {0};
               char *p = all[k].a;
               memset(p, 1, size(k));
               return all[0].b;
             }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                memory all: heap <- ElementFieldCopied
            "#]],
        ),
        FieldsCompared => check(
            "int f(void) { struct { int a, b; } s; int *a = &s.a, *b = &s.b; return a < b; }",
            expect![[r#"
                variable a: heap <- GivenHeapPointer
                variable b: heap <- GivenHeapPointer
                memory s: heap <- FieldsCompared
            "#]],
        ),
        ElementFieldsCompared => check(
            "int f(int k) {
               struct { char a[2]; int b; } s[2];
               char *p = s[0].a, *q = s[k].a;
               return p < q;
             }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                variable q: heap <- GivenHeapPointer
                memory s: heap <- ElementFieldsCompared
            "#]],
        ),
        ComparedElsewhere => check(
            "static const struct { int a, b; } s = {1, 2};
             static int is_first(const int *p) { return p == &s.a; }
             int f(void) { return is_first(&s.b); }",
            expect![[r#"
                static s: heap <- ComparedElsewhere
            "#]],
        ),
        AddressAsNumber => check(
            "uintptr_t f(int k) { struct { int a; char b; } s[2]; return (uintptr_t)&s[k]; }",
            expect![[r#"
                memory s: heap <- AddressAsNumber
            "#]],
        ),
        AddressComesBack => check(
            "int f(int k) {
                 int tested[4] = {0}, tagged = k;
                 uintptr_t word = (uintptr_t)&tagged | ((uintptr_t)&tested[k] & 3);
                 return *(int *)(word & ~3ull) + (uintptr_t)tested % k;
             }",
            expect![[r#"
                memory tagged: heap <- AddressComesBack
            "#]],
        ),
        MayNeedAlignment => check(
            "int f(void) { char *p = aligned_alloc(64, 64); return (uintptr_t)p % 64; }",
            expect![[r#"
                variable p: heap <- GivenHeapPointer
                memory new(p): heap <- MayNeedAlignment
            "#]],
        ),
        FoundFromMember => check(
            "struct s { int a, b; };
             int f(void) {
               struct s s = {1, 2};
               char *b = (char *)&s.b;
               return ((struct s *)b)->a;
             }",
            expect![[r#"
                variable b: heap <- GivenHeapPointer
                memory s: heap <- FoundFromMember
            "#]],
        ),
        RunsOnIntoNextMember => check(
            "static int sum(int *p) { return p[0] + p[1]; }
             int f(void) { struct { int x, y; } v = {1, 2}; return sum(&v.x); }",
            expect![[r#"
                memory v: heap <- RunsOnIntoNextMember
            "#]],
        ),
        ChoiceForUntranslated => check_with(
            "int c(int *p) { return *p; }
             int f(int k) { int a = 1, b = 2; return c(k ? &a : &b); }",
            C_IS_OPAQUE,
            expect![[r#"
                variable chosen: heap <- GivenHeapPointer
                memory a: heap <- ChoiceForUntranslated
                memory b: heap <- ChoiceForUntranslated
                demands $0 InHeap <- ChoiceForUntranslated
                demands $1 InHeap <- ChoiceForUntranslated
            "#]],
        ),
        LentByC => check_with(
            "void c(int **p) { *p = calloc(2, 4); }
             int f(void) { int n[2] = {0}, *p = n; c(&p); return p[1]; }",
            "opaque = ['c']\napi = ['f']\nfunctions.c.pointers.'*p'.length = '2'",
            expect![[r#"
                memory n: heap <- LentByC
                memory p: heap <- NeedsLayoutOfC
                demands $0 InHeap <- NeedsLayoutOfC
                demands $1 InHeap <- LentByC
            "#]],
        ),
        GivenToCallback => check(
            "int f(void (*fill)(int *)) { int n = 0; fill(&n); return n; }",
            expect![[r#"
                memory n: heap <- GivenToCallback
                demands $0 InHeap <- GivenToCallback
                demands $0 InHeap <- GivenToCallback
            "#]],
        ),
        KeptByC => check_with(
            "static int *kept;
             void c(int *p) { kept = p; }
             void f(void) { int n; c(&n); }",
            C_IS_OPAQUE,
            expect![[r#"
                memory n: heap <- KeptByC
                demands $0 InHeap <- KeptByC
            "#]],
        ),
        NeedsLayoutOfC => check_with(
            "struct s { int a; };
             int c(struct s *s) { return s->a; }
             int f(void) { struct s s = {1}; return c(&s); }",
            C_IS_OPAQUE,
            expect![[r#"
                memory s: heap <- NeedsLayoutOfC
                demands $0 InHeap <- NeedsLayoutOfC
            "#]],
        ),
        NeedsAlignmentOfC => check_with(
            "long c(char *p) { return *(long *)p; }
             long f(void) { char bytes[16] = {0}; return c(bytes); }",
            C_IS_OPAQUE,
            expect![[r#"
                memory bytes: heap <- NeedsAlignmentOfC
                demands $0 InHeap <- NeedsAlignmentOfC
            "#]],
        ),
        AliasedInC => check_with(
            "void c(int *a, int *b) { *a = *b; }
             void f(int k) { struct { int a[2]; } s[2] = {0}; c(s[k].a, s[1].a); }",
            C_IS_OPAQUE,
            expect![[r#"
                memory s: heap <- AliasedInC
                demands $0 InHeap <- AliasedInC
            "#]],
        ),
        CopiedForSupplied => check_with(
            "int c(int *p);
             int f(void) { long n[2] = {0}; return c((int *)n); }",
            "functions.c.rust = 'crate::c'",
            expect![[r#"
                memory n: heap <- CopiedForSupplied
                demands $0 InHeap <- CopiedForSupplied
            "#]],
        ),
        StructOfApi => check(
            "struct s { char *own, *at; };
             void f(struct s *s) { s->at = s->own = malloc(1); }",
            expect![[r#"
                field s.own: heap <- StructOfApi
                field s.at: heap <- StructOfApi
                variable value: heap <- GivenHeapPointer
                memory new(value): heap <- KeptWithOthers
            "#]],
        ),
        KeptBetweenCalls => check(
            "struct s { const char *message; void *state; };
             void f(struct s *s) { free(s->state), s->state = 0, s->message = \"ended\"; }",
            expect![[r#"
                field s.message: heap <- KeptBetweenCalls
                static "ended\x00": heap <- KeptWithOthers
            "#]],
        ),
        HidesOwnAddress => check(
            "struct s { uint64_t opaque[2]; };
             struct inside { char bytes[8], *at; };
             void f(struct s *s) { ((struct inside *)s)->at = ((struct inside *)s)->bytes; }",
            expect![[r#"
                struct s: resident <- HidesOwnAddress
                s: Mutable s <- HidesOwnAddress
            "#]],
        ),
        IdentifiedByAddress => check(
            "struct s { uintptr_t id; };
             void f(struct s *s) { s->id = (uintptr_t)s; }",
            expect![[r#"
                struct s: resident <- IdentifiedByAddress
                s: Mutable s <- IdentifiedByAddress
            "#]],
        ),
        SecondOwner => check(
            "struct s { int *p; };
             void move(struct s *to, struct s *from) { to->p = from->p; }
             void end(struct s *s) { free(s->p); }",
            expect![[r#"
                field s.p: heap <- SecondOwner
            "#]],
        ),
        AllocatedWithoutOwner => check(
            "struct s { int n; char *items[]; };
             struct s *f(void) { struct s *s = malloc(sizeof *s + 8); s->items[0] = 0; return s; }",
            expect![[r#"
                struct s: resident <- AllocatedWithoutOwner
                field s.items: heap <- AllocatedWithoutOwner
                variable s: heap <- GivenHeapPointer
                memory new(s): heap <- FlexibleArray
                memory result: heap <- ResultInHeap
            "#]],
        ),
        LentStructsHoldPointers => check(
            "struct s { const char *text; };
             int f(const struct s *all) { return *all[1].text; }",
            expect![[r#"
                field s.text: heap <- LentStructsHoldPointers
                all: Shared [s] <- LentStructsHoldPointers
            "#]],
        ),
        HandedBackWithoutRoot => check(
            "struct s { const char *text; };
             void f(struct s *s, const char *a) { if (*s->text) s->text = a; }",
            expect![[r#"
                field s.text: heap <- HandedBackWithoutRoot
                a: Shared [u8] <- KeptWithOthers
                demands $1 InHeap <- KeptWithOthers
            "#]],
        ),
        HeldAsHandle => check(
            "static int *kept;
             void keep(int *p) { kept = p; }",
            expect![[r#"
                static kept: heap <- GlobalHoldsPointers
                p: Handle i32? <- HeldAsHandle
            "#]],
        ),
        BehindHandle => check(
            "struct inner { int *p; }; struct s { struct inner *inner; char *own; };
             static struct s *kept;
             void keep(struct s *s) { kept = s; }
             void end(struct s *s) { free(s->own); }",
            expect![[r#"
                field s.inner: heap <- KeptWithOthers
                field s.own: heap <- KeptWithOthers
                field inner.p: heap <- BehindHandle
                static kept: heap <- GlobalHoldsPointers
                s: Handle s <- HeldAsHandle
                s: Handle s? <- HeldAsHandle
            "#]],
        ),
    }
}
