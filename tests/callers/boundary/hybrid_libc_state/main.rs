// Both halves have one errno, one stdout and one locale. The locale is tried only where `localedef`
// can make a German one.
scylla_macros::include_scylla!(l);

use std::process::Command;

fn main() {
    if std::env::args().len() > 1 {
        let expected = if l::use_german() == 1 { 1.5 } else { 1.0 };
        assert_eq!(l::read_number(b"1,5\0"), expected);
        return l::print();
    }
    assert_eq!((l::error_from_c(), l::error_for_c()), (1, 1));

    let program = std::env::current_exe().unwrap();
    let folder = program.with_extension("locales");
    std::fs::create_dir_all(&folder).unwrap();
    let _ = Command::new("localedef").args(["-i", "de_DE", "-f", "ISO-8859-1"]).arg(folder.join("de")).output();
    let output = Command::new(program).arg("child").env("LOCPATH", folder).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "abc", "{}", String::from_utf8_lossy(&output.stderr));
}
