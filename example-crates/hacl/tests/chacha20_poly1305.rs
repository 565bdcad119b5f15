//! ChaCha20-Poly1305 on the vector of RFC 8439, section 2.8.2.

use hacl_example::hacl::{
    Hacl_Chacha20Poly1305_32_aead_decrypt as decrypt,
    Hacl_Chacha20Poly1305_32_aead_encrypt as encrypt,
};
use hex_literal::hex;

const KEY: [u8; 32] = hex!("808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f");
const NONCE: [u8; 12] = hex!("070000004041424344454647");
const AAD: [u8; 12] = hex!("50515253c0c1c2c3c4c5c6c7");
const TEXT: &[u8; 114] = b"Ladies and Gentlemen of the class of '99: If I could offer you only \
    one tip for the future, sunscreen would be it.";
const CIPHER: [u8; 114] = hex!(
    "d31a8d34648e60db7b86afbc53ef7ec2a4aded51296e08fea9e2b5a736ee62d6"
    "3dbea45e8ca9671282fafb69da92728b1a71de0a9e060b2905d6a5b67ecd3b36"
    "92ddbd7f2d778b8c9803aee328091b58fab324e4fad675945585808b4831d7bc"
    "3ff4def08e4b7a9de576d26586cec64b6116"
);
const TAG: [u8; 16] = hex!("1ae10b594f09e26a7e902ecbd0600691");

#[test]
fn encrypts() {
    let (mut cipher, mut tag) = ([0; 114], [0; 16]);
    encrypt(&KEY, &NONCE, 12, &AAD, 114, TEXT, &mut cipher, &mut tag);
    assert_eq!((cipher, tag), (CIPHER, TAG));
}

#[test]
fn decrypts() {
    let mut text = [0; 114];
    let status = decrypt(&KEY, &NONCE, 12, &AAD, 114, &mut text, &CIPHER, &TAG);
    assert_eq!((status, &text), (0, TEXT));
}

#[test]
fn rejects_a_changed_tag() {
    let (mut text, mut tag) = ([0; 114], TAG);
    tag[15] ^= 1;
    let status = decrypt(&KEY, &NONCE, 12, &AAD, 114, &mut text, &CIPHER, &tag);
    assert_eq!((status, text), (1, [0; 114]));
}
