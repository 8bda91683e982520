fn lend(num: &mut u32, _: ()) -> &mut u32 { num }
fn main() {
    let (num, mut kept) = (&mut 1, None);
    loop {
        kept = Some(lend(num, if false { break }));
        break;
    }
    let seen = &*num;
    *kept.unwrap() = 2;
    println!("{}", seen);
}
