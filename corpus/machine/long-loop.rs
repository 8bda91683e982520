// Old tags are forgotten, so a long loop stays within its fuel.
//@ kind: none
//@ nll: accept
//@ run: value
//@ output: 20000
fn main() {
    let mut n = 0u32;
    let step = 1;
    for _ in 0..20000 {
        let r = &step;
        n += *r;
    }
    println!("{}", n);
}
