use welltyped_region::Region;

fn main() {
    let _: Region<String> = Region::Empty();
}

//~ `String` is not of the kind `Unit`
//~ a type parameter needs the bound `Unit`
