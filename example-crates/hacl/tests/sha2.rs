//! SHA-2 on the examples of FIPS 180.

use hacl_example::hacl::*;
use hex_literal::hex;

#[test]
fn sha_224_of_abc() {
    let expected = hex!("23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7");
    let mut digest = [0; 28];
    Hacl_Streaming_SHA2_hash_224(b"abc", 3, &mut digest);
    assert_eq!(digest, expected);
}

#[test]
fn sha_256_of_abc() {
    let expected = hex!("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    let mut digest = [0; 32];
    Hacl_Streaming_SHA2_hash_256(b"abc", 3, &mut digest);
    assert_eq!(digest, expected);
}

#[test]
fn sha_384_of_abc() {
    let expected = hex!(
        "cb00753f45a35e8bb5a03d699ac65007272c32ab0eded1631a8b605a43ff5bed"
        "8086072ba1e7cc2358baeca134c825a7"
    );
    let mut digest = [0; 48];
    Hacl_Streaming_SHA2_hash_384(b"abc", 3, &mut digest);
    assert_eq!(digest, expected);
}

#[test]
fn sha_512_of_abc() {
    let expected = hex!(
        "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
        "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f"
    );
    let mut digest = [0; 64];
    Hacl_Streaming_SHA2_hash_512(b"abc", 3, &mut digest);
    assert_eq!(digest, expected);
}

#[test]
fn sha_256_of_a_million_letters_in_pieces() {
    let expected = hex!("cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
    let mut state = Hacl_Streaming_SHA2_create_in_256();
    for _ in 0..1000 {
        assert_eq!(
            Hacl_Streaming_SHA2_update_256(&mut state, &[b'a'; 1000], 1000),
            0
        );
    }
    let mut digest = [0; 32];
    Hacl_Streaming_SHA2_finish_256(&state, &mut digest);
    Hacl_Streaming_SHA2_free_256(state);
    assert_eq!(digest, expected);
}
