// After a write through the matched pointer, even a refused one, a guard may borrow that pointer uniquely.
fn main() {
    let mut cur = &0;
    match *cur {
        _n if {
            *cur = 3;
            let _again = &mut cur; // must be E0510
            false
        } => (),
        _ => (),
    };
}
