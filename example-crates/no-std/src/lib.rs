//! Packet framing in C, translated for a crate that has neither `std` nor an allocator.

#![no_std]
#![forbid(unsafe_code)]

scylla_macros::include_scylla!(cobs);

/// Firmware has a handler of its own. rustc would reject it if anything brought in `std`.
#[cfg(not(test))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

#[test]
fn frames_have_no_zeros() {
    let cases: [(&[u8], &[u8]); 3] = [
        (&[0], &[1, 1]),
        (&[0x11, 0x22, 0, 0x33], &[3, 0x11, 0x22, 2, 0x33]),
        (&[0x11, 0, 0, 0], &[2, 0x11, 1, 1, 1]),
    ];
    for (packet, expected) in cases {
        let mut frame = [0; 8];
        let length = cobs::encode(&mut frame, 8, packet, packet.len());
        assert_eq!(&frame[..length], expected);
    }
}
