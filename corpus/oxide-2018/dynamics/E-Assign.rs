// The places under the one that is assigned are replaced.
//@ oxide-2018: accept
//@ run: value
//@ output: 5

fn main() {
    let mut t = (1u32, (2u32, 3u32));
    t.1 = (4, 5);
    println!("{}", (t.1).1);
}
