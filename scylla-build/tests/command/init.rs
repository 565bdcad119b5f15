//! `init`: what it takes from the C, and that it only adds.

use serde_json::json;

use crate::sandbox::{ANSWER, Sandbox, assert_contains};

#[test]
fn a_folder_gives_sources_and_include_paths_but_no_programs() {
    let sandbox = Sandbox::plain();
    sandbox.write("my-lib/include/size.h", "#define SIZE 2\n");
    sandbox.write("my-lib/compat/stdint.h", "#error this hides the system's\n");
    sandbox.write(
        "my-lib/src/table.c",
        "static const int table[SIZE] = {1, 2};\n",
    );
    sandbox.write(
        "my-lib/src/get.c",
        "#include <stdint.h>\n#include <size.h>\n#include \"table.c\"\n\
         int get(int at) { return table[at]; }\n#ifdef TEST\nint main(void) {}\n#endif\n",
    );
    sandbox.write("my-lib/more/answer.c", ANSWER);
    sandbox.write("my-lib/tool.c", "int\nmain(void) { return 0; }\n");
    sandbox
        .scylla_changing_nothing("init my-lib --dry-run")
        .says(&["Would create build.rs"]);
    sandbox
        .scylla("init my-lib")
        .exits(0)
        .says(&["my-lib/tool.c, which defines `main`", "Ready"]);
    assert_eq!(
        sandbox.read("Scylla.toml"),
        "[library.my_lib]\nsources = [\"my-lib/more/*.c\", \"my-lib/src/get.c\"]\ninclude = [\"my-lib/include\"]\n"
    );
}

#[test]
fn a_precompiled_header_is_included_as_text() {
    let sandbox = Sandbox::plain();
    sandbox.write("c/all.h", "#define VALUE 1\n");
    sandbox.write("c/one.c", "int one(void) { return VALUE; }\n");
    let command =
        "clang -Xclang -include-pch -Xclang all.h.pch -Xclang -include -Xclang all.h one.c";
    let database = json!([{"directory": sandbox.path("c"), "file": "one.c", "command": command}]);
    sandbox.write("compile_commands.json", &database.to_string());
    sandbox
        .scylla("init compile_commands.json")
        .exits(0)
        .says(&["Ready"]);
    assert_contains(
        &sandbox.read("Scylla.toml"),
        &[r#"flags = ["-include", "c/all.h"]"#],
    );
}

#[test]
fn what_the_user_wrote_stays() {
    let sandbox = Sandbox::plain();
    let cargo_toml = "# Mine.\r\n[package]\r\nname   =   'mine'  # aligned\r\n\r\n[dependencies]\r\nglob = '0.3'\r\n";
    let manifest = "# Also mine.\n[library.first]\nsources = ['first.c']";
    sandbox.write("Cargo.toml", cargo_toml);
    sandbox.write("Scylla.toml", manifest);
    sandbox.write("build.rs", "fn main() { /* mine */ }");
    sandbox.write(
        "second/fill.c",
        "static void fill(unsigned char *bytes, int n) { while (n--) bytes[n] = 1; }\n\
         int answer(void) { unsigned words[2]; fill((unsigned char *)words, 8); return words[1]; }",
    );
    let run = sandbox.scylla("init second --git file:///scylla");
    run.exits(0)
        .says(&["add this to its `main`: scylla_build::build();"]);
    assert_eq!(
        sandbox.read("Cargo.toml"),
        format!(
            "{cargo_toml}scylla-macros = {{ git = \"file:///scylla\" }}\r\nbytemuck = \"1\"\r\n\r\n\
             [build-dependencies]\r\nscylla-build = {{ git = \"file:///scylla\" }}\r\n"
        )
    );
    assert_contains(
        &sandbox.read("Scylla.toml"),
        &[manifest, "\n\n[library.second]\n"],
    );
    assert_eq!(sandbox.read("build.rs"), "fn main() { /* mine */ }");
    assert_eq!(
        sandbox.read("src/main.rs"),
        "fn main() {}\n\nscylla_macros::include_scylla!(second);\n"
    );
    sandbox.scylla_changing_nothing("init second").exits(0);
    let again = sandbox.scylla_changing_nothing("init second --name first");
    again.exits(2).says(&["already defines [library.first]"]);
}

#[test]
fn comments_and_strings_are_not_taken_for_calls() {
    let sandbox = Sandbox::plain();
    sandbox.write("one/answer.c", ANSWER);
    sandbox.write("two/answer.c", ANSWER);
    let main =
        "// include_scylla!(one);\nconst TEXT: &str = \"include_scylla!(one);\";\nmod inner;\n";
    sandbox.write("src/main.rs", main);
    sandbox.write(
        "src/inner.rs",
        "scylla_macros::include_scylla! { pub(crate) two }",
    );
    sandbox.write("build.rs", "fn main() { /* scylla_build::build(); */ }");
    sandbox
        .scylla("init two")
        .exits(0)
        .says(&["does not translate the C yet"]);
    sandbox.scylla("init one").exits(0);
    assert_eq!(
        sandbox.read("src/main.rs"),
        format!("{main}\nscylla_macros::include_scylla!(one);\n")
    );
}

#[test]
fn bad_input_changes_nothing() {
    let sandbox = Sandbox::plain();
    sandbox.write("c/answer.c", ANSWER);
    for (words, message) in [
        ("init nowhere", "cannot read"),
        ("init src", "found no C"),
        ("init Cargo.toml", "is not a compilation database"),
        ("init c --name fn", "cannot be the name of a library"),
        ("init c --path c", "cannot find the crate `scylla-macros`"),
    ] {
        sandbox
            .scylla_changing_nothing(words)
            .exits(2)
            .says(&[message]);
    }
}
