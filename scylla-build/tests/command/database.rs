//! `init` gives each file the meaning that its own compiler and arguments give it.

use std::fs;

use scylla_build::Builder;
use serde_json::{Value, json};

use crate::sandbox::{ANSWER, Run, Sandbox, assert_contains};

fn init(sandbox: &Sandbox, entries: impl IntoIterator<Item = Value>) -> Run {
    let in_build = |mut entry: Value| {
        entry["directory"] = json!(sandbox.path("build"));
        entry
    };
    let database: Value = entries.into_iter().map(in_build).collect();
    sandbox.write(
        "build/compile_commands.json",
        &format!("\u{feff}{database}"),
    );
    sandbox.scylla("init build/compile_commands.json --name demo")
}

/// What `f0()`, `f1()` and so on return in Rust.
fn translated_results(sandbox: &Sandbox, count: usize) -> String {
    let builder = Builder::new().manifest(sandbox.path("Scylla.toml"));
    builder
        .out_dir(sandbox.path("out"))
        .cargo_directives(false)
        .build()
        .unwrap();
    let calls: String = (0..count)
        .map(|it| format!("println!(\"{{}}\", demo::f{it}());"))
        .collect();
    sandbox.write(
        "out/main.rs",
        &format!("mod demo;\nfn main() {{ {calls} }}"),
    );
    Run::of(&mut sandbox.command("rustc", "--edition 2021 out/main.rs -o out/main")).exits(0);
    Run::of(&mut sandbox.command(sandbox.path("out/main").to_str().unwrap(), ""))
        .exits(0)
        .stdout
}

/// The arguments, the lines before the function, and what it returns.
const CASES: [(&str, &str, &str); 21] = [
    ("@outer.rsp", "", "A + B + sizeof(TEXT)"),
    ("-Wp,-DX=5,-MD,deps.d,-DY=2 -UX", "", "X * Y"),
    ("-Xpreprocessor -D -Xpreprocessor X=6", "", "X"),
    ("-imacros ../one/config.h", "", "VALUE"),
    ("--include=../two/config.h", "", "VALUE"),
    ("-include config.h -I ../two", "", "VALUE"),
    (
        "-fwrapv",
        "static int next(int x) { return x + 1 > x; }",
        "next(2147483647)",
    ),
    ("-fno-signed-char", "", "(char)200"),
    ("-funsigned-char -fno-unsigned-char", "", "(char)200"),
    ("-I../one", "#include \"config.h\"", "VALUE"),
    ("-I../two", "#include \"config.h\"", "VALUE"),
    ("-I../two -I../one", "#include \"config.h\"", "VALUE"),
    ("-isystem ../one -I../two", "#include <config.h>", "VALUE"),
    ("-iquote ../one -I../two", "#include <config.h>", "VALUE"),
    ("-I../two -iquote../one", "#include \"config.h\"", "VALUE"),
    (
        "-idirafter ../one",
        "#include <limits.h>\n#include <config.h>",
        "VALUE + CHAR_BIT",
    ),
    ("-MT '#x' -MD -DX=7", "", "X"),
    ("'-DF(x)=x' -UF -DF=8 --define-macro G=", "", "G F"),
    (
        "-fshort-enums -fpack-struct=2",
        "struct s { enum { E } e; int i; };",
        "sizeof(struct s)",
    ),
    (
        "--std=c99 -fshort-wchar",
        "",
        "__STDC_VERSION__ + sizeof(L'a')",
    ),
    (
        "-O2 -g -Wall -fPIC -fno-omit-frame-pointer -MF deps.d -MMD -pthread",
        "",
        "_REENTRANT",
    ),
];

#[test]
fn each_file_means_what_its_arguments_make_it_mean() {
    let sandbox = Sandbox::plain();
    sandbox.write("config.h", "#error no file is built in this folder\n");
    sandbox.write("one/config.h", "#define VALUE 1\n");
    sandbox.write("one/limits.h", "#error this comes after the system's\n");
    sandbox.write("two/config.h", "#define VALUE 2\n");
    sandbox.write(
        "build/outer.rsp",
        "-DA=10\r\n@inner.rsp\r\n'-DTEXT=\"a \\\\n\"'\r\n",
    );
    sandbox.write("build/inner.rsp", "-MD -MT #x -DB=20");
    let (mut entries, mut main) = (Vec::new(), String::new());
    for (index, (arguments, prelude, result)) in CASES.into_iter().enumerate() {
        let file = format!("../c/{index}.c");
        sandbox.write(
            &file[3..],
            &format!("{prelude}\nint f{index}(void) {{ return {result}; }}\n"),
        );
        let command = format!("cc {arguments} -c {file} -o {index}.o");
        Run::of(
            sandbox
                .command("sh", "-c")
                .arg(format!("cd build && {command}")),
        )
        .exits(0);
        // A database is not a script, and has no comments to be kept from.
        entries.push(json!({"file": file, "command": command.replace("'#x'", "#x")}));
        main += &format!("int f{index}(void); printf(\"%d\\n\", f{index}());\n");
    }
    sandbox.write(
        "build/main.c",
        &format!("#include <stdio.h>\nint main(void) {{ {main} }}"),
    );
    let in_c = Run::of(
        sandbox
            .command("sh", "-c")
            .arg("cd build && cc main.c *.o && ./a.out"),
    );
    let run = init(&sandbox, entries).exits(0);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(
        translated_results(&sandbox, CASES.len()),
        in_c.exits(0).stdout
    );
    assert_contains(&sandbox.read("Scylla.toml"), &["flags = [\"-fwrapv\"]"]);
}

