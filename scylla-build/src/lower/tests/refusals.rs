//! C that cannot be translated gets an error at the right place.

use super::*;

fn errors(source: &str, api: &[&str]) -> Vec<(String, Diagnostic)> {
    lower(&Folder::with(&[("sample.c", source)]).sources(), &[], api)
        .err()
        .unwrap_or_default()
}

#[test]
fn each_construct_has_its_own_message() {
    let cases = [
        (
            "int f(void) { return typo; }",
            "typo",
            "does not compile: use of undeclared",
        ),
        (
            "#include \"gone.h\"",
            "\"gone.h\"",
            "cannot find the header `gone.h`",
        ),
        (
            "int g(void); int f(void) { return g(); }",
            "g()",
            "`g`, which has no body",
        ),
        (
            "int clz(int); int f(int v) { return clz(v); }",
            "clz(v)",
            "`clz`, which has no body",
        ),
        (
            "int a = 1; static int g __attribute__((alias(\"a\"))); int f(void) { return g; }",
            "g",
            "`g`, which is not defined",
        ),
        (
            "extern int g; int f(void) { return g; }",
            "g",
            "`g`, which is not defined",
        ),
        (
            "#include <stdlib.h>\nint f(void) { return system(0); }",
            "system(0)",
            "a system function",
        ),
        (
            "int f(long a) { return *(int *)a; }",
            "(int *)a",
            "an integer into a pointer",
        ),
        (
            "void f(int i) { ((volatile char *)0x4000)[i] = 1; }",
            "(volatile char *)0x4000",
            "an integer into a pointer",
        ),
        (
            "static int *const port = (int *)0x40001000; int f(int v) { return *(v ? &v : port); }",
            "(int *)0x40001000",
            "an integer into a pointer",
        ),
        (
            "void f(void) { __asm__(\"nop\"); }",
            "__asm__(\"nop\")",
            "inline assembly",
        ),
        (
            "#include <setjmp.h>\nvoid f(void) { jmp_buf b; longjmp(b, 1); }",
            "longjmp(b, 1)",
            "jump between functions",
        ),
        ("int f(int v) { return v * 1.0L; }", "v", "`long double`"),
        (
            "void f(void) { _Complex float z = 1; }",
            "_Complex float z = 1",
            "`_Complex float`",
        ),
        (
            "void f(void) { int __attribute__((vector_size(16))) v; v = v; }",
            "v",
            "SIMD",
        ),
        (
            "void f(void) { _Atomic int v; v++; }",
            "v",
            "`_Atomic(int)`",
        ),
        (
            "int f(int *p) { return __atomic_load_n(p, 0); }",
            "__atomic_load_n(p, 0)",
            "`__atomic_load_n`",
        ),
        (
            "_Thread_local int v; int f(void) { return v; }",
            "v",
            "thread-local",
        ),
        (
            "void f(void) { l: goto *&&l; }",
            "goto *&&l",
            "computed `goto`",
        ),
        (
            "static void c(int *p) {} void f(void) { int v __attribute__((cleanup(c))); }",
            "int v",
            "`cleanup`",
        ),
        (
            "__attribute__((constructor)) static void s(void) {}",
            "s",
            "before `main`",
        ),
        (
            "void f(void (**g)(void)) {}",
            "f",
            "takes a function pointer",
        ),
        ("#include <stdarg.h>\nvoid f(va_list *list) {}", "f", "a pointer to a `va_list`"),
        (
            "#include <stdarg.h>\nstatic void g(int n, ...) {} void f(void) { va_list list; g(0, &list); }",
            "&list",
            "passed as `...`",
        ),
        (
            "#include <stdarg.h>\nvoid f(void) { va_list list; void *p = &list; }",
            "&list",
            "at another type",
        ),
        (
            "#include <stdarg.h>\nstatic va_list *kept; void f(void) { kept = 0; }",
            "kept",
            "not a local variable",
        ),
        (
            "#define ROW byte *\ntypedef char byte; int f(int n) { return sizeof(ROW[n]); }",
            "sizeof(ROW[n])",
            "this `sizeof`",
        ),
        (
            "void _init(void) __attribute__((weak)); int f(void) { return _init ? 1 : 2; }",
            "_init",
            "weak function",
        ),
        (
            "#include <stdlib.h>\n#pragma weak system\nint f(void) { return system ? system(0) : 2; }",
            "system(0)",
            "a system function",
        ),
        (
            "int getpagesize(void) __attribute__((weak)); int f(void) { return getpagesize ? 1 : 2; }",
            "getpagesize",
            "weak function",
        ),
        (
            "double cos(double) __attribute__((weak)); int f(void) { return cos ? 1 : 2; }",
            "cos",
            "weak function",
        ),
        (
            "#define PRAGMA(text) _Pragma(#text)\nint own(int v) { return v; } PRAGMA(weak toupper = own)\nint toupper(int); int f(int v) { return toupper(v); }",
            "toupper(v)",
            "`toupper`, which has no body",
        ),
        (
            "#include <stdarg.h>\nstatic void g(va_list l, int n, ...) { if (n) g(l, n - 1, n); }
             static void h(int n, ...) { va_list l; va_start(l, n); g(l, n); } void f(int n) { h(n); }",
            "g(l, n - 1, n)",
            "recursion through",
        ),
        (
            "long f(void) { _Alignas(8192) char page[1]; return (long)page; }",
            "page",
            "more than 4096 bytes",
        ),
        (
            "long f(long v) { _Alignas(sizeof v) char bytes[1]; return (long)bytes; }",
            "bytes",
            "in terms of a local variable",
        ),
        (
            "static double g; double f(void) { return (g++, 1.0L); }",
            "1.0L",
            "`long double`",
        ),
        (
            "__attribute__((destructor)) static void s(void) {}",
            "s",
            "after `main`",
        ),
        (
            "#include <stdio.h>\nvoid f(char *s) { sprintf(s, \"%ls\", L\"a\"); }",
            "\"%ls\"",
            "`%s`",
        ),
        (
            "#include <stdio.h>\nvoid f(char *format, int *count) { printf(format, count); }",
            "format",
            "may have `%n`",
        ),
        (
            "#include <stdio.h>\nvoid f(int bad) { fputs(\"a\", bad ? stderr : stdout); }",
            "bad ? stderr : stdout",
            "not written as `stdout` or `stderr`",
        ),
        (
            "#include <stdio.h>\nvoid f(char *s, short *n) { sscanf(s, \"%d\", n); }",
            "sscanf(s, \"%d\", n)",
            "do not match their format",
        ),
        (
            "int f(int v) { int a[2] = {v, a[0] + 1}; return a[1]; }",
            "int a[2] = {v, a[0] + 1}",
            "reads its own variable",
        ),
        (
            "int f(int n, int *p) { (void)(int (*)[n++])p; return n; }",
            "(int (*)[n++])p",
            "side effect in the length",
        ),
        (
            "long g; int f(int v) { return _Generic(v, __typeof__(g): 1, default: v); }",
            "_Generic(v, __typeof__(g): 1, default: v)",
            "`_Generic`",
        ),
        (
            "struct __attribute__((scalar_storage_order(\"big-endian\"))) s { int a; }; int f(void) { return sizeof(struct s); }",
            "s",
            "`scalar_storage_order`",
        ),
        (
            "#pragma scalar_storage_order big-endian\nstruct s { int a; }; int f(void) { return 1; }",
            "scalar_storage_order",
            "`#pragma scalar_storage_order`",
        ),
        (
            "int own(int v) { return v; } int abs(int) __attribute__((alias(\"own\"))); int f(int v) { return abs(v); }",
            "abs(v)",
            "`abs`, which has no body",
        ),
        (
            "#include <ctype.h>\nint toupper(int) __asm__(\"own\"); int f(int v) { return toupper(v); }",
            "toupper(v)",
            "`toupper`, which has no body",
        ),
        (
            "#pragma redefine_extname atoi own\n#include <stdlib.h>\nint f(char *s) { return atoi(s); }",
            "atoi(s)",
            "`atoi`, which has no body",
        ),
        (
            "static void s(void); __attribute__((constructor)) static void s(void); static void s(void) {}",
            "s",
            "before `main`",
        ),
        (
            "static void s(void) {} __attribute__((section(\".init_array\"))) static void (*p)(void) = s;",
            "p",
            "before or after `main`",
        ),
        (
            "enum wide : __int128 { W = (__int128)1 << 70 }; int f(void) { return W >> 70; }",
            "W",
            "enum of 128 bits",
        ),
    ];
    let wrong = cases.iter().map(|case| (case, errors(case.0, &[]))).filter(|((_, text, message), errors)| {
        !matches!(&errors[..], [(found, error)] if found == text && error.message.contains(message))
    });
    let wrong: Vec<_> = wrong
        .map(|(case, errors)| format!("{case:?} gave {errors:?}"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn all_errors_come_at_once_and_say_what_reaches_them() {
    let source = "int gone(void); static void inner(void) { __asm__(\"nop\"); gone(); } void poll(void) { inner(); }";
    let errors: Vec<_> = errors(source, &["poll", "pol"])
        .into_iter()
        .map(|(_, error)| error)
        .collect();
    assert_eq!(errors.len(), 3);
    assert_eq!(errors[0].help, "did you mean `poll`?");
    assert!(
        errors[1..]
            .iter()
            .all(|error| error.notes == ["reached from `poll`, which is in `api`"])
    );
}

#[test]
fn dead_code_is_never_refused() {
    let source = "int gone(void); int f(int v) {
        if (sizeof(char) == 4) gone();
        while (0) gone();
        if (v && 0) gone();
        switch (sizeof(char)) { case 1: v++; break; default: gone(); }
        return 1 ? v : gone(); gone();
    }";
    assert_eq!(errors(source, &[]), []);
}

#[test]
fn a_weak_definition_does_not_stand_in_for_an_alias() {
    let folder = Folder::with(&[
        (
            "a.c",
            "__attribute__((weak)) int f(void) { return 1; } int g(void) { return f(); }",
        ),
        (
            "b.c",
            "int h(void) { return 2; } int f(void) __attribute__((alias(\"h\")));",
        ),
    ]);
    let errors = lower(&folder.sources(), &[], &["g"]).unwrap_err();
    assert!(errors[0].1.message.contains("`f`, which has no body"));
}

#[test]
fn the_c_library_does_not_stand_in_for_an_alias() {
    for alias in [
        "int toupper(int) __attribute__((alias(\"h\")));",
        "#pragma weak toupper = h",
    ] {
        let folder = Folder::with(&[
            (
                "a.c",
                "#include <ctype.h>\nint g(int v) { return toupper(v); }",
            ),
            ("b.c", &format!("int h(int v) {{ return v; }}\n{alias}\n")),
        ]);
        let errors = lower(&folder.sources(), &[], &["g"]).unwrap_err();
        assert!(errors[0].1.message.contains("`toupper`, which has no body"));
    }
}

#[test]
fn a_storage_order_that_changes_nothing_is_accepted() {
    let source = "#if 0\n#pragma scalar_storage_order big-endian\n#endif
        #pragma scalar_storage_order default
        struct s { int a; }; int f(void) { return sizeof(struct s); }";
    assert_eq!(errors(source, &[]), []);
}

#[test]
fn a_global_has_one_type() {
    let folder = Folder::with(&[
        (
            "a.c",
            "extern unsigned short table[]; int f(void) { return table[0]; }",
        ),
        ("b.c", "short table[] = {-1};"),
    ]);
    let errors = lower(&folder.sources(), &[], &["f"]).unwrap_err();
    assert!(errors[0].1.message.contains("defined with another type"));
}

#[test]
fn two_definitions_do_not_link() {
    let folder = Folder::with(&[
        ("a.c", "int f(void) { return 1; }"),
        ("b.c", "int f(void) { return 2; }"),
    ]);
    let errors = lower(&folder.sources(), &[], &[]).unwrap_err();
    assert_eq!(errors[0].1.message, "`f` is defined twice");
}
