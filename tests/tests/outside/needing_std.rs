//! Stopping and `errno` bring in `std` only where it is to be had, and only for C that needs it.

use crate::project::{MANIFEST, Project};

fn needs_std(body: &str, setting: &str, target: Option<&str>) -> bool {
    let project = Project::with_manifest(format!("{MANIFEST}{setting}"));
    let headers = ["assert", "errno", "stdlib"].map(|it| format!("#include <{it}.h>\n"));
    let c = format!(
        "{}int printf(const char *, ...);\nint answer(const char *text, int n) {{ {body} return 0; }}",
        headers.concat()
    );
    project.write("c/answer.c", c);
    let builder = project.builder();
    let builder = target
        .into_iter()
        .fold(builder, |builder, it| builder.target(it));
    builder.build().unwrap();
    project.rust().contains("extern crate std")
}

#[test]
fn aborting_and_only_setting_errno_need_no_std() {
    let body = r#"assert(n > 0);
        if (n == 1) { printf("bad %d\n", n); abort(); }
        if (strtol(text, 0, 10) == n) errno = EINVAL;"#;
    assert!(!needs_std(body, "", None));
}

#[test]
fn exit_and_errno_use_std_only_where_there_is_one() {
    let last_words = r#"if (n) { printf("%s\n", text); exit(n); }"#;
    for body in [last_words, "strtol(text, 0, 10); if (errno) return 1;"] {
        assert!(needs_std(body, "", None));
        assert!(!needs_std(body, "std = false", None));
        assert!(!needs_std(body, "", Some("thumbv7em-none-eabihf")));
    }
}
