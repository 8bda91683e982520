// An element moved out in a guard is not seen as overlapping the index that is matched.
struct Item(u32);
fn main() {
    let items = [Item(0)];
    match items[0] {
        Item(_n) if { let [_taken] = items; true } => (), // must be E0382
        _ => (),
    };
}
