// Each thread has its own errno, and can use it and print for as long as it runs any code.
scylla_macros::include_scylla!(l);

const TOO_LARGE: &[u8] = b"99999999999999999999\0";

struct Context;

impl Drop for Context {
    fn drop(&mut self) {
        assert_eq!((l::say(2), l::parse(TOO_LARGE, &mut 0)), (7, -1));
    }
}

thread_local!(static CONTEXT: Context = Context);

fn main() {
    assert_eq!(l::parse(TOO_LARGE, &mut 0), -1);
    let error = l::last_error();
    assert_ne!(error, 0);
    let other = std::thread::spawn(|| (l::last_error(), l::parse(b"12345\0", &mut 0)));
    assert_eq!(other.join().unwrap(), (0, 0));
    assert_eq!(l::last_error(), error);

    std::thread::spawn(|| CONTEXT.with(|_| l::say(1))).join().unwrap();
}
