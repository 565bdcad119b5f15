//! ChaCha20 on the vectors of RFC 8439.

use hacl_example::hacl::{Hacl_Chacha20_chacha20_decrypt, Hacl_Chacha20_chacha20_encrypt};
use hex_literal::hex;

const KEY: [u8; 32] = hex!("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
const TEXT: &[u8; 114] = b"Ladies and Gentlemen of the class of '99: If I could offer you only \
    one tip for the future, sunscreen would be it.";

#[test]
fn key_stream_of_section_2_3_2() {
    let nonce = hex!("000000090000004a00000000");
    let expected = hex!(
        "10f1e7e4d13b5915500fdd1fa32071c4c7d1f4c733c068030422aa9ac3d46c4e"
        "d2826446079faa0914c2d705d98b02a2b5129cd1de164eb9cbd083e8a2503c4e"
    );
    let mut stream = [0; 64];
    Hacl_Chacha20_chacha20_encrypt(64, &mut stream, &[0; 64], &KEY, &nonce, 1);
    assert_eq!(stream, expected);
}

#[test]
fn encryption_of_section_2_4_2() {
    let nonce = hex!("000000000000004a00000000");
    let expected = hex!(
        "6e2e359a2568f98041ba0728dd0d6981e97e7aec1d4360c20a27afccfd9fae0b"
        "f91b65c5524733ab8f593dabcd62b3571639d624e65152ab8f530c359f0861d8"
        "07ca0dbf500d6a6156a38e088a22b65e52bc514d16ccf806818ce91ab7793736"
        "5af90bbf74a35be6b40b8eedf2785e42874d"
    );
    let mut cipher = [0; 114];
    Hacl_Chacha20_chacha20_encrypt(114, &mut cipher, TEXT, &KEY, &nonce, 1);
    assert_eq!(cipher, expected);

    let mut text = [0; 114];
    Hacl_Chacha20_chacha20_decrypt(114, &mut text, &cipher, &KEY, &nonce, 1);
    assert_eq!(&text, TEXT);
}

#[test]
#[should_panic(expected = "out of")]
fn a_short_buffer_panics_where_c_would_overrun_it() {
    Hacl_Chacha20_chacha20_encrypt(114, &mut [0; 100], TEXT, &KEY, &[0; 12], 1);
}
