use welltyped_region::{Region, RegionNode};

fn drop_conversion<U>(region: &Region<U>) -> Region<U> {
    region.open(|node| match node {
        RegionNode::Convert(_, inner) => inner.clone(),
        _ => region.clone(),
    })
}

fn main() {}

//~ `Region<U>`
