//! C of any length, for tests and benchmarks of the translator's scaling.

/// Lines of arithmetic, memory accesses, declarations and branches on `uint32_t s` and `r`.
pub fn statements(lines: usize) -> String {
    let four_lines = |n| {
        format!(
            "s += r ^ {n};\nw[{}] = s;\nuint32_t t{n} = p[{}];\nif (t{n} & 1) r += s >> 3;\n",
            n % 16,
            n % 15
        )
    };
    let lines: String = (0..lines / 4).map(four_lines).collect();
    format!("uint32_t w[16] = {{0}}, *p = w + 1;\n{lines}")
}
