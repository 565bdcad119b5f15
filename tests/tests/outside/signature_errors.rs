//! The errors for what is wrongly chosen in `signatures`.

use crate::project::{MANIFEST, Project, assert_contains};

const C: &str = "#include <stdlib.h>
void copy(char *restrict to, const char *from, int n) { for (int i = 0; i < n; i++) to[i] = from[i]; }
void widen(int *to, const char from[8]) { for (int i = 0; i < 8; i++) to[i] = from[i]; }
void hex(char *to, unsigned n) { for (unsigned i = 0; i < n; i++) to[2 * (size_t)i + 1] = 0; }
void release(int *p) { free(p); }
int get(const int *p) { return *p; }
static char *kept;
void keep(char *name) { kept = name; }
char first(void) { return *kept; }
";

#[test]
fn each_choice_is_checked_against_the_manifest_the_declaration_and_the_body() {
    let stages: [&[(&str, &str)]; 3] = [
        &[
            ("get.p.nulable = true", "did you mean `nullable`?"),
            (
                "hex.to.length = \"2 * n\"",
                "a number of elements, or the name of a parameter",
            ),
            ("copy.to = { length = 4, c-string = true }", "`to` has both"),
        ],
        &[
            ("gett.p.slice = true", "`gett` is not a public function"),
            ("get.q.slice = true", "`get` has no parameter `q`"),
            ("hex.n.slice = true", "`n` is not a pointer"),
            ("copy.to.length = \"from\"", "`from` is not an integer"),
            (
                "copy.from.same-as = \"to\"",
                "because `restrict` forbids it",
            ),
            (
                "widen.from.length = 4",
                "`from` is declared with 8 elements, not 4",
            ),
            ("widen.to.same-as = \"from\"", "because their types differ"),
            ("release.p.c-string = true", "`p` does not point at `char`"),
        ],
        &[
            (
                "copy.to.c-string = true",
                "because the function writes or frees it",
            ),
            ("copy.from.slice = false", "goes past its first element"),
            (
                "widen.to.length = 4",
                "`to` has 4 elements, but the function may use 8",
            ),
            (
                "widen.from.ownership = \"owned\"",
                "neither frees nor keeps it",
            ),
            (
                "hex.to.length = \"n\"",
                "`to` is used for 2 times `n` elements",
            ),
            (
                "release.p.ownership = \"borrowed\"",
                "because the function frees it",
            ),
            (
                "get.p.nullable = true",
                "because the function always follows it",
            ),
            ("keep.name.c-string = true", "add: ownership = \"borrowed\""),
        ],
    ];
    for stage in stages {
        let (lines, messages): (Vec<_>, Vec<_>) = stage.iter().copied().unzip();
        let table = format!("[library.demo.signatures]\n{}\n", lines.join("\n"));
        let project = Project::with_manifest(format!("{MANIFEST}{table}"));
        project.write("c/functions.c", C);
        let errors = project.builder().build().unwrap_err().to_string();
        assert_contains(&errors, &messages);
        // Each points at its own line.
        assert_contains(&errors, &lines);
    }
}

#[test]
fn variable_arguments_that_no_slice_can_pass_are_refused() {
    for (statement, message) in [
        (
            "*va_arg(list, int *) = 1;",
            "neither a number nor a pointer to bytes",
        ),
        (
            "*va_arg(list, char *) = 1;",
            "it writes to what a variable argument points at",
        ),
        (
            "free(va_arg(list, void *));",
            "it frees what a variable argument points at",
        ),
        (
            "return va_arg(list, char *);",
            "it returns what a variable argument points at",
        ),
    ] {
        let project = Project::with_manifest(MANIFEST);
        let c = format!(
            "#include <stdarg.h>\n#include <stdlib.h>\n\
             char *f(int n, ...) {{ va_list list; va_start(list, n); {statement} return 0; }}"
        );
        project.write("c/functions.c", c);
        let errors = project.builder().build().unwrap_err().to_string();
        assert_contains(&errors, &[message, "opaque = [\"f\"]"]);
    }
}
