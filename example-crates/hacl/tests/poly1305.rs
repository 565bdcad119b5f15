//! Poly1305 in pieces, on the vector of RFC 8439.

use hacl_example::hacl::{
    Hacl_Streaming_Poly1305_32_create_in, Hacl_Streaming_Poly1305_32_finish,
    Hacl_Streaming_Poly1305_32_free, Hacl_Streaming_Poly1305_32_update,
};
use hex_literal::hex;

#[test]
fn tag_of_section_2_5_2() {
    let key = hex!("85d6be7857556d337f4452fe42d506a80103808afb0db2fd4abff6af4149f51b");
    let mut state = Hacl_Streaming_Poly1305_32_create_in(&key);
    for piece in b"Cryptographic Forum Research Group".chunks(7) {
        assert_eq!(
            Hacl_Streaming_Poly1305_32_update(&mut state, piece, piece.len() as u32),
            0
        );
    }
    let mut tag = [0; 16];
    Hacl_Streaming_Poly1305_32_finish(&state, &mut tag);
    assert_eq!(tag, hex!("a8061dc1305136c6c22b8baf0c0127a9"));
    Hacl_Streaming_Poly1305_32_free(state);
}
