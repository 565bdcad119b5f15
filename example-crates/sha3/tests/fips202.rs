//! SHA-3 and SHAKE on NIST's examples for FIPS 202.

use hex_literal::hex;
use sha3_example::fips202::*;

/// NIST's message of 1600 bits, which is longer than one block.
const MESSAGE: [u8; 200] = [0xa3; 200];

#[test]
fn sha3_256_of_the_message() {
    let expected = hex!("79f38adec5c20307a98ef76e8324afbfd46cfd81b22e3973c65fa1bd9de31787");
    let mut digest = [0; 32];
    sha3_256(&mut digest, &MESSAGE, MESSAGE.len());
    assert_eq!(digest, expected);
}

#[test]
fn sha3_384_of_the_message() {
    let expected = hex!(
        "1881de2ca7e41ef95dc4732b8f5f002b189cc1e42b74168ed1732649ce1dbcdd"
        "76197a31fd55ee989f2d7050dd473e8f"
    );
    let mut digest = [0; 48];
    sha3_384(&mut digest, &MESSAGE, MESSAGE.len());
    assert_eq!(digest, expected);
}

#[test]
fn sha3_512_of_the_message() {
    let expected = hex!(
        "e76dfad22084a8b1467fcf2ffa58361bec7628edf5f3fdc0e4805dc48caeeca8"
        "1b7c13c30adf52a3659584739a2df46be589c51ca1a4a8416df6545a1ce8ba00"
    );
    let mut digest = [0; 64];
    sha3_512(&mut digest, &MESSAGE, MESSAGE.len());
    assert_eq!(digest, expected);
}

#[test]
fn shake128_of_nothing() {
    let expected = hex!("7f9c2ba4e88f827d616045507605853ed73b8093f6efbc88eb1a6eacfa66ef26");
    let mut output = [0; 32];
    shake128(&mut output, 32, &[], 0);
    assert_eq!(output, expected);
}

#[test]
fn shake256_of_the_message_in_pieces() {
    let expected = hex!(
        "cd8a920ed141aa0407a22d59288652e9d9f1a7ee0c1e7c1ca699424da84a904d"
        "2d700caae7396ece96604440577da4f3aa22aeb8857f961c4cd8e06f0ae6610b"
    );
    let mut state = shake256incctx::default();
    shake256_inc_init(&mut state);
    for piece in MESSAGE.chunks(33) {
        shake256_inc_absorb(&mut state, piece, piece.len());
    }
    shake256_inc_finalize(&mut state);
    let mut output = [0; 64];
    for piece in output.chunks_mut(20) {
        shake256_inc_squeeze(piece, piece.len(), &mut state);
    }
    assert_eq!(output, expected);
}
