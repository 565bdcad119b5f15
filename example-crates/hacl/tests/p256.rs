//! P-256: ECDSA on the vector of RFC 6979, appendix A.2.5, and ECDH on that of RFC 5903, section 8.1.

use hacl_example::hacl::{
    Hacl_P256_dh_initiator, Hacl_P256_dh_responder, Hacl_P256_ecdsa_sign_p256_sha2 as sign,
    Hacl_P256_ecdsa_verif_p256_sha2 as verify,
};
use hex_literal::hex;

const SECRET: [u8; 32] = hex!("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721");
const PUBLIC: [u8; 64] = hex!(
    "60fed4ba255a9d31c961eb74c6356d68c049b8923b61fa6ce669622e60f29fb6"
    "7903fe1008b8bc99a41ae9e95628bc64f2f1b20c2d7e9f5177a3c294d4462299"
);
const SIGNATURE: [u8; 64] = hex!(
    "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716"
    "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8"
);

#[test]
fn derives_the_public_key() {
    let mut public = [0; 64];
    assert!(Hacl_P256_dh_initiator(&mut public, &SECRET));
    assert_eq!(public, PUBLIC);
}

#[test]
fn signs() {
    let nonce = hex!("a6e3c57dd01abe90086538398355dd4c3b17aa873382b0f24d6129493d8aad60");
    let mut signature = [0; 64];
    assert!(sign(&mut signature, 6, b"sample", &SECRET, &nonce));
    assert_eq!(signature, SIGNATURE);
}

#[test]
fn verifies_only_the_signed_message() {
    let (r, s) = SIGNATURE.split_at(32);
    assert!(verify(6, b"sample", &PUBLIC, r, s));
    assert!(!verify(6, b"simple", &PUBLIC, r, s));
}

#[test]
fn agrees_on_a_key() {
    let our_secret = hex!("c88f01f510d9ac3f70a292daa2316de544e9aab8afe84049c62a9c57862d1433");
    let their_public = hex!(
        "d12dfb5289c8d4f81208b70270398c342296970a0bccb74c736fc7554494bf63"
        "56fbf3ca366cc23e8157854c13c58d6aac23f046ada30f8353e74f33039872ab"
    );
    let shared = hex!("d6840f6b42f6edafd13116e0e12565202fef8e9ece7dce03812464d04b9442de");
    let mut point = [0; 64];
    assert!(Hacl_P256_dh_responder(
        &mut point,
        &their_public,
        &our_secret
    ));
    assert_eq!(point[..32], shared);
}
