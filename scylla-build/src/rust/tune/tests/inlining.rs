//! Which `inline` functions are always inlined.

use crate::rust::testing::translated;

fn is_forced(keyword: &str, caller: &str) -> bool {
    let c = format!(
        "static {keyword} int find(const int *a, int n) {{
           for (int i = 0; i < n; i++) if (a[i]) return i;
           return -1;
         }}
         int f(const int *a, int n) {{ {caller} return n; }}"
    );
    let files = translated(&[("sample.c", &c)]);
    let module = files.iter().find(|it| it.name == "sample.rs").unwrap();
    module.text.contains("#[inline(always)]")
}

#[test]
fn only_what_a_few_loops_call() {
    assert!(is_forced("inline", "while (find(a, n) > 0) n--;"));
    assert!(!is_forced("", "while (find(a, n) > 0) n--;"));
    assert!(!is_forced("inline", "n = find(a, n);"));
    let often = "while (find(a, n) > 0) n--;".repeat(5);
    assert!(!is_forced("inline", &often));
}
