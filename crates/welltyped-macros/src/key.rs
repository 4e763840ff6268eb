//! Numbers that stand for the names of fields and variants, since a string cannot be a const
//! parameter. The derive implements traits at these keys, and `term!` asks for them.

/// A name, by its FNV-1a hash.
pub fn name(name: &str) -> i64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    name.bytes().fold(0xcbf2_9ce4_8422_2325, step).cast_signed()
}

/// A position, counted from the first field.
pub fn position(index: usize) -> i64 {
    index as i64
}

/// The position `index` of `len`, counted back from the last field, which is -1.
pub fn from_end(index: usize, len: usize) -> i64 {
    index as i64 - len as i64
}
