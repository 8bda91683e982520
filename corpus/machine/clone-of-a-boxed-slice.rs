//@ kind: none
//@ output: 2 1 7
fn main() {
    let first: Box<[u8]> = Box::new([1, 2]);
    let mut second: Box<[u8]> = first.clone();
    second[0] = 7;
    println!("{} {} {}", second.len(), first[0], second[0]);
}
