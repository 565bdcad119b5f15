//! Under valgrind, prints how many branches and addresses depend on a secret in each operation.

use std::hint::black_box;

unsafe extern "C" {
    fn make_undefined(data: *mut u8, size: usize);
    fn make_defined(data: *mut u8, size: usize);
    safe fn count_errors() -> u32;
}

fn secret<const N: usize>(byte: u8) -> [u8; N] {
    let mut bytes = [byte; N];
    // SAFETY: the range is that of `bytes`, and only valgrind's view of it changes.
    unsafe { make_undefined(bytes.as_mut_ptr(), N) };
    bytes
}

fn reveal<T: Copy>(mut value: T) -> T {
    // SAFETY: as in `secret`.
    unsafe { make_defined((&raw mut value).cast(), size_of::<T>()) };
    value
}

fn count<T: Copy>(name: &str, operation: impl FnOnce() -> T) -> T {
    let before = count_errors();
    let result = reveal(operation());
    println!("{name}: {}", count_errors() - before);
    result
}

fn main() {
    let (key, text) = (secret::<32>(1), secret::<150>(2));
    let (nonce, header, length) = black_box(([3; 12], [4; 21], 150));
    let (sealed, tag) = count("encrypt", || {
        let (mut sealed, mut tag) = ([0; 150], [0; 16]);
        hacl::Hacl_Chacha20Poly1305_32_aead_encrypt(
            &key,
            &nonce,
            21,
            &header,
            length,
            &text,
            &mut sealed,
            &mut tag,
        );
        (sealed, tag)
    });
    let decrypt = |tag: [u8; 16]| {
        let mut opened = [0; 150];
        let status = hacl::Hacl_Chacha20Poly1305_32_aead_decrypt(
            &key,
            &nonce,
            21,
            &header,
            length,
            &mut opened,
            &sealed,
            &tag,
        );
        (status, opened)
    };
    assert_eq!(count("decrypt", || decrypt(tag)), (0, [2; 150]));
    assert_eq!(count("reject", || decrypt([0; 16])), (1, [0; 150]));

    let public = |secret: &[u8]| {
        let mut public = [0; 32];
        hacl::Hacl_Curve25519_51_secret_to_public(&mut public, secret);
        public
    };
    let agree = |secret: &[u8], public: &[u8]| {
        let mut shared = [0; 32];
        (
            hacl::Hacl_Curve25519_51_ecdh(&mut shared, secret, public),
            shared,
        )
    };
    let (ours, theirs) = (secret::<32>(5), [6; 32]);
    let our_public = count("public key", || public(&ours));
    let agreed = count("key agreement", || agree(&ours, &public(&theirs)));
    assert_eq!(agreed, (true, agree(&theirs, &our_public).1));

    count("leaky branch", || leaks::common_prefix(&key, &nonce, 12));
    count("leaky address", || leaks::substitute(key[0], &header));
}
