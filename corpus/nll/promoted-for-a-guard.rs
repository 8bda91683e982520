// A guard sees a constant through a promoted borrow, and a base that gives no field keeps nothing from being one.
//@ kind: none
//@ nll: accept
//@ output: 7 8
struct Owner(u32);
fn whole(base: Owner) -> &'static Owner { &Owner { 0: 8, ..base } }
fn main() {
    let view;
    match Owner(7) {
        owner if { view = &owner.0; true } => println!("{} {}", *view, whole(owner).0),
        _ => {}
    }
}
