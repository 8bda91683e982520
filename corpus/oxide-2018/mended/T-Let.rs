// As printed, T-Let lets a loan of its variable leave with the result.
//@ run: fault

fn main() {
    let r = { let n = 1u32; &n }; //~ oxide-2018: T-Let
    let m = *r;
}
