// Each member of a union and each bit-field has a getter and a setter, which agree with the C.
scylla_macros::include_scylla!(l);
use l::*;

fn main() {
    let (mut a, mut b) = (vec3::default(), vec3::default());
    a.set_x(1.0);
    a.set_y(2.0);
    a.set_z(3.0);
    b.set_v([4.0, 5.0, 6.0]);
    assert_eq!((a.v(), b.y(), dot(&a, &b)), ([1.0, 2.0, 3.0], 5.0, 32.0));

    let mut h = hdr::default();
    h.set_ihl(5);
    h.set_ver(0x14);
    assert_eq!((version(&h), header_length(&h), h.ver(), h.ihl()), (4, 5, 4, 5));

    let made = make_flags();
    assert_eq!((made.delta(), made.on(), made.wide()), (-3, true, 0x10203040506));
    assert_eq!((made.len(), made.clone_2(), made.set_on(), made.type_()), (-4, 2, 1, 3));
    let mut f = flags::default();
    f.set_type(3);
    f.set_set_on(1);
    f.set_clone(2);
    f.set_len(4);
    f.set_wide(0x10203040506);
    f.set_on_2(true);
    f.set_delta(-3);
    assert_eq!(is_as_made(f), 1);

    let mut r = reg::default();
    reg_set(&mut r, 0x123, 0x45678);
    let mut parts: reg_parts = r.parts();
    assert_eq!((parts.low(), parts.high(), r.raw()), (0x123, 0x45678, reg_raw(&r)));
    let [first, rest @ ..] = r.raw().to_ne_bytes();
    assert_eq!((r.first(), r.rest(), r.weight()), (first, rest, 2.5));
    parts.set_high(9);
    r.set_parts(parts);
    r.set_weight(1.0);
    assert_eq!((reg_high(&r), r.parts().low(), r.price()), (9, 0x123, 1.0));

    let mut packed = frame::default();
    packed.set_length(0xffff);
    assert_eq!((grow(&mut packed), packed.length(), packed.kind), (0x10000, 0x10000, 0));
}