#[test]
fn only_what_all_files_share_goes_to_the_library() {
    let sandbox = Sandbox::plain();
    let entries = [
        ("a/one.c", "-I../a -I.. -DALL -DLEVEL=1 -std=c99"),
        ("b/three.c", "-I.. -DALL -DSHARED -std=c99"),
        ("a/two.c", "-I../a -I.. -DALL -DLEVEL=1 -std=c99"),
        ("b/four.c", "-I.. -DALL -DSTATIC -std=c99 -fwrapv"),
        ("b/four.c", "-I.. -DALL -DSHARED -std=c99"),
        ("b/five.c", "-I.. -DALL -std=c99 -fwrapv"),
    ];
    let entry = |(file, arguments)| {
        sandbox.write(file, "");
        json!({"file": format!("../{file}"), "command": format!("ccache cc {arguments} -c ../{file}")})
    };
    init(&sandbox, entries.map(entry))
        .exits(0)
        .says(&["first of several ways to build b/four.c"]);
    assert_eq!(
        sandbox.read("Scylla.toml"),
        r#"[library.demo]
sources = ["a/*.c", "b/*.c"]
include = ["."]
flags = ["-std=c99"]
defines = { ALL = true }

[library.demo.files."a/*.c"]
include = ["a"]
defines = { LEVEL = "1" }

[library.demo.files."b/three.c"]
defines = { SHARED = true }

[library.demo.files."b/four.c"]
defines = { SHARED = true }

[library.demo.files."b/five.c"]
flags = ["-fwrapv"]
"#
    );
}

#[test]
fn microsofts_options_and_quoting_are_read() {
    let sandbox = Sandbox::plain();
    sandbox.write("c/my headers/first.h", "");
    sandbox.write("c/one.c", ANSWER);
    sandbox.write("build/more.rsp", r#"/I "..\c\my headers" /Zp2"#);
    let command = r#""C:\Program Files\cl.exe" /nologo /DX /D Y#2 -DTEXT=\"a\" /UZ @more.rsp /FIfirst.h /J /std:c11 /O2 /W4 -MD /Foone.obj /c ..\c\one.c"#;
    let run = init(
        &sandbox,
        [json!({"file": r"..\c\one.c", "command": command})],
    )
    .exits(0);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(
        sandbox.read("Scylla.toml"),
        r#"[library.demo]
sources = ["c/*.c"]
include = ["c/my headers"]
flags = [
  "-fpack-struct=2",
  "-include",
  "c/my headers/first.h",
  "-funsigned-char",
  "-std=c11",
]
defines = { TEXT = '"a"', X = true, Y = "2", Z = false }
"#
    );
}

#[test]
fn what_is_dropped_and_may_matter_is_named() {
    let sandbox = Sandbox::plain();
    sandbox.write("c/one.c", ANSWER);
    sandbox.write("c/two.c", ANSWER);
    let dropped = [
        "-m32",
        "-target arm-none-eabi",
        "-fsingle-precision-constant",
        "-Ofast",
        "-fopenmp",
        "-Igenerated",
        "-iprefix x",
        "$CFLAGS",
        "/arch:AVX2",
    ];
    let entries = [
        json!({"file": "../c/one.c", "command": format!("cc {} ../c/one.c", dropped.join(" "))}),
        json!({"file": "../c/two.c", "arguments": ["cc", "-x", "c++", "../c/two.c"]}),
    ];
    let run = init(&sandbox, entries)
        .exits(0)
        .says(&["c/two.c, which is not built as C"]);
    for argument in dropped {
        assert_contains(
            &run.stderr,
            &[&format!("left out `{argument}`, an argument for c/one.c")],
        );
    }

    fs::remove_file(sandbox.path("Scylla.toml")).unwrap();
    sandbox.write("build/loop.rsp", "@loop.rsp");
    for (file, message) in [
        ("@gone.rsp", "cannot read"),
        ("@loop.rsp", "leads back to itself"),
    ] {
        let entry = json!({"file": "../c/one.c", "arguments": ["cc", file, "../c/one.c"]});
        init(&sandbox, [entry])
            .exits(2)
            .says(&[message, &file[1..]]);
    }
}

#[test]
#[cfg(unix)]
fn in_a_folder_each_file_gets_the_headers_closest_to_it() {
    let sandbox = Sandbox::plain();
    let function =
        |index| format!("#include \"shared.h\"\nint f{index}(void) {{ return VALUE; }}\n");
    sandbox.write("c/common/shared.h", "\u{feff}#include \"config.h\"\n");
    for (index, part) in ["a", "b"].into_iter().enumerate() {
        sandbox.write(
            &format!("c/{part}/inc/config.h"),
            &format!("#define VALUE 1{index}\n"),
        );
        sandbox.write(&format!("c/{part}/src/part.c"), &function(index));
    }
    // A header that another file needs must not bring its neighbours.
    sandbox.write("c/common/limits.h", "#error this hides the system's\n");
    sandbox.write(
        "c/bits.c",
        "#include <limits.h>\nint f2(void) { return CHAR_BIT; }",
    );
    // The compiler looks beside a link, and not beside its file.
    sandbox.write(
        "elsewhere/linked.c",
        "#include \"own.h\"\nint f3(void) { return VALUE; }",
    );
    sandbox.write("elsewhere/own.h", "#define VALUE 0\n");
    sandbox.write("c/own.h", "#define VALUE 3\n");
    sandbox.write("c/tool.c", "int main(void) {}");
    std::os::unix::fs::symlink("../elsewhere/linked.c", sandbox.path("c/linked.c")).unwrap();
    sandbox.write("c/unsure.c", &function(4));
    let run = sandbox.scylla("init c --name demo").exits(0);
    run.says(&["took `config.h` from c/a/inc, but it is also in c/b/inc"]);
    assert_eq!(translated_results(&sandbox, 5), "10\n11\n8\n3\n10\n");
}
