use std::mem::MaybeUninit;
use welltyped::gadt::expansion::InPlace;

fn dangle<V, W>(rename: InPlace<V, W>, handles: Vec<V>) -> usize {
    let mut header = MaybeUninit::uninit();
    let renamed = rename.vec(&handles, &mut header);
    drop(handles);
    renamed.len()
}

fn main() {}

//~ `handles`
