//! X25519 on the vectors of RFC 7748.

use hacl_example::hacl::{
    Hacl_Curve25519_51_ecdh, Hacl_Curve25519_51_scalarmult, Hacl_Curve25519_51_secret_to_public,
};
use hex_literal::hex;

#[test]
fn multiplication_of_section_5_2() {
    let scalar = hex!("a546e36bf0527c9d3b16154b82465edd62144c0ac1fc5a18506a2244ba449ac4");
    let point = hex!("e6db6867583030db3594c1a424b15f7c726624ec26b3353b10a903a6d0ab1c4c");
    let expected = hex!("c3da55379de9c6908e94ea4df28d084f32eccf03491c71f754b4075577a28552");
    let mut product = [0; 32];
    Hacl_Curve25519_51_scalarmult(&mut product, &scalar, &point);
    assert_eq!(product, expected);
}

#[test]
fn key_exchange_of_section_6_1() {
    let alice_secret = hex!("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a");
    let alice_public = hex!("8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a");
    let bob_public = hex!("de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f");
    let shared = hex!("4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742");
    let mut out = [0; 32];
    Hacl_Curve25519_51_secret_to_public(&mut out, &alice_secret);
    assert_eq!(out, alice_public);
    assert!(Hacl_Curve25519_51_ecdh(
        &mut out,
        &alice_secret,
        &bob_public
    ));
    assert_eq!(out, shared);
}

#[test]
fn a_point_of_low_order_is_rejected() {
    assert!(!Hacl_Curve25519_51_ecdh(&mut [0; 32], &[1; 32], &[0; 32]));
}
