// `exit` ends the process with its status, from any thread. What is printed before it, or before a
// panic, has its arguments evaluated and appears whole.
scylla_macros::include_scylla!(l);

fn save_all() -> i32 {
    print!("saved;");
    1
}

fn check(how: &str, status: i32, stdout: &str, in_stderr: &str) {
    let program = std::env::current_exe().unwrap();
    let output = std::process::Command::new(program).arg(how).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{how}: {stderr}");
    assert_eq!(String::from_utf8_lossy(&output.stdout), stdout, "{how}");
    assert!(stderr.contains(in_stderr), "{how}: {stderr}");
    assert_eq!(stderr.contains("panicked"), status == 101, "{how}: {stderr}");
}

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("thread") => drop(std::thread::spawn(|| l::finish(3)).join()),
        Some(how) => drop(l::stop(how.parse().unwrap())),
        None => {
            check("thread", 3, "", "");
            check("0", 0, "total 10", "");
            check("1", 1, "", "fatal: too many\n");
            check("2", 2, "saved;saved;", "saved everything\n");
            check("3", 300 % 256, "", "");
            check("4", 4, "", "");
            check("5", 1, "", "open: No such file or directory\nInvalid argument, 0xff\n");
            check("6", 101, "saved;", "step 6, step 7, saved 1\n");
            check("7", 101, "saved;", "lost at 0007\n");
            check("8", 101, "result 8\n", "");
            check("9", 101, "saved;", "saved 1\n");
        }
    }
}
