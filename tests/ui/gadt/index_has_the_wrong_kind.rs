use welltyped_region::Region;

fn main() {
    let _: Region<String> = Region::Empty();
}
